//! Gives an element an id that nothing else has, and makes the references to it follow.

use std::collections::{HashMap, HashSet};

use super::file::DeviceFile;
use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::NodeRef;
use crate::validate::repair::change::{Change, Repair};
use crate::validate::tree::identifiable::{Identifiable, things};
use crate::validate::tree::members::is_device;
use crate::value::finding::quote;

/// All that decides which element a reference means.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    id: String,
    /// The kinds of element that the reference may name.
    kinds: &'static [&'static str],
    /// The key of the device that the reference is in.
    device: usize,
    /// The key of its component, if its target should belong to that.
    component: Option<usize>,
}

pub struct IdRepairs<'a> {
    facts: &'static TreeFacts,
    /// The texts that a new id must not be. They include the names of data items, which adapters use as
    /// keys, and the references that name nothing.
    taken: HashSet<String>,
    /// For each stem, the last number that has been tried after it.
    last_numbers: HashMap<String, u64>,
    /// For each id, the elements that have it, in the order of the document.
    holders: HashMap<String, Vec<Identifiable<'a>>>,
    /// For each element, the attributes that certainly refer to it.
    references: HashMap<usize, Vec<usize>>,
    /// The elements of which it is unknown whether some reference means them or another with their id.
    contested: HashSet<usize>,
    /// The new id of each element that has been given one. Two faults may be about the same id.
    new_ids: HashMap<usize, String>,
}

