//! Emits the modules for looking things up: measurements, units, data item types, rules and
//! releases.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::module::{Item, import};
use super::names::{constants, ident};
use super::rust_types::converts_from;
use crate::ir::Ir;
use crate::model::Release;

pub fn measurements() -> Vec<TokenStream> {
    vec![
        import(),
        quote! {
            /// Every measurement of every scope.
            pub const ALL: &[MeasurementInfo] = tables::MEASUREMENTS;
        },
        quote! {
            /// Finds the measurement of the scope whose element is called `name`, in any spelling.
            pub fn by_name(scope: Scope, name: &str) -> Option<&'static MeasurementInfo> {
                ALL.iter().find(|info| info.scope == scope && info.has_name(name))
            }
        },
        quote! {
            /// Finds the measurement of the scope that has the `code`. A code that may end in
            /// digits matches with or without them.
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
            /// Converts `value` from the unit `from` to the unit `to`. Each unit may be a variant
            /// of an enum of units, or its text.
            ///
            /// # Errors
            ///
            /// Fails if either unit is not in [`ALL`], or if the two measure different things.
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
        /// Every type of data item, from all releases.
        pub const ALL: &[TypeInfo] = tables::TYPES;
        },
        quote! {
        /// Finds the type called `name`, such as `PATH_FEEDRATE`.
        pub fn by_name(name: &str) -> Option<&'static TypeInfo> { ALL.get(TYPE_TABLE.index_of(name)?) }
        },
        quote! {
        /// Finds the type whose element is called `name`, such as `PathFeedrate`.
        pub fn by_element(name: &str) -> Option<&'static TypeInfo> { ALL.get(TYPE_TABLE.index_of_element(name)?) }
        },
    ]
}

pub fn rules(ir: &Ir) -> Vec<TokenStream> {
    let names = constants(ir.rules.iter().map(|rule| rule.id.as_str()), &["ALL"]);
    let mut items = vec![
        quote!(
            use mtconnect_runtime::{Rule, Severity};
        ),
        quote! {
            /// Every rule that a finding can name.
            pub const ALL: &[Rule] = &[#(#names),*];
        },
        quote! {
            /// Finds the rule that has the `id`.
            pub fn by_id(id: &str) -> Option<&'static Rule> {
                ALL.iter().find(|rule| rule.id == id)
            }
        },
    ];
    for (rule, name) in ir.rules.iter().zip(&names) {
        let (id, summary, explanation) = (&rule.id, &rule.summary, &rule.explanation);
        let doc = format!(" The rule `{id}`.");
        let severity = ident(&format!("{:?}", rule.severity));
        let about_agent = rule.agent.then(|| quote!(.about_agent()));
        let with_fix = rule.fix.as_ref().map(|fix| quote!(.with_fix(#fix)));
        items.push(quote! {
            #[doc = #doc]
            pub const #name: Rule = Rule::new(#id, Severity::#severity, #summary, #explanation)#about_agent #with_fix;
        });
    }
    items
}

fn release(release: &Release) -> TokenStream {
    let major = Literal::u16_unsuffixed(release.major);
    let minor = Literal::u16_unsuffixed(release.minor);
    quote!(Release::new(#major, #minor))
}

pub fn schema(ir: &Ir, traits_of_helpers: &BTreeSet<&str>) -> Vec<Item> {
    let releases = ir.timeline.releases().iter().map(release);
    let provisional = ir.provisional.iter().map(release);
    let latest = release(&ir.timeline.newest());
    let root = ident(&ir.root);
    let declarations = [
        import(),
        quote! {
            /// Every release that this crate knows, oldest first.
            pub const RELEASES: &[Release] = &[#(#releases),*];
        },
        quote! {
            /// The releases among [`RELEASES`] whose XSD had not come when this crate was generated.
            /// How they are written is inferred from the release before and from the SysML model.
            pub const PROVISIONAL_RELEASES: &[Release] = &[#(#provisional),*];
        },
        quote! {
            /// The newest release that this crate knows.
            pub const LATEST_RELEASE: Release = #latest;
        },
        quote! {
            pub(super) type Root = #root;
            pub(super) use super::tables::SCHEMA;
        },
    ];
    let mut items: Vec<Item> = declarations.into_iter().map(Item::from).collect();
    let families: Vec<&String> = ir
        .families()
        .into_iter()
        .map(|family| &family.label.name)
        .collect();
    // The runtime calls these traits, so each needs an implementation even where no helper has one.
    for (hooks, types) in [
        ("DocumentHooks", vec![&ir.root]),
        ("MeasurementHooks", families.clone()),
    ] {
        if !traits_of_helpers.contains(hooks) {
            let (hooks, types) = (ident(hooks), types.into_iter().map(|name| ident(name)));
            items.extend(types.map(|ty| Item::from(quote!(impl rt::#hooks for #ty {}))));
        }
    }
    items.push(repeating_macro("for_each_family", families.into_iter()));
    let lists = ir
        .root_list
        .iter()
        .map(|root_list| &ir.groups[&root_list.group]);
    let typed_items = lists.flat_map(|list| {
        list.members
            .iter()
            .filter(|member| converts_from(list, member))
    });
    items.push(repeating_macro(
        "for_each_item",
        typed_items.filter_map(|member| member.ty.name()),
    ));
    items.push(repeating_macro(
        "for_each_vocabulary",
        ir.vocabularies.iter(),
    ));
    items
}

/// Emits a macro for the templates, which calls a given macro once for each of the `types`. The
/// text is formatted here, because prettyplease cannot format the body of a macro.
fn repeating_macro<'a>(name: &str, types: impl Iterator<Item = &'a String>) -> Item {
    let calls: String = types
        .map(|type_name| ident(type_name))
        .map(|ty| format!("        const _: () = {{ use super::{ty}; $implement!({ty}); }};\n"))
        .collect();
    Item::Text(format!(
        "#[allow(unused_macros)]\n\
         macro_rules! {name} {{\n    ($implement:ident) => {{\n{calls}    }};\n}}\n\
         #[allow(unused_imports)]\n\
         pub(super) use {name};\n"
    ))
}
