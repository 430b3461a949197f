//! Look-up tables derived from a class on its first use.

use super::{Class, Field, Layout, Member, Namespace, Position, Route, Type, xsd};
use crate::Dialect;
use crate::raw::split_name;

/// The scope of names that stand directly in a class. A wrapper's is its field's index plus one.
pub const DIRECT: usize = 0;

/// What a name means in a class.
pub struct Meaning {
    /// Its index in the plan, if that is small.
    pub id: Option<u8>,
    pub local: &'static str,
    pub namespace: Option<&'static Namespace>,
    pub is_attribute: bool,
    pub scope: usize,
    pub is_wrapper: bool,
    pub index: usize,
    pub field: &'static Field,
    pub route: &'static Route,
    pub member: Option<(usize, &'static Member)>,
    pub ty: Type,
    pub restriction: Option<xsd::Type>,
    pub legal: u64,
    pub deprecated: u64,
    /// It is one of several spellings, or deprecated somewhere.
    pub may_be_dated: bool,
}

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
    releases: u64,
    parent: Option<&'static Class>,
    pub ranks: Vec<u16>,
    pub routes: Vec<&'static Route>,
    xsd: Steps,
    agent: Steps,
}

pub struct Plan {
    pub meanings: Vec<Meaning>,
    /// Open addressing over `meanings`; at most a quarter full.
    buckets: Box<[u32]>,
    /// The index in `meanings` of the text.
    text: Option<usize>,
    /// Fields whose absence may matter.
    pub wanted: Vec<usize>,
    /// The last one holds wherever no other does.
    arrangements: Vec<Arrangement>,
}

const VACANT: u32 = u32::MAX;

/// Cheap rather than strong: only the model's own names are ever inserted.
#[inline]
pub fn hash(name: &[u8]) -> usize {
    let [first, ..] = name else { return 0 };
    let bytes = [*first, name[name.len() / 3], name[name.len() - 1], name.len() as u8];
    (u32::from_le_bytes(bytes).wrapping_mul(0x9e37_79b1) >> 20) as usize
}

impl Plan {
    pub fn new(class: &'static Class) -> Self {
        let mut meanings: Vec<Meaning> = (0..class.fields.len()).flat_map(|index| meanings(class, index)).collect();
        let mut buckets = vec![VACANT; (meanings.len() * 4).next_power_of_two()];
        for (index, meaning) in meanings.iter_mut().enumerate() {
            meaning.id = u8::try_from(index).ok();
            let mut bucket = hash(meaning.local.as_bytes()) % buckets.len();
            while buckets[bucket] != VACANT {
                bucket = (bucket + 1) % buckets.len();
            }
            buckets[bucket] = index as u32;
        }
        let is_wanted = |field: &Field| field.is_essential || field.required.bits | field.expected.bits != 0;
        let fallback =
            Layout::new(class.releases.with_bits(u64::MAX), class.layouts.last().map_or(&[], |layout| layout.steps));
        Self {
            text: meanings.iter().position(|meaning| meaning.route.position == Position::Text),
            wanted: (0..class.fields.len()).filter(|index| is_wanted(&class.fields[*index])).collect(),
            arrangements: class
                .layouts
                .iter()
                .chain([&fallback])
                .map(|layout| Arrangement::new(class, layout))
                .collect(),
            buckets: buckets.into(),
            meanings,
        }
    }

    /// The meaning of `local` that `accepts` agrees to.
    #[inline]
    pub fn find(&self, local: &[u8], accepts: impl Fn(&Meaning) -> bool) -> Option<&Meaning> {
        let mask = self.buckets.len() - 1;
        let mut bucket = hash(local) & mask;
        loop {
            let meaning = self.meanings.get(self.buckets[bucket] as usize)?;
            if meaning.local.as_bytes() == local && accepts(meaning) {
                return Some(meaning);
            }
            bucket = (bucket + 1) & mask;
        }
    }

    pub fn text(&self) -> Option<&Meaning> {
        self.text.map(|index| &self.meanings[index])
    }

    #[inline]
    pub fn arrangement(&self, release: u64, parent: Option<&Class>) -> &Arrangement {
        let holds = |arrangement: &&Arrangement| {
            arrangement.releases & release != 0
                && arrangement.parent.is_none_or(|only| parent.is_some_and(|parent| std::ptr::eq(parent, only)))
        };
        self.arrangements.iter().find(holds).unwrap_or(&self.arrangements[0])
    }
}

fn meanings(class: &'static Class, index: usize) -> Vec<Meaning> {
    let field = &class.fields[index];
    let mut meanings: Vec<Meaning> = Vec::new();
    for route in field.routes {
        let owns_wrapper = |other: &Field| {
            other.routes.iter().any(|own| own.position == Position::Element && own.wrapper == route.wrapper)
        };
        let scope =
            route.wrapper.and_then(|_| class.fields.iter().position(owns_wrapper)).map_or(DIRECT, |owner| owner + 1);
        let plain = |name: &'static str| Meaning {
            id: None,
            local: split_name(name).1,
            namespace: route.namespace,
            is_attribute: route.position == Position::Attribute,
            scope,
            is_wrapper: false,
            index,
            field,
            route,
            member: None,
            ty: field.ty,
            restriction: field.restriction,
            legal: route.releases.bits,
            deprecated: field.deprecated.bits,
            may_be_dated: route.spelling.is_some() || !field.deprecated.is_empty(),
        };
        if let (Some(wrapper), Position::Element) = (route.wrapper, route.position) {
            match meanings.iter_mut().find(|known| known.is_wrapper && known.route.wrapper == route.wrapper) {
                Some(known) => known.legal |= route.releases.bits,
                None => meanings.push(Meaning {
                    namespace: route.wrapper_namespace,
                    scope: DIRECT,
                    is_wrapper: true,
                    may_be_dated: false,
                    ..plain(wrapper)
                }),
            }
        }
        let Type::Group(group) = field.ty else {
            meanings.push(plain(route.name));
            continue;
        };
        for (position, member) in group.members.iter().enumerate() {
            let deprecated = field.deprecated.bits | member.deprecated.bits;
            let names = [member.name].into_iter().chain(member.spellings.iter().map(|(name, _)| *name));
            meanings.extend(names.map(|name| Meaning {
                namespace: member.namespace,
                member: Some((position, member)),
                ty: member.ty,
                restriction: member.restriction,
                legal: route.releases.bits & member.releases.bits,
                deprecated,
                may_be_dated: deprecated != 0 || !member.spellings.is_empty(),
                ..plain(name)
            }));
        }
    }
    meanings
}

impl Arrangement {
    fn new(class: &'static Class, layout: &Layout) -> Self {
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
            releases: layout.releases.bits,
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
