//! A layout, worked out into what the writers and the check of order need.

use super::class::{Class, Field, Layout};
use super::route::{Position, Route};
use crate::value::options::Dialect;
use crate::value::release_set::ReleaseSet;

/// A field with the route that it is written by.
#[derive(Clone, Copy)]
pub struct Step {
    pub index: usize,
    pub field: &'static Field,
    pub route: &'static Route,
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
    pub ranks: Vec<u16>,
    pub routes: Vec<&'static Route>,
    xsd: Steps,
    agent: Steps,
}

impl Arrangement {
    pub(super) fn new(class: &'static Class, layout: &Layout) -> Self {
        let fields = class.fields;
        let index_of = |name: &str| fields.iter().position(|field| field.name == name);
        let listed: Vec<Option<usize>> = layout.steps.iter().map(|(name, ..)| index_of(name)).collect();
        let mut ranks = vec![0; fields.len()];
        let mut routes: Vec<&'static Route> = fields.iter().map(|field| &field.routes[0]).collect();
        for (index, (_, route, rank)) in listed.iter().zip(layout.steps) {
            if let Some(index) = *index {
                ranks[index] = *rank;
                routes[index] = &fields[index].routes[*route];
            }
        }
        let unlisted = (0..fields.len()).map(Some).filter(|index| !listed.contains(index));
        let order: Vec<Option<usize>> = unlisted.chain(listed.iter().copied()).collect();
        let agents_route =
            |index: usize| fields[index].routes.iter().find(|route| route.is_agents).unwrap_or(routes[index]);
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
        if dialect == Dialect::Agent { &self.agent } else { &self.xsd }
    }
}

impl Steps {
    fn new(fields: &'static [Field], order: &[Option<usize>], route_of: impl Fn(usize) -> &'static Route) -> Self {
        let mut steps = Self { extensions_at: usize::MAX, ..Self::default() };
        for index in order {
            let Some(index) = *index else {
                steps.extensions_at = steps.children.len();
                continue;
            };
            steps.add(Step { index, field: &fields[index], route: route_of(index) });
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
