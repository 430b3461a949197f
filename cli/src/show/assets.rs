//! One row for each asset. Of the assets themselves, only the archetypes are kept.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mtconnect::assets::{ArchetypeIndex, Asset, AssetReader, Error, PotClaims, ReadOptions};
use typed_arena::Arena;

use super::Arguments;
use super::row::{LengthUnit, Row};
use crate::inputs::Input;
use crate::rereadable::{self, Again, Rereadable};
use crate::streams::{Status, name};

/// The rows of one file. Two files may be two moments of one magazine, or two shops. So pots are
/// compared within a file, and a file's own archetypes go before those of the others.
pub struct Rows<'a> {
    file: Rc<str>,
    unit: LengthUnit,
    pub archetypes: ArchetypeIndex<'a>,
    claims: PotClaims,
    rows: Vec<Row>,
    /// The places of the tools that name an archetype which had not come.
    waiting: Vec<usize>,
}

impl Rows<'_> {
    pub fn new(file: &str, arguments: &Arguments) -> Self {
        Self {
            file: file.into(),
            unit: if arguments.inches {
                LengthUnit::Inch
            } else {
                LengthUnit::Millimeter
            },
            archetypes: ArchetypeIndex::default(),
            claims: PotClaims::new(arguments.pots),
            rows: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub fn add(&mut self, asset: &Asset, errors: u64) {
        let mut row = Row::new(&self.file, asset, self.unit, errors);
        if let Some(tool) = asset.as_cutting_tool() {
            let resolved = self.archetypes.resolve(tool);
            if resolved.is_none() && tool.archetype_reference.is_some() {
                self.waiting.push(self.rows.len());
            }
            row.describe_tool(resolved.as_ref().unwrap_or(tool));
            self.claims.add(tool);
        }
        self.rows.push(row);
    }

    /// Reads the file again, to describe the tools that have been waiting.
    fn revisit(&mut self, again: Again, elsewhere: &ArchetypeIndex<'_>) -> Result<(), Error> {
        let mut assets = reader(again.open()?)?.enumerate();
        for &place in &self.waiting {
            let found = assets.find(|(own, parsed)| *own == place || parsed.is_err());
            let asset = found.ok_or_else(rereadable::changed)?.1?.value;
            let row = &mut self.rows[place];
            let tool = asset
                .as_cutting_tool()
                .filter(|_| asset.asset_id() == row.asset_id.as_deref());
            let tool = tool.ok_or_else(rereadable::changed)?;
            if let Some(resolved) = self
                .archetypes
                .resolve(tool)
                .or_else(|| elsewhere.resolve(tool))
            {
                row.describe_tool(&resolved);
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Vec<Row> {
        let tools = self.rows.iter_mut().filter(|row| row.ready.is_some());
        for (row, has_clash) in tools.zip(self.claims.clashes()) {
            row.attention.has_clash = has_clash;
        }
        self.rows
    }
}

fn reader<R: Read>(input: R) -> Result<AssetReader<R>, Error> {
    AssetReader::new(input, &ReadOptions::new().excerpts(false))
}

struct Listed<'a> {
    path: PathBuf,
    rows: Rows<'a>,
    /// If a tool is waiting: the input, and how many archetypes it had had by the first such.
    again: Option<(Again, usize)>,
}

/// The rows of all files.
pub struct Listing<'a> {
    kept: &'a Arena<Asset>,
    archetypes: ArchetypeIndex<'a>,
    files: Vec<Listed<'a>>,
}

impl<'a> Listing<'a> {
    /// The archetypes go into `kept`.
    pub fn new(kept: &'a Arena<Asset>) -> Self {
        Self {
            kept,
            archetypes: ArchetypeIndex::default(),
            files: Vec::new(),
        }
    }

    /// What came before a fault is still listed.
    pub fn read(&mut self, path: &Path, input: Input, arguments: &Arguments) -> Result<(), Error> {
        let mut input = Rereadable::new(input);
        let mut rows = Rows::new(&name(path), arguments);
        let mut in_time: usize = 0;
        let outcome = reader(&mut input).and_then(|mut assets| {
            assets.try_for_each(|parsed| {
                let parsed = parsed?;
                rows.add(&parsed.value, parsed.errors().count() as u64);
                if parsed.value.as_cutting_tool_archetype().is_some() {
                    let archetype: &Asset = self.kept.alloc(parsed.value);
                    rows.archetypes.extend([archetype]);
                    self.archetypes.extend([archetype]);
                    in_time += usize::from(rows.waiting.is_empty());
                }
                Ok(())
            })
        });
        self.files.push(Listed {
            path: path.to_owned(),
            again: (!rows.waiting.is_empty()).then(|| (input.close(), in_time)),
            rows,
        });
        outcome
    }

    /// The rows of each file.
    pub fn finish(self, status: &mut Status) -> Vec<Vec<Row>> {
        let each = |Listed {
                        path,
                        mut rows,
                        again,
                    }: Listed<'_>| {
            let may_have_come = |(_, in_time): &(Again, usize)| *in_time < self.kept.len();
            if let Some((again, _)) = again.filter(may_have_come)
                && let Err(error) = rows.revisit(again, &self.archetypes)
            {
                // Without its archetype, a tool might pass for ready.
                status.fail_on(&path, error);
                return Vec::new();
            }
            rows.finish()
        };
        self.files.into_iter().map(each).collect()
    }
}
