//! An outline of an archetype. It is worked out once, so that resolving a tool does not have to go
//! through the whole archetype.

#![cfg_attr(false, needs("inheritance",))]

use super::inheritance::Heir;
use super::unreadable::raw_parts;
use super::{
    CuttingItem, CuttingTool, CuttingToolArchetype, CuttingToolLifeCycle, Indices, Life,
    UnreadablePart, rt,
};

/// The work that any tool may cause, and the extra work for each item, life or measurement that it
/// has. Work is measured in the archetype's items, lives and measurements.
const BASE_ALLOWANCE: usize = 2_000;
const ALLOWANCE_FACTOR: usize = 32;

/// The number of bytes of text that count as much as one item, life or measurement.
const BYTES_IN_A_UNIT: usize = 64;

/// How much more work resolving one tool may cause. `left` is `None` if there is no limit.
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

    /// Spends `weight` units of work, and returns false if the allowance is exceeded.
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

fn weight_of_assembly(life_cycle: &CuttingToolLifeCycle) -> usize {
    let measurements: usize = life_cycle
        .measurements
        .iter()
        .map(|measurement| weight_of_member(measurement, &measurement.code))
        .sum();
    let texts = [
        &life_cycle.connection_code_machine_side,
        &life_cycle.program_tool_group,
        &life_cycle.program_tool_number,
    ];
    measurements + weight_of_lives(&life_cycle.tool_life) + weight_of_texts(texts)
}

pub(super) fn weight_of_item(item: &CuttingItem) -> usize {
    let measurements: usize = item
        .measurements
        .iter()
        .map(|measurement| weight_of_member(measurement, &measurement.code))
        .sum();
    let texts = weight_of_texts([&item.item_id, &item.grade]);
    item.indices.ranges().count() + measurements + weight_of_lives(&item.item_life) + texts
}

/// One range of a cutting item's indices.
#[derive(Debug)]
struct IndexRange {
    first: u64,
    last: u64,
    /// The highest `last` of this range and of all ranges that start before it.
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
    /// The weight of the life cycle, without its items.
    pub weight: usize,
    /// The parts outside the items that could not be read.
    pub raw_parts: Vec<UnreadablePart>,
    pub items: Vec<OutlinedItem<'a>>,
    /// The indices of the items that have the largest nominal value of some kind of measurement.
    pub largest: Vec<usize>,
    /// The index ranges of all items, sorted by their start.
    index_ranges: Vec<IndexRange>,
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
        let items: &[CuttingItem] = life_cycle.map_or(&[], |life_cycle| &life_cycle.cutting_items);
        let outlined = |item: &'a CuttingItem| OutlinedItem {
            item,
            weight: weight_of_item(item),
            raw_parts: distinct(raw_parts(item)),
        };
        Self {
            life_cycle,
            weight: life_cycle.map_or(0, weight_of_assembly),
            raw_parts: distinct(
                raw_parts(archetype).chain(
                    life_cycle
                        .into_iter()
                        .flat_map(|life_cycle| raw_parts(life_cycle)),
                ),
            ),
            items: items.iter().map(outlined).collect(),
            largest: largest_items(items),
            index_ranges: index_ranges(items),
        }
    }

    /// Returns the items that share an index with `indices`, in the archetype's order.
    pub fn overlapping(&self, indices: &Indices, allowance: &mut Allowance) -> Vec<usize> {
        let mut found: Vec<usize> = Vec::new();
        for range in indices.ranges() {
            let begun = &self.index_ranges[..self
                .index_ranges
                .partition_point(|index_range| index_range.first <= *range.end())];
            let near = begun.iter().rev().take_while(|index_range| {
                index_range.reach >= *range.start() && allowance.spend(1)
            });
            found.extend(
                near.filter(|index_range| index_range.last >= *range.start())
                    .map(|index_range| index_range.item),
            );
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn index_ranges(items: &[CuttingItem]) -> Vec<IndexRange> {
    let mut index_ranges: Vec<IndexRange> = Vec::new();
    for (item, cutting_item) in items.iter().enumerate() {
        index_ranges.extend(cutting_item.indices.ranges().map(|range| IndexRange {
            first: *range.start(),
            last: *range.end(),
            reach: 0,
            item,
        }));
    }
    index_ranges.sort_unstable_by_key(|index_range| (index_range.first, index_range.item));
    let mut reach: u64 = 0;
    for index_range in &mut index_ranges {
        reach = reach.max(index_range.last);
        index_range.reach = reach;
    }
    index_ranges
}

fn largest_items(items: &[CuttingItem]) -> Vec<usize> {
    // A list is used because there are few kinds, and a map would slow down compilation.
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
