//! What is worked out once for an archetype, so that no tool has to go through all of it.

#![cfg_attr(false, needs("inheritance",))]

use super::inheritance::Heir;
use super::unreadable::raw_parts;
use super::{
    CuttingItem, CuttingTool, CuttingToolArchetype, CuttingToolLifeCycle, Indices, Life,
    UnreadablePart, rt,
};

/// What any tool may take from its archetype, and how much more for each thing of its own.
const BASE_ALLOWANCE: usize = 2_000;
const ALLOWANCE_FACTOR: usize = 32;

/// This many bytes of text weigh as much as one item, life or measurement.
const BYTES_IN_A_UNIT: usize = 64;

/// How much more work one tool may cause; `None` for any.
pub(super) struct Allowance {
    left: Option<usize>,
    is_exceeded: bool,
}

impl Allowance {
    pub fn unlimited() -> Self {
        Self {
            left: None,
            is_exceeded: false,
        }
    }

    pub fn for_tool(tool: &CuttingTool) -> Self {
        let own_weight: usize = tool.cutting_items().iter().map(weight_of_item).sum();
        let own_weight = own_weight + tool.life_cycle.as_ref().map_or(0, weight_of_assembly);
        Self {
            left: Some(BASE_ALLOWANCE + ALLOWANCE_FACTOR * own_weight),
            is_exceeded: false,
        }
    }

    /// False if there is not that much left.
    pub fn spend(&mut self, weight: usize) -> bool {
        if let Some(left) = &mut self.left {
            self.is_exceeded |= weight > *left;
            *left = left.saturating_sub(weight);
        }
        !self.is_exceeded
    }

    pub fn is_limited(&self) -> bool {
        self.left.is_some()
    }

    pub fn is_exceeded(&self) -> bool {
        self.is_exceeded
    }
}

fn weight_of_texts<const N: usize>(texts: [&Option<String>; N]) -> usize {
    texts.into_iter().flatten().map(String::len).sum::<usize>() / BYTES_IN_A_UNIT
}

fn weight_of_member(member: &dyn rt::Record, code: &Option<String>) -> usize {
    1 + member.extras().attributes().count()
        + member.extras().elements().count()
        + weight_of_texts([code])
}

fn weight_of_lives(lives: &[Life]) -> usize {
    lives.iter().map(|life| weight_of_member(life, &None)).sum()
}

fn weight_of_assembly(own: &CuttingToolLifeCycle) -> usize {
    let measurements: usize = own
        .measurements
        .iter()
        .map(|measurement| weight_of_member(measurement, &measurement.code))
        .sum();
    let texts = [
        &own.connection_code_machine_side,
        &own.program_tool_group,
        &own.program_tool_number,
    ];
    measurements + weight_of_lives(&own.tool_life) + weight_of_texts(texts)
}

pub(super) fn weight_of_item(item: &CuttingItem) -> usize {
    let measurements: usize = item
        .measurements
        .iter()
        .map(|own| weight_of_member(own, &own.code))
        .sum();
    let texts = weight_of_texts([&item.item_id, &item.grade]);
    item.indices.ranges().count() + measurements + weight_of_lives(&item.item_life) + texts
}

/// One range of an item's indices.
#[derive(Debug)]
struct Stretch {
    first: u64,
    last: u64,
    /// The highest `last` of this stretch and of those that start before it.
    reach: u64,
    item: usize,
}

#[derive(Debug)]
pub(super) struct OutlinedItem<'a> {
    pub item: &'a CuttingItem,
    pub weight: usize,
    pub raw_parts: Vec<UnreadablePart>,
}

#[derive(Debug)]
pub(super) struct Outline<'a> {
    pub life_cycle: Option<&'a CuttingToolLifeCycle>,
    /// That of the life cycle, without its items.
    pub weight: usize,
    /// What could not be read outside the items.
    pub raw_parts: Vec<UnreadablePart>,
    pub items: Vec<OutlinedItem<'a>>,
    /// The items that have the largest nominal of some kind.
    pub largest: Vec<usize>,
    /// In the order of their starts.
    stretches: Vec<Stretch>,
}

fn distinct(parts: impl Iterator<Item = UnreadablePart>) -> Vec<UnreadablePart> {
    let mut distinct: Vec<UnreadablePart> = Vec::new();
    for part in parts {
        if !distinct.contains(&part) {
            distinct.push(part);
        }
    }
    distinct
}

impl<'a> Outline<'a> {
    pub fn of(archetype: &'a CuttingToolArchetype) -> Self {
        let life_cycle = archetype.life_cycle.as_ref();
        let items: &[CuttingItem] = life_cycle.map_or(&[], |own| &own.cutting_items);
        let outlined = |item: &'a CuttingItem| OutlinedItem {
            item,
            weight: weight_of_item(item),
            raw_parts: distinct(raw_parts(item)),
        };
        Self {
            life_cycle,
            weight: life_cycle.map_or(0, weight_of_assembly),
            raw_parts: distinct(
                raw_parts(archetype).chain(life_cycle.into_iter().flat_map(|own| raw_parts(own))),
            ),
            items: items.iter().map(outlined).collect(),
            largest: largest_items(items),
            stretches: stretches(items),
        }
    }

    /// The items that share an index with `indices`, in their order.
    pub fn overlapping(&self, indices: &Indices, allowance: &mut Allowance) -> Vec<usize> {
        let mut found: Vec<usize> = Vec::new();
        for range in indices.ranges() {
            let begun = &self.stretches[..self
                .stretches
                .partition_point(|stretch| stretch.first <= *range.end())];
            let near = begun
                .iter()
                .rev()
                .take_while(|stretch| stretch.reach >= *range.start() && allowance.spend(1));
            found.extend(
                near.filter(|stretch| stretch.last >= *range.start())
                    .map(|stretch| stretch.item),
            );
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn stretches(items: &[CuttingItem]) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (item, own) in items.iter().enumerate() {
        stretches.extend(own.indices.ranges().map(|range| Stretch {
            first: *range.start(),
            last: *range.end(),
            reach: 0,
            item,
        }));
    }
    stretches.sort_unstable_by_key(|stretch| (stretch.first, stretch.item));
    let mut reach: u64 = 0;
    for stretch in &mut stretches {
        reach = reach.max(stretch.last);
        stretch.reach = reach;
    }
    stretches
}

fn largest_items(items: &[CuttingItem]) -> Vec<usize> {
    // The kinds are few, and a map is costly to compile.
    let mut by_kind: Vec<(&str, f64, usize)> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        for measurement in &item.measurements {
            let Some(nominal) = measurement.unmeasured().and_then(|added| added.nominal) else {
                continue;
            };
            let candidate = (measurement.name(), nominal, index);
            match by_kind
                .iter_mut()
                .find(|(name, ..)| *name == measurement.name())
            {
                Some(largest) if nominal > largest.1 => *largest = candidate,
                Some(_) => {}
                None => by_kind.push(candidate),
            }
        }
    }
    let mut largest: Vec<usize> = by_kind.iter().map(|(.., index)| *index).collect();
    largest.sort_unstable();
    largest.dedup();
    largest
}
