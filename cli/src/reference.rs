//! The commands that print generated tables: `measurements`, `types` and `explain`.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use mtconnect::assets::{MeasurementInfo, Rule, measurements, rules};
use mtconnect::devices::TypeInfo;
use mtconnect::{devices, errors, streams};
use serde::Serialize;

use crate::inputs::Scope;
use crate::json::write_json;
use crate::status::Status;
use crate::table::{self, Column};

#[derive(Args)]
pub struct Listing {
    /// The format of the list
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    scope: &'static str,
    code: Option<&'static str>,
    units: Option<&'static str>,
}

pub fn measurements(arguments: &Listing, out: &mut dyn Write) -> io::Result<()> {
    if let Format::Json = arguments.format {
        let rows = measurements::ALL.iter().map(|info| Row {
            name: info.name,
            scope: info.scope.as_str(),
            code: info.code,
            units: info.units,
        });
        return write_json(out, &rows.collect::<Vec<Row>>(), true);
    }
    let row = |info: &MeasurementInfo| {
        [
            info.scope.as_str(),
            info.name,
            info.code.unwrap_or("-"),
            info.units.unwrap_or("-"),
            &info.releases.to_string(),
        ]
        .map(str::to_owned)
    };
    let columns = [
        ("SCOPE", Column::Left),
        ("NAME", Column::Left),
        ("CODE", Column::Left),
        ("UNITS", Column::Left),
        ("RELEASES", Column::Rest),
    ];
    table::write(out, columns, measurements::ALL.iter().map(row))
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TypeRow {
    name: &'static str,
    element: &'static str,
    category: &'static str,
    units: Option<&'static str>,
    sub_types: Vec<&'static str>,
    values: Vec<&'static str>,
    summary: &'static str,
}

impl TypeRow {
    fn new(info: &TypeInfo) -> Self {
        let mut values: Vec<&'static str> = Vec::new();
        for value in info.values(None) {
            if !values.contains(&value.text) {
                values.push(value.text);
            }
        }
        Self {
            name: info.name,
            element: info.element,
            category: info.category.as_str(),
            units: info.units,
            sub_types: info
                .sub_types
                .iter()
                .map(|sub_type| sub_type.name)
                .collect(),
            values,
            summary: info.summary,
        }
    }
}

/// Prints all that is known of the type with the name, in any case, or with that name for its element.
pub fn one_type(
    name: &str,
    arguments: &Listing,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let all = || devices::types::ALL.iter();
    let is_called = |info: &&TypeInfo| {
        info.name.eq_ignore_ascii_case(name) || info.element.eq_ignore_ascii_case(name)
    };
    let Some(info) = all().find(is_called) else {
        let hint = suggestion(&name.to_uppercase(), all().map(|info| info.name), "types");
        status.fail(
            Status::CouldNotRun,
            format!("there is no type `{name}`; {hint}"),
        );
        return Ok(());
    };
    let row = TypeRow::new(info);
    if let Format::Json = arguments.format {
        return write_json(out, &row, true);
    }
    let facts = [
        ("Meaning", row.summary.to_owned()),
        ("Category", row.category.to_owned()),
        ("Element", row.element.to_owned()),
        ("Units", row.units.unwrap_or_default().to_owned()),
        ("Subtypes", row.sub_types.join(", ")),
        ("Values", row.values.join(", ")),
        ("Releases", info.releases.to_string()),
        (
            "Deprecated",
            info.deprecated
                .iter()
                .next()
                .map(|first| format!("since {first}"))
                .unwrap_or_default(),
        ),
    ];
    let known = facts.iter().filter(|(_, text)| !text.is_empty());
    let columns = [("TYPE", Column::Left), (row.name, Column::Rest)];
    table::write(
        out,
        columns,
        known.map(|(label, text)| [(*label).to_owned(), text.clone()]),
    )
}

pub fn types(arguments: &Listing, out: &mut dyn Write) -> io::Result<()> {
    let mut rows: Vec<TypeRow> = devices::types::ALL.iter().map(TypeRow::new).collect();
    rows.sort_by_key(|row| row.name);
    if let Format::Json = arguments.format {
        return write_json(out, &rows, true);
    }
    let cells = |row: &TypeRow| {
        let lists = [("Subtypes", &row.sub_types), ("Values", &row.values)];
        let filled = lists.iter().filter(|(_, list)| !list.is_empty());
        let details = filled.fold(row.summary.to_owned(), |text, (label, list)| {
            format!("{text} {label}: {}.", list.join(", "))
        });
        [row.name, row.category, row.units.unwrap_or("-"), &details].map(str::to_owned)
    };
    let columns = [
        ("TYPE", Column::Left),
        ("CATEGORY", Column::Left),
        ("UNITS", Column::UpTo(20)),
        ("MEANING", Column::Rest),
    ];
    table::write(out, columns, rows.iter().map(cells))
}

/// Returns the rules, each with the name of its document. A rule that several documents share is
/// listed with the first.
pub fn rules_in(scope: Scope) -> Vec<(&'static str, &'static Rule)> {
    let tables = [
        ("assets", rules::ALL),
        ("agents", mtconnect::rules::ALL),
        ("devices", devices::rules::ALL),
        ("streams", streams::rules::ALL),
        ("errors", errors::rules::ALL),
    ];
    let count = if scope == Scope::Assets {
        2
    } else {
        tables.len()
    };
    let mut all: Vec<(&'static str, &'static Rule)> = Vec::new();
    for (document, rules) in &tables[..count] {
        for rule in *rules {
            if all.iter().all(|(_, other)| *other != rule) {
                all.push((document, rule));
            }
        }
    }
    all
}

pub fn explain(
    id: Option<&str>,
    scope: Scope,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let all = rules_in(scope);
    let rules = || all.iter().map(|(_, rule)| *rule);
    let Some(id) = id else {
        let row = |rule: &Rule| [rule.id, rule.severity.as_str(), rule.summary].map(str::to_owned);
        let columns = [
            ("RULE", Column::Left),
            ("SEVERITY", Column::Left),
            ("WHEN", Column::Rest),
        ];
        return table::write(out, columns, rules().map(row));
    };
    let with_id: Vec<&(&str, &Rule)> = all.iter().filter(|(_, rule)| rule.id == id).collect();
    let describe = |(document, rule): &&(&str, &Rule)| {
        let place = if with_id.len() > 1 {
            format!(", in {document}")
        } else {
            String::new()
        };
        let fix = rule
            .fix
            .map_or_else(String::new, |fix| format!("\nWhat `fix` does: {fix}\n"));
        format!(
            "{} ({}{place})\n\n{}\n{}\n{fix}",
            rule.id, rule.severity, rule.summary, rule.explanation
        )
    };
    if !with_id.is_empty() {
        return write!(
            out,
            "{}",
            with_id
                .iter()
                .map(describe)
                .collect::<Vec<String>>()
                .join("\n")
        );
    }
    status.fail(Status::CouldNotRun, no_such_rule(id, scope));
    Ok(())
}

/// The message for an id that no rule has, with the id that was probably meant.
pub fn no_such_rule(id: &str, scope: Scope) -> String {
    let ids = rules_in(scope).into_iter().map(|(_, rule)| rule.id);
    format!(
        "there is no rule `{id}`; {}",
        suggestion(&id.to_lowercase(), ids, "explain")
    )
}

/// Suggests the one of the `names` that `found` is nearest to, or else the `command` that lists them.
fn suggestion<'a>(found: &str, names: impl Iterator<Item = &'a str>, command: &str) -> String {
    const MOST_SLIPS: usize = 4;
    match names
        .map(|name| (strsim::osa_distance(found, name), name))
        .min()
    {
        Some((..=MOST_SLIPS, name)) => format!("did you mean `{name}`?"),
        _ => format!("`{command}` alone lists them"),
    }
}
