//! Reuses the enums of the base document, so that an enum that several documents have is one Rust
//! type. Each document still has its own table of the literals.

use crate::ir::{Ir, Member};
use crate::model::{ReleaseSet, Timeline};
use crate::reconcile::context::Context;

/// The document that the one being reconciled builds on.
#[derive(Clone, Copy)]
pub struct BaseDocument<'a> {
    pub ir: &'a Ir,
    /// The path from the crate's root to the base document's module.
    pub module: &'a str,
}

/// Replaces the enums that the overlay lists as `borrowed`. Their literals take the order of the
/// base's Rust type, and are legal in every release in which either document has them.
pub fn reuse(ir: &mut Ir, base: BaseDocument<'_>, context: Context<'_>) {
    for name in &context.overlay.document.borrowed {
        let Some((enumeration, base_enum)) = ir
            .enumerations
            .get_mut(name)
            .zip(base.ir.enumerations.get(name))
        else {
            continue;
        };
        let mut unmatched = std::mem::take(&mut enumeration.literals);
        for literal in &base_enum.literals {
            let mut same = unmatched
                .extract_if(.., |other| other.text == literal.text)
                .next()
                .unwrap_or_else(|| Member::new(&literal.text, literal.ty.clone()));
            same.releases |= translated(literal.releases, &base.ir.timeline, context.timeline);
            same.label.clone_from(&literal.label);
            same.namespace.clone_from(&literal.namespace);
            enumeration.literals.push(same);
        }
        for literal in &unmatched {
            ir.gaps.push(format!(
                "{name}.{} is not in the enum that is borrowed, and reads as an extension",
                literal.text
            ));
        }
        enumeration.literals.append(&mut unmatched);
        enumeration.is_extensible = base_enum.is_extensible;
        enumeration.is_open = base_enum.is_open;
        enumeration.base = Some(
            base_enum
                .base
                .clone()
                .unwrap_or_else(|| base.module.to_owned()),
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
