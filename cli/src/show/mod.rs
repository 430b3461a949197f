//! `show`: one row for each asset.

mod formats;
mod row;
mod selection;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect_assets::{
    ArchetypeIndex, Asset, AssetReader, Error, Parsed, ReadOptions, has_pot_clash,
};

use crate::inputs;
use crate::streams::{self, Status, write_json};
use row::{LengthUnit, Row};
use selection::Selection;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Give lengths and diameters in inches
    #[arg(long)]
    inches: bool,
    /// The magazine is a ring of this many pots, so that a wide tool reaches round its end
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pots: Option<u32>,
    #[command(flatten)]
    selection: Selection,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

/// An asset with the number of its errors.
type Listed = (Asset, u64);

pub fn run(arguments: &Arguments, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
    let mut files: Vec<(String, Vec<Listed>)> = Vec::new();
    for file in &inputs::expand(&arguments.files, status) {
        let mut assets: Vec<Listed> = Vec::new();
        read(file, &mut assets).unwrap_or_else(|error| status.fail_on(file, &error));
        files.push((streams::name(file), assets));
    }
    let all = files
        .iter()
        .flat_map(|(_, assets)| assets)
        .map(|(asset, _)| asset);
    let archetypes = ArchetypeIndex::new(all);
    let mut rows: Vec<Row> = files
        .iter()
        .flat_map(|(name, assets)| rows(name, assets, &archetypes, arguments))
        .collect();
    arguments.selection.apply(&mut rows);
    match arguments.format {
        Format::Table if rows.is_empty() && *status != Status::Fine => Ok(()),
        Format::Table => write!(out, "{}", formats::table(&rows)),
        Format::Csv => out.write_all(&formats::csv(&rows)?),
        Format::Json => write_json(out, &rows, true),
    }
}

/// What came before a fault is still listed.
fn read(file: &Path, assets: &mut Vec<Listed>) -> Result<(), Error> {
    for parsed in AssetReader::new(inputs::open(file)?, &ReadOptions::new())? {
        let parsed: Parsed<Asset> = parsed?;
        let errors = parsed.errors().count() as u64;
        assets.push((parsed.value, errors));
    }
    Ok(())
}

/// Two files may be two moments of one magazine, or two shops. So pots are compared within a file,
/// and a file's own archetypes go before those `elsewhere`.
fn rows(
    file: &str,
    assets: &[Listed],
    elsewhere: &ArchetypeIndex<'_>,
    arguments: &Arguments,
) -> Vec<Row> {
    let unit = if arguments.inches {
        LengthUnit::Inch
    } else {
        LengthUnit::Millimeter
    };
    let archetypes = ArchetypeIndex::new(assets.iter().map(|(asset, _)| asset));
    let mut clashes = has_pot_clash(
        assets
            .iter()
            .filter_map(|(asset, _)| asset.as_cutting_tool()),
        arguments.pots,
    )
    .into_iter();
    let row = |(asset, errors): &Listed| {
        let mut row = Row::new(file, asset, unit);
        if let Some(tool) = asset.as_cutting_tool() {
            let resolved = archetypes.resolve(tool).or_else(|| elsewhere.resolve(tool));
            row.describe_tool(
                resolved.as_ref().unwrap_or(tool),
                clashes.next() == Some(true),
            );
        }
        row.note_errors(*errors);
        row
    };
    assets.iter().map(row).collect()
}
