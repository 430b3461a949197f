//! The type table. A helper has the structs of its rows.

use super::context::Tables;
use super::text::{Chain, rows, slice, string};
use crate::api::{Member, SubTypeRow, TypeRow, TypeTable};
use crate::emit::names;
use crate::emit::rust_types::literal_names;

fn vocabulary(name: Option<&String>) -> Option<String> {
    name.map(|name| format!("&lib::{name}::VOCABULARY"))
}

impl Tables<'_> {
    pub fn types(&self, table: &TypeTable) -> Vec<String> {
        let types = &self.api.enumerations[&table.types];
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
        ]
    }

    fn type_row(
        &self,
        table: &TypeTable,
        variant: String,
        literal: &Member,
        row: &TypeRow,
    ) -> String {
        let sub_type = |own: &SubTypeRow| {
            Chain::new(format!("SubTypeInfo::new({})", string(&own.name)))
                .set("with_vocabulary", vocabulary(own.vocabulary.as_ref()))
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
            .set("with_misprint", row.misprint.as_ref().map(string))
            .set("loose_in", self.some_releases(row.loose))
            .flag("in_either_category", row.is_either)
            .flag("with_any_sub_type", row.sub_types.is_none())
            .finish()
    }
}
