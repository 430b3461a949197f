//! The public modules of measurements, units and rules, and the list of releases.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::module::import;
use super::names::{constants, ident};
use crate::api::Api;
use crate::model::Release;

pub fn measurements() -> Vec<TokenStream> {
    vec![
        import(),
        quote! {
            /// Every measurement of every scope.
            pub const ALL: &[MeasurementInfo] = tables::MEASUREMENTS;
        },
        quote! {
            /// The measurement of the scope whose element is called `name`, in any spelling.
            pub fn by_name(scope: Scope, name: &str) -> Option<&'static MeasurementInfo> {
                ALL.iter().find(|info| info.scope == scope && info.has_name(name))
            }
        },
        quote! {
            /// The measurement of the scope that has `code`, with or without the digits that it may
            /// take.
            pub fn by_code(scope: Scope, code: &str) -> Option<&'static MeasurementInfo> {
                ALL.iter().find(|info| info.scope == scope && info.has_code(code))
            }
        },
    ]
}

pub fn units() -> Vec<TokenStream> {
    vec![
        import(),
        quote! {
            /// Every unit that can be converted, with its exact size.
            pub const ALL: &[UnitInfo] = tables::UNITS;
        },
        quote! {
            /// `value`, given in the unit `from`, in the unit `to`. A unit is an enum's value, or
            /// its text.
            ///
            /// # Errors
            ///
            /// If either unit is not in [`ALL`], or they measure different things.
            pub fn convert(value: f64, from: impl AsRef<str>, to: impl AsRef<str>) -> Result<f64, UnitError> {
                rt::convert_units(ALL, value, from.as_ref(), to.as_ref())
            }
        },
    ]
}

pub fn types() -> Vec<TokenStream> {
    vec![
        import(),
        quote! {
        /// Every type of every release.
        pub const ALL: &[TypeInfo] = tables::TYPES;
        },
        quote! {
        /// The type called `name`, such as `PATH_FEEDRATE`.
        pub fn by_name(name: &str) -> Option<&'static TypeInfo> { ALL.get(TYPE_TABLE.index_of(name)?) }
        },
        quote! {
        /// The type whose element is called `name`, such as `PathFeedrate`.
        pub fn by_element(name: &str) -> Option<&'static TypeInfo> { ALL.get(TYPE_TABLE.index_of_element(name)?) }
        },
    ]
}

pub fn rules(api: &Api) -> Vec<TokenStream> {
    let names = constants(api.rules.iter().map(|rule| rule.id.as_str()), &["ALL"]);
    let mut items = vec![
        quote!(
            use mtconnect_runtime::{Rule, Severity};
        ),
        quote! {
            /// Every rule that a finding can name.
            pub const ALL: &[Rule] = &[#(#names),*];
        },
        quote! {
            /// The rule with that id.
            pub fn by_id(id: &str) -> Option<&'static Rule> {
                ALL.iter().find(|rule| rule.id == id)
            }
        },
    ];
    for (rule, name) in api.rules.iter().zip(&names) {
        let (id, summary, explanation) = (&rule.id, &rule.summary, &rule.explanation);
        let doc = format!(" The rule `{id}`.");
        let severity = ident(&format!("{:?}", rule.severity));
        let about_agent = rule.agent.then(|| quote!(.about_agent()));
        items.push(quote! {
            #[doc = #doc]
            pub const #name: Rule = Rule::new(#id, Severity::#severity, #summary, #explanation)#about_agent;
        });
    }
    items
}

fn release(release: &Release) -> TokenStream {
    let major = Literal::u16_unsuffixed(release.major);
    let minor = Literal::u16_unsuffixed(release.minor);
    quote!(Release::new(#major, #minor))
}

pub fn schema(api: &Api) -> Vec<TokenStream> {
    let releases = api.timeline.releases().iter().map(release);
    let latest = release(&api.timeline.newest());
    let root = ident(&api.root);
    vec![
        import(),
        quote! {
            /// Every release that this crate knows, oldest first.
            pub const RELEASES: &[Release] = &[#(#releases),*];
        },
        quote! {
            /// The newest release that this crate knows.
            pub const LATEST_RELEASE: Release = #latest;
        },
        quote! {
            pub(super) type Root = #root;
            pub(super) use super::tables::SCHEMA;
        },
    ]
}
