//! A struct for each class, with its constructor.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{self, ident};
use super::{Emitter, doc, number};
use crate::api::{Api, Class, Field, Scalar, Type};
use crate::model::ReleaseSet;

/// Clippy's bound on the arguments of a function.
const MANY_ARGUMENTS: usize = 7;

pub fn value_type(ty: &Type) -> TokenStream {
    let name = ident(match ty {
        Type::Scalar(Scalar::Text) => "String",
        Type::Scalar(Scalar::Boolean) => "bool",
        Type::Scalar(Scalar::Integer) => "i64",
        Type::Scalar(Scalar::Unsigned) => "u64",
        Type::Scalar(Scalar::Float) => "f64",
        Type::Scalar(Scalar::Timestamp) => "Timestamp",
        Type::Scalar(Scalar::Indices) => "Indices",
        Type::Scalar(Scalar::Markup) => "Markup",
        Type::Scalar(Scalar::Element) => "Element",
        Type::Enumeration(name) | Type::Class(name) | Type::Group(name) => name,
    });
    quote!(#name)
}

pub fn field_type(field: &Field) -> TokenStream {
    let value = value_type(&field.ty);
    let value = if field.is_boxed { quote!(Box<#value>) } else { value };
    match (field.is_collection(), field.is_essential) {
        (true, _) => quote!(Vec<#value>),
        (false, true) => value,
        (false, false) => quote!(Option<#value>),
    }
}

/// The enum of kinds, if the class is that of a family of measurements.
pub fn kind_type(api: &Api, name: &str) -> Option<Ident> {
    api.groups.get(name)?.scope.map(|_| ident(&format!("{name}Kind")))
}

pub fn field_names(api: &Api, class: &Class) -> Vec<Ident> {
    let name = &class.label.name;
    let own = [Some("extras"), kind_type(api, name).and(Some("kind")), (*name == api.root).then_some("release")];
    names::fields(class, &own.into_iter().flatten().collect::<Vec<&str>>())
}

impl Emitter<'_> {
    pub fn serde(&self, attribute: TokenStream) -> TokenStream {
        if self.has_serde { quote!(#[cfg_attr(feature = "serde", #attribute)]) } else { TokenStream::new() }
    }

    fn is_argument(&self, class: &Class, field: &Field) -> bool {
        field.is_essential
            || (field.is_collection()
                && field.presence.is_none()
                && class.releases.is_within(field.required)
                && class.label.name != self.api.root)
    }

    pub fn class(&self, class: &Class) -> Vec<TokenStream> {
        let api = self.api;
        let (name, fields, table) =
            (ident(&class.label.name), field_names(api, class), names::table(&class.label.name, "CLASS"));
        let (kind, is_root) = (kind_type(api, &class.label.name), class.label.name == api.root);
        let is_derived = kind.is_none() && !is_root && !class.fields.iter().any(|field| self.is_argument(class, field));
        // A field that a revision adds must not stop stored values from loading.
        let absent_is_empty = self.serde(quote!(serde(default)));
        let members =
            class.fields.iter().zip(&fields).map(|(field, name)| {
                let (doc, ty) = (
                    doc(&(field.label.doc.clone()
                        + &self.release_note(field.releases(), class.releases, field.deprecated))),
                    field_type(field),
                );
                let default = field.is_collection().then_some(&absent_is_empty);
                quote!(#doc #default pub #name: #ty,)
            });
        let own = match &kind {
            Some(kind) => quote!(#[doc = " Which measurement it is."] pub kind: #kind,),
            None if is_root => {
                quote!(#[doc = " The release that it is written in and judged by."] pub release: Release,)
            }
            None => TokenStream::new(),
        };
        let (class_doc, default) = (
            doc(&(class.label.doc.clone() + &self.release_note(class.releases, api.timeline.all(), ReleaseSet::NONE))),
            is_derived.then(|| quote!(, Default)),
        );
        let serde = self.serde(quote!(derive(serde::Serialize, serde::Deserialize)));
        let indices = (0..fields.len()).map(number);
        let role = kind.as_ref().map(|kind| quote!(, kind: #kind)).or(is_root.then(|| quote!(, root: release)));
        let constructor = if is_derived {
            quote!(
                #[doc = " One with nothing set."]
                pub fn new() -> Self {
                    Self::default()
                }
            )
        } else {
            self.constructor(class, &fields, kind.as_ref())
        };
        let look_up = self.measurement_look_up(class, &fields);
        vec![
            quote! {
                #class_doc
                #[derive(Debug, Clone, PartialEq #default)]
                #serde
                #[non_exhaustive]
                pub struct #name {
                    #own
                    #(#members)*
                    /// What it had that no field above can hold.
                    #absent_is_empty
                    pub extras: Extras,
                }
            },
            quote!(impl #name { #constructor #look_up }),
            if is_root { self.root_traits(&name, &fields) } else { TokenStream::new() },
            quote!(rt::record!(#name, #table, [#(#indices #fields),*] #role);),
            self.class_table(class),
        ]
    }

    /// The arguments are in alphabetical order, which no revision of a source can change.
    fn constructor(&self, class: &Class, names: &[Ident], kind: Option<&Ident>) -> TokenStream {
        let (mut arguments, mut values): (Vec<(String, TokenStream)>, Vec<TokenStream>) = Default::default();
        for (field, name) in class.fields.iter().zip(names) {
            let (ty, is_converted) = (
                field_type(field),
                !field.is_collection()
                    && matches!(field.ty, Type::Scalar(Scalar::Text | Scalar::Markup | Scalar::Indices)),
            );
            if self.is_argument(class, field) {
                arguments.push((
                    field.label.name.clone(),
                    if is_converted { quote!(#name: impl Into<#ty>) } else { quote!(#name: #ty) },
                ));
                values.push(if is_converted { quote!(#name: #name.into()) } else { quote!(#name) });
            } else {
                values.push(if field.is_collection() { quote!(#name: Vec::new()) } else { quote!(#name: None) });
            }
        }
        arguments.sort_by(|a, b| a.0.cmp(&b.0));
        let arguments: Vec<TokenStream> = kind
            .map(|kind| quote!(kind: #kind))
            .into_iter()
            .chain(arguments.into_iter().map(|(_, argument)| argument))
            .collect();
        let own = kind
            .map(|_| quote!(kind,))
            .or((class.label.name == self.api.root).then(|| quote!(release: LATEST_RELEASE,)));
        let allow = (arguments.len() > MANY_ARGUMENTS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        quote! {
            /// One with only its required fields set.
            #allow
            pub fn new(#(#arguments),*) -> Self {
                Self { #own #(#values,)* extras: Extras::default() }
            }
        }
    }

    fn measurement_look_up(&self, class: &Class, names: &[Ident]) -> Option<TokenStream> {
        let with_kind =
            |(field, name): (&Field, _)| Some((value_type(&field.ty), name, kind_type(self.api, field.ty.name()?)?));
        let (ty, name, kind) = class.fields.iter().zip(names).find_map(with_kind)?;
        Some(quote! {
            /// The first measurement of that kind.
            pub fn measurement(&self, kind: #kind) -> Option<&#ty> {
                self.#name.iter().find(|measurement| measurement.kind == kind)
            }
        })
    }

    fn root_traits(&self, name: &Ident, fields: &[Ident]) -> TokenStream {
        let (item, items, replace, unknown) = match &self.api.stream {
            Some(stream) => {
                let (item, field) = (ident(&stream.group), &fields[stream.field]);
                (
                    quote!(#item),
                    quote!(&self.#field),
                    quote!(std::mem::replace(&mut self.#field, items)),
                    quote!(#item::Unknown(element)),
                )
            }
            None => (quote!(Element), quote!(&[]), quote!(items), quote!(element)),
        };
        quote! {
            impl Default for #name {
                fn default() -> Self { Self::new() }
            }
            impl rt::Root for #name {
                type Item = #item;
                fn schema() -> &'static rt::Schema { &SCHEMA }
                fn release(&self) -> Release { self.release }
                fn items(&self) -> &[#item] { #items }
                fn set_items(&mut self, items: Vec<#item>) -> Vec<#item> { #replace }
                fn unknown_item(element: Element) -> #item { #unknown }
            }
        }
    }
}
