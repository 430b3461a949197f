//! Turns faults into findings. Paths and positions are worked out only here.

use std::collections::HashMap;

use super::fault::Fault;
use super::repair::change::Repair;
use super::repair::edits::suggested_fix;
use crate::input::lines::Lines;
use crate::input::tape::{Kind, Tape};
use crate::value::finding::{Finding, item_id, shorten};
use crate::value::fix::SuggestedFix;

/// The maximum number of steps in a finding's path. A longer path keeps only its two ends, so that
/// the size of a finding does not grow with its depth.
const MAX_STEPS: usize = 24;

/// The streamed item that faults are in.
#[derive(Clone, Copy)]
pub struct Item {
    pub node: usize,
    /// The item's number among the items of its name. It is `None` for a bare item.
    pub ordinal: Option<u64>,
}

pub struct Reporter<'a> {
    tape: &'a Tape,
    lines: &'a mut Lines,
    wants_excerpts: bool,
    item: Option<Item>,
    item_id: Option<String>,
    /// Each element's number among the siblings of its name, or 0 if it has no such sibling. The
    /// map is filled for one parent at a time.
    ordinals: HashMap<usize, u64>,
}

impl<'a> Reporter<'a> {
    pub fn new(tape: &'a Tape, lines: &'a mut Lines, wants_excerpts: bool) -> Self {
        Self {
            tape,
            lines,
            wants_excerpts,
            item: None,
            item_id: None,
            ordinals: HashMap::new(),
        }
    }

    /// Sets the item that the faults are in. `ancestors` has the node and the ordinal of each
    /// element around it.
    pub fn in_item(mut self, item: Item, id_attribute: &str, ancestors: &[(usize, u64)]) -> Self {
        self.ordinals.extend(ancestors.iter().copied());
        self.item = Some(item);
        self.item_id = self
            .tape
            .attribute(item.node, id_attribute)
            .map(|id| item_id(&self.tape.value(id)));
        self
    }

    pub fn report(mut self, faults: &mut Vec<Fault>, findings: &mut Vec<Finding>) {
        self.add_lines_of_earlier_nodes(faults);
        faults.sort_by_key(|fault| self.tape.node(fault.node).at);
        for fault in faults.drain(..) {
            let at = self.tape.node(fault.node).at as usize;
            findings.push(self.finding(at, Some(fault.node), fault));
        }
    }

    /// Gives each fault that repeats an earlier node a hint with that node's line. The nodes are located
    /// in their own order, since locating is quick only forwards.
    fn add_lines_of_earlier_nodes(&mut self, faults: &mut [Fault]) {
        let offset = |fault: &Fault| Some(self.tape.node(fault.earlier?).at as usize);
        let mut referring: Vec<(usize, &mut Fault)> = faults
            .iter_mut()
            .filter_map(|fault| Some((offset(fault)?, fault)))
            .collect();
        referring.sort_by_key(|(at, _)| *at);
        for (at, fault) in referring {
            let line = self.lines.locate(&self.tape.source, at).line;
            fault.hint = Some(format!("it is first used on line {line}"));
        }
    }

    /// The finding for a fault at the offset `at`, in or at `node`.
    pub fn finding(&mut self, at: usize, node: Option<usize>, fault: Fault) -> Finding {
        Finding {
            rule: fault.rule,
            severity: fault.severity,
            message: fault.message,
            hint: fault.hint,
            subject: fault.subject.map(str::to_owned),
            position: Some(self.lines.locate(&self.tape.source, at)),
            path: node.map_or_else(|| "/".to_owned(), |node| self.path(node)),
            asset_id: self.item_id.clone(),
            fix: fault.repair.and_then(|repair| self.fix(repair)),
            excerpt: self
                .wants_excerpts
                .then(|| self.lines.excerpt(&self.tape.source, at)),
        }
    }

    /// The fix for a repair, with offsets in the whole text.
    fn fix(&self, repair: Repair) -> Option<SuggestedFix> {
        let mut fix = suggested_fix(self.tape, repair)?;
        for edit in &mut fix.edits {
            let dropped = self.lines.dropped_before(edit.range.start);
            edit.range = edit.range.start + dropped..edit.range.end + dropped;
        }
        Some(fix)
    }

    fn path(&mut self, node: usize) -> String {
        let tape = self.tape;
        let steps: Vec<usize> = tape.ancestry(node).collect();
        let mut path = String::new();
        let left_out = MAX_STEPS / 2..steps.len().saturating_sub(MAX_STEPS / 2);
        for (index, step) in steps.into_iter().rev().enumerate() {
            if left_out.contains(&index) {
                if index == left_out.start {
                    path.push_str("/...");
                }
                continue;
            }
            path.push_str(if tape.node(step).kind == Kind::Element {
                "/"
            } else {
                "/@"
            });
            path.push_str(&shorten(tape.name(step), 80));
            if let ordinal @ 1.. = self.ordinal(step) {
                path.extend(["[", itoa::Buffer::new().format(ordinal), "]"]);
            }
        }
        path
    }

    /// Returns the number that a path shows in brackets after the node's name, or 0 for none.
    fn ordinal(&mut self, node: usize) -> u64 {
        let tape = self.tape;
        let parent = match (self.item, tape.parent(node)) {
            (Some(item), _) if node < item.node => {
                return self.ordinals.get(&node).copied().unwrap_or(0);
            }
            (Some(item), _) if node == item.node => return item.ordinal.unwrap_or(0),
            (_, Some(parent)) if tape.node(node).kind == Kind::Element => parent,
            _ => return 0,
        };
        if !self.ordinals.contains_key(&node) {
            let mut siblings: Vec<usize> = tape.children_of_kind(parent, Kind::Element).collect();
            siblings.sort_by_key(|sibling| tape.name(*sibling));
            for same_named in siblings.chunk_by(|a, b| tape.name(*a) == tape.name(*b)) {
                self.ordinals.extend(
                    same_named
                        .iter()
                        .copied()
                        .zip(u64::from(same_named.len() > 1)..),
                );
            }
        }
        self.ordinals.get(&node).copied().unwrap_or(0)
    }
}
