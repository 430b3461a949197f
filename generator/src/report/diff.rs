//! What differs between two models, each seen at one release.

use std::collections::BTreeSet;

use super::bound;
use super::things::{Thing, Things, things};
use crate::api::{Api, Scalar, Type};
use crate::model::Release;

/// A model, seen at one release.
pub struct Side {
    pub title: String,
    pub api: Api,
    pub release: Release,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verb {
    Added,
    Removed,
    Deprecated,
    Changed,
}

pub struct Change {
    pub verb: Verb,
    pub kind: &'static str,
    pub subject: String,
    pub detail: String,
    /// Some document that was valid, by the standard or by the XSD, no longer is.
    pub breaks_documents: bool,
    /// A program written for a crate of the old side alone would not compile with one of the new.
    pub breaks_rust: bool,
}

pub fn changes(old: &Side, new: &Side) -> Vec<Change> {
    let old = things(&old.api, old.release);
    let new = things(&new.api, new.release);
    let keys: BTreeSet<&(String, String)> = old.keys().chain(new.keys()).collect();
    let mut changes: Vec<Change> = Vec::new();
    for key @ (owner, member) in keys {
        let subject = if member.is_empty() {
            owner.clone()
        } else {
            format!("{owner}.{member}")
        };
        let mut push = |verb: Verb, thing: &Thing, effect: Effect| {
            let Effect {
                detail,
                breaks_documents,
                breaks_rust,
            } = effect;
            changes.push(Change {
                verb,
                kind: thing.kind,
                subject: subject.clone(),
                detail,
                breaks_documents,
                breaks_rust,
            });
        };
        // The members of a type that comes or goes are not listed one by one.
        let is_listed = |other: &Things| {
            member.is_empty() || other.contains_key(&(owner.clone(), String::new()))
        };
        match (old.get(key), new.get(key)) {
            (None, Some(thing)) if is_listed(&old) => push(Verb::Added, thing, addition(thing)),
            (Some(thing), None) if is_listed(&new) => {
                let effect = Effect::new(summary(thing))
                    .breaks_documents(true)
                    .breaks_rust(true);
                push(Verb::Removed, thing, effect);
            }
            (Some(before), Some(after)) => {
                if after.is_deprecated && !before.is_deprecated {
                    push(Verb::Deprecated, after, Effect::default());
                }
                for effect in effects(before, after)
                    .into_iter()
                    .chain(xsd_effects(before, after))
                {
                    push(Verb::Changed, after, effect);
                }
            }
            _ => {}
        }
    }
    changes.sort_by_key(|change| (change.verb, change.kind));
    changes
}

fn addition(thing: &Thing) -> Effect {
    let is_wanted_by_xsd =
        thing.kind == "field" && thing.xsd.as_ref().is_some_and(|xsd| xsd.is_required);
    Effect::new(summary(thing))
        .breaks_documents(thing.is_required || is_wanted_by_xsd)
        .breaks_rust(thing.is_required)
}

fn presence(is_required: bool) -> &'static str {
    if is_required { "required" } else { "optional" }
}

fn summary(thing: &Thing) -> String {
    match thing.kind {
        "field" => format!(
            "{} {}",
            if thing.is_required {
                "required"
            } else {
                "optional"
            },
            thing.ty
        ),
        _ => thing.facts.clone(),
    }
}

/// What changed in a thing, and what that breaks.
#[derive(Default)]
struct Effect {
    detail: String,
    breaks_documents: bool,
    breaks_rust: bool,
}

impl Effect {
    fn new(detail: String) -> Self {
        Self {
            detail,
            ..Self::default()
        }
    }

    fn breaks_documents(self, breaks_documents: bool) -> Self {
        Self {
            breaks_documents,
            ..self
        }
    }

    fn breaks_rust(self, breaks_rust: bool) -> Self {
        Self {
            breaks_rust,
            ..self
        }
    }
}

/// What changes by the standard.
fn effects(old: &Thing, new: &Thing) -> Vec<Effect> {
    let mut effects: Vec<Effect> = Vec::new();
    if old.is_required != new.is_required {
        let detail = format!("now {}", presence(new.is_required));
        effects.push(
            Effect::new(detail)
                .breaks_documents(new.is_required)
                .breaks_rust(new.max == 1),
        );
    }
    if old.ty != new.ty {
        let detail = format!("was {}, is {}", old.ty, new.ty);
        effects.push(
            Effect::new(detail)
                .breaks_documents(new.ty != "text")
                .breaks_rust(true),
        );
    }
    if old.max != new.max {
        let detail = format!("at most {}, was {}", bound(new.max), bound(old.max));
        effects.push(
            Effect::new(detail)
                .breaks_documents(new.max < old.max)
                .breaks_rust(old.max == 1 || new.max == 1),
        );
    }
    if old.forms != new.forms {
        let joined = |thing: &Thing| Vec::from_iter(thing.forms.clone()).join(" or ");
        let detail = format!("written as {}, was {}", joined(new), joined(old));
        effects.push(Effect::new(detail).breaks_documents(!new.forms.is_superset(&old.forms)));
    }
    if old.facts != new.facts {
        let detail = format!("now ({}), was ({})", new.facts, old.facts);
        effects.push(Effect::new(detail).breaks_documents(!old.facts.is_empty()));
    }
    effects
}

/// What changes in the XSD alone.
fn xsd_effects(old: &Thing, new: &Thing) -> Vec<Effect> {
    let mut effects: Vec<Effect> = Vec::new();
    let mut add = |detail: String, breaks_documents: bool| {
        effects.push(Effect::new(detail).breaks_documents(breaks_documents))
    };
    let kept = old.order.iter().filter(|key| new.order.contains(key));
    if !kept.eq(new.order.iter().filter(|key| old.order.contains(key))) {
        add(
            format!("the XSD's order is now {}", new.order.join(", ")),
            true,
        );
    }
    match (&old.xsd, &new.xsd) {
        (Some(before), Some(after)) => {
            if before.is_required != after.is_required && old.is_required == new.is_required {
                add(
                    format!("now {} in the XSD", presence(after.is_required)),
                    after.is_required,
                );
            }
            if before.ty != after.ty && old.ty == new.ty {
                let is_text = after.ty == Type::Scalar(Scalar::Text);
                add(
                    format!("the XSD's type was {}, is {}", before.ty, after.ty),
                    !is_text,
                );
            }
            if before.form != after.form && old.forms == new.forms {
                add(
                    format!("the XSD spells it {}, was {}", after.form, before.form),
                    true,
                );
            }
        }
        (Some(_), None) if new.has_xsd_owner => add(
            "the XSD drops it; still legal by the standard".to_owned(),
            true,
        ),
        (None, Some(after)) if old.has_xsd_owner => {
            add(
                "the XSD gains it; it was legal already".to_owned(),
                after.is_required && new.kind == "field",
            );
        }
        _ => {}
    }
    effects
}
