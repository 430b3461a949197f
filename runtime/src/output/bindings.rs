//! The namespace declarations in scope while writing.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::losses::Losses;
use crate::schema::namespace::Namespace;
use crate::value::finding::quote;
use crate::value::names::{XML_NAMESPACE, is_legal_binding, split_name};
use crate::value::raw::{Attribute, Element};
use crate::value::release::Release;

/// The prefix for the document's namespace where that is not the default namespace. No model uses
/// this prefix.
const OWN_PREFIX: &str = "tns";

#[derive(Clone, Default)]
pub struct Bindings {
    /// The document's namespace; empty for a bare item without one.
    pub document_namespace: String,
    /// For each prefix, its namespaces with the innermost last. Each comes with its index in
    /// `declared`.
    uris: HashMap<String, Vec<(usize, String)>>,
    declared: Vec<String>,
    /// Whether a name without a prefix is in the document's namespace. That spares most elements
    /// any look-up.
    pub is_default_own: bool,
}

/// An attribute to write: its name and its value.
pub type Pair<'a> = (Cow<'a, str>, Cow<'a, str>);

impl Bindings {
    pub fn new(document_namespace: String) -> Self {
        Self {
            is_default_own: document_namespace.is_empty(),
            document_namespace,
            ..Self::default()
        }
    }

    /// Starts the scope of an element, and returns the mark to give to `leave`.
    #[inline]
    pub fn enter(&self) -> usize {
        self.declared.len()
    }

    #[inline]
    pub fn leave(&mut self, scope: usize) {
        while self.declared.len() > scope {
            let prefix = self.declared.pop().unwrap_or_default();
            self.uris.get_mut(&prefix).and_then(Vec::pop);
            self.is_default_own = self.current("").1 == self.document_namespace;
        }
    }

    fn current(&self, prefix: &str) -> (Option<usize>, &str) {
        self.uris
            .get(prefix)
            .and_then(|uris| uris.last())
            .map_or((None, ""), |(depth, uri)| (Some(*depth), uri))
    }

    /// Binds the prefix and returns the declaration, unless the element has bound it already.
    fn declare(&mut self, scope: usize, prefix: &str, uri: &str) -> Option<Pair<'static>> {
        if self.current(prefix).0.is_some_and(|depth| depth >= scope) {
            return None;
        }
        self.uris
            .entry(prefix.to_owned())
            .or_default()
            .push((self.declared.len(), uri.to_owned()));
        self.declared.push(prefix.to_owned());
        self.is_default_own = self.current("").1 == self.document_namespace;
        let name = if prefix.is_empty() {
            "xmlns".to_owned()
        } else {
            format!("xmlns:{prefix}")
        };
        Some((name.into(), uri.to_owned().into()))
    }

    /// Whether `prefix` stands for `uri` here. A `uri` of `None` means the document's namespace for
    /// the empty prefix, and no namespace for any other.
    pub fn is_bound(&self, prefix: &str, uri: Option<&str>) -> bool {
        self.current(prefix).1
            == uri.unwrap_or(if prefix.is_empty() {
                &self.document_namespace
            } else {
                ""
            })
    }

    /// The declaration that `prefix` needs in order to mean `uri`, if it needs one. `None` means
    /// the document's namespace.
    pub fn require(
        &mut self,
        scope: usize,
        prefix: &str,
        uri: Option<&str>,
    ) -> Option<Pair<'static>> {
        let uri = uri.unwrap_or(&self.document_namespace).to_owned();
        if prefix == "xml" || self.current(prefix).1 == uri {
            None
        } else {
            self.declare(scope, prefix, &uri)
        }
    }

    /// The attribute `xsi:type` for the type that the tables call `name`, after the declaration
    /// that its value needs.
    pub fn type_attribute(
        &mut self,
        scope: usize,
        attribute: &'static str,
        name: &str,
        namespaces: &[&Namespace],
    ) -> Vec<Pair<'static>> {
        let (prefix, local) = split_name(name);
        let known = namespaces
            .iter()
            .find(|known| known.prefix == prefix && !prefix.is_empty());
        let (declaration, value) = match known {
            Some(known) => (
                self.require(scope, prefix, Some(known.uri)),
                name.to_owned(),
            ),
            None if self.is_default_own => (None, local.to_owned()),
            None => (
                self.require(scope, OWN_PREFIX, None),
                format!("{OWN_PREFIX}:{local}"),
            ),
        };
        declaration
            .into_iter()
            .chain([(attribute.into(), value.into())])
            .collect()
    }

    /// The raw attributes of an element, and the declarations that they need. `written` has the
    /// element's name, then those of its typed attributes.
    pub fn attributes<'a>(
        &mut self,
        scope: usize,
        written: &[&str],
        attributes: impl Iterator<Item = &'a Attribute> + Clone,
        losses: &mut Losses,
    ) -> Vec<Pair<'a>> {
        let mut tag = StartTag {
            bindings: self,
            scope,
            pinned: HashSet::new(),
            names: HashSet::new(),
            renamed: 0,
            pairs: Vec::new(),
        };
        for (index, name) in written.iter().enumerate() {
            if index == 0 {
                tag.pinned.insert(split_name(name).0.to_owned());
            } else {
                tag.claim(name);
            }
        }
        for attribute in attributes.clone() {
            if let Some(prefix) = attribute.declared_prefix() {
                tag.add_declaration(prefix, &attribute.value);
            }
        }
        for attribute in attributes.filter(|attribute| attribute.declared_prefix().is_none()) {
            let name = tag.bound_name(attribute);
            if tag.claim(&name) {
                tag.pairs.push((name, attribute.value.as_str().into()));
            } else {
                let name = quote(&attribute.name);
                let value = quote(&attribute.value);
                losses.add(format!(
                    "an element cannot have the attribute {name} twice; the second is {value}"
                ));
            }
        }
        tag.pairs
    }

    /// Everything that goes into the start tag of a raw element.
    pub fn start_tag<'a>(
        &mut self,
        scope: usize,
        element: &'a Element,
        losses: &mut Losses,
    ) -> Vec<Pair<'a>> {
        let prefix = split_name(&element.name).0;
        let namespace = element.namespace.as_deref();
        let is_bound =
            prefix.is_empty() || namespace.is_some_and(|uri| is_legal_binding(prefix, uri));
        let mut pairs: Vec<Pair<'a>> = Vec::new();
        if is_bound {
            pairs.extend(self.require(scope, prefix, namespace));
        }
        if !element.attributes.is_empty() {
            let written: &[&str] = if is_bound { &[&element.name] } else { &[] };
            pairs.extend(self.attributes(scope, written, element.attributes.iter(), losses));
        }
        pairs
    }

    /// The document's namespace if `uri` is the namespace of another release, and otherwise `uri`.
    /// So a declaration follows a conversion.
    fn in_own_release<'a>(&'a self, uri: &'a str) -> &'a str {
        let is_release = |text: &str| text.parse::<Release>().is_ok();
        match (
            uri.rsplit_once(':'),
            self.document_namespace.rsplit_once(':'),
        ) {
            (Some((stem, release)), Some((own_stem, _)))
                if stem == own_stem && is_release(release) =>
            {
                &self.document_namespace
            }
            _ => uri,
        }
    }
}

