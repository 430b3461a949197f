//! The prose rules, as entries of a class's table.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::ident;
use super::{Emitter, flag, list, number, set};
use crate::api::{Check, Condition};
use crate::overlay::{Kind, Severity};

fn conditions(conditions: &[Condition]) -> TokenStream {
    list(conditions.iter().map(condition))
}

fn condition(condition: &Condition) -> TokenStream {
    let on_field = |name: &str, field: &usize| {
        let (name, field) = (ident(name), number(*field));
        quote!(rt::Condition::#name(#field))
    };
    match condition {
        Condition::Present(field) => on_field("Present", field),
        Condition::Absent(field) => on_field("Absent", field),
        Condition::Zero(field) => on_field("Zero", field),
        Condition::NonZero(field) => on_field("NonZero", field),
        Condition::OneOf(field, values) => {
            let field = number(*field);
            quote!(rt::Condition::OneOf(#field, &[#(#values),*]))
        }
        Condition::MeasuredIn(units) => quote!(rt::Condition::MeasuredIn(&[#(#units),*])),
        Condition::Named(names) => quote!(rt::Condition::Named(&[#(#names),*])),
    }
}

/// Each first value with all that it excludes; `*`, for every other, is the empty list.
fn exclusions(pairs: &[(String, String)]) -> TokenStream {
    let mut grouped: Vec<(&String, Vec<&String>)> = Vec::new();
    for (first, second) in
        pairs.iter().map(|(first, second)| if first == "*" { (second, first) } else { (first, second) })
    {
        match grouped.iter_mut().find(|(known, _)| *known == first) {
            Some((_, excluded)) => excluded.push(second),
            None => grouped.push((first, vec![second])),
        }
    }
    list(grouped.into_iter().map(|(value, excluded)| {
        let listed = list(if excluded.iter().any(|other| *other == "*") { Vec::new() } else { excluded });
        quote!((#value, #listed))
    }))
}

fn test(check: &Check) -> TokenStream {
    // The runtime's tests and syntaxes are named as the overlay's kinds are.
    let (name, fields, values) =
        (ident(&format!("{:?}", check.kind)), check.fields.iter().map(|field| number(*field)), &check.values);
    match check.kind {
        Kind::Unwanted | Kind::Closed => quote!(rt::Test::#name),
        Kind::AtLeastOne | Kind::AtMostOne | Kind::Finite | Kind::NotNegative => {
            quote!(rt::Test::#name(&[#(#fields),*]))
        }
        Kind::Integer | Kind::AbsoluteUrl | Kind::NameToken | Kind::Utc | Kind::Uri | Kind::MediaType => {
            quote!(rt::Test::Syntax(#(#fields,)* rt::Syntax::#name))
        }
        Kind::ForbiddenValues | Kind::UnknownItemAttributes => quote!(rt::Test::#name(#(#fields,)* &[#(#values),*])),
        Kind::ForbiddenTogether => {
            let exclusions = exclusions(&check.pairs);
            quote!(rt::Test::#name(#(#fields,)* #exclusions))
        }
        _ => quote!(rt::Test::#name(#(#fields),*)),
    }
}

impl Emitter<'_> {
    pub fn check(&self, check: &Check) -> TokenStream {
        let (rule, test, severity) =
            (&check.rule, test(check), ident(if check.severity == Severity::Error { "error" } else { "warning" }));
        let softened = check.softened.as_ref().map(|(releases, when)| {
            let (releases, when) = (self.releases(*releases), conditions(when));
            quote!((#releases, #when))
        });
        let settings = [
            set("path", (!check.path.is_empty()).then(|| list(check.path.iter().map(|field| number(*field))))),
            set("when", (!check.when.is_empty()).then(|| conditions(&check.when))),
            set("unless", (!check.unless.is_empty()).then(|| conditions(&check.unless))),
            set("releases", check.releases.map(|releases| self.releases(releases))),
            set("softened", softened),
            set("hint", check.hint.as_ref().map(|hint| quote!(#hint))),
            flag("agents", check.is_agents),
        ];
        quote!(rt::Check::#severity(#rule, #test) #(#settings)*)
    }
}
