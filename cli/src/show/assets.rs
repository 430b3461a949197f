//! One row for each asset.

use std::io::Read;

use mtconnect::assets::{
    ArchetypeIndex, Asset, AssetReader, Error, Parsed, ReadOptions, has_pot_clash,
};

use super::Arguments;
use super::row::{LengthUnit, Row};

/// An asset with the number of its errors.
pub type Listed = (Asset, u64);

/// The rows of all `files`, each of which has its name and its assets.
pub fn all_rows(files: &[(String, Vec<Listed>)], arguments: &Arguments) -> Vec<Row> {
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
    rows
}

/// What came before a fault is still listed.
pub fn read(input: Box<dyn Read>, assets: &mut Vec<Listed>) -> Result<(), Error> {
    for parsed in AssetReader::new(input, &ReadOptions::new())? {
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
