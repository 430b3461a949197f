//! The item being read, as a flat list of nodes that point into the input. The buffers are
//! reused, so scanning allocates nothing per element.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use crate::value::names::{JSON_NAMESPACE, JSON_PREFIX, XML_NAMESPACE, XSI_NAMESPACE};
use crate::value::text::{normalize_line_ends, trim};

/// A piece of the window or, with the top bit set, of the decoded text.
#[derive(Clone, Copy, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

const DECODED: u32 = 1 << 31;

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    #[inline(always)]
    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn is_decoded(self) -> bool {
        self.start & DECODED != 0
    }

    pub fn skip(self, bytes: usize) -> Self {
        Self {
            start: self.start + bytes as u32,
            ..self
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Element,
    Attribute,
    Declaration,
    /// A node that only carries a tail, which is text between two items.
    Text,
    Comment,
    Instruction,
    /// A node that a conversion has left out.
    Cut,
}

/// The namespace of a node.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Space {
    #[default]
    None,
    /// The namespace that the declaration at this node names.
    Declared(u32),
    Xml,
    /// Our own namespace, for what JSON has and XML does not.
    Json,
    Unbound,
}

/// The `end` of an element that is still open, and the `parent` of the root.
pub const NO_NODE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Node {
    pub kind: Kind,
    /// Whether the node is in a namespace other than the document's.
    pub is_foreign: bool,
    /// Whether the node's own text has more than white space.
    pub has_text: bool,
    /// Whether some of the node's text follows a child.
    pub is_split: bool,
    pub has_cdata: bool,
    /// Whether the node's text came as a JSON number, and not as a string.
    pub is_json_number: bool,
    /// The length of the prefix with its colon.
    pub prefix: u16,
    /// The node's index among the meanings of its parent's plan, if the scanner had to look that
    /// up.
    pub meaning: Option<u8>,
    pub space: Space,
    /// The offset in the window at which the node starts.
    pub at: u32,
    pub name: Span,
    /// The value, or the text before the first child.
    pub text: Span,
    /// The text between the node and its next sibling.
    pub tail: Span,
    /// The index of the first node after this node's descendants.
    pub end: u32,
    pub parent: u32,
}

impl Node {
    /// Whether this declares a prefix for a foreign namespace, which a typed value keeps.
    pub fn is_kept_declaration(&self) -> bool {
        self.kind == Kind::Declaration && self.is_foreign && self.prefix > 0
    }
}

#[derive(Default)]
pub struct Nodes {
    pub list: Vec<Node>,
    /// Text that differs from its source, such as one with entities.
    pub decoded: String,
    /// Whether a prefix or a declaration has come since namespaces were last resolved.
    pub needs_resolving: bool,
    /// The namespace that an element starts out in, and whether it is foreign.
    pub default_space: (Space, bool),
    /// The first node of this item for which JSON left it open whether it is an attribute or an
    /// element.
    pub guess: Option<usize>,
    /// For each `xsi:type` whose value has a prefix, the declaration of that prefix.
    pub type_prefixes: HashMap<usize, usize>,
}

/// A state of the tape to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: usize,
    decoded: usize,
}

impl Nodes {
    #[inline(always)]
    pub fn push(&mut self, kind: Kind, at: usize, name: Span, text: Span, parent: u32) -> usize {
        let index = self.list.len();
        let is_element = kind == Kind::Element;
        let (space, is_foreign) = if is_element {
            self.default_space
        } else {
            (Space::None, false)
        };
        self.list.push(Node {
            kind,
            is_foreign,
            has_text: false,
            is_split: false,
            has_cdata: false,
            is_json_number: false,
            prefix: 0,
            meaning: None,
            space,
            at: at as u32,
            name,
            text,
            tail: Span::default(),
            end: if is_element {
                NO_NODE
            } else {
                index as u32 + 1
            },
            parent,
        });
        index
    }

    /// Records what the name of the node says about namespaces.
    pub fn note_name(&mut self, index: usize, prefix: usize, is_declaration: bool) {
        let node = &mut self.list[index];
        node.prefix = u16::try_from(prefix).unwrap_or(0);
        if is_declaration && node.kind == Kind::Attribute {
            node.kind = Kind::Declaration;
        }
        self.needs_resolving |= prefix > 0 || is_declaration;
    }

    /// Calls the attribute at `index` by the name `local`, in the namespace [`Space::Json`].
    pub fn rename_as_json(&mut self, index: usize, local: &str) {
        let name = self.store(&format!("{JSON_PREFIX}:{local}"));
        let prefix = JSON_PREFIX.len() as u16 + 1;
        self.list[index] = Node {
            name,
            prefix,
            space: Space::Json,
            is_foreign: true,
            ..self.list[index]
        };
    }

