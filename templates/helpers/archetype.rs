// needs: tool_access; life; edges; Asset::CuttingToolArchetype; CuttingToolArchetype.life_cycle: Option<CuttingToolLifeCycle>
// needs: CuttingTool.archetype_reference: Option<CuttingToolArchetypeReference>; CuttingToolArchetypeReference.value: Option<String>
// needs: CuttingToolLifeCycle.tool_life: Vec<Life>; CuttingItem.item_life: Vec<Life>; CuttingItem.measurements: Vec<ItemMeasurement>
// needs: CuttingToolLifeCycle.cutting_items_count: Option<i64>; ReconditionCount.maximum_count: Option<i64>
// needs: ProcessSpindleSpeed.nominal: Option<f64>; ProcessFeedRate.nominal: Option<f64>
//! A tool with what its archetype knows filled in.

use super::*;

/// Gives each listed field of `own` the value in `model`, unless it has one.
macro_rules! inherit {
    ($own:expr, $model:expr, $($field:ident),+) => {{
        $(if $own.$field.is_none() {
            $own.$field.clone_from(&$model.$field);
        })+
    }};
}

/// Fills in nominal values and limits, and adds the measurements that are missing, with no value.
macro_rules! inherit_measurements {
    ($own:expr, $models:expr) => {
        let measured = $own.len();
        for model in &$models {
            // Of several of one kind, such as the steps of a drill, the code says which is which.
            let is_same = |code: &Option<String>| code.is_none() || model.code.is_none() || *code == model.code;
            let is_alone = $models.iter().filter(|other| other.kind == model.kind).count() == 1;
            let Some(own) =
                $own[..measured].iter_mut().find(|own| own.kind == model.kind && (is_alone || is_same(&own.code)))
            else {
                let mut added = model.clone();
                added.value = None;
                $own.push(added);
                continue;
            };
            let in_own_unit = |number: Option<f64>| match (model.unit(), own.unit()) {
                (Some(from), Some(to)) => units::convert(number?, from, to).ok(),
                _ => number,
            };
            let (nominal, minimum, maximum) =
                (in_own_unit(model.nominal), in_own_unit(model.minimum), in_own_unit(model.maximum));
            (own.nominal, own.minimum, own.maximum) =
                (own.nominal.or(nominal), own.minimum.or(minimum), own.maximum.or(maximum));
        }
    };
}

impl Document {
    /// The archetype that the tool's reference names, if the document has it.
    pub fn archetype_of(&self, tool: &CuttingTool) -> Option<&CuttingToolArchetype> {
        let id = tool.archetype_reference.as_ref()?.value.as_deref()?;
        self.assets.iter().filter(|asset| asset.asset_id() == Some(id)).find_map(Asset::as_cutting_tool_archetype)
    }
}

impl CuttingTool {
    /// The tool with the nominal values and limits that it lacks taken from `archetype`.
    ///
    /// Its own values win. Measured values, statuses, counters and the location are never taken.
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
        let mut tool = self.clone();
        if let Some(model) = &archetype.life_cycle {
            inherit_life_cycle(tool.life_cycle.get_or_insert_default(), model);
        }
        tool
    }
}

fn inherit_life_cycle(own: &mut CuttingToolLifeCycle, model: &CuttingToolLifeCycle) {
    inherit!(own, model, connection_code_machine_side, program_tool_group, program_tool_number);
    if let Some(model) = model.recondition_count.as_ref().filter(|model| model.maximum_count.is_some()) {
        let own = own.recondition_count.get_or_insert_default();
        inherit!(own, model, maximum_count);
    }
    if let Some(model) = &model.process_spindle_speed {
        let own = own.process_spindle_speed.get_or_insert_default();
        inherit!(own, model, nominal, minimum, maximum);
    }
    if let Some(model) = &model.process_feed_rate {
        let own = own.process_feed_rate.get_or_insert_default();
        inherit!(own, model, nominal, minimum, maximum);
    }
    inherit_lives(&mut own.tool_life, &model.tool_life);
    inherit_measurements!(own.measurements, model.measurements);
    if own.cutting_items.is_empty() && !model.cutting_items.is_empty() {
        own.cutting_items = model.cutting_items.iter().map(|item| CuttingItem::new(item.indices.clone())).collect();
        own.cutting_items_count = model.cutting_items_count;
    }
    for item in &mut own.cutting_items {
        let edge = item.indices.ranges().next().map_or(0, |range| *range.start());
        if let Some(model) = model.cutting_items.iter().find(|model| model.indices.contains(edge)) {
            inherit!(item, model, item_id, grade);
            inherit_lives(&mut item.item_life, &model.item_life);
            inherit_measurements!(item.measurements, model.measurements);
        }
    }
}

/// Limits mean something only on a counter of the same type that runs the same way.
fn inherit_lives(own: &mut Vec<Life>, models: &[Life]) {
    for model in models {
        match own.iter_mut().find(|own| own.r#type == model.r#type) {
            Some(own) if own.count_direction == model.count_direction => {
                if own.count_direction == CountDirection::Up && own.limit == Some(0.0) {
                    own.limit = model.limit.or(own.limit);
                }
                inherit!(own, model, initial, limit, warning);
            }
            Some(_) => {}
            None => own.push(Life { value: None, ..model.clone() }),
        }
    }
}
