//! What differs between two models, each seen at one release.

use std::collections::BTreeSet;

use super::bound;
use super::things::{Thing, Things, things};
use crate::api::{Api, Scalar, Type};
use crate::model::Release;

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

pub fn changes(old: (&Api, Release), new: (&Api, Release)) -> Vec<Change> {
    let old = things(old.0, old.1);
    let new = things(new.0, new.1);
    let mut changes: Vec<Change> = Vec::new();
    for key @ (owner, member) in old.keys().chain(new.keys()).collect::<BTreeSet<&(String, String)>>() {
        let subject = if member.is_empty() { owner.clone() } else { format!("{owner}.{member}") };
        let mut push = |verb: Verb, thing: &Thing, (detail, breaks_documents, breaks_rust): Effect| {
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
        let is_listed = |other: &Things| member.is_empty() || other.contains_key(&(owner.clone(), String::new()));
        match (old.get(key), new.get(key)) {
            (None, Some(thing)) if is_listed(&old) => {
                let is_wanted_by_xsd = thing.kind == "field" && thing.xsd.as_ref().is_some_and(|xsd| xsd.is_required);
                push(Verb::Added, thing, (summary(thing), thing.is_required || is_wanted_by_xsd, thing.is_required));
            }
            (Some(thing), None) if is_listed(&new) => push(Verb::Removed, thing, (summary(thing), true, true)),
            (Some(before), Some(after)) => {
                if after.is_deprecated && !before.is_deprecated {
                    push(Verb::Deprecated, after, (String::new(), false, false));
                }
                for effect in effects(before, after).into_iter() {
                    push(Verb::Changed, after, effect);
                }
            }
            _ => {}
        }
    }
    changes.sort_by_key(|change| (change.verb, change.kind));
    changes
}

fn summary(thing: &Thing) -> String {
    match thing.kind {
        "field" => format!("{} {}", if thing.is_required { "required" } else { "optional" }, thing.ty),
        _ => thing.facts.clone(),
    }
}

/// What changed, and whether that breaks documents and Rust callers.
type Effect = (String, bool, bool);

fn effects(old: &Thing, new: &Thing) -> Vec<Effect> {
    let joined = |forms: &BTreeSet<String>| forms.iter().cloned().collect::<Vec<String>>().join(" or ");
    let presence = |is_required: bool| if is_required { "required" } else { "optional" };
    let shared = |own: &Thing, other: &Thing| {
        own.order.iter().filter(|key| other.order.contains(key)).cloned().collect::<Vec<String>>()
    };
    let is_same_presence = old.is_required == new.is_required;
    let mut effects = vec![
        (!is_same_presence).then(|| (format!("now {}", presence(new.is_required)), new.is_required, new.max == 1)),
        (old.ty != new.ty).then(|| (format!("was {}, is {}", old.ty, new.ty), new.ty != "text", true)),
        (old.max != new.max).then(|| {
            (
                format!("at most {}, was {}", bound(new.max), bound(old.max)),
                new.max < old.max,
                old.max == 1 || new.max == 1,
            )
        }),
        (old.forms != new.forms).then(|| {
            (
                format!("written as {}, was {}", joined(&new.forms), joined(&old.forms)),
                !new.forms.is_superset(&old.forms),
                false,
            )
        }),
        (old.facts != new.facts)
            .then(|| (format!("now ({}), was ({})", new.facts, old.facts), !old.facts.is_empty(), false)),
        (shared(old, new) != shared(new, old))
            .then(|| (format!("the XSD's order is now {}", new.order.join(", ")), true, false)),
    ];
    match (&old.xsd, &new.xsd) {
        (Some(before), Some(after)) => effects.extend([
            (before.is_required != after.is_required && is_same_presence)
                .then(|| (format!("now {} in the XSD", presence(after.is_required)), after.is_required, false)),
            (before.ty != after.ty && old.ty == new.ty).then(|| {
                (
                    format!("the XSD's type was {}, is {}", before.ty, after.ty),
                    after.ty != Type::Scalar(Scalar::Text),
                    false,
                )
            }),
            (before.form != after.form && old.forms == new.forms)
                .then(|| (format!("the XSD spells it {}, was {}", after.form, before.form), true, false)),
        ]),
        (Some(_), None) if new.has_xsd_owner => {
            effects.push(Some(("the XSD drops it; still legal by the standard".to_owned(), true, false)))
        }
        (None, Some(after)) if old.has_xsd_owner => effects.push(Some((
            "the XSD gains it; it was legal already".to_owned(),
            after.is_required && new.kind == "field",
            false,
        ))),
        _ => {}
    }
    effects.into_iter().flatten().collect()
}
