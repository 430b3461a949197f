//! Resolves a tool against its archetype: the nominal values and limits that the tool lacks are
//! filled in from the archetype.

#![cfg_attr(false, needs("inheritance", "archetype_outline",))]

use std::borrow::Cow;
use std::collections::HashMap;

use super::archetype_outline::{Allowance, Outline, weight_of_item};
use super::inheritance::{Bounds, Incomplete, inherit_lives, inherit_measurements};
use super::unreadable::{ARCHETYPE_NOTE, TOO_LARGE, raw_parts};
use super::{
    Asset, CutterStatus, CuttingItem, CuttingTool, CuttingToolArchetype, CuttingToolLifeCycle,
    Document, ItemMeasurement, Life, UnreadablePart, rt,
};

/// Sets each listed field of `target` to its value in `model`, unless the field is set already.
macro_rules! inherit {
    ($target:expr, $model:expr, $($field:ident),+) => {{
        $(if $target.$field.is_none() {
            $target.$field.clone_from(&$model.$field);
        })+
    }};
}

/// Fills in the nominal value and the limits of a spindle speed or a feed rate.
macro_rules! inherit_rate {
    ($target:expr, $model:expr) => {
        if let Some(model) = &$model {
            let mut rate = $target.clone().unwrap_or_default();
            let stated = Bounds {
                nominal: rate.nominal,
                minimum: rate.minimum,
                maximum: rate.maximum,
            };
            let offered = Bounds {
                nominal: model.nominal,
                minimum: model.minimum,
                maximum: model.maximum,
            };
            Bounds {
                nominal: rate.nominal,
                minimum: rate.minimum,
                maximum: rate.maximum,
            } = stated.or(offered, None);
            if rate.nominal.or(rate.minimum).or(rate.maximum).is_some() {
                $target = Some(rate);
            }
        }
    };
}

impl Document {
    /// Finds the archetype that the tool refers to, if this document has it. A reference without an
    /// id names the archetype by the last segment of its `source`.
    pub fn archetype_of(&self, tool: &CuttingTool) -> Option<&CuttingToolArchetype> {
        let id = tool.archetype_id()?;
        self.assets
            .iter()
            .filter(|asset| asset.asset_id() == Some(&id))
            .find_map(Asset::as_cutting_tool_archetype)
    }
}

impl CuttingTool {
    fn archetype_id(&self) -> Option<Cow<'_, str>> {
        let reference = self.archetype_reference.as_ref()?;
        match reference.value.as_deref().filter(|id| !id.is_empty()) {
            Some(id) => Some(id.into()),
            None => rt::last_segment(reference.source.as_deref()?),
        }
    }

    /// Returns a copy of the tool in which missing nominal values and limits are taken from the
    /// `archetype`.
    ///
    /// A value that the tool has is never replaced. Measured values, statuses, counters and the
    /// location are never taken from the archetype. A valid tool stays valid, and a tool that is
    /// not ready does not become ready.
    ///
    /// ```
    /// # use mtconnect_assets::{ToolMeasurementKind, Tolerance};
    /// let xml = r#"<MTConnectAssets><Assets>
    ///   <CuttingToolArchetype assetId="EM10"><CuttingToolLifeCycle><Measurements>
    ///     <OverallToolLength nominal="100" maximum="100.1"/>
    ///   </Measurements></CuttingToolLifeCycle></CuttingToolArchetype>
    ///   <CuttingTool toolId="EM10"><CuttingToolArchetypeReference>EM10</CuttingToolArchetypeReference>
    ///     <CuttingToolLifeCycle><Measurements><OverallToolLength>100.2</OverallToolLength></Measurements></CuttingToolLifeCycle>
    ///   </CuttingTool>
    /// </Assets></MTConnectAssets>"#;
    /// let document = mtconnect_assets::read(xml.as_bytes())?.value;
    /// let tool = document.cutting_tools().next().unwrap();
    /// let resolved = tool.resolve(document.archetype_of(tool).unwrap());
    /// assert_eq!(resolved.measurement(ToolMeasurementKind::OverallToolLength).unwrap().tolerance(), Tolerance::Above);
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    #[must_use]
    pub fn resolve(&self, archetype: &CuttingToolArchetype) -> Self {
        resolve(self, &Outline::of(archetype), Allowance::unlimited())
    }
}

