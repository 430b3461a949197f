//! Formats the rows of assets as a table or as CSV.

use std::io::{self, Write};

use mtconnect::assets::CutterStatus;

use super::csv;
use super::field::Field;
use super::row::{LengthUnit, Row, Size};
use crate::messages::counted;
use crate::table::{self, Column};

const BAR_CELLS: usize = 6;

/// The greatest number of notes in one row of the table.
const MOST_NOTES: usize = 4;

/// The longest text from a document that a cell of the table shows in full.
const LONGEST_CELL: usize = 64;
/// The longest text in an optional column. It is long enough for a UUID.
const LONGEST_SPARE_CELL: usize = 36;

/// Formats a life whose total is not known, as in `145 min used` or `20 parts left`.
fn counter(row: &Row) -> String {
    let unit = match row.life_type {
        None => return "-".to_owned(),
        Some("MINUTES") => "min",
        Some("PART_COUNT") => "parts",
        Some(_) => "mm",
    };
    let (amount, state) = match (row.life_left, row.life_used) {
        (Some(left), _) => (left, "left"),
        (None, Some(used)) => (used, "used"),
        (None, None) => return "unknown".to_owned(),
    };
    if amount < 1e6 {
        format!("{} {unit} {state}", (amount * 100.0).round() / 100.0)
    } else {
        format!("{amount:.0e} {unit} {state}")
    }
}

fn size(size: Option<Size>, unit: LengthUnit) -> String {
    let Some(Size { number, is_nominal }) = size else {
        return "-".to_owned();
    };
    let mark = if is_nominal { "~" } else { "" };
    let decimals: usize = if unit == LengthUnit::Inch { 4 } else { 2 };
    if number.abs() < 1e6 {
        format!("{mark}{number:.decimals$}")
    } else {
        format!("{mark}{number:.0e}")
    }
}

/// Rounds a `fraction` of the `whole`. Any life that is left gives at least 1, so that only an expired life looks empty.
fn share_of(whole: usize, fraction: f64) -> usize {
    (fraction * whole as f64).round().max(fraction.ceil()) as usize
}

pub fn percent(fraction: f64) -> usize {
    share_of(100, fraction)
}

fn bar(row: &Row) -> String {
    let Some(fraction) = row.life_remaining else {
        return counter(row);
    };
    let filled = share_of(BAR_CELLS, fraction);
    let percent = percent(fraction);
    format!(
        "{}{} {percent:>3}%",
        "█".repeat(filled),
        "░".repeat(BAR_CELLS - filled)
    )
}

fn statuses(row: &Row) -> String {
    let short = |status: &CutterStatus| match status {
        CutterStatus::Available | CutterStatus::Allocated if row.statuses.len() > 1 => {
            &status.as_str()[..5]
        }
        CutterStatus::Measured if row.statuses.len() > 1 => &status.as_str()[..4],
        CutterStatus::Reconditioned if row.statuses.len() > 1 => &status.as_str()[..6],
        _ => status.as_str(),
    };
    row.statuses
        .iter()
        .map(short)
        .collect::<Vec<&str>>()
        .join(" ")
}

pub fn shortened(text: &str, longest: usize) -> String {
    if text.len() <= longest || text.chars().nth(longest).is_none() {
        return text.to_owned();
    }
    text.chars()
        .take(longest - 3)
        .chain("...".chars())
        .collect()
}

pub fn cell(text: Option<&str>) -> String {
    shortened(
        text.filter(|text| !text.is_empty()).unwrap_or("-"),
        LONGEST_CELL,
    )
}

fn spare_cell(text: Option<&str>) -> String {
    shortened(text.unwrap_or_default(), LONGEST_SPARE_CELL)
}

fn attention(row: &Row) -> String {
    let mut notes = row.attention.in_brief();
    if let Some(more @ 1..) = notes.len().checked_sub(MOST_NOTES) {
        notes.truncate(MOST_NOTES);
        notes.push(format!("{more} more").into());
    }
    notes.join(", ")
}

/// Returns the most important facts about an asset that is not a tool. For an archetype, they start
/// with its sizes.
fn detail(row: &Row) -> String {
    let mut parts: Vec<String> = Vec::new();
    for (label, stated) in [("length", row.length), ("dia", row.diameter)] {
        if stated.is_some() {
            parts.push(format!("{label} {}", size(stated, row.length_unit)));
        }
    }
    parts.extend(
        row.detail
            .as_deref()
            .or(row.description.as_deref())
            .map(str::to_owned),
    );
    parts.join(", ")
}

