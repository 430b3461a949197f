//! A layout in the form that the writers and the check of order need.

use super::class::{Class, Field, Layout, Type};
use super::field_index::FieldIndex;
use super::route::{Position, Route};
use crate::value::options::Dialect;
use crate::value::release_set::ReleaseSet;

/// The rank of a field that may come before or after any other.
pub const ANYWHERE: u16 = 0;

/// A field with the route that it is written by.
#[derive(Clone, Copy)]
pub struct Step {
    pub index: FieldIndex,
    pub field: &'static Field,
    pub route: &'static Route,
}

impl Step {
    /// Whether the field's elements name their own kind, as components do.
    #[inline]
    pub fn is_named_by_kind(self) -> bool {
        self.route.name.is_empty() && matches!(self.field.ty, Type::Class(_))
    }
}

/// What to write, in order.
#[derive(Clone, Default)]
pub struct Steps {
    pub attributes: Vec<Step>,
    pub text: Option<Step>,
    pub children: Vec<Step>,
    /// The attributes of wrappers.
    pub hoisted: Vec<Step>,
    /// How many children come before foreign elements.
    pub extensions_at: usize,
}

/// A layout, by field index.
pub struct Arrangement {
    pub(super) releases: ReleaseSet,
    pub(super) parent: Option<&'static Class>,
    /// For each field, its rank in the order that the XSD wants.
    pub ranks: Vec<u16>,
    /// For each field, the route that the XSD has.
    pub routes: Vec<&'static Route>,
    xsd: Steps,
    agent: Steps,
}

impl Arrangement {
    pub fn new(class: &'static Class, layout: &Layout) -> Self {
        let fields = class.fields;
        let mut ranks = vec![ANYWHERE; fields.len()];
        let mut routes: Vec<&'static Route> = fields.iter().map(|field| &field.routes[0]).collect();
        for (rank, placement) in (1..).zip(layout.placements) {
            let Some(index) = placement.field else {
                continue;
            };
            if placement.is_ordered {
                ranks[index] = rank;
            }
            if let Some(route) = placement.form.and_then(|form| fields[index].route(form)) {
                routes[index] = route;
            }
        }
        let listed = || layout.placements.iter().map(|placement| placement.field);
        let all = class.indexed_fields().map(|(index, _)| Some(index));
        let unlisted = all.filter(|index| listed().all(|placed| placed != *index));
        let order: Vec<Option<FieldIndex>> = unlisted.chain(listed()).collect();
        let agents_route = |index: FieldIndex| {
            let for_agent = fields[index].routes.iter().find(|route| route.is_agents);
            for_agent.unwrap_or(routes[index])
        };
        Self {
            releases: layout.releases.set,
            parent: layout.parent,
            xsd: Steps::new(fields, &order, |index| routes[index]),
            agent: Steps::new(fields, &order, agents_route),
            ranks,
            routes,
        }
    }

    pub fn steps(&self, dialect: Dialect) -> &Steps {
        if dialect == Dialect::Agent {
            &self.agent
        } else {
            &self.xsd
        }
    }
}

impl Steps {
    fn new(
        fields: &'static [Field],
        order: &[Option<FieldIndex>],
        route_of: impl Fn(FieldIndex) -> &'static Route,
    ) -> Self {
        let mut steps = Self {
            extensions_at: usize::MAX,
            ..Self::default()
        };
        for index in order {
            let Some(index) = *index else {
                steps.extensions_at = steps.children.len();
                continue;
            };
            steps.add(Step {
                index,
                field: &fields[index],
                route: route_of(index),
            });
        }
        steps.extensions_at = steps.extensions_at.min(steps.children.len());
        steps.hoisted.sort_by_key(|step| step.route.wrapper);
        steps
    }

    pub fn add(&mut self, step: Step) {
        match (step.route.position, step.route.wrapper) {
            (Position::Attribute, None) => self.attributes.push(step),
            (Position::Attribute, Some(_)) => self.hoisted.push(step),
            (Position::Text, _) => self.text = Some(step),
            (Position::Element, _) => self.children.push(step),
            (Position::Name, _) => {}
        }
    }

    /// The attributes of the route's wrapper.
    pub fn hoisted_on(&self, route: &Route) -> &[Step] {
        self.hoisted
            .chunk_by(|a, b| a.route.wrapper == b.route.wrapper)
            .find(|steps| steps[0].route.wrapper == route.wrapper)
            .unwrap_or(&[])
    }
}
