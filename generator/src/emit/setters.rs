//! Emits a `with_` method for each field of a struct, as a macro call with one line for each
//! method.

use super::rust_types::{field_names, kind_type, unfolded_names, value_type};
use super::tables::block;
use crate::ir::{Class, Ir};

pub fn setters(ir: &Ir, class: &Class) -> String {
    let name = &class.label.name;
    let line = |field: &str, how: &str, ty: &str| {
        let method = field.trim_start_matches("r#");
        format!("with_{method} => {field}.{how}({ty})")
    };
    let mut lines: Vec<String> = Vec::new();
    lines.extend(kind_type(ir, name).map(|kind| line("kind", "set", &kind.to_string())));
    if *name == ir.root {
        lines.push(line("release", "set", "Release"));
    }
    for ((_, ty), ident) in class.unfolded.iter().zip(unfolded_names(class)) {
        lines.push(line(&ident.to_string(), "set", ty));
    }
    for (field, ident) in class.stored_fields().iter().zip(field_names(ir, class)) {
        let how = match (field.is_collection(), field.is_essential) {
            (true, _) => "collect",
            (false, true) => "set",
            (false, false) => "some",
        };
        let value = value_type(&field.ty);
        let ty = if field.is_boxed {
            format!("Box<{value}>")
        } else {
            value.to_string()
        };
        lines.push(line(&ident.to_string(), how, &ty));
    }
    lines.push(line("extras", "set", "Extras"));
    block(&format!("rt::with_methods!({name} {{"), lines, "});\n")
}
