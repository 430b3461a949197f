//! The namespace declarations in scope while writing.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::raw::split_name;
use crate::{Attribute, Element};

#[derive(Clone, Default)]
pub struct Bindings {
    /// The document's namespace; empty for a bare asset without one.
    pub own: String,
    /// For each prefix its namespaces, innermost last, each with its place in `declared`.
    uris: HashMap<String, Vec<(usize, String)>>,
    declared: Vec<String>,
    /// Whether a name without a prefix is in `own`, which spares most elements any look-up.
    pub is_default_own: bool,
}

/// An attribute to write: its name and its value.
pub type Pair<'a> = (Cow<'a, str>, Cow<'a, str>);

impl Bindings {
    pub fn new(own: String) -> Self {
        Self { is_default_own: own.is_empty(), own, ..Self::default() }
    }

    /// Names the scope of an element that is about to begin.
    #[inline]
    pub fn enter(&self) -> usize {
        self.declared.len()
    }

    #[inline]
    pub fn leave(&mut self, scope: usize) {
        while self.declared.len() > scope {
            let prefix = self.declared.pop().unwrap_or_default();
            self.uris.get_mut(&prefix).and_then(Vec::pop);
            self.is_default_own = self.current("").1 == self.own;
        }
    }

    fn current(&self, prefix: &str) -> (Option<usize>, &str) {
        self.uris.get(prefix).and_then(|uris| uris.last()).map_or((None, ""), |(place, uri)| (Some(*place), uri))
    }

    /// Binds the prefix unless the element has done so already, and gives the declaration.
    fn declare(&mut self, scope: usize, prefix: &str, uri: &str) -> Option<Pair<'static>> {
        if self.current(prefix).0.is_some_and(|place| place >= scope) {
            return None;
        }
        self.uris.entry(prefix.to_owned()).or_default().push((self.declared.len(), uri.to_owned()));
        self.declared.push(prefix.to_owned());
        self.is_default_own = self.current("").1 == self.own;
        Some((if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}").into() }, uri.to_owned().into()))
    }

    /// The declaration that `prefix` needs in order to mean `uri`, or the document's namespace.
    pub fn require(&mut self, scope: usize, prefix: &str, uri: Option<&str>) -> Option<Pair<'static>> {
        let uri = uri.unwrap_or(&self.own).to_owned();
        if prefix == "xml" || self.current(prefix).1 == uri { None } else { self.declare(scope, prefix, &uri) }
    }

    /// The raw attributes of an element with the given prefix, and the declarations they need.
    pub fn attributes<'a>(
        &mut self,
        scope: usize,
        own_prefix: &str,
        attributes: impl Iterator<Item = &'a Attribute> + Clone,
    ) -> Vec<Pair<'a>> {
        let mut pairs: Vec<Pair<'a>> = Vec::new();
        for attribute in attributes.clone() {
            if let Some(prefix) = attribute
                .declared_prefix()
                .filter(|prefix| *prefix != own_prefix || self.current(prefix).1 == attribute.value)
            {
                pairs.extend(self.declare(scope, prefix, &attribute.value));
            }
        }
        for attribute in attributes.filter(|attribute| attribute.declared_prefix().is_none()) {
            if let (Some((prefix, _)), Some(uri)) = (attribute.name.split_once(':'), &attribute.namespace) {
                pairs.extend(self.require(scope, prefix, Some(uri)));
            }
            pairs.push((attribute.name.as_str().into(), attribute.value.as_str().into()));
        }
        pairs
    }

    /// Everything that goes into the start tag of a raw element.
    pub fn start_tag<'a>(&mut self, scope: usize, element: &'a Element) -> Vec<Pair<'a>> {
        let prefix = split_name(&element.name).0;
        let is_unbound = !prefix.is_empty() && element.namespace.is_none();
        let own = if is_unbound { None } else { self.require(scope, prefix, element.namespace.as_deref()) };
        own.into_iter().chain(self.attributes(scope, prefix, element.attributes.iter())).collect()
    }
}
