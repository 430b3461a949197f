//! Finds where the sources disagree with each other.

use std::collections::BTreeMap;

use super::bound;
use crate::ir::{Claim, Erratum, Inspection, Ir, Scalar, Source, SourceView, Type};
use crate::model::{Release, ReleaseSet};

struct Disagreement {
    /// The subject in the form that `Erratum::subjects` uses.
    key: String,
    subject: String,
    statement: String,
    /// The names involved, if the disagreement is about spelling.
    spellings: Vec<String>,
}

struct Auditor<'a> {
    ir: &'a Ir,
    /// The releases up to that of the SysML model. It is no disagreement if the model lacks
    /// something that came later.
    modelled: ReleaseSet,
    found: Vec<Disagreement>,
}

/// Returns the audit report. `ir` is the IR before the overlay's patches, and `patched` is the IR
/// after them.
pub fn audit(ir: &Ir, patched: &Ir, sysml: Option<Release>) -> String {
    let errata: &[Erratum] = &patched.errata;
    let later = sysml.map_or(ReleaseSet::NONE, |release| {
        ir.timeline.since(Some(release)) - ir.timeline.only(release)
    });
    let mut auditor = Auditor {
        ir,
        modelled: ir.timeline.all() - later,
        found: Vec::new(),
    };
    // A class that the overlay removes is reported once, at the field that uses it.
    for (name, class) in ir
        .classes
        .iter()
        .filter(|(name, _)| patched.classes.contains_key(*name))
    {
        for field in &class.fields {
            auditor.part(
                name,
                &field.key,
                &field.wire_name(),
                &class.views,
                &field.claims,
            );
        }
    }
    let groups = ir
        .groups
        .iter()
        .map(|(name, group)| (name, &group.views, &group.members));
    for (name, views, members) in groups.chain(
        ir.enumerations
            .iter()
            .map(|(name, enumeration)| (name, &enumeration.views, &enumeration.literals)),
    ) {
        for member in members.iter() {
            auditor.part(name, &member.text, &member.text, views, &member.claims);
        }
    }
    let mut open: Vec<String> = Vec::new();
    let mut settled: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for found in &auditor.found {
        let line = format!("  {}: {}\n", found.subject, found.statement);
        let is_about = |subjects: &[String]| {
            errata.iter().rposition(|erratum| {
                erratum
                    .subjects
                    .iter()
                    .any(|subject| subjects.contains(subject))
            })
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
    let section = |title: &str, body: String| {
        if body.is_empty() {
            body
        } else {
            format!("{title}\n{body}\n")
        }
    };
    let summary = format!(
        "Disagreements: {}. Settled by the overlay: {}. Open: {}.\n",
        auditor.found.len(),
        auditor.found.len() - open.len(),
        open.len()
    );
    let mut untargeted = String::new();
    if let Some(Inspection::Tree(facts)) = &patched.inspection {
        for attribute in &facts.untargeted {
            untargeted += &format!("  {attribute}: no `[[reference]]` says what it may name\n");
        }
    }
    section("References without a target\n", untargeted)
        + &section("Open\n", open.concat())
        + &section("Settled", settled)
        + &summary
}

/// Returns the name by which types are compared. Types that look the same in a document have the
/// same name.
fn type_name(ty: &Type) -> String {
    match ty {
        Type::Scalar(Scalar::Unsigned) => Type::Scalar(Scalar::Integer).to_string(),
        _ => ty.to_string(),
    }
}

/// What the XSDs of some releases say about a part, and what another source says instead.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contrast {
    xsd: String,
    other: String,
}

/// The releases in which a contrast holds.
struct Extent {
    releases: ReleaseSet,
    /// The names involved, if the contrast is about spelling.
    spellings: Vec<String>,
}

#[derive(Default)]
struct Contrasts(BTreeMap<Contrast, Extent>);

impl Contrasts {
    fn add(&mut self, releases: ReleaseSet, xsd: &str, other: &str, spellings: Vec<String>) {
        if !releases.is_empty() {
            let contrast = Contrast {
                xsd: xsd.to_owned(),
                other: other.to_owned(),
            };
            self.0
                .entry(contrast)
                .or_insert(Extent {
                    releases,
                    spellings,
                })
                .releases |= releases;
        }
    }

    /// Compares an XSD's claim with the `reference`. `whose` names the source of the reference.
    fn compare(&mut self, claim: &Claim, reference: &Claim, whose: &str) {
        let is_one_source =
            reference.source == Source::Xsd && claim.releases.meets(reference.releases);
        let place = if is_one_source {
            "in another place "
        } else {
            ""
        };
        let mut compare = |fact: fn(&Claim) -> String, spellings: Vec<String>| {
            if fact(claim) != fact(reference) {
                let other = format!("{place}{whose} {}", fact(reference));
                self.add(claim.releases, &fact(claim), &other, spellings);
            }
        };
        compare(
            |claim| format!("types it as {}", type_name(&claim.ty)),
            Vec::new(),
        );
        compare(
            |claim| format!("allows up to {}", bound(claim.max)),
            Vec::new(),
        );
        let spellings = if claim.form.name == reference.form.name {
            Vec::new()
        } else {
            vec![claim.form.name.clone(), reference.form.name.clone()]
        };
        compare(|claim| format!("writes it as {}", claim.form), spellings);
        if !claim.is_neutral && !reference.is_neutral {
            compare(presence, Vec::new());
        }
    }
}

fn presence(claim: &Claim) -> String {
    let words = if claim.min > 0 {
        "requires it"
    } else {
        "lets it be absent"
    };
    words.to_owned()
}

impl Auditor<'_> {
    fn part(&mut self, owner: &str, key: &str, name: &str, views: &[SourceView], claims: &[Claim]) {
        if let Some(claim) = claims.iter().find(|claim| claim.is_set_apart) {
            self.found.push(Disagreement {
                key: format!("{owner}.{key}"),
                subject: format!("{owner}.{name}"),
                statement: format!(
                    "no one type can serve {} and its namesake, so it is the field `{key}`",
                    claim.form
                ),
                spellings: Vec::new(),
            });
        }
        let sysml = claims.iter().find(|claim| claim.source == Source::Sysml);
        let xsds: Vec<&Claim> = claims
            .iter()
            .filter(|claim| claim.source == Source::Xsd)
            .collect();
        let mut contrasts = self.absences(views, sysml, &xsds);
        // Without a SysML claim, each XSD is compared with the newest XSD.
        for claim in &xsds {
            match sysml {
                Some(reference) => contrasts.compare(claim, reference, "SysML"),
                None => contrasts.compare(claim, xsds[xsds.len() - 1], "the newest XSD"),
            }
        }
        for (Contrast { xsd, other }, extent) in contrasts.0 {
            let releases = self.ir.timeline.describe(extent.releases);
            self.found.push(Disagreement {
                key: format!("{owner}.{key}"),
                subject: format!("{owner}.{name}"),
                statement: format!("XSD {releases} {xsd}; {other}"),
                spellings: extent.spellings,
            });
        }
    }

    /// Finds the releases in which one source has a part, while another source describes the part's
    /// owner without it.
    fn absences(&self, views: &[SourceView], sysml: Option<&Claim>, xsds: &[&Claim]) -> Contrasts {
        let views_of =
            |source: Source| views.iter().filter(move |view| view.source == Some(source));
        let described =
            |source: Source| -> ReleaseSet { views_of(source).map(|view| view.releases).collect() };
        let in_sysml = sysml.map_or(ReleaseSet::NONE, |claim| claim.releases);
        let in_xsd: ReleaseSet = xsds.iter().map(|claim| claim.releases).collect();
        let lacking = described(Source::Xsd) - in_xsd;

        let mut contrasts = Contrasts::default();
        contrasts.add(lacking & in_sysml, "lacks it", "SysML has it", Vec::new());
        if views_of(Source::Sysml).any(|view| !view.is_partial) {
            let unmodelled = (in_xsd - in_sysml) & described(Source::Sysml) & self.modelled;
            contrasts.add(unmodelled, "has it", "SysML does not", Vec::new());
        }
        let is_after_first =
            |release: &ReleaseSet| !in_xsd.is_empty() && *release > in_xsd.oldest();
        let dropped = (lacking - in_sysml).each().filter(is_after_first).collect();
        contrasts.add(dropped, "lacks it", "an earlier XSD has it", Vec::new());
        contrasts
    }
}
