//! The public tables of measurements, units and rules.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::ident;
use super::{Emitter, list, number};

fn optional(text: Option<&str>) -> TokenStream {
    text.map_or(quote!(None), |text| quote!(Some(#text)))
}

impl Emitter<'_> {
    pub fn measurements(&self) -> Vec<TokenStream> {
        let members = self
            .api
            .families()
            .into_iter()
            .flat_map(|family| family.members.iter().filter_map(|member| Some((family.scope?, member))));
        let rows = list(members.map(|(scope, member)| {
            let (scope, name, releases) = (ident(&format!("{scope:?}")), &member.text, self.releases(member.releases));
            let others = list(
                member
                    .spellings
                    .iter()
                    .map(|(name, _)| name.as_str())
                    .chain(name.split_once(':').map(|(_, local)| local)),
            );
            let (code, units) = (optional(member.stated_code()), optional(member.stated_units()));
            quote!(MeasurementInfo::new(Scope::#scope, #name, #others, #code, #units, #releases))
        }));
        vec![
            quote! {
                /// Every measurement of every scope.
                pub const ALL: &[MeasurementInfo] = #rows;
            },
            quote! {
                /// The measurement of the scope whose element is called `name`, in any spelling.
                pub fn by_name(scope: Scope, name: &str) -> Option<&'static MeasurementInfo> {
                    ALL.iter().find(|info| info.scope == scope && info.has_name(name))
                }
            },
            quote! {
                /// The measurement of the scope that has `code`, with or without the digits that it may take.
                pub fn by_code(scope: Scope, code: &str) -> Option<&'static MeasurementInfo> {
                    ALL.iter().find(|info| info.scope == scope && info.has_code(code))
                }
            },
        ]
    }

    pub fn units(&self) -> Vec<TokenStream> {
        let rows = list(self.api.units.iter().map(|unit| {
            let (name, dimension, pi_power) = (&unit.name, &unit.dimension, Literal::i32_unsuffixed(unit.pi_power));
            let (numerator, denominator) = (number(unit.numerator), number(unit.denominator));
            quote!(UnitInfo::new(#name, #dimension, #numerator, #denominator, #pi_power))
        }));
        vec![
            quote! {
                /// Every unit that can be converted, with its exact size.
                pub const ALL: &[UnitInfo] = #rows;
            },
            quote! {
                /// `value`, given in the unit `from`, in the unit `to`. A unit is an enum's value, or its text.
                pub fn convert(value: f64, from: impl AsRef<str>, to: impl AsRef<str>) -> Result<f64, UnitError> {
                    rt::convert_units(ALL, value, from.as_ref(), to.as_ref())
                }
            },
        ]
    }

    pub fn rules(&self) -> Vec<TokenStream> {
        let rows = list(self.api.rules.iter().map(|rule| {
            let (id, severity, summary, explanation) =
                (&rule.id, ident(&format!("{:?}", rule.severity)), &rule.summary, &rule.explanation);
            quote!(Rule::new(#id, Severity::#severity, #summary, #explanation))
        }));
        vec![
            quote! {
                /// Every rule that a finding can name.
                pub const ALL: &[Rule] = #rows;
            },
            quote! {
                /// The rule with that id.
                pub fn by_id(id: &str) -> Option<&'static Rule> {
                    ALL.iter().find(|rule| rule.id == id)
                }
            },
        ]
    }
}
