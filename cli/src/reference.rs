//! `measurements` and `explain`: the generated tables.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use mtconnect_assets::{MeasurementInfo, Rule, measurements, rules};
use serde::Serialize;

use crate::streams::{Status, write_json};
use crate::table::{self, Column};

#[derive(Args)]
pub struct Measurements {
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

pub fn measurements(arguments: &Measurements, out: &mut dyn Write) -> io::Result<()> {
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
    write!(
        out,
        "{}",
        table::render(columns, measurements::ALL.iter().map(row))
    )
}

pub fn explain(id: Option<&str>, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
    let Some(id) = id else {
        let row = |rule: &Rule| [rule.id, rule.severity.as_str(), rule.summary].map(str::to_owned);
        return write!(
            out,
            "{}",
            table::render(
                [
                    ("RULE", Column::Left),
                    ("SEVERITY", Column::Left),
                    ("WHEN", Column::Rest)
                ],
                rules::ALL.iter().map(row)
            )
        );
    };
    if let Some(rule) = rules::by_id(id) {
        return writeln!(
            out,
            "{} ({})\n\n{}\n{}",
            rule.id, rule.severity, rule.summary, rule.explanation
        );
    }
    let nearest = rules::ALL
        .iter()
        .map(|rule| (strsim::osa_distance(&id.to_lowercase(), rule.id), rule.id))
        .min()
        .filter(|(distance, _)| *distance <= 4);
    let hint = nearest.map_or_else(
        || "`explain` alone lists them".to_owned(),
        |(_, id)| format!("did you mean `{id}`?"),
    );
    status.fail(
        Status::CouldNotRun,
        format!("there is no rule `{id}`; {hint}"),
    );
    Ok(())
}
