//! One module of the output. Whatever is generated passes through `syn` here.

use proc_macro2::TokenStream;
use quote::quote;

use super::template::Template;
use crate::error::{Error, Result};

pub struct Module {
    pub name: String,
    pub text: String,
    /// The path of the template that it is a copy of.
    pub source: Option<String>,
    /// Users may name it in a path.
    pub is_public: bool,
    /// Its parent takes in all of its items.
    pub is_reexported: bool,
    /// It is compiled only with the crate's feature of its name.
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

/// What a module needs in order to name the crate's other types.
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

    /// Prints the items with `prettyplease`, with a blank line between.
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

    /// Takes items that are laid out already.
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
