//! Emits a struct for each class, with its constructor.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::{Emitter, doc};
use super::names::ident;
use super::rust_types::{field_names, field_type, kind_type, unfolded_names, value_type};
use crate::ir::{Class, Field, Scalar, Type};
use crate::model::ReleaseSet;

/// The number of arguments above which Clippy warns about a function.
const MANY_ARGUMENTS: usize = 7;

impl Emitter<'_> {
    fn is_root(&self, class: &Class) -> bool {
        class.label.name == self.ir.root
    }

    /// Whether the field is an argument of the constructor.
    fn is_argument(&self, class: &Class, field: &Field) -> bool {
        let is_required_list = field.is_collection()
            && field.presence.is_none()
            && class.releases.is_within(field.required);
        field.is_essential || (is_required_list && !self.is_root(class))
    }

    pub fn derives_default(&self, class: &Class) -> bool {
        kind_type(self.ir, &class.label.name).is_none()
            && !self.is_root(class)
            && class.unfolded.is_empty()
            && !class
                .stored_fields()
                .iter()
                .any(|field| self.is_argument(class, field))
    }

    pub fn class(&self, class: &Class) -> Vec<TokenStream> {
        let name = ident(&class.label.name);
        let constructor = self.constructor(class);
        let look_up = self.measurement_look_up(class);
        let mut items = vec![
            self.definition(class),
            quote!(impl #name { #constructor #look_up }),
        ];
        if self.is_root(class) {
            items.push(quote! {
                impl Default for #name {
                    fn default() -> Self { Self::new() }
                }
            });
        }
        items
    }

    fn definition(&self, class: &Class) -> TokenStream {
        let name = ident(&class.label.name);
        let releases = self.release_note(class.releases, self.ir.timeline.all(), ReleaseSet::NONE);
        let class_doc = doc(&format!("{}{releases}", class.label.doc));
        let default = self.derives_default(class).then(|| quote!(, Default));
        let serde = self.serde(quote!(derive(serde::Serialize, serde::Deserialize)));
        // If a revision adds a field, values that were stored without it must still load.
        let absent_is_empty = self.serde(quote!(serde(default)));
        let member = |(field, name): (&Field, Ident)| {
            let releases = self.release_note(field.releases(), class.releases, field.deprecated);
            let doc = doc(&format!("{}{releases}", field.label.doc));
            let ty = field_type(field);
            let default = field.is_collection().then_some(&absent_is_empty);
            quote!(#doc #default pub #name: #ty,)
        };
        let members = class
            .stored_fields()
            .iter()
            .zip(field_names(self.ir, class))
            .map(member);
        let leading_fields = match kind_type(self.ir, &class.label.name) {
            Some(kind) => quote! {
                /// The kind of measurement, which decides the element's name.
                pub kind: #kind,
            },
            None if self.is_root(class) => quote! {
                /// The release of the standard that the document is written in, and validated
                /// against.
                pub release: Release,
            },
            None => class
                .unfolded
                .iter()
                .zip(unfolded_names(class))
                .map(|((label, ty), name)| {
                    let (doc, ty) = (doc(&label.doc), ident(ty));
                    quote!(#doc pub #name: #ty,)
                })
                .collect(),
        };
        quote! { #class_doc
            #[derive(Debug, Clone, PartialEq #default)]
            #serde
            #[non_exhaustive]
            pub struct #name {
                #leading_fields
                #(#members)*
                /// The attributes and elements that were read, but that no other field can hold.
                #absent_is_empty
                pub extras: Extras,
            }
        }
    }

    fn constructor(&self, class: &Class) -> TokenStream {
        let creates = format!("Creates a new `{}`", class.label.name);
        if self.derives_default(class) {
            let doc = doc(&format!("{creates} with no field set."));
            return quote! {
                #doc
                pub fn new() -> Self { Self::default() }
            };
        }
        let leading_fields = match kind_type(self.ir, &class.label.name) {
            Some(_) => quote!(kind,),
            None if self.is_root(class) => quote!(release: LATEST_RELEASE,),
            None => unfolded_names(class)
                .iter()
                .map(|name| quote!(#name,))
                .collect(),
        };
        let value = |(field, name): (&Field, Ident)| match self.is_argument(class, field) {
            true if is_converted(field) => quote!(#name: #name.into()),
            true => quote!(#name),
            false if field.is_collection() => quote!(#name: Vec::new()),
            false => quote!(#name: None),
        };
        let values = class
            .stored_fields()
            .iter()
            .zip(field_names(self.ir, class))
            .map(value);
        let arguments = self.arguments(class);
        let allow = (arguments.len() > MANY_ARGUMENTS)
            .then(|| quote!(#[allow(clippy::too_many_arguments)]));
        // If some fields are derived from others, the helper template has the public constructor.
        let head = if class.unfolded.is_empty() {
            quote!(pub fn new)
        } else {
            quote!(pub(super) fn from_fields)
        };
        let doc = doc(&format!("{creates} with its required fields."));
        quote! {
            #doc
        #allow #head(#(#arguments),*) -> Self {
                        Self { #leading_fields #(#values,)* extras: Extras::default() }
                    }
                }
    }

    /// Returns the constructor's arguments. They are in alphabetical order, so that reordering a
    /// source cannot break callers.
    pub fn arguments(&self, class: &Class) -> Vec<TokenStream> {
        let mut fields: Vec<(&Field, Ident)> = class
            .stored_fields()
            .iter()
            .zip(field_names(self.ir, class))
            .collect();
        fields.retain(|(field, _)| self.is_argument(class, field));
        fields.sort_by_key(|(field, _)| &field.label.name);
        let argument = |(field, name): (&Field, Ident)| {
            let ty = field_type(field);
            if is_converted(field) {
                quote!(#name: impl Into<#ty>)
            } else {
                quote!(#name: #ty)
            }
        };
        let kind = kind_type(self.ir, &class.label.name).map(|kind| quote!(kind: #kind));
        let unfolded = class
            .unfolded
            .iter()
            .zip(unfolded_names(class))
            .map(|((_, ty), name)| {
                let ty = ident(ty);
                quote!(#name: #ty)
            });
        kind.into_iter()
            .chain(unfolded)
            .chain(fields.into_iter().map(argument))
            .collect()
    }

    fn measurement_look_up(&self, class: &Class) -> Option<TokenStream> {
        let look_up = |(field, name): (&Field, Ident)| {
            let kind = kind_type(self.ir, field.ty.name()?)?;
            let ty = value_type(&field.ty);
            Some(quote! {
                /// Finds the first measurement of the kind.
                pub fn measurement(&self, kind: #kind) -> Option<&#ty> {
                    self.#name.iter().find(|measurement| measurement.kind == kind)
                }
                /// Finds the first measurement of the kind, so that it can be changed.
                pub fn measurement_mut(&mut self, kind: #kind) -> Option<&mut #ty> {
                    self.#name.iter_mut().find(|measurement| measurement.kind == kind)
                }
            })
        };
        class
            .stored_fields()
            .iter()
            .zip(field_names(self.ir, class))
            .find_map(look_up)
    }
}

/// Whether the constructor takes the field as `impl Into<T>`.
fn is_converted(field: &Field) -> bool {
    !field.is_collection()
        && matches!(
            field.ty,
            Type::Scalar(Scalar::Text | Scalar::Markup | Scalar::Indices)
        )
}