    /// Turns an element that has only text into an attribute, or the reverse.
    pub fn change_kind(&mut self, index: usize, kind: Kind) {
        let is_element = kind == Kind::Element;
        let node = &mut self.list[index];
        node.kind = kind;
        node.has_text = is_element && !node.text.is_empty();
        (node.space, node.is_foreign) = if is_element {
            self.default_space
        } else {
            (Space::None, false)
        };
    }

    #[inline]
    pub fn close(&mut self, index: usize) {
        self.list[index].end = self.list.len() as u32;
    }

    pub fn store(&mut self, text: &str) -> Span {
        let start = self.decoded.len();
        self.decoded.push_str(text);
        self.decoded_since(start)
    }

    pub fn decoded_since(&self, start: usize) -> Span {
        Span {
            start: start as u32 | DECODED,
            end: self.decoded.len() as u32 | DECODED,
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.list.len(),
            decoded: self.decoded.len(),
        }
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.list.truncate(mark.nodes);
        self.decoded.truncate(mark.decoded);
        self.guess.take_if(|node| *node >= mark.nodes);
    }

    /// The text of a span. The offsets of decoded text lie beyond any window, so the check of the bounds also
    /// tells the two apart.
    #[inline(always)]
    pub fn str<'a>(&'a self, source: &'a str, span: Span) -> &'a str {
        match source.get(span.range()) {
            Some(text) => text,
            None => self.decoded_text(span),
        }
    }

    #[inline(always)]
    pub fn bytes<'a>(&'a self, source: &'a str, span: Span) -> &'a [u8] {
        match source.as_bytes().get(span.range()) {
            Some(bytes) => bytes,
            None => self.decoded_text(span).as_bytes(),
        }
    }

    #[cold]
    #[inline(never)]
    fn decoded_text(&self, span: Span) -> &str {
        &self.decoded[(span.start ^ DECODED) as usize..(span.end ^ DECODED) as usize]
    }
}

/// The *tape* is the envelope and the current item as a flat list of nodes, in document order. XML
/// and JSON give the same tape, so no later layer knows of their syntax.
#[derive(Default)]
pub struct Tape {
    /// The part of the input that is still needed.
    pub source: String,
    pub nodes: Nodes,
}

impl Tape {
    /// A tape with enough capacity for a small document.
    pub fn with_room() -> Self {
        let mut tape = Self::default();
        tape.nodes.list.reserve(128);
        tape
    }

    #[inline]
    pub fn node(&self, index: usize) -> &Node {
        &self.nodes.list[index]
    }

    #[inline(always)]
    pub fn str(&self, span: Span) -> &str {
        self.nodes.str(&self.source, span)
    }

    #[inline(always)]
    pub fn bytes(&self, span: Span) -> &[u8] {
        self.nodes.bytes(&self.source, span)
    }

    #[inline]
    pub fn name(&self, index: usize) -> &str {
        self.str(self.node(index).name)
    }

    #[inline]
    pub fn local(&self, index: usize) -> &str {
        let node = self.node(index);
        self.str(node.name.skip(node.prefix.into()))
    }

    #[inline]
    pub fn local_bytes(&self, node: &Node) -> &[u8] {
        self.bytes(node.name.skip(node.prefix.into()))
    }

    pub fn prefix(&self, index: usize) -> &str {
        &self.name(index)[..usize::from(self.node(index).prefix).saturating_sub(1)]
    }

    /// The name without its prefix, unless that stands for a foreign namespace.
    #[inline(always)]
    pub fn own_name(&self, index: usize) -> &str {
        let node = self.node(index);
        let skipped = if node.is_foreign { 0 } else { node.prefix };
        self.str(node.name.skip(skipped.into()))
    }

    /// The node's namespace; empty for none.
    pub fn uri(&self, index: usize) -> &str {
        match self.node(index).space {
            Space::Declared(declaration) => self.str(self.node(declaration as usize).text),
            Space::Xml => XML_NAMESPACE,
            Space::Json => JSON_NAMESPACE,
            Space::None | Space::Unbound => "",
        }
    }

    #[inline]
    pub fn end(&self, index: usize) -> usize {
        (self.node(index).end as usize).min(self.nodes.list.len())
    }

    #[inline]
    pub fn parent(&self, index: usize) -> Option<usize> {
        Some(self.node(index).parent)
            .filter(|parent| *parent != NO_NODE)
            .map(|parent| parent as usize)
    }