impl<'a> IdRepairs<'a> {
    pub fn new(file: &DeviceFile<'a>) -> Self {
        let (facts, roles) = (file.facts, &file.facts.roles);
        let attributes = file.root.with_descendants().flat_map(NodeRef::attributes);
        let is_mere_label = |attribute: &NodeRef<'_>| {
            attribute.is_named(roles.name_attribute)
                && !attribute.parent().is_named(roles.data_item)
        };
        let mut repairs = Self {
            facts,
            taken: attributes
                .filter(|found| !is_mere_label(found))
                .map(|found| found.text().into_owned())
                .collect(),
            last_numbers: HashMap::new(),
            holders: HashMap::new(),
            references: HashMap::new(),
            contested: HashSet::new(),
            new_ids: HashMap::new(),
        };
        let things = things(facts, file.components);
        for thing in &things {
            if let Some(id) = thing.element.get(roles.id_attribute) {
                repairs
                    .holders
                    .entry(id.into_owned())
                    .or_default()
                    .push(*thing);
            }
        }
        repairs.resolve_references(&things);
        repairs
    }

    fn resolve_references(&mut self, things: &[Identifiable<'a>]) {
        // References with the same question have the same answer. Looking each one up would take
        // quadratic time in a file where many elements share an id.
        let mut attributes: HashMap<Question, Vec<usize>> = HashMap::new();
        for thing in things {
            for (attribute, reference) in thing.references(self.facts) {
                let question = Question {
                    id: attribute.text().into_owned(),
                    kinds: reference.targets,
                    device: device_of(self.facts, thing.element),
                    component: reference.is_local.then_some(thing.component),
                };
                attributes
                    .entry(question)
                    .or_default()
                    .push(attribute.key());
            }
        }
        for (question, attributes) in attributes {
            match self.candidates(&question)[..] {
                [sole] => self.references.entry(sole).or_default().extend(attributes),
                ref several => self.contested.extend(several),
            }
        }
    }

    /// The keys of the elements that a reference may mean. If several of the right kind have the id, it
    /// means the one in its own device, since a repeated id usually comes from copying a whole device.
    fn candidates(&self, question: &Question) -> Vec<usize> {
        let holders = self.holders.get(&question.id).into_iter().flatten();
        let mut candidates: Vec<&Identifiable<'a>> = holders
            .filter(|holder| question.kinds.contains(&holder.kind))
            .collect();
        let preferences: [&dyn Fn(&Identifiable<'a>) -> bool; 2] = [
            &|holder| device_of(self.facts, holder.element) == question.device,
            &|holder| Some(holder.component) == question.component,
        ];
        for is_preferred in preferences {
            if candidates.iter().any(|holder| is_preferred(holder)) {
                candidates.retain(|holder| is_preferred(holder));
            }
        }
        candidates
            .iter()
            .map(|holder| holder.element.key())
            .collect()
    }

    /// Takes the `stem` as an id if it is free, and otherwise the stem with the first free number.
    fn take_id(&mut self, stem: &str) -> String {
        let number = self.last_numbers.entry(stem.to_owned()).or_insert(1);
        let mut id = stem.to_owned();
        while !self.taken.insert(id.clone()) {
            *number += 1;
            id = format!("{stem}_{number}");
        }
        id
    }

    /// The repair for an element that lacks an id.
    pub fn supply(&mut self, element: NodeRef<'a>) -> Repair {
        let roles = &self.facts.roles;
        let label = [roles.name_attribute, roles.type_attribute]
            .into_iter()
            .filter_map(|name| element.get(name))
            .find(|text| !text.is_empty());
        let id = self.take_id(&as_id(label.as_deref().unwrap_or(element.name())));
        let description = format!("give it the id `{id}`");
        Repair::new(
            description,
            vec![Change::AddAttribute {
                element: element.key(),
                name: roles.id_attribute,
                value: id,
            }],
        )
    }

    /// The repair for an id attribute whose value is taken.
    pub fn replace(&mut self, stated: NodeRef<'a>) -> Option<Repair> {
        let roles = &self.facts.roles;
        let old = stated.text();
        let element = self.which_to_rename(stated)?;
        let is_data_item = element.is_named(roles.data_item);
        // An unknown element with a category is meant as a data item, and may yet be repaired into one.
        let may_be_data_item =
            !is_data_item && element.attribute(roles.category_attribute).is_some();
        if may_be_data_item || self.contested.contains(&element.key()) {
            return None;
        }
        if !self.new_ids.contains_key(&element.key()) {
            let id = self.take_id(if old.is_empty() {
                roles.id_attribute
            } else {
                &old
            });
            self.new_ids.insert(element.key(), id);
        }
        let id = &self.new_ids[&element.key()];

        let references = self
            .references
            .get(&element.key())
            .into_iter()
            .flatten()
            .copied();
        let attributes = references.chain([element.attribute(roles.id_attribute)?.key()]);
        let mut changes: Vec<Change> = attributes
            .map(|attribute| Change::SetValue(attribute, id.clone()))
            .collect();
        let mut description = if element.key() == stated.parent().key() {
            format!("give it the id {}", quote(id))
        } else {
            format!(
                "give the earlier {} the id {}",
                quote(element.name()),
                quote(id)
            )
        };
        // An adapter can still use the old id as its key, since an agent looks up names as well.
        if is_data_item && !old.is_empty() && element.attribute(roles.name_attribute).is_none() {
            description += ", and keep the old id as its name";
            changes.push(Change::AddAttribute {
                element: element.key(),
                name: roles.name_attribute,
                value: old.into_owned(),
            });
        }
        Some(Repair::new(description, changes))
    }

    /// The element that gives up a repeated id. That is the later one, except that a data item keeps an id
    /// which it shares with no earlier data item.
    fn which_to_rename(&self, stated: NodeRef<'a>) -> Option<NodeRef<'a>> {
        let holders = self.holders.get(&*stated.text())?;
        let first_data_item = holders
            .iter()
            .find(|holder| holder.kind == self.facts.roles.data_item);
        let is_first_data_item =
            first_data_item.is_some_and(|first| first.element.key() == stated.parent().key());
        Some(if is_first_data_item {
            holders.first()?.element
        } else {
            stated.parent()
        })
    }
}

/// The key of the device that an element is, or is in.
fn device_of(facts: &TreeFacts, mut element: NodeRef<'_>) -> usize {
    while !is_device(facts, element.name()) && element.parent().key() != element.key() {
        element = element.parent();
    }
    element.key()
}

/// Makes an XML name in small letters from any text.
fn as_id(text: &str) -> String {
    let keep = |c: char| {
        if c.is_ascii_alphanumeric() {
            c.to_ascii_lowercase()
        } else {
            '_'
        }
    };
    let id: String = text.chars().map(keep).collect();
    if id.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{id}")
    } else {
        id
    }
}
