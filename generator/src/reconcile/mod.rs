//! Reconciles the facts of the sources and the overlay into one [`Ir`] for all releases.
//!
//! The folders are the passes, in the order in which they run:
//!
//! 1. `lower` puts each source into the same terms, as *shapes*.
//! 2. `unify` merges the shapes that appear at the same position in a document, whatever their
//!    sources call them.
//! 3. `patch` applies the overlay's corrections.
//! 4. `derive` works out what follows from the result.

mod context;
mod derive;
mod look_up;
mod lower;
mod patch;
mod type_table;
mod unify;

use std::collections::BTreeSet;

use self::context::Context;
use self::derive::document::{describe_document, find_bare, find_nested, find_root_list};
use self::derive::{checks, docs, inspection, layouts, packages, presence, units};
use self::lower::shape::Shapes;
use self::lower::{from_sysml, from_xsd};
pub use self::patch::base_enums::BaseDocument;
use self::patch::{additions, base_enums, kinds, patches};
use self::type_table::Facts;
use self::unify::assemble;
use self::unify::unifier::Unifier;
use crate::error::{Error, Result};
use crate::ir::Ir;
use crate::model::{Model, Release, Schema, Timeline};
use crate::overlay::Overlay;

/// Reconciles a model with its overlay. `reserved` are the names that no generated type may have.
pub fn reconcile(
    model: &Model,
    overlay: &Overlay,
    reserved: &BTreeSet<String>,
    base: Option<BaseDocument<'_>>,
) -> Result<Ir> {
    run(model, overlay, reserved, |ir, context, facts| {
        additions::apply(ir, model, reserved);
        patches::apply(ir, context)?;
        packages::prune(ir);
        if let Some(base) = base {
            base_enums::reuse(ir, base, context);
        }
        if let Some(facts) = facts {
            facts.add_table(ir);
        }
        kinds::fold(ir, context)?;
        presence::derive(ir)?;
        ir.root_list = find_root_list(ir, context.overlay);
        ir.nested = find_nested(ir, context.overlay);
        ir.bare = find_bare(ir, context.overlay)?;
        layouts::arrange(ir);
        checks::compile(ir, context)?;
        inspection::resolve(ir, model, base.map(|base| base.ir), context)?;
        units::compile(ir, context)?;
        packages::assign(ir, context)?;
        docs::document(ir, &model.prose, context)
    })
}

/// Returns the types with what each source claims, before the overlay has corrected anything.
pub fn unpatched(model: &Model, overlay: &Overlay, reserved: &BTreeSet<String>) -> Result<Ir> {
    run(model, overlay, reserved, |_, _, _| Ok(()))
}

fn run(
    model: &Model,
    overlay: &Overlay,
    reserved: &BTreeSet<String>,
    finish: impl FnOnce(&mut Ir, Context<'_>, Option<&Facts<'_>>) -> Result<()>,
) -> Result<Ir> {
    let timeline =
        Timeline::new(model.releases()).map_err(|cause| Error::input("the sources", cause))?;
    let context = Context {
        overlay,
        timeline: &timeline,
        is_complete: overlay.is_covered_by(model) && !model.has_given_sources,
    };
    let mut ir = describe_document(model, context)?;
    let for_other_document =
        (ir.root_element != overlay.document.root).then(|| overlay.without_standard_entries());
    let context = Context {
        overlay: for_other_document.as_ref().unwrap_or(overlay),
        ..context
    };
    let facts = context
        .overlay
        .catalog
        .as_ref()
        .map(|catalog| Facts::new(model, catalog, context));
    let mut shapes = Shapes::default();
    if let Some(facts) = &facts {
        facts.add_shapes(&mut shapes);
    }
    let (unifier, root) = unified(model, shapes, context, for_other_document.is_none());
    let (shapes, sets) = unifier.finish()?;
    assemble::assemble(&mut ir, &shapes, &sets, root, reserved, context)?;
    if let Some(facts) = &facts {
        facts.keep_vocabularies(&mut ir);
    }
    finish(&mut ir, context, facts.as_ref())?;
    Ok(ir)
}

/// Lowers all sources to shapes and unifies them. Also returns the index of one shape of the root.
fn unified<'a>(
    model: &Model,
    mut shapes: Shapes,
    context: Context<'a>,
    is_standard: bool,
) -> (Unifier<'a>, usize) {
    let design = model.design.iter();
    let mut roots: Vec<usize> = design
        .map(|design| from_sysml::add(design, context, &mut shapes))
        .collect();
    let add = |(release, schema): (&Release, &Schema), shapes: &mut Shapes| {
        from_xsd::add(schema, context.timeline.only(*release), context, shapes)
    };

    let merged_until = if is_standard {
        context.overlay.document.merged_until()
    } else {
        None
    };
    let mut schemas = model.schemas.iter().peekable();
    while let Some(schema) =
        schemas.next_if(|(release, _)| roots.is_empty() || Some(**release) <= merged_until)
    {
        roots.push(add(schema, &mut shapes));
    }
    let mut unifier = Unifier::new(shapes, &roots, context);
    for schema in schemas {
        let root = add(schema, &mut unifier.shapes);
        unifier.revise(root, roots[0]);
    }
    (unifier, roots[0])
}
