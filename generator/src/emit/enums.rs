//! Emits an enum for each enumeration, each group and each family of measurements.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::{Emitter, doc};
use super::names::{self, ident};
use super::rust_types::{
    converts_from, kind_type, literal_names, member_names, root_list_of, value_type,
};
use crate::ir::{Enumeration, Group, Member};
use crate::model::ReleaseSet;

impl Emitter<'_> {
    fn member_docs(&self, members: &[Member]) -> Vec<TokenStream> {
        let all: ReleaseSet = members.iter().map(|member| member.releases).collect();
        let text = |member: &Member| {
            let code = member
                .stated_code()
                .map(|code| format!(" Code `{code}`."))
                .unwrap_or_default();
            let releases = self.release_note(member.releases, all, member.deprecated);
            format!("{}{code}{releases}", member.label.doc)
        };
        members.iter().map(|member| doc(&text(member))).collect()
    }

    pub fn enumeration(&self, enumeration: &Enumeration) -> TokenStream {
        let name = ident(&enumeration.label.name);
        let enum_doc = doc(&enumeration.label.doc);
        let docs = self.member_docs(&enumeration.literals);
        let variants = literal_names(enumeration);
        let copy = (!enumeration.is_extensible).then(|| quote!(Copy,));
        let extension_doc = doc(if enumeration.is_open {
            "A vendor's own value, which has a prefix, or any other that no release lists."
        } else {
            "A vendor's own value, such as `x:VALUE`."
        });
        let extension = enumeration
            .is_extensible
            .then(|| quote!(#extension_doc Extension(String),));
        quote! {
            #enum_doc
            #[derive(Debug, Clone, #copy PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub enum #name { #(#docs #variants,)* #extension }
        }
    }

    pub fn group(&self, group: &Group) -> Vec<TokenStream> {
        match kind_type(self.ir, &group.label.name) {
            Some(kind) => vec![self.kinds(group, &kind)],
            None => {
                let mut items = vec![self.choice(group), self.accessors(group)];
                items.extend(self.conversions(group));
                items
            }
        }
    }

    fn kinds(&self, group: &Group, name: &Ident) -> TokenStream {
        let enum_doc = doc(&format!("The kinds of [`{}`].", group.label.name));
        let docs = self.member_docs(&group.members);
        let variants = member_names(self.ir, group);
        quote! {
            #enum_doc
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub enum #name { #(#docs #variants,)* }
        }
    }

    fn choice(&self, group: &Group) -> TokenStream {
        let name = ident(&group.label.name);
        let enum_doc = doc(&group.label.doc);
        let docs = self.member_docs(&group.members);
        let variants = member_names(self.ir, group);
        let types = group.members.iter().map(|member| value_type(&member.ty));
        let serde = self.serde(quote!(derive(serde::Serialize, serde::Deserialize)));
        let unknown = root_list_of(self.ir, group).map(|_| {
            quote! {
                /// An element whose type is not known, or that lacks a required field. It is kept
                /// as raw XML.
                Unknown(Element),
            }
        });
        quote! {
            #enum_doc
            #[derive(Debug, Clone, PartialEq)]
            #serde
            #[non_exhaustive]
            #[allow(clippy::large_enum_variant)]
            pub enum #name { #(#docs #variants(#types),)* #unknown }
        }
    }

    fn accessors(&self, group: &Group) -> TokenStream {
        let name = ident(&group.label.name);
        let has_one_variant = group.members.len() == 1 && root_list_of(self.ir, group).is_none();
        let variants = member_names(self.ir, group);
        let accessor = |(variant, member): (&Ident, &Member)| {
            let method = names::method("as_", &variant.to_string(), "");
            let exclusive = names::method("as_", &variant.to_string(), "_mut");
            let doc = doc(&format!(
                "Returns the value if this is [`{variant}`](Self::{variant})."
            ));
            let ty = value_type(&member.ty);
            let body = if has_one_variant {
                quote!(let Self::#variant(value) = self; Some(value))
            } else {
                quote!(if let Self::#variant(value) = self { Some(value) } else { None })
            };
            // If a member's name ends in `Mut`, its accessor has this name already, and keeps it.
            let is_taken = variants
                .iter()
                .any(|other| names::method("as_", &other.to_string(), "") == exclusive);
            let exclusive = (!is_taken)
                .then(|| quote!(#doc pub fn #exclusive(&mut self) -> Option<&mut #ty> { #body }));
            quote!(#doc pub fn #method(&self) -> Option<&#ty> { #body } #exclusive)
        };
        let accessors = variants.iter().zip(&group.members).map(accessor);
        quote!(impl #name { #(#accessors)* })
    }

    fn conversions(&self, group: &Group) -> Vec<TokenStream> {
        let name = ident(&group.label.name);
        let is_sole = group.members.len() == 1 && root_list_of(self.ir, group).is_none();
        let otherwise = (!is_sole).then(|| quote!(other => Err(other),));
        let mut conversions: Vec<TokenStream> = Vec::new();
        for (variant, member) in member_names(self.ir, group).iter().zip(&group.members) {
            if converts_from(group, member) {
                let ty = value_type(&member.ty);
                conversions.push(quote! {
                    impl From<#ty> for #name {
                        fn from(value: #ty) -> Self { Self::#variant(value) }
                    }
                });
                conversions.push(quote! {
                    /// If the value is of another variant, the error contains that value.
                    impl TryFrom<#name> for #ty {
                        type Error = #name;
                        fn try_from(value: #name) -> Result<Self, #name> {
                            match value { #name::#variant(value) => Ok(value), #otherwise }
                        }
                    }
                });
            }
        }
        conversions
    }
}
