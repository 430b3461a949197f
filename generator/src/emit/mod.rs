//! From the reconciled model to Rust. Nothing here knows a class of the standard by name.

mod catalog;
mod checks;
mod enums;
mod grammar;
mod helpers;
mod names;
mod packaging;
mod pages;
mod release_sets;
mod structs;
mod tables;

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

pub use helpers::Templates;
pub use names::check_crate_name;
pub use packaging::{Package, module, package};
pub use pages::pages;

use crate::api::Api;
use crate::error::{Error, Result};
use crate::model::{Model, ReleaseSet};

struct Module {
    name: String,
    text: String,
    /// Users may name it in a path.
    is_public: bool,
    /// The root takes in all of its items: publicly, or for the other modules alone.
    reexport: Option<&'static str>,
}

struct Emitter<'a> {
    api: &'a Api,
    grammar: grammar::Grammar<'a>,
    has_serde: bool,
    /// The sets of releases that have been named so far.
    sets: RefCell<BTreeSet<ReleaseSet>>,
}

/// Checks each item with `syn`, and prints them with a blank line between.
fn print(doc: &str, items: Vec<TokenStream>) -> Result<String> {
    let mut text = format!("//! {doc}\n\nuse super::*;\n");
    for item in items.into_iter().filter(|item| !item.is_empty()) {
        let file: syn::File = syn::parse2(item)
            .map_err(|error| Error::input(doc, format!("the model leads to code that is not Rust: {error}")))?;
        text.extend(["\n", &prettyplease::unparse(&file)]);
    }
    Ok(text)
}

fn doc(text: &str) -> TokenStream {
    let line = format!(" {}", text.split_whitespace().collect::<Vec<&str>>().join(" "));
    quote!(#[doc = #line])
}

fn number(value: impl TryInto<u64>) -> proc_macro2::Literal {
    proc_macro2::Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

fn count(value: u32) -> TokenStream {
    let literal = number(value);
    if value == crate::model::MANY { quote!(rt::MANY) } else { quote!(#literal) }
}

/// `.setter(argument)` if there is an argument.
fn set(setter: &str, argument: Option<TokenStream>) -> TokenStream {
    let setter = names::ident(setter);
    argument.map(|argument| quote!(.#setter(#argument))).unwrap_or_default()
}

fn flag(setter: &str, is_set: bool) -> TokenStream {
    set(setter, is_set.then(TokenStream::new))
}

fn list(items: impl IntoIterator<Item = impl quote::ToTokens>) -> TokenStream {
    let items = items.into_iter();
    quote!(&[#(#items),*])
}

fn modules(
    api: &Api,
    model: &Model,
    templates: &Templates,
    has_serde: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<Module>> {
    let emitter =
        Emitter { api, grammar: grammar::Grammar::new(model, &api.timeline), has_serde, sets: RefCell::default() };
    let mut modules = vec![
        Module {
            name: "measurements".to_owned(),
            text: print("The measurement table.", emitter.measurements())?,
            is_public: true,
            reexport: None,
        },
        Module {
            name: "rules".to_owned(),
            text: print("The rule table.", emitter.rules())?,
            is_public: true,
            reexport: None,
        },
        Module {
            name: "units".to_owned(),
            text: print("The sizes of units, and conversion between them.", emitter.units())?,
            is_public: true,
            reexport: None,
        },
    ];
    modules.extend(templates.place(api, notes));
    for (package, doc) in &api.packages {
        let classes =
            api.classes.values().filter(|class| class.package == *package).flat_map(|class| emitter.class(class));
        let groups =
            api.groups.values().filter(|group| group.package == *package).flat_map(|group| emitter.group(group));
        let enumerations = api
            .enumerations
            .values()
            .filter(|enumeration| enumeration.package == *package)
            .flat_map(|enumeration| emitter.enumeration(enumeration));
        let name = names::module(package, |name| modules.iter().any(|module| module.name == name));
        modules.push(Module {
            name,
            text: print(doc, classes.chain(groups).chain(enumerations).collect())?,
            is_public: true,
            reexport: Some("pub use"),
        });
    }
    let grammar = print("What each release's XSD says, for the profile `xsd`.", emitter.grammar())?;
    modules.push(Module { name: "grammar".to_owned(), text: grammar, is_public: false, reexport: None });
    // Last, since it defines the sets of releases that the others have used.
    let schema = print("The releases, and the entry to the tables.", emitter.schema())?;
    modules.push(Module { name: "schema".to_owned(), text: schema, is_public: false, reexport: Some("pub use") });
    modules.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(modules)
}
