//! Finds the items and their properties in a graph of instances.

use std::cell::Cell;
use std::collections::HashMap;

use super::entities::{
    Attribute, FILLER, assembly, assignment, association, characteristic, classification,
    definition, item, qualification, representation, source, translations, value,
};
use super::graph::{Fault, Graph, Value, find_cycle};
use super::items::{Item, Property, PropertyValue};
use crate::value::finding::{id, quote};

/// What one qualifier or one member of a list counts as, in bytes, besides its texts.
const BYTES_OF_AN_ENTRY: usize = 64;

struct Extractor<'a> {
    graph: &'a Graph,
    /// The index among the items of each instance that is one.
    item_indices: HashMap<usize, usize>,
    /// The representations that qualify each representation.
    qualifiers: HashMap<usize, Vec<usize>>,
    /// How many more bytes the items may take. Many items can share one long text, so a small file could fill the memory.
    room: Cell<usize>,
}

/// Returns the items of a file. Together they may take about `most_bytes`.
pub fn items(graph: &Graph, most_bytes: usize) -> Result<Vec<Item>, Fault> {
    graph.check_references()?;
    let mut extractor = Extractor {
        graph,
        item_indices: HashMap::new(),
        qualifiers: HashMap::new(),
        room: Cell::new(most_bytes),
    };
    let mut items: Vec<Item> = Vec::new();
    let mut instances: Vec<usize> = Vec::new();
    for &index in &graph.order {
        let instance = &graph.instances[index];
        if instance.is(item::ENTITY) || instance.is(item::PHYSICAL) {
            extractor.item_indices.insert(index, items.len());
            items.push(extractor.item(index));
            instances.push(index);
        } else if instance.is(qualification::ENTITY)
            && let Some(qualified) = extractor.follow(index, qualification::QUALIFIED)
        {
            let qualifier = extractor.follow(index, qualification::QUALIFIER);
            extractor
                .qualifiers
                .entry(qualified)
                .or_default()
                .extend(qualifier);
        }
    }
    for &index in &graph.order {
        extractor.attach(index, &mut items);
        if extractor.room.get() == 0 {
            let message = format!(
                "the items repeat their texts so often that they pass the limit of {most_bytes} bytes"
            );
            return Err(Fault {
                place: graph.instances[index].place,
                rule: id::LIMIT_EXCEEDED,
                message,
            });
        }
    }
    match find_cycle(items.len(), |index| items[index].parts.iter().copied())
        .map(|index| &graph.instances[instances[index]])
    {
        Some(whole) => Err(Fault::malformed(
            whole.place,
            format!(
                "the assembly {} is circular, and has itself as a part",
                quote(&whole.label)
            ),
        )),
        None => Ok(items),
    }
}

