//! The tables by which the runtime reads, checks and writes each class and group.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{self, ident};
use super::{Emitter, count, flag, list, number, set};
use crate::api::{Class, Field, Group, Layout, Member, Position, Route, Type};
use crate::overlay::{Json, Presence};

fn some_list(items: Vec<TokenStream>) -> Option<TokenStream> {
    (!items.is_empty()).then(|| list(items))
}

fn runtime_type(ty: &Type) -> TokenStream {
    let (variant, table) = match ty {
        Type::Scalar(scalar) => (format!("{scalar:?}"), None),
        Type::Enumeration(name) => ("Literal".to_owned(), Some(names::table(name, "ENUM"))),
        Type::Class(name) => ("Class".to_owned(), Some(names::table(name, "CLASS"))),
        Type::Group(name) => ("Group".to_owned(), Some(names::table(name, "GROUP"))),
    };
    let (variant, table) = (ident(&variant), table.map(|table| quote!((&#table))));
    quote!(rt::Type::#variant #table)
}

impl Emitter<'_> {
    pub fn class_table(&self, class: &Class) -> TokenStream {
        let (name, releases, fields) = (
            names::table(&class.label.name, "CLASS"),
            self.releases(class.releases),
            list(class.fields.iter().map(|field| self.field(field))),
        );
        let json = match class.json {
            Some(Json::List) => Some(quote!(rt::Json::List)),
            Some(Json::Table) => Some(quote!(rt::Json::Table)),
            _ => None,
        };
        let settings = [
            set("layouts", some_list(class.layouts.iter().map(|layout| self.layout(class, layout)).collect())),
            set("checks", some_list(class.checks.iter().map(|check| self.check(check)).collect())),
            set("json", json),
            flag("any_attribute", class.has_any_attribute),
            flag("any_element", class.has_any_element),
        ];
        quote!(pub(super) static #name: rt::Class = rt::Class::new(#releases, #fields) #(#settings)*;)
    }

    fn field(&self, field: &Field) -> TokenStream {
        let (name, ty, routes) =
            (&field.key, runtime_type(&field.ty), list(field.routes.iter().map(|route| self.route(field, route))));
        let list = field.list.map(|(separator, most)| {
            let most = count(most);
            quote!((#separator, #most))
        });
        let settings = [
            set("required", self.some_releases(field.required)),
            set("expected", self.some_releases(field.expected)),
            set("filled", self.some_releases(field.filled)),
            set("deprecated", self.some_releases(field.deprecated)),
            set("min", (field.min > 1).then(|| count(field.min))),
            set("list", list),
            set("fixed", field.fixed.as_ref().map(|text| quote!(#text))),
            set("restricted", field.restriction.as_ref().map(|name| self.grammar.restriction(name))),
            flag("essential", field.is_essential),
            flag("repeated", field.max() > 1),
            flag("supplied", matches!(field.presence, Some(Presence::Supplied | Presence::Expected))),
            flag("json_number", field.is_json_number),
            flag("utc", field.is_written_in_utc),
            flag("blank_if_absent", field.is_blank_if_absent && field.is_essential),
        ];
        quote!(rt::Field::new(#name, #ty, #routes) #(#settings)*)
    }

    fn route(&self, field: &Field, route: &Route) -> TokenStream {
        let (form, releases) = (&route.form, self.releases(route.releases));
        let name = &form.name;
        let start = match form.position {
            Position::Attribute => quote!(attribute(#name, #releases)),
            Position::Text => quote!(text(#releases)),
            Position::Element if name.is_empty() => quote!(members(#releases)),
            Position::Element => quote!(element(#name, #releases)),
        };
        let when = route.when.as_ref().and_then(|(key, text)| {
            let index = number(self.api.class_of(&field.ty)?.fields.iter().position(|field| field.key == *key)?);
            Some(quote!((#index, #text)))
        });
        let settings = [
            set("namespace", self.namespace(name)),
            set("within", form.wrapper.as_ref().map(|wrapper| quote!(#wrapper))),
            set("wrapper_namespace", form.wrapper.as_ref().and_then(|wrapper| self.namespace(wrapper))),
            set("max", (route.max != 1).then(|| count(route.max))),
            set("spelling", route.is_spelling.then(|| self.releases(route.official))),
            set("when", when),
            flag("agents", route.is_agents),
        ];
        quote!(rt::Route::#start #(#settings)*)
    }

    fn layout(&self, class: &Class, layout: &Layout) -> TokenStream {
        let steps = list(layout.steps.iter().map(|(field, route, rank)| {
            let (name, route, rank) =
                (field.map_or("", |field| &class.fields[field].key), number(*route), number(*rank));
            quote!((#name, #route, #rank))
        }));
        let parent = layout
            .parent
            .as_ref()
            .filter(|parent| self.api.classes.contains_key(*parent))
            .map(|parent| names::table(parent, "CLASS"));
        let (releases, parent) = (self.releases(layout.releases), set("under", parent.map(|parent| quote!(&#parent))));
        quote!(rt::Layout::new(#releases, #steps) #parent)
    }

    pub fn group_table(&self, group: &Group) -> TokenStream {
        let (name, members, first) = (
            names::table(&group.label.name, "GROUP"),
            list(group.members.iter().map(|member| self.member(member))),
            self.first_row(group),
        );
        let peers = group.peers.iter().map(|peer| names::table(peer, "GROUP"));
        let settings = [
            set("measured", group.scope.map(|_| quote!(measurements::ALL, #first))),
            set("peers", some_list(peers.map(|peer| quote!(&#peer)).collect())),
            set("tolerated", some_list(group.tolerated.iter().map(|name| quote!(#name)).collect())),
        ];
        quote!(pub(super) static #name: rt::Group = rt::Group::new(#members) #(#settings)*;)
    }

    fn member(&self, member: &Member) -> TokenStream {
        let (name, ty, releases) = (&member.text, runtime_type(&member.ty), self.releases(member.releases));
        // The overlay gives a misprinted member its right spelling as its Rust name.
        let corrected = member.spellings.iter().find(|(name, _)| *name == member.label.name);
        let spellings = member.spellings.iter().map(|(name, official)| {
            let official = self.releases(*official);
            quote!((#name, #official))
        });
        let settings = [
            set("namespace", self.namespace(name)),
            set("deprecated", self.some_releases(member.deprecated)),
            set("spellings", some_list(spellings.collect())),
            set("corrected", corrected.map(|(name, _)| quote!(#name))),
            set("restricted", member.restriction.as_ref().map(|name| self.grammar.restriction(name))),
        ];
        quote!(rt::Member::new(#name, #ty, #releases) #(#settings)*)
    }
}
