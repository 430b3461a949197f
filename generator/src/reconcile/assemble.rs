//! Makes one type of each set of shapes, and keeps what each source claims.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::naming::name_sets;
use super::shape::{Kind, Part, Shape, Shapes, Target};
use crate::api::{Api, Claim, Class, Enumeration, Field, Group, Label, Member, Route, Scalar, Source, Type, View};
use crate::error::{Error, Result};
use crate::model::ReleaseSet;

/// The parts of one key, each with the index of its view and its index there.
type Claimed<'a> = Vec<(usize, usize, &'a Part)>;

struct Assembler<'a> {
    shapes: &'a [Shape],
    sets: &'a [usize],
    names: BTreeMap<usize, String>,
    context: Context<'a>,
}

pub fn assemble(
    api: &mut Api,
    shapes: &Shapes,
    sets: &[usize],
    root: usize,
    reserved: &BTreeSet<String>,
    context: Context<'_>,
) -> Result<()> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (shape, set) in sets.iter().enumerate() {
        members.entry(*set).or_default().push(shape);
    }
    members.retain(|set, _| !shapes.0[*set].is_partial);
    let assembler =
        Assembler { shapes: &shapes.0, sets, names: name_sets(&shapes.0, &members, reserved, context)?, context };
    let parents = assembler.parents();
    for (set, indices) in &members {
        let name = assembler.names[set].clone();
        let shapes = indices.iter().map(|index| &shapes.0[*index]).collect::<Vec<&Shape>>();
        let label = Label {
            name: name.clone(),
            prose_keys: shapes.iter().flat_map(|shape| [shape.name.clone(), format!("<{}>", shape.name)]).collect(),
            ..Label::default()
        };
        let views: Vec<View> =
            indices.iter().zip(&shapes).map(|(index, shape)| view(shape, parents.get(index))).collect();
        match shapes[0].kind {
            Kind::Record => {
                api.classes.insert(name, assembler.class(label, views, &shapes)?);
            }
            Kind::Group => {
                let family = shapes[0].family.map(|family| &context.overlay.families[family]);
                let scope = family.map(|family| family.scope);
                let peers = family.map(|family| family.mistaken_for.clone()).unwrap_or_default();
                api.groups.insert(
                    name.clone(),
                    Group {
                        members: assembler.members(&name, &shapes)?,
                        label,
                        views,
                        scope,
                        peers,
                        ..Group::default()
                    },
                );
            }
            Kind::Enumeration => {
                let literals = assembler.members(&name, &shapes)?;
                let is_extensible = shapes.iter().any(|shape| shape.is_extensible);
                api.enumerations
                    .insert(name, Enumeration { label, views, literals, is_extensible, ..Enumeration::default() });
            }
        }
    }
    for family in &context.overlay.families {
        for name in
            [&family.name].into_iter().chain(&family.mistaken_for).filter(|name| !api.groups.contains_key(*name))
        {
            context.unmatched(&family.origin, name, api.groups.keys().cloned().collect())?;
        }
    }
    api.root = assembler.names[&sets[root]].clone();
    Ok(())
}

fn view(shape: &Shape, parents: Option<&BTreeSet<String>>) -> View {
    let parents = parents.into_iter().flatten().cloned().collect();
    View {
        source: Some(shape.source),
        releases: shape.releases,
        is_partial: shape.is_partial,
        parents,
        extensions_before: shape.extensions_before,
        choices: shape.choices.clone(),
    }
}

/// The parts of the shapes by key, in the order in which the keys first come.
fn by_key<'a>(shapes: &[&'a Shape]) -> Vec<Claimed<'a>> {
    let mut places: BTreeMap<&str, usize> = BTreeMap::new();
    let mut keyed: Vec<Claimed<'a>> = Vec::new();
    for (view, shape) in shapes.iter().enumerate() {
        for (index, part) in shape.parts.iter().enumerate() {
            let place = *places.entry(&part.key).or_insert(keyed.len());
            keyed.resize_with(keyed.len().max(place + 1), Vec::new);
            keyed[place].push((view, index, part));
        }
    }
    keyed
}

