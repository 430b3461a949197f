//! What the structs and the enums share: their docs, and serde's attributes.

use proc_macro2::TokenStream;
use quote::quote;

use crate::api::Api;
use crate::model::ReleaseSet;

pub struct Emitter<'a> {
    pub api: &'a Api,
    pub has_serde: bool,
}

pub fn doc(text: &str) -> TokenStream {
    let line = format!(
        " {}",
        text.split_whitespace().collect::<Vec<&str>>().join(" ")
    );
    quote!(#[doc = #line])
}

impl Emitter<'_> {
    pub fn serde(&self, attribute: TokenStream) -> Option<TokenStream> {
        self.has_serde
            .then(|| quote!(#[cfg_attr(feature = "serde", #attribute)]))
    }

    /// A sentence that says where something holds, unless that is everywhere within `outer`.
    pub fn release_note(
        &self,
        own: ReleaseSet,
        outer: ReleaseSet,
        deprecated: ReleaseSet,
    ) -> String {
        let timeline = &self.api.timeline;
        let held = match timeline.runs(own)[..] {
            _ if outer.is_within(own) => String::new(),
            [(first, None)] => format!(" Since {first}."),
            _ => format!(" In {}.", timeline.describe(own)),
        };
        match timeline.runs(deprecated).first() {
            Some((first, _)) => format!("{held} Deprecated since {first}."),
            None => held,
        }
    }
}