impl Extractor<'_> {
    fn is(&self, index: usize, entity: &str) -> bool {
        self.graph.instances[index].is(entity)
    }

    fn follow(&self, index: usize, attribute: Attribute) -> Option<usize> {
        self.graph.instances[index]
            .get(attribute)
            .references()
            .next()
    }

    /// Takes some bytes from the room, and returns whether there is any left.
    fn take_room(&self, bytes: usize) -> bool {
        self.room.set(self.room.get().saturating_sub(bytes));
        self.room.get() > 0
    }

    /// Returns a text, which may be given in several languages.
    fn text(&self, index: usize, attribute: Attribute) -> Option<String> {
        let mut value = self.graph.instances[index].get(attribute);
        if let Value::Reference(target) = *value {
            let main = if self.is(target, translations::ENTITY) {
                self.follow(target, translations::MAIN)?
            } else {
                target
            };
            value = self.graph.instances[main].get(translations::CONTENTS);
        }
        match value {
            Value::Text(text)
                if !text.is_empty() && text != FILLER && self.take_room(text.len()) =>
            {
                Some(text.clone())
            }
            _ => None,
        }
    }

    fn item(&self, index: usize) -> Item {
        Item {
            id: self.text(index, item::ID),
            name: self.text(index, item::NAME),
            description: self.text(index, item::DESCRIPTION),
            is_physical: self.is(index, item::PHYSICAL),
            ..Item::default()
        }
    }

    /// Goes from the definition that an attribute refers to, through its version, up to the index of its item.
    fn item_defined_by(&self, index: usize, attribute: Attribute) -> Option<usize> {
        let version = self.follow(self.follow(index, attribute)?, definition::VERSION)?;
        self.item_indices
            .get(&self.follow(version, definition::ITEM_OF_VERSION)?)
            .copied()
    }

    fn items_in(&self, index: usize, attribute: Attribute) -> impl Iterator<Item = usize> {
        self.graph.instances[index]
            .get(attribute)
            .references()
            .filter_map(|target| self.item_indices.get(&target).copied())
    }

    /// Adds to the items what an instance says about them, if anything.
    fn attach(&self, index: usize, items: &mut [Item]) -> Option<()> {
        if self.is(index, association::ENTITY) {
            let item = self.item_defined_by(index, association::DEFINITION)?;
            items[item]
                .properties
                .push(self.qualified_property(self.follow(index, association::REPRESENTATION)?));
        } else if self.is(index, classification::ENTITY) {
            for item in self.items_in(index, classification::ITEMS) {
                items[item]
                    .kinds
                    .extend(self.text(index, classification::KIND));
            }
        } else if self.is(index, characteristic::ENTITY) {
            let grade = self
                .follow(index, characteristic::CHARACTERISTIC)
                .filter(|target| self.is(*target, characteristic::GRADE))?;
            let item = self.item_defined_by(index, characteristic::DEFINITION)?;
            items[item].grade = self.text(grade, characteristic::NAME_OF_GRADE);
        } else if self.is(index, assignment::ENTITY)
            && self.text(index, assignment::ROLE)? == assignment::OWNER
        {
            let owner = self
                .follow(index, assignment::ASSIGNED)
                .filter(|target| self.is(*target, assignment::ORGANIZATION))?;
            for item in self.items_in(index, assignment::ITEMS) {
                items[item].owner = self.text(owner, assignment::NAME_OF_ORGANIZATION);
            }
        } else if self.is(index, assembly::ENTITY) {
            let part = self.item_defined_by(
                self.follow(index, assembly::PART)?,
                assembly::DEFINITION_OF_PART,
            )?;
            items[self.item_defined_by(index, assembly::WHOLE)?]
                .parts
                .push(part);
        }
        Some(())
    }

    fn qualified_property(&self, representation: usize) -> Property {
        let qualifiers = self.qualifiers.get(&representation).into_iter().flatten();
        let affordable = qualifiers.take_while(|_| self.take_room(BYTES_OF_AN_ENTRY));
        Property {
            qualifiers: affordable
                .map(|qualifier| self.property(*qualifier))
                .collect(),
            ..self.property(representation)
        }
    }

    fn property(&self, index: usize) -> Property {
        let mut property = Property::default();
        let defining = self.follow(index, representation::PROPERTY);
        match defining
            .and_then(|defining| self.follow(defining, representation::SOURCE_OF_PROPERTY))
        {
            Some(source) if self.is(source, source::DICTIONARY) => {
                property.id = self.text(source, source::ID)
            }
            Some(source) if self.is(source, source::EXTERNAL) => {
                property.symbol = self.text(source, source::MAKERS_SYMBOL);
                let library = self.text(source, source::LIBRARY).unwrap_or_default();
                property.id = property
                    .symbol
                    .as_ref()
                    .map(|symbol| format!("{library}:{symbol}"));
            }
            _ => {}
        }
        if let Some(value) = self.follow(index, representation::VALUE) {
            property.name = self.text(value, value::NAME);
            property.value = self.value(value).unwrap_or_default();
            property.unit = self
                .follow(value, value::UNIT)
                .and_then(|unit| self.text(unit, value::NAME_OF_UNIT));
        }
        property
    }

    fn value(&self, index: usize) -> Option<PropertyValue> {
        let text = |attribute: Attribute| self.text(index, attribute);
        Some(if self.is(index, value::NUMBER) {
            PropertyValue::Number(text(value::COMPONENT)?)
        } else if self.is(index, value::STRING) {
            PropertyValue::Text(text(value::TEXT)?)
        } else if self.is(index, value::RANGE) {
            PropertyValue::Range(text(value::LOWER_LIMIT)?, text(value::UPPER_LIMIT)?)
        } else if self.is(index, value::LIMIT) {
            PropertyValue::Limit(text(value::ONE_LIMIT)?)
        } else if self.is(index, value::LIST) {
            let members = self.graph.instances[index]
                .get(value::MEMBERS)
                .references()
                .take_while(|_| self.take_room(BYTES_OF_AN_ENTRY));
            let text_of = |member: usize| {
                self.text(
                    member,
                    if self.is(member, value::STRING) {
                        value::TEXT
                    } else {
                        value::COMPONENT
                    },
                )
            };
            PropertyValue::List(members.filter_map(text_of).collect())
        } else {
            return None;
        })
    }
}
