//! The Rust names and types of the model's fields and members.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{self, ident};
use crate::ir::{Class, Enumeration, Field, Group, Ir, Member, RootList, Scalar, Type};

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
    let value = if field.is_boxed {
        quote!(Box<#value>)
    } else {
        value
    };
    match (field.is_collection(), field.is_essential) {
        (true, _) => quote!(Vec<#value>),
        (false, true) => value,
        (false, false) => quote!(Option<#value>),
    }
}

/// Returns the name of the enum of kinds, if `name` is the class of a family of measurements.
pub fn kind_type(ir: &Ir, name: &str) -> Option<Ident> {
    ir.groups
        .get(name)?
        .scope
        .map(|_| ident(&format!("{name}Kind")))
}

pub fn field_names(ir: &Ir, class: &Class) -> Vec<Ident> {
    let name = &class.label.name;
    let reserved = [
        Some("extras"),
        kind_type(ir, name).and(Some("kind")),
        (*name == ir.root).then_some("release"),
    ];
    names::fields(
        class.fields.iter().map(|field| &field.label),
        &reserved.into_iter().flatten().collect::<Vec<&str>>(),
    )
}

pub fn unfolded_names(class: &Class) -> Vec<Ident> {
    names::fields(class.unfolded.iter().map(|(label, _)| label), &[])
}

pub fn literal_names(enumeration: &Enumeration) -> Vec<Ident> {
    names::variants(
        &enumeration.literals,
        enumeration.is_extensible.then_some("Extension"),
    )
}

pub fn member_names(ir: &Ir, group: &Group) -> Vec<Ident> {
    names::variants(&group.members, root_list_of(ir, group).and(Some("Unknown")))
}

/// Returns the document's list of items, such as its assets, if they are the members of `group`.
pub fn root_list_of<'a>(ir: &'a Ir, group: &Group) -> Option<&'a RootList> {
    ir.root_list
        .as_ref()
        .filter(|root_list| root_list.group == group.label.name)
}

/// Whether the group's enum implements `From` for the member's type. It does if that type is a
/// class that no other member has.
pub fn converts_from(group: &Group, member: &Member) -> bool {
    let alike = group.members.iter().filter(|other| other.ty == member.ty);
    matches!(member.ty, Type::Class(_)) && alike.count() == 1
}

/// Whether the type is built into Rust, so that a module can use it without an import.
pub fn is_built_in(ty: &Type) -> bool {
    use Scalar::{Boolean, Float, Integer, Text, Unsigned};
    matches!(
        ty,
        Type::Scalar(Text | Boolean | Integer | Unsigned | Float)
    )
}