/// An index of archetypes by id, for resolving many tools. The time that this takes grows only with
/// the number of tools.
///
/// ```
/// let xml = r#"<MTConnectAssets><Assets>
///   <CuttingToolArchetype assetId="D8"><CuttingToolLifeCycle><ProgramToolGroup>drills</ProgramToolGroup></CuttingToolLifeCycle></CuttingToolArchetype>
///   <CuttingTool toolId="D8"><CuttingToolArchetypeReference source="http://crib.example/asset/D8"/></CuttingTool>
/// </Assets></MTConnectAssets>"#;
/// let document = mtconnect_assets::read(xml.as_bytes())?.value;
/// let index = mtconnect_assets::ArchetypeIndex::new(&document.assets);
/// let resolved = index.resolve(document.cutting_tools().next().unwrap()).unwrap();
/// assert_eq!(resolved.life_cycle.unwrap().program_tool_group.as_deref(), Some("drills"));
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct ArchetypeIndex<'a>(HashMap<&'a str, Outline<'a>>);

impl<'a> ArchetypeIndex<'a> {
    /// Creates an index of the archetypes among `assets`. If two have the same id, the first is
    /// used.
    pub fn new(assets: impl IntoIterator<Item = &'a Asset>) -> Self {
        let mut index = Self::default();
        index.extend(assets);
        index
    }

    /// Resolves the tool, or returns `None` if its archetype is not in the index. The result is
    /// that of [`CuttingTool::resolve`], with two differences.
    ///
    /// First, a tool that lists no cutting items gets only those items of the archetype that have
    /// the largest size of some kind. Second, the work for one tool is limited to 2,000 of the
    /// archetype's items, lives and measurements, plus 32 for each that the tool has itself. A tool
    /// that would need more gets the obstacle `ArchetypeTooLarge`.
    pub fn resolve(&self, tool: &CuttingTool) -> Option<CuttingTool> {
        let outline = self.0.get(&*tool.archetype_id()?)?;
        Some(resolve(tool, outline, Allowance::for_tool(tool)))
    }
}

/// Adds the archetypes among the assets. An archetype whose id is in the index already is ignored.
impl<'a> Extend<&'a Asset> for ArchetypeIndex<'a> {
    fn extend<I: IntoIterator<Item = &'a Asset>>(&mut self, assets: I) {
        for asset in assets {
            if let (Some(id), Some(archetype)) =
                (asset.asset_id(), asset.as_cutting_tool_archetype())
            {
                self.0.entry(id).or_insert_with(|| Outline::of(archetype));
            }
        }
    }
}

fn resolve(tool: &CuttingTool, outline: &Outline<'_>, allowance: Allowance) -> CuttingTool {
    let mut tool = tool.clone();
    let mut resolution = Resolution {
        outline,
        allowance,
        is_incomplete: false,
    };
    if let Some(model) = outline.life_cycle {
        // A tool's life cycle needs a status, and `UNKNOWN` is the standard's default.
        let unknown = || CuttingToolLifeCycle {
            cutter_status: vec![CutterStatus::Unknown],
            ..CuttingToolLifeCycle::new()
        };
        resolution.life_cycle(tool.life_cycle.get_or_insert_with(unknown), model);
    }
    let doubt = if resolution.allowance.is_exceeded() {
        Some(TOO_LARGE)
    } else {
        (resolution.is_incomplete || outline.raw_parts.contains(&UnreadablePart::LifeCycle))
            .then_some("unreadable")
    };
    tool.extras
        .set_note(ARCHETYPE_NOTE, doubt.map(str::to_owned));
    tool
}

/// The state of resolving one tool.
struct Resolution<'a> {
    outline: &'a Outline<'a>,
    allowance: Allowance,
    /// Whether a part of the archetype that may set a limit for the tool could not be read.
    is_incomplete: bool,
}

