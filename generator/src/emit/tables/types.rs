//! Emits the table of data item types.

use super::context::Tables;
use super::text::{Chain, block, rows, slice, string, strings};
use crate::emit::names;
use crate::emit::rust_types::literal_names;
use crate::ir::{Member, RepresentationRow, SubTypeRow, TypeRow, TypeTable};

fn vocabulary(name: Option<&String>) -> Option<String> {
    name.map(|name| format!("&lib::{name}::VOCABULARY"))
}

/// The runtime's names for the categories, in the order of [`TypeTable::categories`].
const CATEGORY_KINDS: [&str; 3] = [
    "CategoryKind::Sample",
    "CategoryKind::Event",
    "CategoryKind::Condition",
];

/// Emits `From` in both directions between the generated enum of categories and the runtime's.
fn category_conversions(table: &TypeTable) -> String {
    let generated = format!("lib::{}", table.category);
    let variants: Vec<String> = table
        .categories
        .iter()
        .map(|name| format!("{generated}::{}", names::variant(name)))
        .collect();
    let kinds: Vec<String> = CATEGORY_KINDS.map(str::to_owned).into();
    let conversion = |from: &str, to: &str, sources: &[String], targets: &[String]| {
        let arms = sources
            .iter()
            .zip(targets)
            .map(|(source, target)| format!("{source} => {target}"));
        let body = block("match category {", arms, "}").replace('\n', "\n        ");
        format!(
            "#[doc(hidden)]\nimpl From<{from}> for {to} {{\n    #[inline]\n    fn from(category: {from}) -> Self {{\n        {body}\n    }}\n}}"
        )
    };
    conversion(&generated, "CategoryKind", &variants, &kinds)
        + "\n\n"
        + &conversion("CategoryKind", &generated, &kinds, &variants)
}

impl Tables<'_> {
    pub fn types(&self, table: &TypeTable) -> Vec<String> {
        let types = &self.ir.enumerations[&table.types];
        let literals = literal_names(types).into_iter().zip(&types.literals);
        let row = |((variant, literal), row): ((_, &Member), &TypeRow)| {
            self.type_row(
                table,
                format!("lib::{}::{variant}", table.types),
                literal,
                row,
            )
        };
        let words = table
            .words
            .iter()
            .map(|(word, spelt)| format!("({}, {})", string(word), string(spelt)));
        vec![
            "use lib::{SubTypeInfo, TypeInfo, ValueKind};".to_owned(),
            format!("pub const WORDS: &[(&str, &str)] = {};", slice(words)),
            format!(
                "pub const TYPES: &[TypeInfo] = {};",
                rows(literals.zip(&table.rows).map(row))
            ),
            self.type_table(table),
            category_conversions(table),
        ]
    }

    /// Emits the type table in the form that the runtime's rules use.
    fn type_table(&self, table: &TypeTable) -> String {
        let representation = |row: &RepresentationRow| {
            format!(
                "RepresentationRow {{ name: {}, suffix: {}, releases: {}, content: Payload::{:?}, categories: {} }}",
                string(&row.name),
                string(&row.suffix),
                self.releases(row.releases),
                row.content,
                slice(
                    row.categories
                        .iter()
                        .map(|index| CATEGORY_KINDS[*index].to_owned())
                )
            )
        };
        let plain = table
            .representations
            .iter()
            .position(|row| row.suffix.is_empty());
        let fields = [
            "make_rows: || TYPES.iter().map(TypeInfo::without_enums).collect()".to_owned(),
            format!(
                "categories: {}",
                strings(&table.categories).trim_start_matches('&')
            ),
            format!(
                "representations: {}",
                rows(table.representations.iter().map(representation))
            ),
            format!("plain: {}", plain.unwrap_or_default()),
            format!("unavailable: {}", string(&table.unavailable)),
            "index: ::std::sync::OnceLock::new()".to_owned(),
        ];
        block(
            "pub static TYPE_TABLE: TypeTable = TypeTable {",
            fields,
            "};",
        )
    }

    fn type_row(
        &self,
        table: &TypeTable,
        variant: String,
        literal: &Member,
        row: &TypeRow,
    ) -> String {
        let sub_type = |entry: &SubTypeRow| {
            Chain::new(format!("SubTypeInfo::new({})", string(&entry.name)))
                .set("with_vocabulary", vocabulary(entry.vocabulary.as_ref()))
                .finish()
        };
        let sub_types = row.sub_types.as_ref().filter(|all| !all.is_empty());
        let arguments = [
            format!("&{variant}"),
            string(&literal.text),
            string(&row.element),
            format!("lib::{}::{}", table.category, names::variant(&row.category)),
            format!("ValueKind::{:?}", row.value),
            self.releases(literal.releases),
        ];
        Chain::new(format!("TypeInfo::new({})", arguments.join(", ")))
            .set("with_summary", Some(string(&literal.label.doc)))
            .set("with_deprecated", self.some_releases(literal.deprecated))
            .set("with_units", row.units.as_ref().map(string))
            .set("with_vocabulary", vocabulary(row.vocabulary.as_ref()))
            .set(
                "with_sub_types",
                sub_types.map(|all| rows(all.iter().map(sub_type))),
            )
            .set("in_namespace", literal.namespace.as_ref().map(string))
            .set_list(
                "with_attributes",
                row.vendors_attributes.iter().map(string).collect(),
                slice,
            )
            .set("with_misprint", row.misprint.as_ref().map(string))
            .set("lenient_in", self.some_releases(row.wider_in))
            .flag("in_either_category", row.is_either)
            .flag("with_any_sub_type", row.sub_types.is_none())
            .finish()
    }
}
