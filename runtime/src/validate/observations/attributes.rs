//! Finds the attributes of an observation that the rules look at.

use crate::schema::class::{Class, Type};
use crate::schema::field_index::FieldIndex;
use crate::schema::inspection::ObservationRoles;
use crate::validate::inspect::{BoundFields, NodeRef};
use crate::value::name_index::is_same_name;

/// An attribute's name, and the field that it is bound to.
struct Wanted {
    name: &'static str,
    field: Option<FieldIndex>,
    /// Whether binding parses the attribute as an unsigned integer.
    is_unsigned: bool,
}

/// The attributes that the rules look for in each observation.
pub struct WantedAttributes {
    id: Wanted,
    sequence: Wanted,
    timestamp: Wanted,
    name: Wanted,
    sub_type: Wanted,
    r#type: Wanted,
    composition_id: Wanted,
    statistic: Wanted,
}

impl WantedAttributes {
    /// `class` is the class that observations are bound to.
    pub fn new(roles: &ObservationRoles, class: Option<&'static Class>) -> Self {
        let wanted = |name: &'static str| {
            let meaning = class.and_then(|class| class.plan().plain_attribute(name.as_bytes()));
            Wanted {
                name,
                field: meaning.map(|meaning| meaning.index),
                is_unsigned: meaning.is_some_and(|meaning| matches!(meaning.ty, Type::Unsigned)),
            }
        };
        Self {
            id: wanted(roles.data_item_id_attribute),
            sequence: wanted(roles.sequence_attribute),
            timestamp: wanted(roles.timestamp_attribute),
            name: wanted(roles.name_attribute),
            sub_type: wanted(roles.sub_type_attribute),
            r#type: wanted(roles.type_attribute),
            composition_id: wanted(roles.composition_id_attribute),
            statistic: wanted(roles.statistic_attribute),
        }
    }

    /// The attributes that any kind of observation may have.
    fn common(&self) -> [&Wanted; 5] {
        [
            &self.id,
            &self.sequence,
            &self.timestamp,
            &self.name,
            &self.sub_type,
        ]
    }
}

/// The attributes of one observation.
pub struct Attributes<'a> {
    element: NodeRef<'a>,
    bound: Option<BoundFields<'a>>,
    wanted: &'a WantedAttributes,
    /// Whether the element is known to have no child, and only attributes that any kind of observation may have.
    pub has_only_common: bool,
}

impl<'a> Attributes<'a> {
    #[inline(always)]
    pub fn new(
        wanted: &'a WantedAttributes,
        element: NodeRef<'a>,
        bound: Option<BoundFields<'a>>,
    ) -> Self {
        let has_only_common = bound.is_some_and(|bound| {
            let is_present = |common: &&Wanted| common.field.is_some_and(|field| bound.has(field));
            wanted.common().into_iter().filter(is_present).count() == element.nodes_inside()
        });
        Self {
            element,
            bound,
            wanted,
            has_only_common,
        }
    }

    /// Binding has found each attribute already, unless it could not type the element.
    #[inline(always)]
    fn find(&self, wanted: &Wanted) -> Option<NodeRef<'a>> {
        match (self.bound, wanted.field) {
            (Some(bound), Some(field)) => bound.node_of(field).map(|node| self.element.other(node)),
            _ => search(self.element, wanted.name),
        }
    }

    #[inline(always)]
    fn find_uncommon(&self, wanted: &Wanted) -> Option<NodeRef<'a>> {
        if self.has_only_common {
            None
        } else {
            self.find(wanted)
        }
    }

    /// Whether any kind of observation may have the attribute.
    pub fn is_common(&self, attribute: NodeRef<'_>) -> bool {
        let name = attribute.spelling();
        self.wanted
            .common()
            .iter()
            .any(|common| is_same_name(name, common.name.as_bytes()))
    }

    #[inline(always)]
    pub fn id(&self) -> Option<NodeRef<'a>> {
        self.find(&self.wanted.id)
    }

    /// The attribute with the sequence, and its number, if that can be read.
    #[inline(always)]
    pub fn sequence(&self) -> Option<(NodeRef<'a>, u64)> {
        let wanted = &self.wanted.sequence;
        let attribute = self.find(wanted)?;
        let parsed = match (self.bound, wanted.field) {
            (Some(bound), Some(field)) if wanted.is_unsigned => bound.bits_of(field),
            _ => None,
        };
        Some((attribute, parsed.or_else(|| attribute.unsigned())?))
    }

    #[inline(always)]
    pub fn name(&self) -> Option<NodeRef<'a>> {
        self.find(&self.wanted.name)
    }

    #[inline(always)]
    pub fn sub_type(&self) -> Option<NodeRef<'a>> {
        self.find(&self.wanted.sub_type)
    }

    #[inline(always)]
    pub fn r#type(&self) -> Option<NodeRef<'a>> {
        self.find_uncommon(&self.wanted.r#type)
    }

    #[inline(always)]
    pub fn composition_id(&self) -> Option<NodeRef<'a>> {
        self.find_uncommon(&self.wanted.composition_id)
    }

    #[inline(always)]
    pub fn statistic(&self) -> Option<NodeRef<'a>> {
        self.find_uncommon(&self.wanted.statistic)
    }
}

#[cold]
fn search<'a>(element: NodeRef<'a>, name: &str) -> Option<NodeRef<'a>> {
    element.attribute(name)
}
