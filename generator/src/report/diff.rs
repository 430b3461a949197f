//! Finds the differences between two models, each taken at one release.

use std::collections::BTreeSet;

use super::bound;
use super::change::{Change, Verb, merge_shared};
use super::things::{Thing, Things, things};
use crate::document::Document;
use crate::emit::Break;
use crate::ir::Ir;
use crate::model::{Model, Release};

/// One side of a comparison: a model, and the release at which it is taken.
pub struct Side {
    pub model: Model,
    pub ir: Ir,
    pub release: Release,
}

/// The part of a diff that is about one document.
pub struct Section {
    /// The name of the document, such as `devices`. A document that is not one of the standard's is
    /// named after its root element.
    pub document: String,
    /// The compared releases that are provisional in this document.
    pub provisional: BTreeSet<Release>,
    /// The changes, or the reason why the document could not be compared.
    pub changes: Result<Vec<Change>, String>,
}

impl Section {
    pub fn comparing(document: Document, old: &Side, new: &Side, breaks: &[Break]) -> Self {
        let is_provisional = |side: &&Side| side.model.provisional.contains(&side.release);
        let is_foreign = document == Document::Assets && new.ir.root_list.is_none();
        Self {
            document: if is_foreign {
                new.ir.root_element.clone()
            } else {
                document.to_string()
            },
            provisional: [old, new]
                .into_iter()
                .filter(is_provisional)
                .map(|side| side.release)
                .collect(),
            changes: Ok(changes(old, new, breaks)),
        }
    }

    pub fn not_compared(document: Document, reason: String) -> Self {
        Self {
            document: document.to_string(),
            provisional: BTreeSet::new(),
            changes: Err(reason),
        }
    }
}

fn changes(old: &Side, new: &Side, breaks: &[Break]) -> Vec<Change> {
    let item_list = new
        .ir
        .root_list
        .as_ref()
        .map(|list| (&list.group, new.ir.parts(&list.group)));
    let [old, new] = [old, new].map(|side| {
        things(
            &side.ir,
            side.release,
            side.model.schemas.get(&side.release),
        )
    });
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
            } = effect;
            changes.push(Change {
                verb,
                kind: thing.kind,
                subject: subject.clone(),
                detail,
                breaks_documents,
                breaks_rust: false,
            });
        };
        // The members of an added type are listed with that type, and those of a removed type are
        // not listed.
        let is_listed = |other: &Things| {
            member.is_empty() || other.contains_key(&(owner.clone(), String::new()))
        };
        match (old.get(key), new.get(key)) {
            (None, Some(thing)) if member.is_empty() => {
                push(Verb::Added, thing, Effect::new(members(&new, owner)))
            }
            (None, Some(thing)) if is_listed(&old) => push(Verb::Added, thing, addition(thing)),
            (Some(thing), None) if is_listed(&new) => {
                // A type is removed only together with the fields that used it, and those changes
                // say what breaks.
                let effect = Effect::new(summary(thing)).breaks_documents(!member.is_empty());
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
    for broken in breaks {
        add_break(&mut changes, broken);
    }
    if let Some((group, mut types)) = item_list {
        let is_in =
            |things: &Things, name: &str| things.contains_key(&(name.to_owned(), String::new()));
        types.retain(|name| is_in(&old, name) && is_in(&new, name));
        changes = merge_shared(changes, group, &types);
    }
    changes.sort_by_key(|change| (change.verb, change.kind));
    changes
}

/// Returns a text that lists the fields, members or literals of a type.
fn members(things: &Things, owner: &str) -> String {
    let of_owner = things
        .iter()
        .filter(|((other, member), _)| other == owner && !member.is_empty());
    let described = of_owner.map(|((_, member), thing)| match summary(thing) {
        facts if facts.is_empty() => member.clone(),
        facts => format!("{member} ({facts})"),
    });
    described.collect::<Vec<String>>().join(", ")
}

fn addition(thing: &Thing) -> Effect {
    let is_wanted_by_xsd =
        thing.kind == "field" && thing.xsd.as_ref().is_some_and(|xsd| xsd.is_required);
    Effect::new(summary(thing)).breaks_documents(thing.is_required || is_wanted_by_xsd)
}

fn presence(is_required: bool) -> &'static str {
    if is_required { "required" } else { "optional" }
}