/// What all the parts agree on, if they do.
fn agreed(parts: &Claimed<'_>, fact: impl Fn(&Part) -> &Option<String>) -> Option<String> {
    fact(parts[0].2).clone().filter(|_| parts.iter().all(|(.., part)| fact(part) == fact(parts[0].2)))
}

fn union(parts: &Claimed<'_>, set: impl Fn(&Part) -> ReleaseSet) -> ReleaseSet {
    parts.iter().map(|(.., part)| set(part)).collect()
}

/// The narrowest type that holds the values of both.
fn widen(a: Type, b: Type) -> Option<Type> {
    use Scalar::{Element, Float, Integer, Markup, Text, Unsigned};
    Some(Type::Scalar(match (a.clone().min(b.clone()), a.max(b)) {
        (a, b) if a == b => return Some(a),
        (_, Type::Class(_) | Type::Group(_)) => return None,
        (_, Type::Scalar(raw @ (Markup | Element))) | (Type::Scalar(raw @ (Markup | Element)), _) => raw,
        (Type::Scalar(Integer), Type::Scalar(Unsigned)) => Unsigned,
        (Type::Scalar(Integer | Unsigned), Type::Scalar(Float)) => Float,
        _ => Text,
    }))
}

impl Assembler<'_> {
    /// The classes that each record is used in.
    fn parents(&self) -> BTreeMap<usize, BTreeSet<String>> {
        let mut parents: BTreeMap<usize, BTreeSet<String>> = BTreeMap::new();
        let target = |part: &Part| if let Target::Shape(target) = part.value.target { Some(target) } else { None };
        for (owner, shape) in
            self.shapes.iter().enumerate().filter(|(_, shape)| shape.kind == Kind::Record && !shape.is_partial)
        {
            for child in shape.parts.iter().filter_map(target) {
                let members = self.shapes[child]
                    .parts
                    .iter()
                    .filter(|_| self.shapes[child].kind == Kind::Group)
                    .filter_map(target);
                for record in members.chain([child]) {
                    parents.entry(record).or_default().insert(self.names[&self.sets[owner]].clone());
                }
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

    fn claims(&self, owner: &str, shapes: &[&Shape], parts: &Claimed<'_>) -> Result<(Vec<Claim>, Type, Vec<String>)> {
        let claim = |(view, index, part): &(usize, usize, &Part)| Claim {
            source: shapes[*view].source,
            view: *view,
            releases: part.releases,
            form: part.form.clone(),
            min: part.min,
            max: part.max,
            is_filled: part.is_filled,
            is_neutral: part.is_neutral,
            ty: self.type_of(part.value.target),
            rank: part.rank,
            index: *index,
        };
        let claims: Vec<Claim> = parts.iter().map(claim).collect();
        let ty =
            claims.iter().try_fold(claims[0].ty.clone(), |ty, claim| widen(ty, claim.ty.clone())).ok_or_else(|| {
                let describe = |claim: &Claim| format!("`{}` ({})", claim.form, claim.ty);
                let forms: Vec<String> =
                    claims.iter().map(describe).collect::<BTreeSet<String>>().into_iter().collect();
                Error::input(
                    format!("{owner}.{}", parts[0].2.key),
                    format!("the sources give it forms that no one type can have: {}", forms.join(", ")),
                )
            })?;
        let keys = [parts[0].2, parts[parts.len() - 1].2].iter().flat_map(|part| part.prose_keys.clone()).collect();
        Ok((claims, ty, keys))
    }

    fn class(&self, label: Label, views: Vec<View>, shapes: &[&Shape]) -> Result<Class> {
        let releases = views.iter().filter(|view| !view.is_partial).map(|view| view.releases).collect::<ReleaseSet>();
        let mut fields: Vec<Field> = Vec::new();
        for parts in by_key(shapes) {
            let (claims, ty, prose_keys) = self.claims(&label.name, shapes, &parts)?;
            let mut field = Field::new(&parts[0].2.key, ty);
            field.label.prose_keys = prose_keys;
            for claim in &claims {
                let known =
                    field.routes.iter().position(|route| route.form == claim.form).unwrap_or(field.routes.len());
                if known == field.routes.len() {
                    field.routes.push(Route::new(claim.form.clone(), ReleaseSet::NONE, 0));
                }
                let route = &mut field.routes[known];
                route.releases |= claim.releases & releases;
                route.max = route.max.max(claim.max);
                if claim.source == Source::Xsd {
                    route.official |= claim.releases;
                }
            }
            self.add_spellings(&mut field);
            field.deprecated = union(&parts, |part| part.deprecated);
            field.fixed = agreed(&parts, |part| &part.fixed);
            field.restriction = agreed(&parts, |part| &part.value.restriction);
            field.list = parts.iter().filter_map(|(.., part)| part.value.list).max().map(|most| (' ', most));
            if field.max() > 1 && field.list.take().is_some() {
                field.ty = Type::Scalar(Scalar::Text);
            }
            fields.push(Field { claims, ..field });
        }
        let has_any_attribute = shapes.iter().any(|shape| shape.has_any_attribute);
        let has_any_element = shapes.iter().any(|shape| shape.has_any_element);
        Ok(Class {
            label,
            package: shapes[0].package.clone().unwrap_or_default(),
            releases,
            views,
            fields,
            has_any_attribute,
            has_any_element,
            ..Class::default()
        })
    }

    /// Every spelling is read wherever one of them is legal.
    fn add_spellings(&self, field: &mut Field) {
        for spelling in &self.context.overlay.spellings {
            let names = || [&spelling.name].into_iter().chain(&spelling.other);
            let is_spelt = |route: &Route| names().any(|name| *name == route.form.name);
            let Some(model) = field.routes.iter().find(|route| is_spelt(route)).cloned() else { continue };
            let releases =
                field.routes.iter().filter(|route| is_spelt(route)).map(|route| route.releases).collect::<ReleaseSet>();
            for name in names() {
                if field.routes.iter().all(|route| route.form.name != *name) {
                    field.routes.push(Route::new(
                        crate::api::Form { name: name.clone(), ..model.form.clone() },
                        ReleaseSet::NONE,
                        model.max,
                    ));
                }
            }
            for route in field.routes.iter_mut().filter(|route| is_spelt(route)) {
                (route.releases, route.is_spelling) = (releases, true);
            }
        }
    }

    fn members(&self, owner: &str, shapes: &[&Shape]) -> Result<Vec<Member>> {
        let member = |parts: Claimed<'_>| {
            let (claims, ty, prose_keys) = self.claims(owner, shapes, &parts)?;
            let mut member = Member::new(&parts[0].2.key, ty);
            member.label.prose_keys = prose_keys;
            if shapes[0].kind == Kind::Group {
                member.label.name = member.text.rsplit(':').next().unwrap_or_default().to_owned();
                let official = |name: &String| {
                    claims
                        .iter()
                        .filter(|claim| claim.source == Source::Xsd && claim.form.name == *name)
                        .map(|claim| claim.releases)
                        .collect::<ReleaseSet>()
                };
                let others = self
                    .context
                    .overlay
                    .spellings
                    .iter()
                    .filter(|spelling| spelling.name == member.text)
                    .flat_map(|spelling| &spelling.other);
                member.spellings = others.map(|name| (name.clone(), official(name))).collect();
            }
            let stated = |fact: fn(&Part) -> &Option<String>| parts.iter().find_map(|(.., part)| fact(part).clone());
            let releases = union(&parts, |part| part.releases);
            let deprecated = union(&parts, |part| part.deprecated);
            Ok(Member {
                claims,
                releases,
                deprecated,
                restriction: agreed(&parts, |part| &part.value.restriction),
                code: stated(|part| &part.code),
                units: stated(|part| &part.units),
                ..member
            })
        };
        by_key(shapes).into_iter().map(member).collect()
    }
}
