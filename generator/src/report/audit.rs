//! Where the sources disagree with each other.

use std::collections::BTreeMap;

use super::bound;
use crate::api::{Api, Claim, Erratum, Scalar, Source, Type, View};
use crate::model::{Release, ReleaseSet};

struct Disagreement {
    /// As an erratum's subjects have it.
    key: String,
    subject: String,
    statement: String,
    /// The names involved, if it is about spelling.
    spellings: Vec<String>,
}

struct Auditor<'a> {
    api: &'a Api,
    /// The releases up to the SysML model's own. It cannot be blamed for lacking what came later.
    modelled: ReleaseSet,
    found: Vec<Disagreement>,
}

/// `api` is the model before the overlay's patches, and `patched` after them.
pub fn audit(api: &Api, patched: &Api, sysml: Option<Release>) -> String {
    let errata: &[Erratum] = &patched.errata;
    let later = sysml.map_or(0, |release| api.timeline.since(Some(release)) & !api.timeline.only(release));
    let mut auditor = Auditor { api, modelled: api.timeline.all() & !later, found: Vec::new() };
    // A class that the overlay does away with is reported once, where it is used.
    for (name, class) in api.classes.iter().filter(|(name, _)| patched.classes.contains_key(*name)) {
        class
            .fields
            .iter()
            .for_each(|field| auditor.part(name, &field.key, &field.wire_name(), &class.views, &field.claims));
    }
    let groups = api.groups.iter().map(|(name, group)| (name, &group.views, &group.members));
    for (name, views, members) in groups
        .chain(api.enumerations.iter().map(|(name, enumeration)| (name, &enumeration.views, &enumeration.literals)))
    {
        members.iter().for_each(|member| auditor.part(name, &member.text, &member.text, views, &member.claims));
    }
    let (mut open, mut settled): (Vec<String>, BTreeMap<usize, Vec<String>>) = Default::default();
    for found in &auditor.found {
        let line = format!("  {}: {}\n", found.subject, found.statement);
        let is_about = |subjects: &[String]| {
            errata.iter().rposition(|erratum| erratum.subjects.iter().any(|subject| subjects.contains(subject)))
        };
        match is_about(&found.spellings).or_else(|| is_about(std::slice::from_ref(&found.key))) {
            Some(erratum) => settled.entry(erratum).or_default().push(line),
            None => open.push(line),
        }
    }
    let settled: String = settled
        .iter()
        .map(|(erratum, lines)| format!("\n{}    -> {}\n", lines.concat(), errata[*erratum].reason))
        .collect();
    let section = |title: &str, body: String| if body.is_empty() { body } else { format!("{title}\n{body}\n") };
    let summary = format!(
        "Disagreements: {}. Settled by the overlay: {}. Open: {}.\n",
        auditor.found.len(),
        auditor.found.len() - open.len(),
        open.len()
    );
    section("Open\n", open.concat()) + &section("Settled", settled) + &summary
}

/// Types that a document cannot tell apart count as one.
fn type_name(ty: &Type) -> String {
    match ty {
        Type::Scalar(Scalar::Unsigned) => Type::Scalar(Scalar::Integer).to_string(),
        _ => ty.to_string(),
    }
}

impl Auditor<'_> {
    fn part(&mut self, owner: &str, key: &str, name: &str, views: &[View], claims: &[Claim]) {
        let timeline = &self.api.timeline;
        let described = |source: Source| {
            views.iter().filter(|view| view.source == Some(source)).fold(0, |all, view| all | view.releases)
        };
        let sysml = claims.iter().find(|claim| claim.source == Source::Sysml);
        let xsds: Vec<&Claim> = claims.iter().filter(|claim| claim.source == Source::Xsd).collect();
        let (in_sysml, in_xsd) =
            (sysml.map_or(0, |claim| claim.releases), xsds.iter().fold(0, |all, claim| all | claim.releases));
        let speaks_of_all = views.iter().any(|view| view.source == Some(Source::Sysml) && !view.is_partial);
        let mut statements: BTreeMap<(String, String), (ReleaseSet, Vec<String>)> = BTreeMap::new();
        let mut note = |releases: ReleaseSet, xsd: String, other: String, spellings: Vec<String>| {
            if releases != 0 {
                statements.entry((xsd, other)).or_insert((0, spellings)).0 |= releases;
            }
        };
        note(described(Source::Xsd) & in_sysml & !in_xsd, "lacks it".to_owned(), "SysML has it".to_owned(), Vec::new());
        let unmodelled = in_xsd & !in_sysml & described(Source::Sysml) & self.modelled;
        note(if speaks_of_all { unmodelled } else { 0 }, "has it".to_owned(), "SysML does not".to_owned(), Vec::new());
        let after_first = !(in_xsd ^ in_xsd.wrapping_sub(1));
        note(
            described(Source::Xsd) & after_first & !in_xsd & !in_sysml,
            "lacks it".to_owned(),
            "an earlier XSD has it".to_owned(),
            Vec::new(),
        );
        // Without SysML, each XSD is held against the newest.
        if let Some((reference, whose)) =
            sysml.map(|claim| (claim, "SysML")).or(xsds.last().map(|claim| (*claim, "the newest XSD")))
        {
            for claim in &xsds {
                let presence =
                    |claim: &Claim| if claim.min > 0 { "requires it" } else { "lets it be absent" }.to_owned();
                let facts = |claim: &Claim| {
                    [
                        format!("types it as {}", type_name(&claim.ty)),
                        format!("allows up to {}", bound(claim.max)),
                        format!("writes it as {}", claim.form),
                        presence(claim),
                    ]
                };
                let is_one_source = reference.source == Source::Xsd && claim.releases & reference.releases != 0;
                let place = if is_one_source { "in another place " } else { "" };
                let compared = if claim.is_neutral || reference.is_neutral { 3 } else { 4 };
                for (index, (own, other)) in facts(claim)
                    .into_iter()
                    .zip(facts(reference))
                    .enumerate()
                    .take(compared)
                    .filter(|(_, (own, other))| own != other)
                {
                    let spellings = if index == 2 && claim.form.name != reference.form.name {
                        vec![claim.form.name.clone(), reference.form.name.clone()]
                    } else {
                        Vec::new()
                    };
                    note(claim.releases, own, format!("{place}{whose} {other}"), spellings);
                }
            }
        }
        self.found.extend(statements.into_iter().map(|((xsd, other), (releases, spellings))| Disagreement {
            key: format!("{owner}.{key}"),
            subject: format!("{owner}.{name}"),
            statement: format!("XSD {} {xsd}; {other}", timeline.describe(releases)),
            spellings,
        }));
    }
}
