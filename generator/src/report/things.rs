//! What a model is at one release, in the terms that a diff compares.

use std::collections::{BTreeMap, BTreeSet};

use crate::api::{Api, Claim, Class, Field, Member, Source, Type, View};
use crate::model::{Release, ReleaseSet};

/// A type, or one of its fields, members or literals, in one release.
#[derive(Default)]
pub struct Thing {
    pub kind: &'static str,
    pub is_deprecated: bool,
    pub is_required: bool,
    pub max: u32,
    pub ty: String,
    pub forms: BTreeSet<String>,
    /// A measurement's code and units.
    pub facts: String,
    /// `None` where the XSD does not describe the owner, or lacks this.
    pub xsd: Option<Wire>,
    pub has_xsd_owner: bool,
    /// The keys of the children whose order the XSD fixes.
    pub order: Vec<String>,
}

#[derive(PartialEq)]
pub struct Wire {
    pub is_required: bool,
    pub ty: Type,
    pub form: String,
}

/// By owner and member; a type itself has no member.
pub type Things = BTreeMap<(String, String), Thing>;

fn wire(claims: &[Claim], release: ReleaseSet) -> Option<Wire> {
    let claim = claims
        .iter()
        .find(|claim| claim.source == Source::Xsd && claim.releases.meets(release))?;
    Some(Wire {
        is_required: claim.min > 0 && !claim.is_neutral,
        ty: claim.ty.clone(),
        form: claim.form.to_string(),
    })
}

fn field(field: &Field, release: ReleaseSet) -> Thing {
    let routes = || {
        field
            .routes
            .iter()
            .filter(|route| route.releases.meets(release))
    };
    Thing {
        kind: "field",
        is_deprecated: field.deprecated.meets(release),
        is_required: field.required.meets(release),
        max: routes().map(|route| route.max).max().unwrap_or(1),
        ty: format!(
            "{}{}",
            field.ty,
            if field.list.is_some() { " list" } else { "" }
        ),
        forms: routes().map(|route| route.form.to_string()).collect(),
        xsd: wire(&field.claims, release),
        ..Thing::default()
    }
}

fn member(kind: &'static str, member: &Member, release: ReleaseSet) -> Thing {
    let facts = [member.stated_code(), member.stated_units()]
        .into_iter()
        .flatten()
        .collect::<Vec<&str>>()
        .join(", ");
    Thing {
        kind,
        facts,
        is_deprecated: member.deprecated.meets(release),
        xsd: wire(&member.claims, release),
        ..Thing::default()
    }
}

fn order(class: &Class, release: ReleaseSet) -> Vec<String> {
    let Some(layout) = class
        .layouts
        .iter()
        .find(|layout| layout.releases.meets(release))
    else {
        return Vec::new();
    };
    let ordered = layout
        .steps
        .iter()
        .filter(|step| step.is_ordered())
        .filter_map(|step| step.field);
    ordered
        .map(|field| class.fields[field].wire_name())
        .collect()
}

/// Everything that the document can reach in the release.
pub fn things(api: &Api, release: Release) -> Things {
    let release = api.timeline.only(release);
    let mut things = Things::new();
    let mut open = vec![&api.root];
    let mut seen: BTreeSet<&String> = BTreeSet::new();
    while let Some(name) = open.pop() {
        if !seen.insert(name) {
            continue;
        }
        let is_xsds =
            |view: &View| view.source == Some(Source::Xsd) && view.releases.meets(release);
        let has_xsd_owner = views(api, name).iter().any(is_xsds);
        let mut add = |member: String, thing: Thing| {
            things.insert(
                (name.clone(), member),
                Thing {
                    has_xsd_owner,
                    ..thing
                },
            );
        };
        let class = api.classes.get(name);
        let order = class.map(|class| order(class, release)).unwrap_or_default();
        add(
            String::new(),
            Thing {
                kind: "type",
                order,
                ..Thing::default()
            },
        );
        let fields = class.iter().flat_map(|class| &class.fields);
        for own in fields.filter(|field| field.releases().meets(release)) {
            add(own.wire_name(), field(own, release));
            open.extend(own.ty.name());
        }
        let (kind, members) = members(api, name);
        for own in members
            .iter()
            .filter(|member| member.releases.meets(release))
        {
            add(own.text.clone(), member(kind, own, release));
            open.extend(own.ty.name());
        }
    }
    things
}

fn views<'a>(api: &'a Api, name: &str) -> &'a [View] {
    match (
        api.classes.get(name),
        api.groups.get(name),
        api.enumerations.get(name),
    ) {
        (Some(class), ..) => &class.views,
        (_, Some(group), _) => &group.views,
        (.., Some(enumeration)) => &enumeration.views,
        _ => &[],
    }
}

/// The members or literals of a type, and what a report calls them.
fn members<'a>(api: &'a Api, name: &str) -> (&'static str, &'a [Member]) {
    let is_streamed = api
        .stream
        .as_ref()
        .is_some_and(|stream| stream.group == name);
    match (api.groups.get(name), api.enumerations.get(name)) {
        (Some(group), _) if group.scope.is_some() => ("measurement", &group.members),
        (Some(group), _) if is_streamed => ("asset type", &group.members),
        (Some(group), _) => ("member", &group.members),
        (None, Some(enumeration)) => ("literal", &enumeration.literals),
        (None, None) => ("literal", &[]),
    }
}