fn summary(thing: &Thing) -> String {
    match thing.kind {
        "field" => {
            let list = if thing.max > 1 { "list of " } else { "" };
            format!("{} {list}{}", presence(thing.is_required), thing.ty)
        }
        _ => thing.facts.clone(),
    }
}

/// One change in a type or a member.
#[derive(Default)]
struct Effect {
    detail: String,
    breaks_documents: bool,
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
}

/// Marks the change that causes a break in the Rust API. If there is no such change, it adds one.
fn add_break(changes: &mut Vec<Change>, broken: &Break) {
    match changes
        .iter_mut()
        .find(|change| change.subject == broken.subject && change.verb == Verb::Changed)
    {
        Some(change) => {
            change.detail += &format!("; in Rust, {broken}");
            change.breaks_rust = true;
        }
        None => changes.push(Change {
            verb: Verb::Changed,
            kind: "rust",
            subject: broken.subject.clone(),
            detail: broken.to_string(),
            breaks_documents: false,
            breaks_rust: true,
        }),
    }
}

/// Returns the changes in what the standard allows.
fn effects(old: &Thing, new: &Thing) -> Vec<Effect> {
    let mut effects: Vec<Effect> = Vec::new();
    if old.is_required != new.is_required {
        let detail = format!("now {}", presence(new.is_required));
        effects.push(Effect::new(detail).breaks_documents(new.is_required));
    }
    if old.ty != new.ty {
        let detail = format!("was {}, is {}", old.ty, new.ty);
        effects.push(Effect::new(detail).breaks_documents(!admits_all_of(&new.ty, &old.ty)));
    }
    if old.max != new.max {
        let detail = format!("at most {}, was {}", bound(new.max), bound(old.max));
        effects.push(Effect::new(detail).breaks_documents(new.max < old.max));
    }
    if old.is_extensible != new.is_extensible {
        let detail = if new.is_extensible {
            "now takes vendors' values"
        } else {
            "no longer takes vendors' values"
        };
        effects.push(Effect::new(detail.to_owned()).breaks_documents(old.is_extensible));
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

/// Returns the changes that are in the XSD alone.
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
            // The field's own type may be wider than both XSD types. Then the XSD's change has not
            // been reported yet.
            let is_said = old.ty.trim_end_matches(" list") == before.ty.to_string()
                && new.ty.trim_end_matches(" list") == after.ty.to_string();
            if before.ty != after.ty && !is_said {
                let is_wider = admits_all_of(&after.ty.to_string(), &before.ty.to_string());
                add(
                    format!("the XSD's type was {}, is {}", before.ty, after.ty),
                    !is_wider,
                );
            }
            if before.max != after.max && old.max == new.max {
                add(
                    format!(
                        "at most {} in the XSD, was {}",
                        bound(after.max),
                        bound(before.max)
                    ),
                    after.max < before.max,
                );
            }
            if before.min != after.min && before.min.max(after.min) > 1 {
                add(
                    format!("at least {} in the XSD, was {}", after.min, before.min),
                    after.min > before.min,
                );
            }
            if before.facets != after.facets {
                add(
                    format!(
                        "the XSD's facets are {}, were {}",
                        after.facets, before.facets
                    ),
                    after.facets.narrow(&before.facets),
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

/// Whether every value of the type called `old` is also a value of the type called `new`.
fn admits_all_of(new: &str, old: &str) -> bool {
    matches!(
        (new, old),
        ("text", _) | ("float", "integer" | "unsigned") | ("integer", "unsigned")
    )
}
