//! Enums that several documents have are one Rust type. Each document has its own table of it.

use super::context::Context;
use crate::api::{Api, Member};
use crate::model::{ReleaseSet, Timeline};

/// The document that another builds on.
#[derive(Clone, Copy)]
pub struct Lender<'a> {
    pub api: &'a Api,
    /// The path to its module from the root of the crate.
    pub module: &'a str,
}

/// The literals take the order of the Rust type, and are legal wherever either document has them.
pub fn borrow(api: &mut Api, lender: Lender<'_>, context: Context<'_>) {
    for name in &context.overlay.document.borrowed {
        let Some((own, lent)) = api
            .enumerations
            .get_mut(name)
            .zip(lender.api.enumerations.get(name))
        else {
            continue;
        };
        let mut unmatched = std::mem::take(&mut own.literals);
        for literal in &lent.literals {
            let mut same = unmatched
                .extract_if(.., |other| other.text == literal.text)
                .next()
                .unwrap_or_else(|| Member::new(&literal.text, literal.ty.clone()));
            same.releases |= translated(literal.releases, &lender.api.timeline, context.timeline);
            same.label.clone_from(&literal.label);
            own.literals.push(same);
        }
        for literal in &unmatched {
            api.gaps.push(format!(
                "{name}.{} is not in the enum that is borrowed, and reads as an extension",
                literal.text
            ));
        }
        own.literals.append(&mut unmatched);
        own.is_extensible = lent.is_extensible;
        own.is_open = lent.is_open;
        own.lender = Some(
            lent.lender
                .clone()
                .unwrap_or_else(|| lender.module.to_owned()),
        );
    }
}

fn translated(set: ReleaseSet, from: &Timeline, to: &Timeline) -> ReleaseSet {
    let releases = from
        .releases()
        .iter()
        .filter(|release| from.only(**release).meets(set));
    releases.map(|release| to.only(*release)).collect()
}
