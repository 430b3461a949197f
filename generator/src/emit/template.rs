//! A template, which is a hand-written file that is copied into a generated crate. It is parsed
//! with `syn`.
//!
//! A helper template lists what it needs from the model, in an attribute that the compiler ignores:
//!
//! ```text
//! #![cfg_attr(false, needs("Life.limit: Option<f64>", "CutterStatus::Broken", "life"))]
//! ```
//!
//! A need names a field with its type, a variant, a type or another helper. A need from the
//! document that this one builds on starts with that document's module, as in `devices::look_up`.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Item, ItemMod, LitBool, LitStr, Token, UseTree, Visibility};

use crate::error::{Error, Result};

/// The start of a template's unit tests, as rustfmt formats it.
const UNIT_TESTS: &str = "\n#[cfg(test)]\nmod tests {";

pub struct Template {
    /// The template's path from the root of the project.
    pub path: String,
    /// The template's text without its unit tests. Those run only where the template is edited.
    pub text: String,
    pub needs: Vec<String>,
    /// Whether the template has public items, which its parent module then re-exports.
    pub has_exports: bool,
    /// The public types that the template declares or re-exports.
    pub exported_types: Vec<String>,
    /// The types that the template imports privately.
    pub imported_types: Vec<String>,
    /// The traits that the template implements, including those inside its macros.
    pub implemented_traits: Vec<String>,
}

/// Returns the needs that an attribute `cfg_attr(false, needs(..))` lists. Any other attribute
/// lists none.
fn needs_in(attribute: &Attribute) -> syn::Result<Vec<String>> {
    if !attribute.path().is_ident("cfg_attr") {
        return Ok(Vec::new());
    }
    attribute.parse_args_with(|input: ParseStream<'_>| {
        if input.parse::<LitBool>().is_err() {
            // The attribute has a real condition, so it is meant for the compiler.
            return input.parse::<TokenStream>().map(|_| Vec::new());
        }
        input.parse::<Token![,]>()?;
        let name: Ident = input.parse()?;
        if name != "needs" {
            return Err(syn::Error::new(name.span(), "expected `needs`"));
        }
        let list;
        syn::parenthesized!(list in input);
        let needs = Punctuated::<LitStr, Token![,]>::parse_terminated(&list)?;
        input.parse::<Option<Token![,]>>()?;
        Ok(needs.iter().map(LitStr::value).collect())
    })
}

/// Returns the capitalised names that a `use` item brings into scope.
fn types_in(tree: &UseTree) -> Vec<String> {
    let name = match tree {
        UseTree::Path(path) => return types_in(&path.tree),
        UseTree::Group(group) => return group.items.iter().flat_map(types_in).collect(),
        UseTree::Glob(_) => return Vec::new(),
        UseTree::Name(name) => name.ident.to_string(),
        UseTree::Rename(rename) => rename.rename.to_string(),
    };
    if name.starts_with(char::is_uppercase) {
        vec![name]
    } else {
        Vec::new()
    }
}

/// Returns an item's visibility and the types that it declares, or `None` if it has no visibility.
fn declaration(item: &Item) -> Option<(&Visibility, Vec<String>)> {
    let named = |name: &Ident| vec![name.to_string()];
    Some(match item {
        Item::Struct(item) => (&item.vis, named(&item.ident)),
        Item::Enum(item) => (&item.vis, named(&item.ident)),
        Item::Trait(item) => (&item.vis, named(&item.ident)),
        Item::Type(item) => (&item.vis, named(&item.ident)),
        Item::Use(item) => (&item.vis, types_in(&item.tree)),
        Item::Fn(item) => (&item.vis, Vec::new()),
        Item::Const(item) => (&item.vis, Vec::new()),
        Item::Static(item) => (&item.vis, Vec::new()),
        _ => return None,
    })
}

/// Returns the `Trait` of each `impl Trait for`. This searches the tokens, because `syn` does not
/// parse the body of a macro.
fn traits_implemented_in(tokens: TokenStream) -> Vec<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut traits: Vec<String> = Vec::new();
    for index in 0..tokens.len() {
        match &tokens[index..] {
            [TokenTree::Group(group), ..] => traits.extend(traits_implemented_in(group.stream())),
            [TokenTree::Ident(name), TokenTree::Ident(next), ..] if next == "for" => {
                traits.push(name.to_string())
            }
            _ => {}
        }
    }
    traits
}

impl Template {
    pub fn parse(path: String, mut text: String) -> Result<Self> {
        let faulty = |error: syn::Error| {
            Error::input(&path, format!("the template cannot be read: {error}"))
        };
        if let Some(start) = text.find(UNIT_TESTS) {
            let tests = text.split_off(start);
            syn::parse_str::<ItemMod>(&tests).map_err(|_| {
                Error::input(
                    &path,
                    "`mod tests` must be one module at the end of the template",
                )
            })?;
        }
        let file = syn::parse_file(&text).map_err(faulty)?;
        let tokens: TokenStream = syn::parse_str(&text).map_err(faulty)?;
        let mut needs: Vec<String> = Vec::new();
        for attribute in &file.attrs {
            needs.extend(needs_in(attribute).map_err(faulty)?);
        }
        let mut template = Self {
            path,
            text,
            needs,
            has_exports: false,
            exported_types: Vec::new(),
            imported_types: Vec::new(),
            implemented_traits: traits_implemented_in(tokens),
        };
        for item in &file.items {
            if let Some((Visibility::Public(_), types)) = declaration(item) {
                template.has_exports = true;
                template.exported_types.extend(types);
            } else if let Item::Use(import) = item {
                template.imported_types.extend(types_in(&import.tree));
            }
        }
        Ok(template)
    }

    /// The name of the template's module.
    pub fn name(&self) -> &str {
        self.path
            .rsplit('/')
            .next()
            .unwrap_or_default()
            .trim_end_matches(".rs")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Template> {
        Template::parse(
            "templates/assets/helpers/life.rs".to_owned(),
            text.to_owned(),
        )
    }

    #[test]
    fn needs_and_exports_are_found_however_they_are_laid_out() {
        let template = parsed(
            r#"#![cfg_attr(feature = "serde", allow(dead_code))]
            #![cfg_attr(false, needs("A.b: u64",
                "other",))]
            use std::fmt::{self, Display as Shown};
            /* pub struct InComment; */ pub
            struct Life; pub(super) enum Hidden {}"#,
        )
        .unwrap();
        assert_eq!((template.name(), template.has_exports), ("life", true));
        assert_eq!(template.needs, ["A.b: u64", "other"]);
        assert_eq!(
            [template.exported_types, template.imported_types],
            [["Life"], ["Shown"]]
        );
    }

    #[test]
    fn an_implementation_is_found_inside_a_macro_and_not_in_a_comment() {
        let text =
            "// impl Noted for A {}\nmacro_rules! m { ($t:ty) => { impl rt::Hooks for $t {} }; }";
        assert_eq!(parsed(text).unwrap().implemented_traits, ["Hooks"]);
    }

    #[test]
    fn unit_tests_are_left_out_and_must_come_last() {
        let text = format!("struct Life;\n{UNIT_TESTS}}}\n");
        assert_eq!(parsed(&text).unwrap().text, "struct Life;\n");
        assert!(parsed(&(text + "struct Later;")).is_err());
    }

    #[test]
    fn a_faulty_template_is_an_error_that_names_it() {
        for text in ["pub struct", r#"#![cfg_attr(false, neds("A"))]"#] {
            assert!(
                parsed(text)
                    .err()
                    .unwrap()
                    .to_string()
                    .starts_with("templates/assets/helpers/life.rs")
            );
        }
    }
}