impl Resolution<'_> {
    fn note(&mut self, result: Result<(), Incomplete>) {
        self.is_incomplete |= result.is_err();
    }

    /// Marks the resolution as incomplete if the archetype has an unreadable `part` and the tool
    /// has parts of that kind, since the unreadable one may hold their limits.
    fn note_raw(&mut self, parts: &[UnreadablePart], part: UnreadablePart, own_count: usize) {
        self.is_incomplete |= own_count > 0 && parts.contains(&part);
    }

    fn life_cycle(&mut self, life_cycle: &mut CuttingToolLifeCycle, model: &CuttingToolLifeCycle) {
        if !self.allowance.spend(self.outline.weight) {
            return;
        }
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Life,
            life_cycle.tool_life.len(),
        );
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Measurement,
            life_cycle.measurements.len(),
        );
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Item,
            life_cycle.cutting_items.len(),
        );
        inherit!(
            life_cycle,
            model,
            connection_code_machine_side,
            program_tool_group,
            program_tool_number
        );
        if let (Some(count), Some(model)) =
            (&mut life_cycle.recondition_count, &model.recondition_count)
        {
            inherit!(count, model, maximum_count);
        }
        inherit_rate!(
            life_cycle.process_spindle_speed,
            model.process_spindle_speed
        );
        inherit_rate!(life_cycle.process_feed_rate, model.process_feed_rate);
        self.note(inherit_lives(
            &mut life_cycle.tool_life,
            &[&model.tool_life],
        ));
        self.note(inherit_measurements(
            &mut life_cycle.measurements,
            &[&model.measurements],
        ));
        if !life_cycle.cutting_items.is_empty() {
            for item in &mut life_cycle.cutting_items {
                let overlapped = self.outline.overlapping(&item.indices, &mut self.allowance);
                self.item(item, &overlapped);
            }
        } else if !model.cutting_items.is_empty()
            && !raw_parts(life_cycle).any(|part| part == UnreadablePart::Item)
        {
            self.add_items(life_cycle, model);
        }
    }

    fn add_items(&mut self, life_cycle: &mut CuttingToolLifeCycle, model: &CuttingToolLifeCycle) {
        let wanted: Vec<usize> = if self.allowance.is_limited() {
            self.outline.largest.clone()
        } else {
            (0..model.cutting_items.len()).collect()
        };
        for &index in &wanted {
            if self.allowance.spend(self.outline.items[index].weight) {
                let mut item = CuttingItem::new(model.cutting_items[index].indices.clone());
                self.item(&mut item, &[index]);
                life_cycle.cutting_items.push(item);
            }
        }
        let has_all_items = wanted.len() == model.cutting_items.len();
        let stated = if has_all_items {
            model.cutting_items_count
        } else {
            None
        };
        let counted = Some(life_cycle.cutting_items.len() as i64).filter(|count| *count > 0);
        life_cycle.cutting_items_count = counted
            .and(stated)
            .or(counted)
            .or(life_cycle.cutting_items_count);
    }

    /// Fills in an item from the archetype's items at the `indices`, using the strictest of their
    /// limits.
    fn item(&mut self, item: &mut CuttingItem, indices: &[usize]) {
        let outline = self.outline;
        let own_weight = weight_of_item(item);
        let mut models: Vec<&CuttingItem> = Vec::new();
        for model in indices.iter().map(|index| &outline.items[*index]) {
            if !self.allowance.spend(model.weight + own_weight) {
                return;
            }
            self.note_raw(&model.raw_parts, UnreadablePart::Life, item.item_life.len());
            self.note_raw(
                &model.raw_parts,
                UnreadablePart::Measurement,
                item.measurements.len(),
            );
            models.push(model.item);
        }
        let Some(first) = models.first() else { return };
        if models.iter().all(|model| model.item_id == first.item_id) {
            inherit!(item, first, item_id);
        }
        if models.iter().all(|model| model.grade == first.grade) {
            inherit!(item, first, grade);
        }
        let lives: Vec<&[Life]> = models.iter().map(|model| &model.item_life[..]).collect();
        self.note(inherit_lives(&mut item.item_life, &lives));
        let measurements: Vec<&[ItemMeasurement]> =
            models.iter().map(|model| &model.measurements[..]).collect();
        self.note(inherit_measurements(&mut item.measurements, &measurements));
    }
}
