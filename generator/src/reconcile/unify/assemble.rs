//! Makes one type of the IR from each set of matching shapes, and keeps what each source claims.

use std::collections::{BTreeMap, BTreeSet};

use super::by_release::{lower_maxima, member_narrowings, narrowings};
use super::naming::name_sets;
use super::same_key::{SameKeyParts, Sourced};
use super::widen::common_type;
use crate::error::Result;
use crate::ir::{
    Claim, Class, Enumeration, Field, Form, Group, Ir, Label, Member, Route, Scalar, Source,
    SourceView, Type,
};
use crate::model::ReleaseSet;
use crate::overlay::{Presence, Spelling};
use crate::reconcile::context::Context;
use crate::reconcile::lower::shape::{Kind, SHARED, Shape, Shapes, Target};
use crate::reconcile::lower::xsd_subtypes::short_name;

struct Assembler<'a> {
    shapes: &'a [Shape],
    sets: &'a [usize],
    names: BTreeMap<usize, String>,
    context: Context<'a>,
}

/// Adds the types to the IR. For each shape, `sets` has the index of the first shape in its set.
/// `root` is the index of one of the document's root shapes.
pub fn assemble(
    ir: &mut Ir,
    shapes: &Shapes,
    sets: &[usize],
    root: usize,
    reserved: &BTreeSet<String>,
    context: Context<'_>,
) -> Result<()> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (shape, set) in sets
        .iter()
        .enumerate()
        .filter(|(_, set)| !shapes.0[**set].is_partial)
    {
        members.entry(*set).or_default().push(shape);
    }
    let names = name_sets(&shapes.0, &members, reserved, context)?;
    let assembler = Assembler {
        shapes: &shapes.0,
        sets,
        names,
        context,
    };
    let parents = assembler.parents();
    for (set, indices) in &members {
        let shapes: Vec<&Shape> = indices.iter().map(|index| &shapes.0[*index]).collect();
        let views = indices
            .iter()
            .zip(&shapes)
            .map(|(index, shape)| view(shape, parents.get(index)));
        assembler.add_type(ir, &assembler.names[set], views.collect(), &shapes)?;
    }
    for family in &context.overlay.families {
        for name in [&family.name].into_iter().chain(&family.mistaken_for) {
            if !ir.groups.contains_key(name) {
                context.unmatched(&family.origin, name, ir.groups.keys().cloned().collect())?;
            }
        }
    }
    ir.root = assembler.names[&sets[root]].clone();
    Ok(())
}

fn view(shape: &Shape, parents: Option<&BTreeSet<String>>) -> SourceView {
    let parents = parents.into_iter().flatten().cloned().collect();
    SourceView {
        source: Some(shape.source),
        releases: shape.releases,
        is_partial: shape.is_partial,
        parents,
        extensions_before: shape.extensions_before,
        choices: shape.choices.clone(),
        subtypes: shape.subtypes.clone(),
    }
}

fn releases_where(shapes: &[&Shape], holds: impl Fn(&Shape) -> bool) -> ReleaseSet {
    let chosen = shapes.iter().filter(|shape| holds(shape));
    chosen.map(|shape| shape.releases).collect()
}

/// Returns the kinds of element that have a field, if all of them are vendors' kinds.
fn vendors_kinds(shapes: &[&Shape], parts: &SameKeyParts<'_>) -> BTreeSet<String> {
    let having = || parts.0.iter().map(|sourced| &shapes[sourced.view].kinds);
    let is_of_vendors =
        |kinds: &Vec<String>| !kinds.is_empty() && kinds.iter().all(|kind| kind.contains(':'));
    if having().all(is_of_vendors) {
        having().flatten().cloned().collect()
    } else {
        BTreeSet::new()
    }
}

/// Returns one route for each form that some claim has, limited to the `releases` of the class.
fn routes(claims: &[Claim], releases: ReleaseSet) -> Vec<Route> {
    let mut routes: Vec<Route> = Vec::new();
    for claim in claims {
        let index = routes
            .iter()
            .position(|route| route.form == claim.form)
            .unwrap_or(routes.len());
        if index == routes.len() {
            routes.push(Route::new(claim.form.clone(), ReleaseSet::NONE, 0));
        }
        let route = &mut routes[index];
        route.releases |= claim.releases & releases;
        route.max = route.max.max(claim.max);
        if claim.source == Source::Xsd {
            route.official |= claim.releases;
        }
    }
    for route in &mut routes {
        route.lower_maxima = lower_maxima(route, claims);
    }
    routes
}

