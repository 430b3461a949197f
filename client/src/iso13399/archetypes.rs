//! Makes archetypes of the products in a maker's file.

use std::collections::BTreeSet;

use mtconnect_assets::{
    CuttingItem, CuttingToolArchetype, CuttingToolLifeCycle, Indices, ItemMeasurement,
    ItemMeasurementKind, Markup, MeasurementInfo, ProcessSpindleSpeed, ToolMeasurement,
    ToolMeasurementKind,
};
use mtconnect_runtime::support::is_xml_char;
use mtconnect_runtime::support::tool_data::{Item, Property, Taken, ToolData};

/// An archetype, with the product that it was made of.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MadeArchetype<'a> {
    /// The archetype. Its `assetId` is the product's id and its `toolId` the product's name, each with `_` for the
    /// characters that an id cannot have.
    pub archetype: CuttingToolArchetype,
    /// The product.
    pub product: &'a Item,
    /// The number of properties of the product and its parts that the archetype has no place for.
    pub left_out: usize,
}

/// Makes an archetype of each tool, holder and assembly that has an id or a name. An insert makes none, since MTConnect
/// has cutting items only within a tool. Nor does a part of an assembly.
pub fn archetypes(data: &ToolData) -> Vec<MadeArchetype<'_>> {
    let products = data
        .products()
        .filter(|product| product.is_tool() || product.is_holder() || product.is_assembly());
    products
        .filter_map(|product| {
            Maker {
                data,
                product,
                parts: data.parts_of(product),
                used: Vec::new(),
            }
            .make()
        })
        .collect()
}

struct Maker<'a> {
    data: &'a ToolData,
    product: &'a Item,
    parts: Vec<&'a Item>,
    /// The properties that the archetype has so far.
    used: Vec<&'a Property>,
}

impl<'a> Maker<'a> {
    fn make(mut self) -> Option<MadeArchetype<'a>> {
        let Item {
            id,
            name,
            description,
            owner,
            ..
        } = self.product;
        let mut archetype = CuttingToolArchetype::new()
            .with_asset_id(as_id(id.as_ref().or(name.as_ref())?))
            .with_tool_id(as_id(name.as_ref().or(id.as_ref())?))
            .with_life_cycle(self.life_cycle());
        archetype.timestamp = self.data.timestamp.map(|time| time.to_utc());
        // A comma would part one maker into two.
        archetype.manufacturers.extend(
            owner
                .as_ref()
                .map(|owner| plain(&owner.replace(',', " ")))
                .filter(|owner| !owner.is_empty()),
        );
        let words: Vec<String> = [name, description]
            .into_iter()
            .flatten()
            .map(|text| plain(text))
            .collect();
        archetype.description = (!words.is_empty()).then(|| Markup::from(words.join(", ")));

        let properties: usize = self.items().map(|item| item.properties.len()).sum();
        Some(MadeArchetype {
            archetype,
            product: self.product,
            left_out: properties.saturating_sub(self.used.len()),
        })
    }

    /// Iterates over the product and its parts.
    fn items(&self) -> impl Iterator<Item = &'a Item> {
        [self.product].into_iter().chain(self.parts.iter().copied())
    }

    fn take<T>(&mut self, taken: Option<Taken<'a, T>>) -> Option<T> {
        let taken = taken?;
        self.used.push(taken.property);
        Some(taken.value)
    }

    fn size(&mut self, info: &MeasurementInfo) -> Option<f64> {
        self.take(self.data.size(self.product, info))
    }

    fn life_cycle(&mut self) -> CuttingToolLifeCycle {
        let mut life_cycle = CuttingToolLifeCycle::new();
        life_cycle.connection_code_machine_side =
            self.take(self.product.connection_code()).map(plain);
        // An assembly may turn only as fast as its slowest part.
        let speed = self
            .items()
            .filter_map(Item::greatest_speed)
            .min_by(|a, b| a.value.total_cmp(&b.value));
        life_cycle.process_spindle_speed = self
            .take(speed)
            .map(|speed| ProcessSpindleSpeed::new().with_maximum(speed));
        for kind in ToolMeasurementKind::ALL {
            life_cycle.measurements.extend(
                self.size(kind.info())
                    .map(|size| ToolMeasurement::new(*kind).with_nominal(size)),
            );
        }
        if let Some(item) = self.cutting_item() {
            life_cycle.cutting_items_count = i64::try_from(item.indices.count()).ok();
            life_cycle.cutting_items.push(item);
        }
        life_cycle
    }

    /// Returns one cutting item that stands for all edges, if anything is known of them.
    fn cutting_item(&mut self) -> Option<CuttingItem> {
        let counts: Vec<Taken<'a, u32>> = self.items().filter_map(Item::insert_count).collect();
        let count = self.take(if let [only] = counts[..] {
            Some(only)
        } else {
            None
        });
        let indices: Indices = match count {
            Some(count @ 2..) => format!("1-{count}").parse().ok()?,
            _ => 1.into(),
        };
        let mut item = CuttingItem::new(indices);
        let cutters = self
            .items()
            .filter(|item| item.is_tool() || item.is_insert());
        let grades: BTreeSet<&String> = cutters.filter_map(|item| item.grade.as_ref()).collect();
        if grades.len() == 1 {
            item.grade = grades.first().map(|grade| plain(grade));
        }
        for kind in ItemMeasurementKind::ALL {
            item.measurements.extend(
                self.size(kind.info())
                    .map(|size| ItemMeasurement::new(*kind).with_nominal(size)),
            );
        }
        (count.is_some() || item.grade.is_some() || !item.measurements.is_empty()).then_some(item)
    }
}

/// Returns a text with single spaces between its words, and without the characters that XML forbids.
fn plain(text: &str) -> String {
    let words = text.split(|character: char| character.is_whitespace() || !is_xml_char(character));
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<&str>>()
        .join(" ")
}

/// Puts one `_` for each run of characters that the XSD does not allow in an id, or that a URL would have to escape.
fn as_id(text: &str) -> String {
    let words = text
        .split(|character: char| !(character.is_ascii_alphanumeric() || ".-_".contains(character)));
    let id = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<&str>>()
        .join("_");
    if id.is_empty() { "_".to_owned() } else { id }
}
