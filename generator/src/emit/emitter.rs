//! What the emitters of structs and of enums share: doc comments and serde's attributes.

use proc_macro2::TokenStream;
use quote::quote;

use crate::ir::Ir;
use crate::model::ReleaseSet;

pub struct Emitter<'a> {
    pub ir: &'a Ir,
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

    /// Returns the sentences for a doc comment that say in which `releases` an item exists, and
    /// since when it is deprecated. The first is left out if the item exists in all the releases of
    /// its container, `outer`.
    pub fn release_note(
        &self,
        releases: ReleaseSet,
        outer: ReleaseSet,
        deprecated: ReleaseSet,
    ) -> String {
        let timeline = &self.ir.timeline;
        let held = match timeline.runs(releases)[..] {
            _ if outer.is_within(releases) => String::new(),
            [(first, None)] => format!(" Since {first}."),
            [] => " No release of this crate has it.".to_owned(),
            [.., (_, None)] => format!(
                " In {}.",
                timeline
                    .describe_open_ended(releases)
                    .replace(", since", ", and since")
            ),
            _ => format!(" In {}.", timeline.describe(releases)),
        };
        match timeline.runs(deprecated).first() {
            Some((first, _)) => format!("{held} Deprecated since {first}."),
            None => held,
        }
    }
}
