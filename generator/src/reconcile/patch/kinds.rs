//! Finishes the structs that serve several elements, whose names say what kind of thing each is.

use crate::error::Result;
use crate::ir::{Ir, Label};
use crate::reconcile::context::Context;
use crate::reconcile::look_up::{find_field, type_names};

/// Marks the fields that a helper template replaces as folded, and moves them to the end of their
/// class.
pub fn fold(ir: &mut Ir, context: Context<'_>) -> Result<()> {
    for kinds in &context.overlay.kinds {
        let Some(class) = ir.classes.get_mut(&kinds.name) else {
            context.unmatched(&kinds.origin, &kinds.name, type_names(ir))?;
            continue;
        };
        for name in &kinds.folded {
            match find_field(class, name) {
                Some(index) => {
                    let mut field = class.fields.remove(index);
                    field.is_folded = true;
                    class.fields.push(field);
                }
                None => context.unmatched(
                    &kinds.origin,
                    &format!("{}.{name}", kinds.name),
                    Vec::new(),
                )?,
            }
        }
        let unfolded = |(name, ty): (&String, &String)| {
            (
                Label {
                    name: name.clone(),
                    ..Label::default()
                },
                ty.clone(),
            )
        };
        class.unfolded = kinds.unfolded.iter().map(unfolded).collect();
        class.helper.clone_from(&kinds.helper);
    }
    Ok(())
}