/// The attributes of one element, while their prefixes are settled.
struct StartTag<'b, 'a> {
    bindings: &'b mut Bindings,
    scope: usize,
    /// The prefixes that a name of this tag relies on, which may not be bound anew.
    pinned: HashSet<String>,
    /// The namespace and the local name of each attribute.
    names: HashSet<(String, String)>,
    /// How many prefixes have been made up.
    renamed: u64,
    pairs: Vec<Pair<'a>>,
}

impl<'a> StartTag<'_, 'a> {
    /// Reserves an attribute's name. Returns false if the tag has that attribute already, under any
    /// prefix.
    fn claim(&mut self, name: &str) -> bool {
        let (prefix, local) = split_name(name);
        if prefix.is_empty() {
            return self.names.insert((String::new(), local.to_owned()));
        }
        self.pinned.insert(prefix.to_owned());
        match self.bindings.current(prefix).1 {
            "" => self.names.insert((String::new(), name.to_owned())),
            uri => self.names.insert((uri.to_owned(), local.to_owned())),
        }
    }

    /// Adds a declaration, unless it would change the meaning of a name in this tag. Each name
    /// knows its own namespace, so none is lost.
    fn add_declaration(&mut self, prefix: &str, uri: &str) {
        let uri = self.bindings.in_own_release(uri).to_owned();
        if self.can_bind(prefix, &uri) {
            self.pairs
                .extend(self.bindings.declare(self.scope, prefix, &uri));
            self.pinned.insert(prefix.to_owned());
        }
    }

    fn can_bind(&self, prefix: &str, uri: &str) -> bool {
        is_legal_binding(prefix, uri)
            && (self.bindings.current(prefix).1 == uri || !self.pinned.contains(prefix))
    }

    /// The attribute's name, under another prefix if its own cannot stand for its namespace here.
    fn bound_name(&mut self, attribute: &'a Attribute) -> Cow<'a, str> {
        let (prefix, local) = split_name(&attribute.name);
        let uri = match attribute.namespace.as_deref() {
            Some(XML_NAMESPACE) => return format!("xml:{local}").into(),
            Some(uri) if is_legal_binding("ns", uri) => uri,
            _ => return attribute.name.as_str().into(),
        };
        if !prefix.is_empty() && self.can_bind(prefix, uri) {
            self.pairs
                .extend(self.bindings.require(self.scope, prefix, Some(uri)));
            return attribute.name.as_str().into();
        }
        loop {
            self.renamed += 1;
            let fresh = format!("ns{}", self.renamed);
            if self.can_bind(&fresh, uri) {
                self.pairs
                    .extend(self.bindings.require(self.scope, &fresh, Some(uri)));
                return format!("{fresh}:{local}").into();
            }
        }
    }
}
