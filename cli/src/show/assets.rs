//! Makes one row for each asset. Of the assets themselves, only the archetypes are kept in memory.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mtconnect::assets::{
    ArchetypeIndex, Asset, AssetQuery, AssetReader, AssetStore, CuttingTool, Document, Element,
    Error, PotClaims, ReadOptions,
};
use typed_arena::Arena;

use super::Arguments;
use super::row::{LengthUnit, Row};
use crate::inputs::Input;
use crate::messages::{counted, name, say};
use crate::rereadable::{self, Again, Rereadable};
use crate::status::Status;

/// The rows of one file. Two files may show one magazine at two moments, or two different shops. So
/// pots are compared only within a file, and a file's own archetypes are preferred to those of
/// other files.
pub struct Rows<'a> {
    file: Rc<str>,
    unit: LengthUnit,
    pub archetypes: ArchetypeIndex<'a>,
    claims: PotClaims,
    rows: Vec<Row>,
    /// The row indices of the tools that refer to an archetype which had not been read yet.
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

    /// Adds an asset that comes without its findings.
    pub fn add_stored(&mut self, asset: &Asset) {
        let findings = asset.validate(&ReadOptions::new());
        self.add(
            asset,
            findings.iter().filter(|finding| finding.is_error()).count() as u64,
        );
    }

    /// Reads the file again, to describe the tools whose archetypes came later. If `kept` is given, all tools are
    /// added to it.
    fn revisit(
        &mut self,
        again: Again,
        elsewhere: &ArchetypeIndex<'_>,
        mut kept: Option<&mut Vec<CuttingTool>>,
    ) -> Result<(), Error> {
        if kept.is_some() {
            self.waiting = (0..self.rows.len())
                .filter(|index| self.rows[*index].ready.is_some())
                .collect();
        }
        let mut assets = reader(again.open()?)?.enumerate();
        for &row_index in &self.waiting {
            let found = assets.find(|(index, parsed)| *index == row_index || parsed.is_err());
            let asset = found.ok_or_else(rereadable::changed)?.1?.value;
            let row = &mut self.rows[row_index];
            let tool = match asset.as_cutting_tool() {
                Some(tool) if asset.asset_id() == row.asset_id.as_deref() => tool,
                _ => return Err(rereadable::changed().into()),
            };
            let resolved = self
                .archetypes
                .resolve(tool)
                .or_else(|| elsewhere.resolve(tool));
            if let Some(resolved) = &resolved {
                row.describe_tool(resolved);
            }
            if let Some(kept) = &mut kept {
                kept.push(resolved.unwrap_or_else(|| tool.clone()));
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
    /// The way to read the input again. The assets of a store have none.
    again: Option<Again>,
    /// The number of archetypes that the file had before the first tool that is waiting for one.
    archetypes_in_time: usize,
    hides_removed: bool,
}

/// The rows of all files.
pub struct Listing<'a> {
    kept: &'a Arena<Asset>,
    archetypes: ArchetypeIndex<'a>,
    files: Vec<Listed<'a>>,
    /// The tools of the stores, since those cannot be read again.
    stored_tools: Vec<CuttingTool>,
    /// Phrases for the summary line about content of the inputs that is in no row.
    pub omissions: Vec<String>,
}

impl<'a> Listing<'a> {
    /// Creates an empty listing, which will keep the archetypes in `kept`.
    pub fn new(kept: &'a Arena<Asset>) -> Self {
        Self {
            kept,
            archetypes: ArchetypeIndex::default(),
            files: Vec::new(),
            stored_tools: Vec::new(),
            omissions: Vec::new(),
        }
    }

    /// Reads one input. If that fails, the assets before the fault are still listed.
    pub fn read(&mut self, path: &Path, input: Input, arguments: &Arguments) -> Result<(), Error> {
        let hides_removed = input.has_added_removed && arguments.selection.removed.is_none();
        self.omissions.extend(input.omission.clone());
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
                Ok::<(), Error>(())
            })?;
            let outside = assets_outside_the_list(&assets.document().value);
            if outside > 0 {
                say(
                    "warning",
                    format!(
                        "{} has {} outside `Assets`, which `validate` shows",
                        name(path),
                        counted(outside, "asset")
                    ),
                );
                self.omissions.push(format!("{outside} unreadable"));
            }
            Ok(())
        });
        self.files.push(Listed {
            path: path.to_owned(),
            again: Some(input.close()),
            archetypes_in_time: in_time,
            rows,
            hides_removed,
        });
        outcome
    }

    /// Lists the assets of a store as one input.
    pub fn add_store(&mut self, path: &Path, store: &AssetStore, arguments: &Arguments) {
        let all = || store.find(AssetQuery::new().include_removed());
        let mut rows = Rows::new(&name(path), arguments);
        for archetype in all().filter(|asset| asset.as_cutting_tool_archetype().is_some()) {
            let archetype: &Asset = self.kept.alloc(archetype.clone());
            rows.archetypes.extend([archetype]);
            self.archetypes.extend([archetype]);
        }
        all().for_each(|asset| rows.add_stored(asset));
        self.stored_tools.extend(store.resolved_tools());
        self.files.push(Listed {
            path: path.to_owned(),
            again: None,
            archetypes_in_time: 0,
            rows,
            hides_removed: arguments.selection.removed.is_none(),
        });
    }

    /// Returns the rows of each file, and the omissions. If `tools` is given, the tools themselves are added to it.
    pub fn finish(
        mut self,
        status: &mut Status,
        mut tools: Option<&mut Vec<CuttingTool>>,
    ) -> (Vec<Vec<Row>>, Vec<String>) {
        let mut files: Vec<Vec<Row>> = Vec::new();
        if let Some(tools) = &mut tools {
            tools.append(&mut self.stored_tools);
        }
        for mut listed in self.files {
            let has_late_archetypes =
                !listed.rows.waiting.is_empty() && listed.archetypes_in_time < self.kept.len();
            let are_tools_wanted = tools.is_some() && !listed.rows.rows.is_empty();
            if (has_late_archetypes || are_tools_wanted)
                && let Some(again) = listed.again
                && let Err(error) =
                    listed
                        .rows
                        .revisit(again, &self.archetypes, tools.as_deref_mut())
            {
                // Without its archetype, a tool might pass for ready.
                status.fail_on(&listed.path, error);
                self.omissions
                    .push("INCOMPLETE: an input could not be read again".to_owned());
                continue;
            }
            let mut rows = listed.rows.finish();
            rows.retain(|row| !(row.removed && listed.hides_removed));
            files.push(rows);
        }
        (files, self.omissions)
    }
}

/// Counts the elements with an `assetId` that the document has kept as raw XML, because they are in
/// the wrong place.
fn assets_outside_the_list(document: &Document) -> u64 {
    let mut count: u64 = 0;
    let mut pending: Vec<&Element> = document.extras.elements().collect();
    while let Some(element) = pending.pop() {
        if element.attribute("assetId").is_some() {
            count += 1;
        } else {
            pending.extend(element.elements());
        }
    }
    count
}
