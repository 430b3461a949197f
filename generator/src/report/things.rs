//! Describes a model at one release, in the terms that a diff compares.

use std::collections::{BTreeMap, BTreeSet};

use super::facets::Facets;
use crate::ir::{Claim, Class, Field, Ir, Member, Source, SourceView, Type};
use crate::model::{Release, ReleaseSet, Schema};

/// A type, or one of its fields, members or literals, in one release.
#[derive(Default)]
pub struct Thing {
    pub kind: &'static str,
    pub is_deprecated: bool,
    pub is_required: bool,
    /// Whether the thing is an enumeration that takes vendors' values.
    pub is_extensible: bool,
    pub max: u32,
    pub ty: String,
    pub forms: BTreeSet<String>,
    /// A measurement's code and units, as text.
    pub facts: String,
    /// What the XSD says, or `None` if the XSD lacks this member or does not describe its owner.
    pub xsd: Option<Wire>,
    pub has_xsd_owner: bool,
    /// The names of the children whose order the XSD fixes, in that order.
    pub order: Vec<String>,
}

#[derive(PartialEq)]
pub struct Wire {
    pub is_required: bool,
    pub ty: Type,
    pub form: String,
    pub min: u32,
    pub max: u32,
    pub facets: Facets,
}

/// One release, with its XSD if it has one.
#[derive(Clone, Copy)]
struct AtRelease<'a> {
    release: ReleaseSet,
    schema: Option<&'a Schema>,
}

/// The things of a release, keyed by the names of the owner and the member. The member is empty for
/// a type itself.
pub type Things = BTreeMap<(String, String), Thing>;

fn wire(claims: &[Claim], AtRelease { release, schema }: AtRelease<'_>) -> Option<Wire> {
    let claim = claims
        .iter()
        .find(|claim| claim.source == Source::Xsd && claim.releases.meets(release))?;
    Some(Wire {
        is_required: claim.min > 0 && !claim.is_neutral,
        ty: claim.ty.clone(),
        form: claim.form.to_string(),
        min: claim.min,
        max: claim.max,
        facets: schema
            .zip(claim.restriction.as_ref())
            .map(|(schema, name)| Facets::of(schema, name))
            .unwrap_or_default(),
    })
}

fn field(field: &Field, at_release: AtRelease<'_>) -> Thing {
    let release = at_release.release;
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
        max: routes()
            .map(|route| route.max_in(release))
            .max()
            .unwrap_or(1),
        ty: format!(
            "{}{}",
            field.ty,
            if field.list.is_some() { " list" } else { "" }
        ),
        forms: routes().map(|route| route.form.to_string()).collect(),
        xsd: wire(&field.claims, at_release),
        ..Thing::default()
    }
}

fn member(kind: &'static str, member: &Member, at_release: AtRelease<'_>) -> Thing {
    let release = at_release.release;
    let facts = [member.stated_code(), member.stated_units()]
        .into_iter()
        .flatten()
        .collect::<Vec<&str>>()
        .join(", ");
    Thing {
        kind,
        facts,
        is_deprecated: member.deprecated.meets(release),
        xsd: wire(&member.claims, at_release),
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

/// Returns everything that can be reached from the document's root in the release.
pub fn things(ir: &Ir, release: Release, schema: Option<&Schema>) -> Things {
    let release = ir.timeline.only(release);
    let at_release = AtRelease { release, schema };
    let mut things = Things::new();
    let mut open: Vec<&String> = [&ir.root].into_iter().chain(&ir.vocabularies).collect();
    let mut seen: BTreeSet<&String> = BTreeSet::new();
    while let Some(name) = open.pop() {
        if !seen.insert(name) {
            continue;
        }
        let is_xsds =
            |view: &SourceView| view.source == Some(Source::Xsd) && view.releases.meets(release);
        let has_xsd_owner = views(ir, name).iter().any(is_xsds);
        let mut add = |member: String, thing: Thing| {
            things.insert(
                (name.clone(), member),
                Thing {
                    has_xsd_owner,
                    ..thing
                },
            );
        };
        let class = ir.classes.get(name);
        let order = class.map(|class| order(class, release)).unwrap_or_default();
        add(
            String::new(),
            Thing {
                kind: "type",
                order,
                is_extensible: ir
                    .enumerations
                    .get(name)
                    .is_some_and(|enumeration| enumeration.extensible_in.meets(release)),
                ..Thing::default()
            },
        );
        let fields = class.iter().flat_map(|class| &class.fields);
        for current_field in fields.filter(|field| field.releases().meets(release)) {
            add(current_field.wire_name(), field(current_field, at_release));
            open.extend(current_field.ty.name());
        }
        let (kind, members) = members(ir, name);
        for current_member in members
            .iter()
            .filter(|member| member.releases.meets(release))
        {
            add(
                current_member.text.clone(),
                member(kind, current_member, at_release),
            );
            open.extend(current_member.ty.name());
        }
    }
    things
}

fn views<'a>(ir: &'a Ir, name: &str) -> &'a [SourceView] {
    match (
        ir.classes.get(name),
        ir.groups.get(name),
        ir.enumerations.get(name),
    ) {
        (Some(class), ..) => &class.views,
        (_, Some(group), _) => &group.views,
        (.., Some(enumeration)) => &enumeration.views,
        _ => &[],
    }
}

/// Returns the word that a report uses for a type's members, and those members.
fn members<'a>(ir: &'a Ir, name: &str) -> (&'static str, &'a [Member]) {
    let is_streamed = ir
        .root_list
        .as_ref()
        .is_some_and(|root_list| root_list.group == name);
    match (ir.groups.get(name), ir.enumerations.get(name)) {
        (Some(group), _) if group.scope.is_some() => ("measurement", &group.members),
        (Some(group), _) if is_streamed => ("asset type", &group.members),
        (Some(group), _) => ("member", &group.members),
        (None, Some(enumeration)) => ("literal", &enumeration.literals),
        (None, None) => ("literal", &[]),
    }
}
