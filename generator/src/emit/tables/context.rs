//! The inputs that all tables are emitted from, and the names by which one table refers to another.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::xsd_types::XsdTypes;
use crate::emit::names;
use crate::emit::rust_types::field_names;
use crate::ir::{Class, Ir, Type};
use crate::model::{Model, ReleaseSet};

pub struct Tables<'a> {
    pub ir: &'a Ir,
    pub model: &'a Model,
    pub has_serde: bool,
    pub xsd_types: XsdTypes<'a>,
    /// Each namespace prefix, with the name of its constant. The last entry has the empty prefix,
    /// and stands for no namespace.
    pub namespace_names: Vec<(&'a str, String)>,
    /// The sets of releases that have been referred to so far. Each will get a constant.
    pub sets: RefCell<BTreeSet<ReleaseSet>>,
}

impl<'a> Tables<'a> {
    pub fn new(ir: &'a Ir, model: &'a Model, has_serde: bool) -> Self {
        const NO_NAMESPACE: &str = "NO_NAMESPACE";
        let prefixes = ir.prefixes.keys().map(String::as_str);
        let wanted = prefixes
            .clone()
            .map(|prefix| names::table(prefix, "NAMESPACE"));
        let mut namespace_names: Vec<(&str, String)> = prefixes
            .zip(names::distinct(wanted, &[NO_NAMESPACE], "_"))
            .collect();
        namespace_names.push(("", NO_NAMESPACE.to_owned()));
        Self {
            ir,
            model,
            has_serde,
            xsd_types: XsdTypes::new(model),
            namespace_names,
            sets: RefCell::default(),
        }
    }

    /// Returns the constant for the namespace of a name's prefix, or `None` if it has no prefix.
    pub fn namespace(&self, name: &str) -> Option<&str> {
        let (prefix, _) = name.split_once(':')?;
        let known = self
            .namespace_names
            .iter()
            .find(|(known_prefix, _)| *known_prefix == prefix);
        known
            .or(self.namespace_names.last())
            .map(|(_, constant)| constant.as_str())
    }

    /// Returns the path of a field's constant, in a form that any table can use.
    pub fn field_path(&self, class: &Class, field: usize) -> String {
        format!(
            "{}::{}",
            names::field_module(&class.label.name),
            field_names(self.ir, class)[field]
        )
    }

    /// Returns the reference to an XSD simple type whose facets apply to a value.
    pub fn restriction(&self, name: Option<&String>) -> Option<String> {
        Some(self.xsd_types.simple(name?, "rt::xsd::"))
    }
}

pub fn runtime_type(ty: &Type) -> String {
    match ty {
        Type::Scalar(scalar) => format!("Type::{scalar:?}"),
        Type::Enumeration(name) => format!("Type::Literal(&{})", names::table(name, "ENUM")),
        Type::Class(name) => format!("Type::Class(&{})", names::table(name, "CLASS")),
        Type::Group(name) => format!("Type::Group(&{})", names::table(name, "GROUP")),
    }
}
