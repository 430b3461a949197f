//! One module of the output. All generated code is parsed with `syn` here before it is written.

use proc_macro2::TokenStream;
use quote::quote;

use super::template::Template;
use crate::error::{Error, Result};

pub struct Module {
    pub name: String,
    pub text: String,
    /// The path of the template, if the module is a copy of one.
    pub source: Option<String>,
    /// Whether the module is declared `pub`.
    pub is_public: bool,
    /// Whether the parent module re-exports all of this module's items.
    pub is_reexported: bool,
    /// Whether the module is compiled only with the Cargo feature of the same name.
    pub is_optional: bool,
    pub children: Vec<Module>,
}

pub enum Item {
    Tokens(TokenStream),
    /// Source code that is already formatted, and is written as it is.
    Text(String),
}

impl From<TokenStream> for Item {
    fn from(tokens: TokenStream) -> Self {
        Self::Tokens(tokens)
    }
}

/// Returns the `use` line that lets a module name the crate's other types.
pub fn import() -> TokenStream {
    quote!(
        use super::*;
    )
}

fn not_rust(doc: &str, error: &syn::Error) -> Error {
    Error::input(
        doc,
        format!("the model leads to code that is not Rust: {error}"),
    )
}

impl Module {
    pub fn new(name: &str, text: String) -> Self {
        Self {
            name: name.to_owned(),
            text,
            source: None,
            is_public: false,
            is_reexported: false,
            is_optional: false,
            children: Vec::new(),
        }
    }

    pub fn copy_of(name: &str, template: &Template) -> Self {
        Self {
            source: Some(template.path.clone()),
            ..Self::new(name, template.text.clone())
        }
    }

    /// Creates a module from items, which `prettyplease` formats. A blank line separates the items.
    pub fn from_tokens(name: &str, doc: &str, items: Vec<impl Into<Item>>) -> Result<Self> {
        let mut text = format!("//! {doc}\n");
        for item in items {
            let printed = match item.into() {
                Item::Tokens(tokens) if tokens.is_empty() => continue,
                Item::Tokens(tokens) => {
                    syn::parse2(tokens).map(|file| prettyplease::unparse(&file))
                }
                Item::Text(text) => syn::parse_file(&text).map(|_| text),
            };
            text.extend(["\n", &printed.map_err(|error| not_rust(doc, &error))?]);
        }
        Ok(Self::new(name, text))
    }

    /// Creates a module from items that are already formatted.
    pub fn from_text(name: &str, doc: &str, items: &[String]) -> Result<Self> {
        let text = format!("//! {doc}\n\n{}\n", items.join("\n\n"));
        syn::parse_file(&text).map_err(|error| not_rust(doc, &error))?;
        Ok(Self::new(name, text))
    }

    pub fn public(self) -> Self {
        Self {
            is_public: true,
            ..self
        }
    }

    pub fn reexported(self) -> Self {
        Self {
            is_reexported: true,
            ..self
        }
    }
}
