//! Derives facts from the claims: in which releases a field is required, and where Rust needs a
//! `Box`.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::ir::{Claim, Class, Field, FieldRef, Ir, Position, Scalar, Source, Type};
use crate::model::{ReleaseSet, Timeline};
use crate::overlay::Presence;
use crate::reconcile::unify::by_release::minima;

pub fn derive(ir: &mut Ir) -> Result<()> {
    for (name, class) in &mut ir.classes {
        let is_root = *name == ir.root;
        class.fields = class
            .fields
            .iter()
            .map(|field| with_presence(field, class, &ir.timeline, is_root))
            .collect();
        if let Some(prefix) = prefixes(class).find(|prefix| !ir.prefixes.contains_key(*prefix)) {
            let cause = format!(
                "the prefix `{prefix}` is not known; give its namespace under \
                 `[namespaces]` in an overlay"
            );
            return Err(Error::input(name, cause));
        }
    }
    for FieldRef { class, index } in recursive_fields(ir) {
        ir.classes
            .entry(class)
            .and_modify(|class| class.fields[index].is_boxed = true);
    }
    Ok(())
}

/// Iterates over the prefixes in the names of the class's fields and wrappers.
fn prefixes(class: &Class) -> impl Iterator<Item = &str> {
    let forms = class
        .fields
        .iter()
        .flat_map(|field| &field.routes)
        .map(|route| &route.form);
    let names = forms.flat_map(|form| [&form.name].into_iter().chain(&form.wrapper));
    names
        .filter_map(|name| Some(name.split_once(':')?.0))
        .filter(|prefix| !prefix.is_empty())
}

/// Finds the fields through which a struct would contain itself, and which therefore need a `Box`.
fn recursive_fields(ir: &Ir) -> Vec<FieldRef> {
    let mut recursive: Vec<FieldRef> = Vec::new();
    for (name, class) in &ir.classes {
        for (index, field) in class.fields.iter().enumerate() {
            if !field.is_collection()
                && field.ty.name().is_some_and(|held| contains(ir, held, name))
            {
                recursive.push(FieldRef::new(class, index));
            }
        }
    }
    recursive
}

/// Returns the releases in which all sources agree that `demands` holds for the field. Only sources
/// for which `counts` holds are asked. If `lacking_demands` is set, a source that lacks the field
/// is not asked either.
fn unanimous(
    class: &Class,
    field: &Field,
    timeline: &Timeline,
    counts: impl Fn(Source) -> bool,
    demands: impl Fn(&Claim) -> bool,
    lacking_demands: bool,
) -> ReleaseSet {
    let holds = |release: &ReleaseSet| {
        let views =
            class.views.iter().enumerate().filter(|(_, view)| {
                view.releases.meets(*release) && view.source.is_some_and(&counts)
            });
        let answers = views.filter_map(|(index, view)| {
            match field
                .claims
                .iter()
                .find(|claim| claim.view == index && claim.releases.meets(*release))
            {
                None if view.is_partial || lacking_demands => None,
                claim => Some(claim.is_some_and(&demands)),
            }
        });
        answers.reduce(|all, answer| all && answer).unwrap_or(false)
    };
    timeline.each(class.releases).filter(holds).collect()
}

/// Returns the field with its presence filled in. A field may be absent in a release if any one
/// source allows that.
fn with_presence(field: &Field, class: &Class, timeline: &Timeline, is_in_root: bool) -> Field {
    let is_insisted_on = field
        .claims
        .iter()
        .any(|claim| !claim.is_neutral && claim.min > 0);
    let is_needed = |claim: &Claim| {
        if claim.is_neutral {
            is_insisted_on
        } else {
            claim.min > 0
        }
    };
    let required = match field.presence {
        Some(Presence::Required) => field.releases(),
        Some(Presence::Optional | Presence::Expected) => ReleaseSet::NONE,
        _ => unanimous(class, field, timeline, |_| true, is_needed, false),
    };
    let form = &field.routes[0].form;
    let is_hoisted = form.position == Position::Attribute && form.wrapper.is_some();
    let is_nillable = field.claims.iter().any(|claim| claim.is_nillable);
    let is_essential = match field.presence {
        _ if is_in_root || is_nillable || is_hoisted || field.is_collection() => false,
        _ if form.position == Position::Text && field.ty == Type::Scalar(Scalar::Markup) => true,
        None | Some(Presence::Required) => class.releases.is_within(required),
        presence => presence == Some(Presence::Essential),
    };
    Field {
        required,
        is_essential,
        expected: if field.presence == Some(Presence::Expected) {
            unanimous(
                class,
                field,
                timeline,
                |source| source == Source::Xsd,
                is_needed,
                false,
            )
        } else {
            ReleaseSet::NONE
        },
        filled: unanimous(
            class,
            field,
            timeline,
            |_| true,
            |claim| claim.is_filled && !field.may_be_empty,
            true,
        ),
        minima: minima(field),
        ..field.clone()
    }
}

/// Whether a value of `outer` contains a value of `inner` directly, with no collection between
/// them.
fn contains(ir: &Ir, outer: &String, inner: &str) -> bool {
    let mut open = vec![outer];
    let mut seen = BTreeSet::new();
    while let Some(name) = open.pop() {
        if seen.insert(name) {
            match ir.classes.get(name) {
                Some(class) => open.extend(
                    class
                        .fields
                        .iter()
                        .filter(|field| !field.is_collection())
                        .filter_map(|field| field.ty.name()),
                ),
                None => open.extend(ir.parts(name)),
            }
        }
    }
    seen.iter().any(|name| *name == inner)
}
