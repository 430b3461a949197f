//! The names by which tables refer to the XSDs' types.

use std::collections::{BTreeMap, BTreeSet};

use crate::emit::names;
use crate::model::Model;
use crate::model::schema::{ANY_TYPE, PRIMITIVES, Schema};

/// The runtime's name for each of `PRIMITIVES`, in the same order.
const RUNTIME_PRIMITIVES: [&str; PRIMITIVES.len()] = [
    "String",
    "NormalizedString",
    "Token",
    "NameToken",
    "Name",
    "LocalName",
    "Id",
    "Boolean",
    "Decimal",
    "Integer",
    "Float",
    "DateTime",
    "Date",
    "Time",
    "AnyUri",
];

/// Whether an XSD type is simple or complex. The same name may be simple in one release and complex
/// in another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variety {
    Simple,
    Complex,
}

/// The name of the table of each XSD type. A type that is a plain alias has no table.
pub struct XsdTypes<'a>(BTreeMap<(Variety, &'a str), String>);

impl<'a> XsdTypes<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut tables: BTreeMap<(Variety, &str), String> = BTreeMap::new();
        let mut taken: BTreeSet<String> = BTreeSet::new();
        for schema in model.schemas.values() {
            let simple = schema
                .simple
                .keys()
                .filter(|name| schema.resolve_alias(name) == **name);
            let simple = simple.map(|name| (Variety::Simple, name.as_str()));
            let complex = schema
                .complex
                .keys()
                .map(|name| (Variety::Complex, name.as_str()));
            for (variety, name) in simple.chain(complex) {
                let choose = || names::unused(&names::table(name, "XSD"), "_", &mut taken);
                tables.entry((variety, name)).or_insert_with(choose);
            }
        }
        Self(tables)
    }

    /// Iterates over each type's variety, its name and the name of its table.
    pub fn iter(&self) -> impl Iterator<Item = (Variety, &str, &str)> {
        self.0
            .iter()
            .map(|((variety, name), table)| (*variety, *name, table.as_str()))
    }

    pub fn complex_table(&self, schema: &Schema, name: &str) -> Option<String> {
        let table = self.0.get(&(Variety::Complex, name))?;
        schema.complex.contains_key(name).then(|| table.clone())
    }

    /// Returns the code that refers to a simple type. `module` is the path to the runtime's module
    /// `xsd` from where the code will be.
    pub fn simple(&self, name: &str, module: &str) -> String {
        if let Some(table) = self.0.get(&(Variety::Simple, name)) {
            return format!("{module}Type::Simple(&{table})");
        }
        let index = PRIMITIVES.iter().position(|primitive| *primitive == name);
        let primitive = RUNTIME_PRIMITIVES[index.unwrap_or(0)];
        format!("{module}Type::Builtin({module}Primitive::{primitive})")
    }

    pub fn of_text(&self, schema: &Schema, name: &str) -> String {
        self.simple(&schema.resolve_alias(name), "")
    }

    pub fn of_element(&self, schema: &Schema, name: &str) -> String {
        match self.complex_table(schema, name) {
            _ if name == ANY_TYPE => "Type::Any".to_owned(),
            Some(table) => format!("Type::Complex(&{table})"),
            None => self.of_text(schema, name),
        }
    }
}
