//! Finds the classes and fields that the overlay refers to by name.

use super::shape::key_of;
use crate::api::{Api, Class};

/// Returns the classes that `name` stands for: the class of that name, or the members of the group
/// of that name.
pub fn classes_named(api: &Api, name: &str) -> Vec<String> {
    match api.groups.get(name) {
        _ if api.classes.contains_key(name) => vec![name.to_owned()],
        Some(group) => group
            .members
            .iter()
            .filter_map(|member| Some(api.class_of(&member.ty)?.label.name.clone()))
            .collect(),
        None => Vec::new(),
    }
}

pub fn type_names(api: &Api) -> Vec<String> {
    api.classes
        .keys()
        .chain(api.groups.keys())
        .chain(api.enumerations.keys())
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
