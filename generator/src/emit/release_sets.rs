//! Sets of releases as named constants, and the schema that ties the tables together.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{self, ident};
use super::{Emitter, list, number};
use crate::model::{Release, ReleaseSet};

impl Emitter<'_> {
    /// The name stays the same when a release is added, which keeps a revision's diff short.
    pub fn releases(&self, set: ReleaseSet) -> TokenStream {
        if set.is_empty() {
            return quote!(Releases::NONE);
        }
        self.sets.borrow_mut().insert(set);
        let run = |(first, last): (Release, Option<Release>)| match last {
            None => format!("SINCE_{first}"),
            Some(last) if last == first => format!("IN_{first}"),
            Some(last) => format!("IN_{first}_TO_{last}"),
        };
        let timeline = &self.api.timeline;
        let runs: Vec<String> = if set == timeline.all() {
            vec!["ALWAYS".to_owned()]
        } else {
            timeline.runs(set).into_iter().map(run).collect()
        };
        let name = ident(&runs.join("_AND_").replace('.', "_"));
        quote!(#name)
    }

    pub fn some_releases(&self, set: ReleaseSet) -> Option<TokenStream> {
        (!set.is_empty()).then(|| self.releases(set))
    }

    /// A sentence that says where something holds, unless that is everywhere within `outer`.
    pub fn release_note(&self, own: ReleaseSet, outer: ReleaseSet, deprecated: ReleaseSet) -> String {
        let timeline = &self.api.timeline;
        let held = match timeline.runs(own)[..] {
            _ if outer.is_within(own) => String::new(),
            [(first, None)] => format!(" Since {first}."),
            _ => format!(" In {}.", timeline.describe(own)),
        };
        held + &timeline
            .runs(deprecated)
            .first()
            .map(|(first, _)| format!(" Deprecated since {first}."))
            .unwrap_or_default()
    }

    /// The table of the namespace that a name's prefix stands for.
    pub fn namespace(&self, name: &str) -> Option<TokenStream> {
        let (prefix, _) = name.split_once(':')?;
        let position = self.api.prefixes.keys().position(|known| known == prefix);
        let index = number(position.unwrap_or(self.api.prefixes.len()));
        Some(quote!(rt::Namespace::nth(NAMESPACES, #index)))
    }

    pub fn schema(&self) -> Vec<TokenStream> {
        let api = self.api;
        let release = |release: &Release| {
            let (major, minor) = (number(release.major), number(release.minor));
            quote!(Release::new(#major, #minor))
        };
        let (releases, latest) = (list(api.timeline.releases().iter().map(release)), release(&api.timeline.newest()));
        let prefixes = api.prefixes.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).chain([("", "")]);
        let namespaces = list(prefixes.map(|(prefix, uri)| quote!(&rt::Namespace { prefix: #prefix, uri: #uri })));
        let stream = api.stream.as_ref().map_or(quote!(None), |stream| {
            let (field, id, flags) = (number(stream.field), &stream.id, list(&stream.json_header_flags));
            quote!(Some(rt::Stream { field: #field, id: #id, json_header_flags: #flags }))
        });
        let stem = api.stem.as_ref().map_or(quote!(None), |stem| quote!(Some(#stem)));
        let own_namespaces = list(api.namespaces.iter().filter(|_| api.stem.is_none()));
        let (root, root_name, class, always) =
            (ident(&api.root), &api.root_element, names::table(&api.root, "CLASS"), self.releases(api.timeline.all()));
        let sets = self.sets.borrow().clone().into_iter().map(|set| {
            let (name, bits) = (
                self.releases(set),
                format!("{:#b}", set.places().map(|place| 1_u64 << place).sum::<u64>())
                    .parse::<TokenStream>()
                    .unwrap_or_default(),
            );
            quote!(pub(super) const #name: Releases = Releases::from_bits(RELEASES, #bits);)
        });
        vec![
            quote! {
                /// Every release that this crate knows, oldest first.
                pub const RELEASES: &[Release] = #releases;
            },
            quote! {
                /// The newest release that this crate knows.
                pub const LATEST_RELEASE: Release = #latest;
            },
            sets.collect(),
            quote!(pub(super) const NAMESPACES: &[&rt::Namespace] = #namespaces;),
            quote!(pub(super) type Root = #root;),
            quote! {
                pub(super) static SCHEMA: rt::Schema = rt::Schema {
                    root_name: #root_name, root: &#class, releases: #always, namespaces: #own_namespaces, stem: #stem, stream: #stream, grammar: &grammar::GRAMMAR,
                };
            },
        ]
    }
}
