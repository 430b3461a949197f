//! What each name means in a class.

use super::class::{Class, Field, Member, Narrowing, Type};
use super::field_index::{Container, FieldIndex};
use super::namespace::Namespace;
use super::route::{Position, Route};
use super::xsd;
use crate::value::names::split_name;
use crate::value::release_set::ReleaseSet;

/// What a name means in a class.
pub struct Meaning {
    /// The meaning's index in the plan, if that fits a byte.
    pub id: Option<u8>,
    pub local: &'static str,
    pub namespace: Option<&'static Namespace>,
    pub is_attribute: bool,
    pub container: Container,
    pub is_wrapper: bool,
    pub index: FieldIndex,
    pub field: &'static Field,
    pub route: &'static Route,
    pub member: Option<(usize, &'static Member)>,
    pub ty: Type,
    pub restriction: Option<xsd::Type>,
    pub narrowings: &'static [Narrowing],
    pub if_empty: xsd::ByRelease<xsd::ElementRule>,
    pub legal: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Whether the name is one of several spellings, or is deprecated in some release.
    pub may_be_outdated: bool,
    /// Whether the value has no rule other than that of its type.
    pub is_plain: bool,
}

impl Meaning {
    pub(super) fn needs_only_parsing(&self) -> bool {
        let field = self.field;
        let has_rules = field.list.is_some()
            || field.fixed.is_some()
            || !field.only_in.is_empty()
            || field.type_names.is_some()
            || self.restriction.is_some()
            || !self.narrowings.is_empty()
            || !self.if_empty.is_empty()
            || self.may_be_outdated
            || self.route.may_take_none();
        let is_scalar = !matches!(self.ty, Type::Class(_) | Type::Element | Type::Markup);
        is_scalar && !has_rules && !self.is_wrapper && self.member.is_none()
    }
}

pub fn meanings(class: &'static Class, index: FieldIndex) -> Vec<Meaning> {
    let field = &class.fields[index];
    let mut meanings: Vec<Meaning> = Vec::new();
    for route in field.routes {
        let owns_wrapper = |other: &Field| {
            other.routes.iter().any(|candidate| {
                candidate.position == Position::Element && candidate.wrapper == route.wrapper
            })
        };
        let owner = route.wrapper.and_then(|_| class.find_field(owns_wrapper));
        let container = owner.map_or(Container::Class, Container::Wrapper);
        let plain = |name: &'static str| Meaning {
            id: None,
            local: split_name(name).1,
            namespace: route.namespace,
            is_attribute: route.position == Position::Attribute,
            container,
            is_wrapper: false,
            index,
            field,
            route,
            member: None,
            ty: field.ty,
            restriction: field.restriction,
            narrowings: field.narrowings,
            if_empty: field.if_empty,
            legal: route.releases.set,
            deprecated: field.deprecated.set,
            may_be_outdated: route.spelling.is_some() || !field.deprecated.is_empty(),
            is_plain: false,
        };
        if let (Some(wrapper), Position::Element) = (route.wrapper, route.position) {
            match meanings
                .iter_mut()
                .find(|known| known.is_wrapper && known.route.wrapper == route.wrapper)
            {
                Some(known) => known.legal |= route.releases.set,
                None => meanings.push(Meaning {
                    namespace: route.wrapper_namespace,
                    container: Container::Class,
                    is_wrapper: true,
                    may_be_outdated: false,
                    ..plain(wrapper)
                }),
            }
        }
        let Type::Group(group) = field.ty else {
            meanings.push(plain(route.name));
            continue;
        };
        for (position, member) in group.members.iter().enumerate() {
            let deprecated = field.deprecated.set | member.deprecated.set;
            let names = [member.name]
                .into_iter()
                .chain(member.spellings.iter().map(|(name, _)| *name));
            meanings.extend(names.map(|name| Meaning {
                namespace: member.namespace,
                member: Some((position, member)),
                ty: member.ty,
                restriction: member.restriction,
                narrowings: member.narrowings,
                if_empty: member.if_empty,
                legal: route.releases.set & member.releases.set,
                deprecated,
                may_be_outdated: !deprecated.is_empty() || !member.spellings.is_empty(),
                ..plain(name)
            }));
        }
    }
    meanings
}
