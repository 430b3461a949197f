//! Finds what the overlay means by a name.

use super::shape::key_of;
use crate::api::{Api, Class};

/// The classes that the overlay means by `name`: that class, or the members of that group.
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

/// The field that the overlay means by `name`: its name in XML, or in Rust.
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
