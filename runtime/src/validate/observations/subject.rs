//! An observation of the input, with what every rule asks of it.

use std::borrow::Cow;

use super::attributes::Attributes;
use crate::schema::inspection::{ObservationFacts, ObservationRoles};
use crate::schema::type_table::{Payload, RepresentationRow, TypeRow};
use crate::validate::inspect::NodeRef;
use crate::value::finding::quote;
use crate::value::name_index::is_same_name;
use crate::value::type_info::CategoryKind;

/// The category of the list that an observation is in.
#[inline]
pub fn category_of(roles: &ObservationRoles, observation: NodeRef<'_>) -> CategoryKind {
    let list = observation.parent();
    if list.is_named(roles.sample_list) {
        CategoryKind::Sample
    } else if list.is_named(roles.event_list) {
        CategoryKind::Event
    } else {
        CategoryKind::Condition
    }
}

/// What follows from the name of an observation's element, and from the list that it is in.
#[derive(Clone, Copy)]
struct ElementKind {
    category: CategoryKind,
    representation: &'static RepresentationRow,
    /// The row of the type. A condition's element does not tell its type.
    row: Option<&'static TypeRow>,
}

impl ElementKind {
    fn of(facts: &'static ObservationFacts, element: NodeRef<'_>) -> Self {
        let types = facts.types;
        let category = category_of(&facts.roles, element);
        let (representation, row) = if category == CategoryKind::Condition {
            (types.plain, None)
        } else {
            let name = types.parse_element(element.name(), element.vendors_namespace());
            (
                name.representation,
                name.row.map(|index| &types.rows()[index]),
            )
        };
        Self {
            category,
            representation: &types.representations[representation],
            row,
        }
    }
}

/// The kind of the latest observation of the standard, since the next one mostly has the same list and name.
#[derive(Default)]
pub struct LatestKind {
    list_key: usize,
    name: Vec<u8>,
    kind: Option<ElementKind>,
}

impl LatestKind {
    #[inline(always)]
    fn kind_of(&mut self, facts: &'static ObservationFacts, element: NodeRef<'_>) -> ElementKind {
        // A vendor's prefix may stand for another namespace on each element.
        if element.is_vendors() {
            return ElementKind::of(facts, element);
        }
        let list_key = element.parent().key();
        match self.kind {
            Some(kind)
                if list_key == self.list_key && is_same_name(element.spelling(), &self.name) =>
            {
                kind
            }
            _ => {
                self.list_key = list_key;
                element.spelling().clone_into(&mut self.name);
                *self.kind.insert(ElementKind::of(facts, element))
            }
        }
    }
}

pub struct Subject<'a> {
    pub facts: &'static ObservationFacts,
    pub element: NodeRef<'a>,
    pub name: &'a str,
    pub category: CategoryKind,
    pub representation: &'static RepresentationRow,
    pub row: Option<&'static TypeRow>,
    pub attributes: Attributes<'a>,
    pub text: Cow<'a, str>,
}

impl<'a> Subject<'a> {
    /// Describes an observation. Returns `None` for a vendor's element that is not an observation.
    #[inline(always)]
    pub fn new(
        facts: &'static ObservationFacts,
        element: NodeRef<'a>,
        attributes: Attributes<'a>,
        latest: &mut LatestKind,
    ) -> Option<Self> {
        if element.is_vendors() && attributes.id().is_none() {
            return None;
        }
        let ElementKind {
            category,
            representation,
            mut row,
        } = latest.kind_of(facts, element);
        if category == CategoryKind::Condition {
            row = attributes
                .r#type()
                .and_then(|stated| stated.named_type(facts.types));
        }
        Some(Self {
            facts,
            element,
            name: element.name(),
            category,
            representation,
            row,
            attributes,
            text: element.text(),
        })
    }

    pub fn component(&self) -> NodeRef<'a> {
        self.element.parent().parent()
    }

    pub fn is_condition(&self) -> bool {
        self.category == CategoryKind::Condition
    }

    pub fn is_unavailable(&self) -> bool {
        self.text == self.facts.types.unavailable
    }

    pub fn has_single_value(&self) -> bool {
        !self.is_condition() && self.representation.content == Payload::Single
    }

    pub fn is_active_condition(&self) -> bool {
        self.name == self.facts.roles.warning || self.name == self.facts.roles.fault
    }

    pub fn condition_states(&self) -> [&'static str; 4] {
        let roles = &self.facts.roles;
        [
            roles.normal,
            roles.warning,
            roles.fault,
            roles.unavailable_state,
        ]
    }

    pub fn has_name_of_condition(&self) -> bool {
        self.condition_states().contains(&self.name)
    }

    pub fn quoted_name(&self) -> String {
        quote(self.name)
    }

    /// Whether an observation of the type of `row` may have the attribute.
    pub fn may_have(&self, attribute: &str, row: &TypeRow) -> bool {
        let mut restrictions = self.facts.restrictions.iter();
        restrictions
            .find(|restriction| restriction.attributes.contains(&attribute))
            .is_none_or(|restriction| {
                let by_category = if self.is_condition() {
                    restriction.conditions
                } else {
                    restriction.value_types.contains(&row.name)
                };
                by_category
                    || restriction.types.contains(&row.name)
                    || restriction
                        .representations
                        .contains(&self.representation.name)
            })
    }
}