impl Assembler<'_> {
    fn add_type(
        &self,
        ir: &mut Ir,
        name: &str,
        views: Vec<SourceView>,
        shapes: &[&Shape],
    ) -> Result<()> {
        let prose_keys = shapes.iter().flat_map(|shape| {
            let name = shape.name.trim_start_matches(SHARED);
            [name.to_owned(), format!("<{name}>")]
        });
        let label = Label {
            name: name.to_owned(),
            prose_keys: prose_keys.collect(),
            ..Label::default()
        };
        match shapes[0].kind {
            Kind::Record => {
                ir.classes
                    .insert(name.to_owned(), self.class(label, views, shapes)?);
            }
            Kind::Group => {
                let mut group = Group {
                    members: self.members(name, shapes)?,
                    label,
                    views,
                    ..Group::default()
                };
                if let Some(index) = shapes[0].family {
                    let family = &self.context.overlay.families[index];
                    group.scope = Some(family.scope);
                    group.peers.clone_from(&family.mistaken_for);
                }
                ir.groups.insert(name.to_owned(), group);
            }
            Kind::Enumeration => {
                let literals = self.members(name, shapes)?;
                let is_extensible = shapes.iter().any(|shape| shape.is_extensible);
                // A SysML model fails to mark many enumerations as extensible, so only an XSD can
                // close one.
                let closed =
                    releases_where(shapes, |shape| is_extensible && shape.source == Source::Xsd)
                        - releases_where(shapes, |shape| shape.is_extensible);
                let enumeration = Enumeration {
                    label,
                    views,
                    literals,
                    is_extensible,
                    extensible_in: releases_where(shapes, |shape| shape.is_extensible),
                    closed: if self.context.overlay.document.any_prefix {
                        ReleaseSet::NONE
                    } else {
                        closed
                    },
                    source_name: shapes[0].name.clone(),
                    ..Enumeration::default()
                };
                ir.enumerations.insert(name.to_owned(), enumeration);
            }
        }
        Ok(())
    }

    /// Returns the names of the classes that use each record shape.
    fn parents(&self) -> BTreeMap<usize, BTreeSet<String>> {
        let mut parents: BTreeMap<usize, BTreeSet<String>> = BTreeMap::new();
        for (owner, shape) in self.shapes.iter().enumerate() {
            if shape.kind != Kind::Record || shape.is_partial {
                continue;
            }
            let mut used: Vec<usize> = shape.targets().collect();
            for group in shape
                .targets()
                .filter(|child| self.shapes[*child].kind == Kind::Group)
            {
                used.extend(self.shapes[group].targets());
            }
            for record in used {
                parents
                    .entry(record)
                    .or_default()
                    .insert(self.names[&self.sets[owner]].clone());
            }
        }
        parents
    }

    fn type_of(&self, target: Target) -> Type {
        let shape = match target {
            Target::Scalar(scalar) => return Type::Scalar(scalar),
            Target::Shape(shape) => shape,
        };
        let name = self.names[&self.sets[shape]].clone();
        match self.shapes[shape].kind {
            Kind::Record => Type::Class(name),
            Kind::Group => Type::Group(name),
            Kind::Enumeration => Type::Enumeration(name),
        }
    }

    fn claims(&self, shapes: &[&Shape], parts: &SameKeyParts<'_>) -> Vec<Claim> {
        let claim = |&Sourced { view, index, part }: &Sourced<'_>| Claim {
            source: shapes[view].source,
            view,
            releases: part.releases,
            form: part.form.clone(),
            min: part.min,
            max: part.max,
            is_filled: part.is_filled,
            is_neutral: part.is_neutral,
            is_set_apart: part.is_set_apart,
            ty: self.type_of(part.value.target),
            restriction: part.value.restriction.clone(),
            list: part.value.list,
            fixed: part.fixed.clone(),
            default: part.default.clone(),
            is_nillable: part.is_nillable,
            rank: part.rank,
            index,
        };
        parts.0.iter().map(claim).collect()
    }

    fn class(&self, label: Label, views: Vec<SourceView>, shapes: &[&Shape]) -> Result<Class> {
        let releases = views
            .iter()
            .filter(|view| !view.is_partial)
            .map(|view| view.releases)
            .collect();
        let mut class = Class {
            label,
            package: shapes[0].package.clone().unwrap_or_default(),
            releases,
            views,
            any_attribute: releases_where(shapes, |shape| shape.has_any_attribute),
            any_element: releases_where(shapes, |shape| shape.has_any_element),
            scatters_extensions: shapes.iter().any(|shape| shape.scatters_extensions),
            ..Class::default()
        };
        for parts in SameKeyParts::of(shapes) {
            class.fields.push(self.field(&class, shapes, &parts)?);
        }
        Ok(class)
    }

    fn field(&self, class: &Class, shapes: &[&Shape], parts: &SameKeyParts<'_>) -> Result<Field> {
        let claims = self.claims(shapes, parts);
        let ty = common_type(format!("{}.{}", class.label.name, parts.key()), &claims)?;
        let mut field = Field {
            routes: routes(&claims, class.releases),
            claims,
            only_in: vendors_kinds(shapes, parts),
            deprecated: parts.parts().map(|part| part.deprecated).collect(),
            fixed: parts.agreed(|part| &part.fixed),
            restriction: parts.agreed(|part| &part.value.restriction),
            ..Field::new(parts.key(), ty)
        };
        field.label.prose_keys = parts.prose_keys();
        // A document must select a subtype of an abstract type. If it does not, it is still read.
        field.presence = field.names_type().then_some(Presence::Lenient);
        for spelling in &self.context.overlay.spellings {
            add_spellings(&mut field, spelling);
        }
        match parts.parts().filter_map(|part| part.value.list).max() {
            // One `Vec` cannot hold several lists, so each list stays a text.
            Some(_) if field.max() > 1 => field.ty = Type::Scalar(Scalar::Text),
            most => {
                field.list = most.map(|most| (' ', most));
                field.narrowings = narrowings(&field);
            }
        }
        Ok(field)
    }

    fn members(&self, owner: &str, shapes: &[&Shape]) -> Result<Vec<Member>> {
        SameKeyParts::of(shapes)
            .iter()
            .map(|parts| self.member(owner, shapes, parts))
            .collect()
    }

    fn member(&self, owner: &str, shapes: &[&Shape], parts: &SameKeyParts<'_>) -> Result<Member> {
        let claims = self.claims(shapes, parts);
        let ty = common_type(format!("{owner}.{}", parts.key()), &claims)?;
        let mut member = Member {
            claims,
            releases: parts.parts().map(|part| part.releases).collect(),
            deprecated: parts.parts().map(|part| part.deprecated).collect(),
            restriction: parts.agreed(|part| &part.value.restriction),
            code: parts.stated(|part| &part.code),
            units: parts.stated(|part| &part.units),
            namespace: parts.stated(|part| &part.namespace),
            ..Member::new(parts.key(), ty)
        };
        member.label.prose_keys = parts.prose_keys();
        if shapes[0].kind == Kind::Group {
            member.label.name = member
                .text
                .rsplit(':')
                .next()
                .unwrap_or_default()
                .to_owned();
            member.spellings = self.other_spellings(&member);
            member.narrowings = member_narrowings(&member);
        } else if shapes[0].names_types {
            member.label.name = short_name(&member.text).to_owned();
        }
        Ok(member)
    }

    /// Returns the other spellings of a member's name, each with the releases whose XSD uses it.
    fn other_spellings(&self, member: &Member) -> Vec<(String, ReleaseSet)> {
        let official = |name: &String| -> ReleaseSet {
            let is_so_spelt =
                |claim: &&Claim| claim.source == Source::Xsd && claim.form.name == *name;
            member
                .claims
                .iter()
                .filter(is_so_spelt)
                .map(|claim| claim.releases)
                .collect()
        };
        let entries = self
            .context
            .overlay
            .spellings
            .iter()
            .filter(|spelling| spelling.name == member.text);
        entries
            .flat_map(|spelling| &spelling.other)
            .map(|name| (name.clone(), official(name)))
            .collect()
    }
}

/// Adds a route for each spelling of a field's name. Every spelling is read wherever one of them is
/// legal.
fn add_spellings(field: &mut Field, spelling: &Spelling) {
    let names = || [&spelling.name].into_iter().chain(&spelling.other);
    let is_spelt = |route: &Route| names().any(|name| *name == route.form.name);
    let spelt = || field.routes.iter().filter(|route| is_spelt(route));
    let Some(model) = spelt().next().cloned() else {
        return;
    };
    let releases: ReleaseSet = spelt().map(|route| route.releases).collect();
    for name in names() {
        if field.routes.iter().all(|route| route.form.name != *name) {
            let form = Form {
                name: name.clone(),
                ..model.form.clone()
            };
            field.routes.push(Route::new(form, releases, model.max));
        }
    }
    for route in field.routes.iter_mut().filter(|route| is_spelt(route)) {
        route.releases = releases;
        route.is_spelling = true;
    }
}