/// Writes the table. Its summary line ends with the `omissions`, which say what the rows leave out.
pub fn table(out: &mut dyn Write, rows: &[&Row], omissions: &[String]) -> io::Result<()> {
    let (tools, others): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.ready.is_some());
    let tool = |row: &&Row| {
        let mark = if row.is_active { "▶ " } else { "" };
        let id = format!("{mark}{}", cell(row.asset_id.as_deref()));
        let number = cell(row.tool_number.as_deref());
        let location = cell(row.location.as_deref());
        [
            id,
            number,
            location,
            cell(Some(&statuses(row))),
            bar(row),
            size(row.length, row.length_unit),
            size(row.diameter, row.length_unit),
            spare_cell(row.description.as_deref()),
            spare_cell(row.device_uuid.as_deref()),
            attention(row),
        ]
    };
    let other = |row: &&Row| {
        [
            cell(row.asset_id.as_deref()),
            cell(Some(&row.r#type)),
            cell(row.device_uuid.as_deref()),
            shortened(&detail(row), LONGEST_CELL),
            attention(row),
        ]
    };
    let tool_columns = [
        ("ID", Column::Id),
        ("T", Column::UpTo(6)),
        ("LOCATION", Column::UpTo(15)),
        ("STATUS", Column::UpTo(16)),
        ("LIFE", Column::Left),
        ("LENGTH", Column::Right),
        ("DIA", Column::Right),
        ("DESCRIPTION", Column::Spare),
        ("DEVICE", Column::Spare),
        ("ATTENTION", Column::Rest),
    ];
    let other_columns = [
        ("ID", Column::Id),
        ("TYPE", Column::UpTo(32)),
        ("DEVICE", Column::UpTo(20)),
        ("DETAIL", Column::UpTo(64)),
        ("ATTENTION", Column::Rest),
    ];
    let not_ready = tools.iter().filter(|row| row.ready == Some(false)).count();
    if !tools.is_empty() {
        table::write(out, tool_columns, tools.iter().map(tool))?;
        writeln!(out)?;
    }
    if !others.is_empty() {
        table::write(out, other_columns, others.iter().map(other))?;
        writeln!(out)?;
    }
    write!(
        out,
        "{}, {not_ready} not ready to cut; {}",
        counted(tools.len() as u64, "tool"),
        counted(others.len() as u64, "other asset")
    )?;
    for same in omissions.chunk_by(|a, b| a == b) {
        write!(out, "; {}", same[0])?;
        if same.len() > 1 {
            write!(out, " (in each of {} inputs)", same.len())?;
        }
    }
    writeln!(out)
}

pub fn csv(out: &mut dyn Write, rows: &[&Row]) -> io::Result<()> {
    let titles = [
        "file",
        "type",
        "assetId",
        "deviceUuid",
        "toolNumber",
        "location",
        "status",
        "lifeRemaining",
        "length",
        "diameter",
        "isNominal",
        "ready",
        "attention",
        "lifeUsed",
        "lifeType",
        "description",
        "detail",
        "removed",
        "lengthUnit",
    ];
    let records = rows.iter().map(|row| csv_fields(row));
    csv::write(out, csv::needs_mark(records.clone()), &titles, records)
}

fn csv_fields(row: &Row) -> [Field<'_>; 19] {
    let rounded = |number: Option<f64>| {
        number.map_or(Field::Null, |number| {
            Field::Decimal((number * 1e6).round() / 1e6)
        })
    };
    let statuses: Vec<&str> = row.statuses.iter().map(|status| status.as_str()).collect();
    [
        Field::from(&*row.file),
        Field::from(&*row.r#type),
        row.asset_id.as_deref().into(),
        row.device_uuid.as_deref().into(),
        row.tool_number.as_deref().into(),
        row.location.as_deref().into(),
        statuses.join(" ").into(),
        rounded(row.life_remaining),
        rounded(row.length.map(|size| size.number)),
        rounded(row.diameter.map(|size| size.number)),
        row.is_nominal.into(),
        row.ready.into(),
        row.attention.in_full().join(", ").into(),
        rounded(row.life_used),
        row.life_type.into(),
        row.description.as_deref().into(),
        row.detail.as_deref().into(),
        row.removed.into(),
        row.length_unit.name().into(),
    ]
}