    /// The node, then each element that it is in.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |node| self.parent(*node))
    }

    /// The attributes and the children of an element.
    #[inline]
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        self.children_from(index, index + 1)
    }

    /// The attributes and the children of an element, from the one at `first` on.
    #[inline]
    pub fn children_from(&self, index: usize, first: usize) -> impl Iterator<Item = usize> {
        let mut next = first;
        let end = self.end(index);
        std::iter::from_fn(move || {
            let current = (next < end).then_some(next)?;
            next = self.node(current).end as usize;
            Some(current)
        })
    }

    pub fn children_of_kind(&self, index: usize, kind: Kind) -> impl Iterator<Item = usize> {
        self.children(index)
            .filter(move |child| self.node(*child).kind == kind)
    }

    /// The attribute called `name` that has no prefix.
    pub fn attribute(&self, index: usize, name: &str) -> Option<usize> {
        self.children_of_kind(index, Kind::Attribute)
            .find(|child| self.bytes(self.node(*child).name) == name.as_bytes())
    }

    /// The declaration that the value of an attribute relies on, as that of `xsi:type` does.
    pub fn declaration_for_value(&self, attribute: usize) -> Option<usize> {
        let declaration = *self.nodes.type_prefixes.get(&attribute)?;
        self.is_type_attribute(attribute).then_some(declaration)
    }

    /// The namespace of a node that is a vendor's, if the document says what its prefix stands for.
    #[inline]
    pub fn vendors_namespace(&self, index: usize) -> Option<&str> {
        let uri = self.node(index).is_foreign.then(|| self.uri(index));
        uri.filter(|uri| !uri.is_empty())
    }

    /// The namespace that the prefix of a node's value stands for, as in `type="x:PUMP_MODE"`, if the
    /// document declares that prefix.
    pub fn namespace_of_value(&self, index: usize) -> Option<&str> {
        let value = self.value(index);
        let (prefix, _) = value.split_once(':')?;
        let in_tag = |element: usize| {
            let children = self.children(element);
            children.take_while(|child| self.node(*child).kind != Kind::Element)
        };
        let declaration = self.ancestry(index).flat_map(in_tag).find(|node| {
            self.node(*node).kind == Kind::Declaration && self.local(*node) == prefix
        })?;
        Some(self.str(self.node(declaration).text))
    }

    /// Whether the element says by `xsi:nil` that it has no value.
    pub fn is_nil(&self, element: usize) -> bool {
        let says_so = |attribute: usize| {
            self.local(attribute) == "nil"
                && self.uri(attribute) == XSI_NAMESPACE
                && matches!(&*self.value(attribute), "true" | "1")
        };
        self.children_of_kind(element, Kind::Attribute).any(says_so)
    }

    /// Whether the element has no child and no text but white space.
    pub fn is_empty(&self, element: usize) -> bool {
        !self.node(element).has_text
            && self
                .children_of_kind(element, Kind::Element)
                .next()
                .is_none()
    }

    pub fn is_type_attribute(&self, index: usize) -> bool {
        self.node(index).kind == Kind::Attribute
            && self.local(index) == "type"
            && self.uri(index) == XSI_NAMESPACE
    }

    /// Copies the names and the texts of the nodes from `first` on out of the window.
    pub fn detach(&mut self, first: usize) {
        for index in first..self.nodes.list.len() {
            let Node { name, text, .. } = *self.node(index);
            let [name, text] = [name, text].map(|span| {
                let copy = self.str(span).to_owned();
                self.nodes.store(&copy)
            });
            self.nodes.list[index] = Node {
                name,
                text,
                ..*self.node(index)
            };
        }
    }

    /// The text of a span with its line ends normalised, as XML requires. White space in the source
    /// still has its CRs.
    pub fn normalized(&self, span: Span) -> Cow<'_, str> {
        if span.is_decoded() {
            Cow::Borrowed(self.str(span))
        } else {
            normalize_line_ends(self.str(span))
        }
    }

    /// All of the node's own text, untrimmed.
    #[inline]
    pub fn whole_text(&self, index: usize) -> Cow<'_, str> {
        let node = self.node(index);
        // Scanning has decoded any line break in an attribute.
        if node.kind == Kind::Attribute {
            return Cow::Borrowed(self.str(node.text));
        }
        self.text_of_element(index)
    }

    fn text_of_element(&self, index: usize) -> Cow<'_, str> {
        let mut text = self.normalized(self.node(index).text);
        for tail in self
            .children(index)
            .map(|child| self.node(child).tail)
            .filter(|tail| !tail.is_empty())
        {
            text.to_mut().push_str(&self.normalized(tail));
        }
        text
    }

    /// The node's own text, trimmed.
    #[inline(always)]
    pub fn value(&self, index: usize) -> Cow<'_, str> {
        let node = self.node(index);
        if node.is_split {
            self.joined_value(index)
        } else {
            Cow::Borrowed(trim(self.str(node.text)))
        }
    }

    #[cold]
    fn joined_value(&self, index: usize) -> Cow<'_, str> {
        Cow::Owned(trim(&self.whole_text(index)).to_owned())
    }
}
