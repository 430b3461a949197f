//! The instances of a file, with their references to each other.

use std::collections::{BTreeMap, HashMap};

use super::entities::Attribute;
use crate::value::finding::{id, quote};

/// The reason why a file cannot be read.
pub struct Fault {
    /// A byte offset in Part 21 text, or a node of the tape of Part 28 XML.
    pub place: usize,
    pub rule: &'static str,
    pub message: String,
}

impl Fault {
    pub fn malformed(place: usize, message: impl Into<String>) -> Self {
        Self {
            place,
            rule: id::MALFORMED,
            message: message.into(),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Value {
    Absent,
    /// A string, or the text of a number or a literal.
    Text(String),
    /// The index of an instance.
    Reference(usize),
    List(Vec<Value>),
}

impl Value {
    /// Iterates over the instances that this value refers to, at any depth.
    pub fn references(&self) -> impl Iterator<Item = usize> {
        let mut pending: Vec<&Self> = Vec::new();
        let mut next = Some(self);
        std::iter::from_fn(move || {
            loop {
                match next.take().or_else(|| pending.pop())? {
                    Self::Reference(index) => return Some(*index),
                    Self::List(values) => pending.extend(values.iter().rev()),
                    Self::Absent | Self::Text(_) => {}
                }
            }
        })
    }
}

#[derive(Default)]
pub struct Instance {
    /// The instance's name in the file, such as `#12` or `id-12`.
    pub label: String,
    /// Where the instance is defined or, until then, where it is first referred to.
    pub place: usize,
    pub is_defined: bool,
    /// The names of its entities, in capitals. Only a complex instance has several.
    pub entities: Vec<String>,
    pub values: Vec<Value>,
    /// The name of each value. Part 21 has none, and goes by position.
    pub names: Vec<String>,
}

impl Instance {
    pub fn is(&self, entity: &str) -> bool {
        self.entities.iter().any(|name| name == entity)
    }

    pub fn get(&self, attribute: Attribute) -> &Value {
        let index = if self.names.is_empty() {
            Some(attribute.position - 1)
        } else {
            self.names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(attribute.name))
        };
        index
            .and_then(|index| self.values.get(index))
            .unwrap_or(&Value::Absent)
    }
}

#[derive(Default)]
pub struct Graph {
    pub instances: Vec<Instance>,
    /// The indices of the instances in the order of their definitions.
    pub order: Vec<usize>,
    /// The index for each label of Part 21, by its number. Nearby instances have nearby numbers, so in a large file
    /// an ordered map misses the processor's cache far less often than a hash map.
    by_number: BTreeMap<u64, usize>,
    by_other_label: HashMap<String, usize>,
}

impl Graph {
    /// Returns the index of the instance with the `label`, which may be defined later.
    pub fn index_of(&mut self, label: &str, place: usize) -> usize {
        let unused = self.instances.len();
        let number = label
            .strip_prefix('#')
            .and_then(|digits| digits.parse().ok());
        let index = *match number {
            Some(number) => self.by_number.entry(number).or_insert(unused),
            None => self
                .by_other_label
                .entry(label.to_owned())
                .or_insert(unused),
        };
        if index == unused {
            self.instances.push(Instance {
                label: label.to_owned(),
                place,
                ..Instance::default()
            });
        }
        index
    }

    /// Starts the definition of an instance, and returns its index.
    pub fn define(&mut self, label: &str, place: usize) -> Result<usize, Fault> {
        let index = self.index_of(label, place);
        let instance = &mut self.instances[index];
        if std::mem::replace(&mut instance.is_defined, true) {
            return Err(Fault::malformed(
                place,
                format!("{} is defined twice", quote(label)),
            ));
        }
        instance.place = place;
        self.order.push(index);
        Ok(index)
    }

    /// Fails if a reference leads nowhere, or back to the instance that has it.
    pub fn check_references(&self) -> Result<(), Fault> {
        if let Some(missing) = self.instances.iter().find(|instance| !instance.is_defined) {
            return Err(Fault::malformed(
                missing.place,
                format!(
                    "{} is referred to, and the file does not define it",
                    quote(&missing.label)
                ),
            ));
        }
        let targets = |index: usize| {
            self.instances[index]
                .values
                .iter()
                .flat_map(Value::references)
        };
        match find_cycle(self.instances.len(), targets).map(|index| &self.instances[index]) {
            Some(instance) => Err(Fault::malformed(
                instance.place,
                format!(
                    "the references of {} are circular, and lead back to it",
                    quote(&instance.label)
                ),
            )),
            None => Ok(()),
        }
    }
}

/// Returns a node that can be reached from itself, if there is one. The search keeps its own stack, so a chain of any
/// length is safe.
pub fn find_cycle<I: Iterator<Item = usize>>(
    nodes: usize,
    targets: impl Fn(usize) -> I,
) -> Option<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        UnderWay,
        Done,
    }
    let mut visits = vec![Visit::NotYet; nodes];
    let mut path: Vec<(usize, I)> = Vec::new();
    for start in 0..nodes {
        if visits[start] == Visit::NotYet {
            visits[start] = Visit::UnderWay;
            path.push((start, targets(start)));
        }
        while let Some((node, remaining)) = path.last_mut() {
            match remaining.next().map(|target| (target, visits[target])) {
                Some((target, Visit::UnderWay)) => return Some(target),
                Some((target, Visit::NotYet)) => {
                    visits[target] = Visit::UnderWay;
                    path.push((target, targets(target)));
                }
                Some((_, Visit::Done)) => {}
                None => {
                    visits[*node] = Visit::Done;
                    path.pop();
                }
            }
        }
    }
    None
}
