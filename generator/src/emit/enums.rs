//! An enum for each enumeration, group and family of measurements.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{self, ident};
use super::structs::{field_names, kind_type, value_type};
use super::{Emitter, doc, list, number, set};
use crate::api::{Api, Enumeration, Group, Member, Stream, Type};
use crate::model::ReleaseSet;

pub fn literal_names(enumeration: &Enumeration) -> Vec<Ident> {
    names::variants(&enumeration.literals, enumeration.is_extensible.then_some("Extension"))
}

pub fn member_names(api: &Api, group: &Group) -> Vec<Ident> {
    names::variants(&group.members, stream_of(api, group).and(Some("Unknown")))
}

fn stream_of<'a>(api: &'a Api, group: &Group) -> Option<&'a Stream> {
    api.stream.as_ref().filter(|stream| stream.group == group.label.name)
}

impl Emitter<'_> {
    fn member_docs(&self, members: &[Member]) -> Vec<TokenStream> {
        let all = members.iter().map(|member| member.releases).collect::<ReleaseSet>();
        let text = |member: &Member| {
            let code = member.stated_code().map(|code| format!(" Code `{code}`.")).unwrap_or_default();
            format!("{}{code}{}", member.label.doc, self.release_note(member.releases, all, member.deprecated))
        };
        members.iter().map(|member| doc(&text(member))).collect()
    }

    fn serde_as_text(&self, name: &Ident) -> Option<TokenStream> {
        self.has_serde.then(|| quote!(rt::serde_as_text!(#name);))
    }

    pub fn enumeration(&self, enumeration: &Enumeration) -> Vec<TokenStream> {
        let (label, is_extensible) = (&enumeration.label, enumeration.is_extensible);
        let (name, literals, table) =
            (ident(&label.name), names::table(&label.name, "LITERALS"), names::table(&label.name, "ENUM"));
        let (enum_doc, docs, variants) =
            (doc(&label.doc), self.member_docs(&enumeration.literals), literal_names(enumeration));
        let copy = (!is_extensible).then(|| quote!(Copy,));
        let extension = is_extensible.then(|| {
            quote!(
                #[doc = " A vendor's own value, such as `x:VALUE`."]
                Extension(String),
            )
        });
        let rows = list(enumeration.literals.iter().map(|literal| {
            let (text, releases, deprecated) = (
                &literal.text,
                self.releases(literal.releases),
                set("deprecated", self.some_releases(literal.deprecated)),
            );
            quote!(Literal::new(#text, #releases) #deprecated)
        }));
        let (indices, last, serde) =
            ((0..variants.len()).map(number), is_extensible.then(|| quote!(, Extension)), self.serde_as_text(&name));
        vec![
            quote! {
                #enum_doc
                #[derive(Debug, Clone, #copy PartialEq, Eq, Hash)]
                #[non_exhaustive]
                pub enum #name { #(#docs #variants,)* #extension }
            },
            quote!(rt::enumeration!(#name, #literals, [#(#indices #variants),*] #last); #serde),
            quote! {
                const #literals: &[Literal] = #rows;
                pub(super) static #table: rt::Enumeration = rt::Enumeration { literals: #literals, is_extensible: #is_extensible };
            },
        ]
    }

    pub fn group(&self, group: &Group) -> Vec<TokenStream> {
        let mut items = match kind_type(self.api, &group.label.name) {
            Some(kind) => self.kinds(group, &kind),
            None => self.choice(group),
        };
        items.push(self.group_table(group));
        items
    }

    /// The family's first row in the measurement table.
    pub fn first_row(&self, group: &Group) -> proc_macro2::Literal {
        number(
            self.api
                .families()
                .iter()
                .take_while(|other| other.label.name != group.label.name)
                .map(|other| other.members.len())
                .sum::<usize>(),
        )
    }

    fn kinds(&self, group: &Group, name: &Ident) -> Vec<TokenStream> {
        let (enum_doc, docs, variants) = (
            doc(&format!("The kinds of [`{}`].", group.label.name)),
            self.member_docs(&group.members),
            member_names(self.api, group),
        );
        let (first, serde) = (self.first_row(group), self.serde_as_text(name));
        vec![
            quote! {
                #enum_doc
                #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
                #[non_exhaustive]
                pub enum #name { #(#docs #variants,)* }
            },
            quote!(rt::measurement_kind!(#name, measurements::ALL, #first, [#(#variants),*]); #serde),
        ]
    }

    fn choice(&self, group: &Group) -> Vec<TokenStream> {
        let (name, enum_doc, docs, variants) = (
            ident(&group.label.name),
            doc(&group.label.doc),
            self.member_docs(&group.members),
            member_names(self.api, group),
        );
        let (stream, serde) =
            (stream_of(self.api, group), self.serde(quote!(derive(serde::Serialize, serde::Deserialize))));
        let types: Vec<TokenStream> = group.members.iter().map(|member| value_type(&member.ty)).collect();
        let unknown = stream.map(|_| {
            quote!(
                #[doc = " One whose type is not known, or that lacks a required field, kept raw."]
                Unknown(Element),
            )
        });
        let (indices, last) = ((0..variants.len()).map(number), stream.map(|_| quote!(, Unknown)));
        let is_telling = |member: &Member| {
            matches!(member.ty, Type::Class(_))
                && group.members.iter().filter(|other| other.ty == member.ty).count() == 1
        };
        let conversions = group.members.iter().zip(&variants).zip(&types).filter(|((member, _), _)| is_telling(member)).map(|((_, variant), ty)| {
            quote!(impl From<#ty> for #name { fn from(value: #ty) -> Self { Self::#variant(value) } })
        });
        let accessors = variants.iter().zip(&types).map(|(variant, ty)| {
            let (method, doc) = (
                names::method("as_", &variant.to_string(), ""),
                doc(&format!("The value, if this is [`{variant}`](Self::{variant}).")),
            );
            let body = if variants.len() == 1 && stream.is_none() {
                quote!(let Self::#variant(value) = self; Some(value))
            } else {
                quote!(if let Self::#variant(value) = self { Some(value) } else { None })
            };
            quote!(#doc pub fn #method(&self) -> Option<&#ty> { #body })
        });
        let common =
            stream.into_iter().flat_map(|stream| &stream.common).map(|key| self.common_field(group, &variants, key));
        vec![
            quote! {
                #enum_doc
                #[derive(Debug, Clone, PartialEq)]
                #serde
                #[non_exhaustive]
                #[allow(clippy::large_enum_variant)]
                pub enum #name { #(#docs #variants(#types),)* #unknown }
            },
            quote!(impl #name { #(#accessors)* #(#common)* }),
            conversions.collect(),
            quote!(rt::group!(#name, [#(#indices #variants),*] #last);),
        ]
    }

    /// For the helper templates: a field that every typed member has.
    fn common_field(&self, group: &Group, variants: &[Ident], key: &str) -> Option<TokenStream> {
        let class = self.api.class_of(&group.members.first()?.ty)?;
        let index = class.fields.iter().position(|field| field.key == key)?;
        let (field, ty) = (&field_names(self.api, class)[index], value_type(&class.fields[index].ty));
        let (shared, exclusive) = (names::method("typed_", key, ""), names::method("typed_", key, "_mut"));
        Some(quote!(rt::common_field!(#field: #ty, #shared, #exclusive, [#(#variants),*]);))
    }
}
