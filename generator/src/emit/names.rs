//! Turns the model's names into Rust identifiers: it converts their case, and avoids keywords.

use std::collections::BTreeSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use crate::error::{Error, Result};
use crate::ir::{Label, Member};

/// Names that a generated type must not have, because it would shadow a type that the code needs.
pub const RESERVED_TYPES: [&str; 28] = [
    "Self",
    "Option",
    "Some",
    "None",
    "Result",
    "Ok",
    "Err",
    "Vec",
    "String",
    "Box",
    "Default",
    "Clone",
    "Copy",
    "Debug",
    "Eq",
    "PartialEq",
    "Ord",
    "PartialOrd",
    "Hash",
    "From",
    "TryFrom",
    "Into",
    "AsRef",
    "Iterator",
    "IntoIterator",
    "Sized",
    "ToString",
    "Root",
];

/// Names that a package's module must not have, because a crate or a generated module has them.
const RESERVED_MODULES: [&str; 11] = [
    "tables",
    "rt",
    "std",
    "core",
    "serde",
    "lib",
    "main",
    "grammar",
    "schema",
    "mtconnect_runtime",
    "mtconnect_generated",
];

fn is_keyword(name: &str) -> bool {
    name == "gen" || syn::parse_str::<Ident>(name).is_err()
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Splits a name into ASCII words. The symbols in units are spelt out, so `/` becomes `per`.
fn words(name: &str) -> String {
    name.replace('/', " per ")
        .replace("^2", " squared ")
        .replace("^3", " cubed ")
        .replace(|c: char| !c.is_ascii_alphanumeric(), " ")
}

fn lower(name: &str) -> String {
    match words(name).to_snake_case() {
        snake if snake.starts_with(|c: char| c.is_ascii_alphabetic()) => snake,
        snake => format!("field_{snake}").trim_end_matches('_').to_owned(),
    }
}

/// Returns `name` if it is not taken, and otherwise `name` with the first number that makes it
/// unique. The result is added to `taken`.
pub fn unused(name: &str, joint: &str, taken: &mut BTreeSet<String>) -> String {
    let mut candidate = name.to_owned();
    let mut number = 2;
    while !taken.insert(candidate.clone()) {
        candidate = format!("{name}{joint}{number}");
        number += 1;
    }
    candidate
}

pub fn distinct(names: impl Iterator<Item = String>, taken: &[&str], joint: &str) -> Vec<String> {
    let mut taken: BTreeSet<String> = taken.iter().map(|name| (*name).to_owned()).collect();
    names.map(|name| unused(&name, joint, &mut taken)).collect()
}

/// Returns the identifiers for the fields of a struct that also has the fields named in `reserved`.
pub fn fields<'a>(labels: impl Iterator<Item = &'a Label>, reserved: &[&str]) -> Vec<Ident> {
    let escape = |name: String| match name.as_str() {
        "self" | "super" | "crate" => ident(&format!("{name}_")),
        _ if is_keyword(&name) => Ident::new_raw(&name, Span::call_site()),
        _ => ident(&name),
    };
    distinct(labels.map(|label| lower(&label.name)), reserved, "_")
        .into_iter()
        .map(escape)
        .collect()
}

pub fn variant(name: &str) -> Ident {
    match words(name).to_upper_camel_case() {
        name if name.starts_with(|c: char| c.is_ascii_alphabetic()) => ident(&name),
        name => ident(&format!("Value{name}")),
    }
}

/// Returns the identifiers for the variants of an enum that also has the variant named `reserved`.
pub fn variants(members: &[Member], reserved: Option<&str>) -> Vec<Ident> {
    distinct(
        members
            .iter()
            .map(|member| variant(&member.label.name).to_string()),
        &["Self", reserved.unwrap_or_default()],
        "",
    )
    .iter()
    .map(|name| ident(name))
    .collect()
}

/// Returns a constant's identifier for each of the names, avoiding those in `taken`.
pub fn constants<'a>(names: impl Iterator<Item = &'a str>, taken: &[&str]) -> Vec<Ident> {
    let capitals = names.map(|name| lower(name).to_shouty_snake_case());
    distinct(capitals, taken, "_")
        .iter()
        .map(|name| ident(name))
        .collect()
}

/// Returns the name of the `static` or `const` that holds a table of the type `name`.
pub fn table(name: &str, role: &str) -> String {
    format!("{}_{role}", lower(name).to_shouty_snake_case())
}

/// Returns the name of the module that has a constant for each field of a class.
pub fn field_module(class: &str) -> String {
    table(class, "FIELDS").to_lowercase()
}

pub fn method(prefix: &str, name: &str, suffix: &str) -> Ident {
    ident(&format!("{prefix}{}{suffix}", lower(name)))
}

pub fn module(package: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let names = std::iter::successors(Some(lower(package)), |name| Some(format!("{name}_types")));
    names
        .into_iter()
        .find(|name| {
            !is_keyword(name) && !RESERVED_MODULES.contains(&name.as_str()) && !is_taken(name)
        })
        .unwrap_or_default()
}

pub fn check_crate_name(name: &str) -> Result<()> {
    let is_valid = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if is_valid
        && !is_keyword(&name.replace('-', "_"))
        && name.replace('-', "_") != "mtconnect_runtime"
    {
        return Ok(());
    }
    Err(Error::environment(format!(
        "`{name}` cannot be the crate's name: use a letter, then letters, digits, `-` and `_`"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_and_digits_make_identifiers() {
        let names = ["MILLIMETER/SECOND^2", "3D", "+"].map(|name| variant(name).to_string());
        assert_eq!(names, ["MillimeterPerSecondSquared", "Value3d", "Value"]);
        assert_eq!(table("QIFDocument", "CLASS"), "QIF_DOCUMENT_CLASS");
    }

    #[test]
    fn a_taken_name_gets_the_first_free_number() {
        let wanted = ["a", "a_2", "a"].map(str::to_owned);
        assert_eq!(
            distinct(wanted.into_iter(), &["a"], "_"),
            ["a_2", "a_2_2", "a_3"]
        );
    }

    #[test]
    fn a_module_avoids_keywords_and_the_generators_own() {
        let names = ["Match", "Tables", "Life", "Gauge"]
            .map(|package| module(package, |name| name == "life"));
        assert_eq!(
            names,
            ["match_types", "tables_types", "life_types", "gauge"]
        );
    }
}
