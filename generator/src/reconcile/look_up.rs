//! Finds the classes and fields that the overlay refers to by name.

use super::lower::shape::key_of;
use crate::ir::{Class, Ir};

/// Returns the classes that `name` stands for: the class of that name, or the members of the group
/// of that name.
pub fn classes_named(ir: &Ir, name: &str) -> Vec<String> {
    match ir.groups.get(name) {
        _ if ir.classes.contains_key(name) => vec![name.to_owned()],
        Some(group) => group
            .members
            .iter()
            .filter_map(|member| Some(ir.class_of(&member.ty)?.label.name.clone()))
            .collect(),
        None => Vec::new(),
    }
}

pub fn type_names(ir: &Ir) -> Vec<String> {
    ir.classes
        .keys()
        .chain(ir.groups.keys())
        .chain(ir.enumerations.keys())
        .cloned()
        .collect()
}

/// Returns the index of the field whose name in XML or in Rust is `name`.
pub fn find_field(class: &Class, name: &str) -> Option<usize> {
    let key = key_of(name);
    class
        .fields
        .iter()
        .position(|field| field.wire_name() == name)
        .or_else(|| {
            class
                .fields
                .iter()
                .position(|field| field.key == key || field.label.name == key)
        })
}
