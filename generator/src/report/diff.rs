//! What differs between two models, each seen at one release.

use std::collections::{BTreeMap, BTreeSet};

use super::bound;
use crate::api::{Api, Claim, Class, Field, Member, Scalar, Source, Type};
use crate::model::{Release, ReleaseSet};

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

/// A type, or one of its fields, members or literals, in one release.
#[derive(Default)]
struct Thing {
    kind: &'static str,
    is_deprecated: bool,
    is_required: bool,
    max: u32,
    ty: String,
    forms: BTreeSet<String>,
    /// A measurement's code and units.
    facts: String,
    /// `None` where the XSD does not describe the owner, or lacks this.
    xsd: Option<Wire>,
    has_xsd_owner: bool,
    /// The keys of the children whose order the XSD fixes.
    order: Vec<String>,
}

#[derive(PartialEq)]
struct Wire {
    is_required: bool,
    ty: Type,
    form: String,
}

/// By owner and member; a type itself has no member.
type Things = BTreeMap<(String, String), Thing>;

fn wire(claims: &[Claim], release: ReleaseSet) -> Option<Wire> {
    let claim = claims.iter().find(|claim| claim.source == Source::Xsd && claim.releases.meets(release))?;
    Some(Wire { is_required: claim.min > 0 && !claim.is_neutral, ty: claim.ty.clone(), form: claim.form.to_string() })
}

fn field(field: &Field, release: ReleaseSet) -> Thing {
    let routes = || field.routes.iter().filter(|route| route.releases.meets(release));
    Thing {
        kind: "field",
        is_deprecated: field.deprecated.meets(release),
        is_required: field.required.meets(release),
        max: routes().map(|route| route.max).max().unwrap_or(1),
        ty: format!("{}{}", field.ty, if field.list.is_some() { " list" } else { "" }),
        forms: routes().map(|route| route.form.to_string()).collect(),
        xsd: wire(&field.claims, release),
        ..Thing::default()
    }
}

fn member(kind: &'static str, member: &Member, release: ReleaseSet) -> Thing {
    let facts = [member.stated_code(), member.stated_units()].into_iter().flatten().collect::<Vec<&str>>().join(", ");
    Thing {
        kind,
        facts,
        is_deprecated: member.deprecated.meets(release),
        xsd: wire(&member.claims, release),
        ..Thing::default()
    }
}

fn order(class: &Class, release: ReleaseSet) -> Vec<String> {
    let Some(layout) = class.layouts.iter().find(|layout| layout.releases.meets(release)) else { return Vec::new() };
    let ordered = layout.steps.iter().filter(|step| step.is_ordered()).filter_map(|step| step.field);
    ordered.map(|field| class.fields[field].wire_name()).collect()
}

fn things(api: &Api, release: Release) -> Things {
    let (release, mut things, mut open) = (api.timeline.only(release), Things::new(), vec![&api.root]);
    let mut seen: BTreeSet<&String> = BTreeSet::new();
    while let Some(name) = open.pop() {
        if !seen.insert(name) {
            continue;
        }
        let (class, group, enumeration) = (api.classes.get(name), api.groups.get(name), api.enumerations.get(name));
        let views = class
            .map(|class| &class.views)
            .or(group.map(|group| &group.views))
            .or(enumeration.map(|enumeration| &enumeration.views));
        let has_xsd_owner =
            views.into_iter().flatten().any(|view| view.source == Some(Source::Xsd) && view.releases.meets(release));
        let mut add =
            |member: String, thing: Thing| things.insert((name.clone(), member), Thing { has_xsd_owner, ..thing });
        add(
            String::new(),
            Thing {
                kind: "type",
                order: class.map(|class| order(class, release)).unwrap_or_default(),
                ..Thing::default()
            },
        );
        for own in class.iter().flat_map(|class| &class.fields).filter(|field| field.releases().meets(release)) {
            add(own.wire_name(), field(own, release));
            open.extend(own.ty.name());
        }
        let is_streamed = api.stream.as_ref().is_some_and(|stream| stream.group == *name);
        let (kind, members) = match (group, enumeration) {
            (Some(group), _) => (
                if group.scope.is_some() {
                    "measurement"
                } else if is_streamed {
                    "asset type"
                } else {
                    "member"
                },
                &group.members[..],
            ),
            (_, enumeration) => ("literal", enumeration.map_or(&[][..], |enumeration| &enumeration.literals)),
        };
        for own in members.iter().filter(|member| member.releases.meets(release)) {
            add(own.text.clone(), member(kind, own, release));
            open.extend(own.ty.name());
        }
    }
    things
}

pub fn changes(old: (&Api, Release), new: (&Api, Release)) -> Vec<Change> {
    let (old, new) = (things(old.0, old.1), things(new.0, new.1));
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
                effects(before, after).into_iter().for_each(|effect| push(Verb::Changed, after, effect));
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
