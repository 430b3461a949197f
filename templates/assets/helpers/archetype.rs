//! A tool with what its archetype knows filled in.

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

/// Gives each listed field of `own` the value in `model`, unless it has one.
macro_rules! inherit {
    ($own:expr, $model:expr, $($field:ident),+) => {{
        $(if $own.$field.is_none() {
            $own.$field.clone_from(&$model.$field);
        })+
    }};
}

/// Fills in the nominal and the limits of a speed or a feed.
macro_rules! inherit_rate {
    ($own:expr, $model:expr) => {
        if let Some(model) = &$model {
            let mut rate = $own.clone().unwrap_or_default();
            let own = Bounds {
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
            } = own.or(offered, None);
            if rate.nominal.or(rate.minimum).or(rate.maximum).is_some() {
                $own = Some(rate);
            }
        }
    };
}

impl Document {
    /// The archetype that the tool's reference names, if the document has it. A reference with no
    /// id names it by the last segment of its `source`.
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

    /// The tool with the nominal values and limits that it lacks taken from `archetype`.
    ///
    /// Its own values win. Measured values, statuses, counters and the location are never taken. A
    /// valid tool stays valid, and one that is not ready stays so.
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

/// Archetypes by id, prepared for resolving many tools in time that grows only with their number.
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
    /// The archetypes among `assets`. Of two with one id, the first counts.
    pub fn new(assets: impl IntoIterator<Item = &'a Asset>) -> Self {
        let mut index = Self::default();
        index.extend(assets);
        index
    }

    /// The tool as [`CuttingTool::resolve`] gives it, if its archetype is here, with two
    /// differences.
    ///
    /// A tool that lists no items gets only those that give the largest size of some kind. And one
    /// tool is held to at most 2,000 items, lives and measurements, plus 32 for each of its own;
    /// past that it has the obstacle `ArchetypeTooLarge`.
    pub fn resolve(&self, tool: &CuttingTool) -> Option<CuttingTool> {
        let outline = self.0.get(&*tool.archetype_id()?)?;
        Some(resolve(tool, outline, Allowance::for_tool(tool)))
    }
}

/// Adds the archetypes among the assets. One whose id is here already does not count.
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
        // A tool's life cycle needs a status, and this is the standard's default.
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

/// One tool on its way through its archetype.
struct Resolution<'a> {
    outline: &'a Outline<'a>,
    allowance: Allowance,
    /// Something that may set a limit for the tool could not be read.
    is_incomplete: bool,
}

impl Resolution<'_> {
    fn note(&mut self, result: Result<(), Incomplete>) {
        self.is_incomplete |= result.is_err();
    }

    /// Notes raw content of the archetype that may be the counterpart of something that the tool
    /// has.
    fn note_raw(&mut self, parts: &[UnreadablePart], part: UnreadablePart, own_count: usize) {
        self.is_incomplete |= own_count > 0 && parts.contains(&part);
    }

    fn life_cycle(&mut self, own: &mut CuttingToolLifeCycle, model: &CuttingToolLifeCycle) {
        if !self.allowance.spend(self.outline.weight) {
            return;
        }
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Life,
            own.tool_life.len(),
        );
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Measurement,
            own.measurements.len(),
        );
        self.note_raw(
            &self.outline.raw_parts,
            UnreadablePart::Item,
            own.cutting_items.len(),
        );
        inherit!(
            own,
            model,
            connection_code_machine_side,
            program_tool_group,
            program_tool_number
        );
        if let (Some(own), Some(model)) = (&mut own.recondition_count, &model.recondition_count) {
            inherit!(own, model, maximum_count);
        }
        inherit_rate!(own.process_spindle_speed, model.process_spindle_speed);
        inherit_rate!(own.process_feed_rate, model.process_feed_rate);
        self.note(inherit_lives(&mut own.tool_life, &[&model.tool_life]));
        self.note(inherit_measurements(
            &mut own.measurements,
            &[&model.measurements],
        ));
        if !own.cutting_items.is_empty() {
            for item in &mut own.cutting_items {
                let overlapped = self.outline.overlapping(&item.indices, &mut self.allowance);
                self.item(item, &overlapped);
            }
        } else if !model.cutting_items.is_empty()
            && !raw_parts(own).any(|part| part == UnreadablePart::Item)
        {
            self.add_items(own, model);
        }
    }

    fn add_items(&mut self, own: &mut CuttingToolLifeCycle, model: &CuttingToolLifeCycle) {
        let wanted: Vec<usize> = if self.allowance.is_limited() {
            self.outline.largest.clone()
        } else {
            (0..model.cutting_items.len()).collect()
        };
        for &index in &wanted {
            if self.allowance.spend(self.outline.items[index].weight) {
                let mut item = CuttingItem::new(model.cutting_items[index].indices.clone());
                self.item(&mut item, &[index]);
                own.cutting_items.push(item);
            }
        }
        let stated = model
            .cutting_items_count
            .filter(|_| wanted.len() == model.cutting_items.len());
        let counted = Some(own.cutting_items.len() as i64).filter(|count| *count > 0);
        own.cutting_items_count = counted.and(stated).or(counted).or(own.cutting_items_count);
    }

    /// Holds an item to each of the archetype's items at these indices.
    fn item(&mut self, own: &mut CuttingItem, indices: &[usize]) {
        let outline = self.outline;
        let own_weight = weight_of_item(own);
        let mut models: Vec<&CuttingItem> = Vec::new();
        for model in indices.iter().map(|index| &outline.items[*index]) {
            if !self.allowance.spend(model.weight + own_weight) {
                return;
            }
            self.note_raw(&model.raw_parts, UnreadablePart::Life, own.item_life.len());
            self.note_raw(
                &model.raw_parts,
                UnreadablePart::Measurement,
                own.measurements.len(),
            );
            models.push(model.item);
        }
        let Some(first) = models.first() else { return };
        if models.iter().all(|model| model.item_id == first.item_id) {
            inherit!(own, first, item_id);
        }
        if models.iter().all(|model| model.grade == first.grade) {
            inherit!(own, first, grade);
        }
        let lives: Vec<&[Life]> = models.iter().map(|model| &model.item_life[..]).collect();
        self.note(inherit_lives(&mut own.item_life, &lives));
        let measurements: Vec<&[ItemMeasurement]> =
            models.iter().map(|model| &model.measurements[..]).collect();
        self.note(inherit_measurements(&mut own.measurements, &measurements));
    }
}
