//! What every table is written from, and how one refers to what stands in another.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::xsd_types::XsdTypes;
use crate::api::{Api, Class, Type};
use crate::emit::names;
use crate::emit::rust_types::field_names;
use crate::model::{Model, ReleaseSet};

pub struct Tables<'a> {
    pub api: &'a Api,
    pub model: &'a Model,
    pub has_serde: bool,
    pub xsd_types: XsdTypes<'a>,
    /// Each prefix with the name of its constant. The empty one, for no namespace, is last.
    pub namespace_names: Vec<(&'a str, String)>,
    /// The sets of releases that have been named so far.
    pub sets: RefCell<BTreeSet<ReleaseSet>>,
}

impl<'a> Tables<'a> {
    pub fn new(api: &'a Api, model: &'a Model, has_serde: bool) -> Self {
        const NO_NAMESPACE: &str = "NO_NAMESPACE";
        let prefixes = api.prefixes.keys().map(String::as_str);
        let wanted = prefixes
            .clone()
            .map(|prefix| names::table(prefix, "NAMESPACE"));
        let mut namespace_names: Vec<(&str, String)> = prefixes
            .zip(names::distinct(wanted, &[NO_NAMESPACE], "_"))
            .collect();
        namespace_names.push(("", NO_NAMESPACE.to_owned()));
        Self {
            api,
            model,
            has_serde,
            xsd_types: XsdTypes::new(model),
            namespace_names,
            sets: RefCell::default(),
        }
    }

    /// The namespace that a name's prefix stands for, if it has one.
    pub fn namespace(&self, name: &str) -> Option<&str> {
        let (prefix, _) = name.split_once(':')?;
        let known = self.namespace_names.iter().find(|(own, _)| *own == prefix);
        known
            .or(self.namespace_names.last())
            .map(|(_, constant)| constant.as_str())
    }

    /// The constant for a field, as any table can name it.
    pub fn field_path(&self, class: &Class, field: usize) -> String {
        format!(
            "{}::{}",
            names::field_module(&class.label.name),
            field_names(self.api, class)[field]
        )
    }

    /// The XSD type whose facets apply.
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
