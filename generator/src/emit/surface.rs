//! The public API of a generated crate, as far as the model decides it. It is used to find changes
//! that would break callers.

use std::collections::BTreeMap;
use std::fmt;

use proc_macro2::TokenStream;

use super::emitter::Emitter;
use super::helpers::Templates;
use super::names;
use super::rust_types::{
    converts_from, field_names, field_type, kind_type, literal_names, member_names, unfolded_names,
    value_type,
};
use crate::ir::{Class, Enumeration, Group, Ir};

/// One item that a caller can name, such as a struct, a field or a variant.
struct Item {
    /// Everything about the item that a caller can rely on, such as its path and its type.
    declaration: String,
    /// The name that the overlay and the reports use for the item.
    subject: String,
}

/// The public items, by their Rust paths. The structs and enums are `#[non_exhaustive]`, so an
/// added field or variant breaks no caller.
#[derive(Default)]
pub struct Surface(BTreeMap<String, Item>);

/// An item that has changed or has been removed.
pub struct Break {
    pub subject: String,
    pub before: String,
    pub after: Option<String>,
}

/// What follows the name of an enum in the item that says that it implements `Copy`.
const IS_COPY: &str = ": Copy";

impl Break {
    /// Whether an enum is no longer `Copy`, because it has gained a variant with a vendor's text.
    pub fn is_loss_of_copy(&self) -> bool {
        self.before.ends_with(IS_COPY)
    }
}

impl fmt::Display for Break {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.after {
            Some(after) => write!(f, "`{}` becomes `{after}`", self.before),
            None => write!(f, "`{}` is gone", self.before),
        }
    }
}

/// Writes one line for each item.
impl fmt::Display for Surface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .values()
            .try_for_each(|item| writeln!(f, "{}", item.declaration))
    }
}

fn code(tokens: &TokenStream) -> String {
    tokens
        .to_string()
        .replace(" <", "<")
        .replace("< ", "<")
        .replace(" >", ">")
        .replace(" :", ":")
}

impl Surface {
    pub fn of(ir: &Ir, templates: &Templates) -> Self {
        let mut surface = Self::default();
        for class in ir.classes.values() {
            surface.class(ir, class);
        }
        for group in ir.groups.values() {
            surface.group(ir, group);
        }
        for enumeration in ir
            .enumerations
            .values()
            .filter(|enumeration| enumeration.base.is_none())
        {
            surface.enumeration(enumeration);
        }
        for name in &ir.vocabularies {
            surface.add_plain(format!("{name}: VocabularyEnum"), name);
        }
        for helper in templates.place(ir, &mut Vec::new()) {
            surface.add_plain(format!("helper {}", helper.name), &helper.name);
        }
        surface
    }

    /// Returns the items of this API that `later` has changed or removed.
    pub fn breaks(&self, later: &Self) -> Vec<Break> {
        let mut breaks: Vec<Break> = Vec::new();
        for (path, item) in &self.0 {
            let after = later.0.get(path).map(|item| item.declaration.clone());
            if after.as_ref() != Some(&item.declaration) {
                breaks.push(Break {
                    subject: item.subject.clone(),
                    before: item.declaration.clone(),
                    after,
                });
            }
        }
        breaks
    }

    /// Adds an item whose declaration is `path` followed by `rest`.
    fn add(&mut self, path: String, rest: &str, subject: &str) {
        let item = Item {
            declaration: format!("{path}{rest}"),
            subject: subject.to_owned(),
        };
        self.0.insert(path, item);
    }

    fn add_plain(&mut self, path: String, subject: &str) {
        self.add(path, "", subject);
    }

    fn add_type(&mut self, keyword: &str, name: &str, package: &str) {
        let declaration = format!("{keyword} {}::{name}", names::module(package, |_| false));
        self.0.insert(
            name.to_owned(),
            Item {
                declaration,
                subject: name.to_owned(),
            },
        );
    }

    fn class(&mut self, ir: &Ir, class: &Class) {
        let emitter = Emitter {
            ir,
            has_serde: false,
        };
        let name = &class.label.name;
        self.add_type("struct", name, &class.package);
        for ((_, ty), ident) in class.unfolded.iter().zip(unfolded_names(class)) {
            self.add(format!("{name}.{ident}"), &format!(": {ty}"), name);
        }
        for (field, ident) in class.stored_fields().iter().zip(field_names(ir, class)) {
            let ty = format!(": {}", code(&field_type(field)));
            self.add(
                format!("{name}.{ident}"),
                &ty,
                &format!("{name}.{}", field.wire_name()),
            );
        }
        // A caller relies on the order and the types of the arguments. The names are included to
        // show the order.
        let arguments: Vec<String> = emitter.arguments(class).iter().map(code).collect();
        self.add(
            format!("{name}::new"),
            &format!("({})", arguments.join(", ")),
            name,
        );
        if emitter.derives_default(class) {
            self.add_plain(format!("{name}::default()"), name);
        }
        if let Some(kind) = class
            .fields
            .iter()
            .find_map(|field| kind_type(ir, field.ty.name()?))
        {
            self.add(format!("{name}::measurement"), &format!("({kind})"), name);
        }
    }

    fn group(&mut self, ir: &Ir, group: &Group) {
        let group_name = &group.label.name;
        let kind = kind_type(ir, group_name).map(|kind| kind.to_string());
        let name = kind.as_ref().unwrap_or(group_name);
        self.add_type("enum", name, &group.package);
        for (variant, member) in member_names(ir, group).iter().zip(&group.members) {
            let subject = format!("{group_name}.{}", member.text);
            if kind.is_some() {
                self.add_plain(format!("{name}::{variant}"), &subject);
                continue;
            }
            let ty = code(&value_type(&member.ty));
            self.add(format!("{name}::{variant}"), &format!("({ty})"), &subject);
            if converts_from(group, member) {
                self.add_plain(format!("{name}::from({ty})"), &subject);
            }
        }
    }

    fn enumeration(&mut self, enumeration: &Enumeration) {
        let name = &enumeration.label.name;
        self.add_type("enum", name, &enumeration.package);
        for (variant, literal) in literal_names(enumeration).iter().zip(&enumeration.literals) {
            let spelling = format!(" = {:?}", literal.text);
            self.add(
                format!("{name}::{variant}"),
                &spelling,
                &format!("{name}.{}", literal.text),
            );
        }
        let trait_or_variant = if enumeration.is_extensible {
            "::Extension(String)"
        } else {
            IS_COPY
        };
        self.add_plain(format!("{name}{trait_or_variant}"), name);
    }
}
