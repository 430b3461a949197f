//! Objects and arrays that the model does not describe, whose meaning has to be guessed from their
//! form.

use std::collections::HashSet;

use super::builder::Builder;
use super::expected::Expected;
use super::irregular::{Attempt, encode};
use super::keys::{XML_KEY, is_attribute_key};
use super::tokens::{Key, Scalar};
use crate::input::stop::Stop;
use crate::input::tape::{Kind, Span};
use crate::value::text::is_qualified_name;

/// What an array is, going by its first member.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Array {
    /// Numbers, which XML has in one text.
    Vector,
    /// Version 1's children of one element: `[{"Name": {..}}, ..]`.
    Children,
    /// One element, repeated.
    Repeats,
}

impl Builder<'_, '_> {
    /// Reads an object into `element`. Returns false if its keys are not valid XML names.
    pub fn raw_object(&mut self, element: usize) -> Result<bool, Stop> {
        let mut leaves: Vec<usize> = Vec::new();
        let mut is_list = false;
        self.tokens.open()?;
        while let Some(key) = self.tokens.key()? {
            let opening = self.tokens.peek()?;
            let node = self.tokens.tape.nodes.list.len();
            let is_scalar = !matches!(opening, b'{' | b'[' | b'n') && self.name(key) != XML_KEY;
            is_list |= opening == b'['
                && (self.name(key) == "list" || self.classify(Expected::Raw)? == Array::Repeats);
            self.member(key, element, Expected::Raw)?;
            if is_scalar
                && self
                    .tokens
                    .tape
                    .nodes
                    .list
                    .get(node)
                    .is_some_and(|node| node.kind == Kind::Element)
            {
                leaves.push(node);
            }
        }
        self.reconsider(element, &leaves, is_list);
        Ok(self.has_xml_names(element))
    }

    /// Decides again whether the `leaves` are child elements. A scalar under a capitalised key is
    /// one, unless its neighbours suggest an attribute.
    fn reconsider(&mut self, element: usize, leaves: &[usize], is_list: bool) {
        let tape = &mut *self.tokens.tape;
        let has_text = tape.node(element).has_text;
        for &leaf in leaves {
            let is_abbreviation = !tape.local(leaf).contains(char::is_lowercase);
            if has_text || (is_list && is_abbreviation) {
                tape.nodes.change_kind(leaf, Kind::Attribute);
            }
            if is_list && !has_text {
                tape.nodes.guess.get_or_insert(leaf);
            }
        }
    }

    fn has_xml_names(&self, element: usize) -> bool {
        let tape = &*self.tokens.tape;
        let mut attributes: HashSet<&str> = HashSet::new();
        tape.children(element)
            .all(|child| match tape.node(child).kind {
                Kind::Element => is_qualified_name(tape.name(child)),
                Kind::Attribute | Kind::Declaration => {
                    is_qualified_name(tape.name(child)) && attributes.insert(tape.name(child))
                }
                _ => true,
            })
    }

    /// Reads version 1's list of children into `element`. Returns false if the array turns out to
    /// be something else.
    pub fn raw_list(&mut self, element: usize) -> Result<bool, Stop> {
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            if self.tokens.peek()? != b'{' {
                return Ok(false);
            }
            self.tokens.open()?;
            match self.tokens.key()? {
                Some(key) if is_qualified_name(self.name(key)) => {
                    self.member(key, element, Expected::Raw)?
                }
                _ => return Ok(false),
            }
            if self.tokens.key()?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads an array under a name that has no class.
    pub fn array(&mut self, key: Key, parent: usize, expected: Expected) -> Result<(), Stop> {
        let attempt = Attempt::begin(&self.tokens);
        let is_regular = match self.classify(expected)? {
            Array::Children => return self.element(key, parent as u32, expected),
            Array::Repeats => self.plain_repeats(key, parent, expected)?,
            Array::Vector => self.named_vector(key, parent)?,
        };
        if is_regular {
            return Ok(());
        }
        attempt.undo(&mut self.tokens);
        self.irregular(key, parent)
    }

    /// Keeps the value that comes next as JSON, in an element called `key`.
    pub fn irregular(&mut self, key: Key, parent: usize) -> Result<(), Stop> {
        let element = self.push(Kind::Element, key, Span::default(), parent as u32);
        encode(&mut self.tokens, element)?;
        self.tokens.tape.nodes.close(element);
        Ok(())
    }

    /// Tells the kind of the array that comes next, without consuming it.
    fn classify(&mut self, expected: Expected) -> Result<Array, Stop> {
        let attempt = Attempt::begin(&self.tokens);
        self.tokens.open()?;
        let kind = match self.tokens.peek()? {
            b'-' | b'0'..=b'9' => Array::Vector,
            b'{' if matches!(expected, Expected::Raw) && !self.is_version_2 => {
                self.tokens.open()?;
                let names_an_object = self.tokens.key()?.is_some() && self.tokens.peek()? == b'{';
                if names_an_object {
                    Array::Children
                } else {
                    Array::Repeats
                }
            }
            _ => Array::Repeats,
        };
        attempt.undo(&mut self.tokens);
        Ok(kind)
    }

    /// Reads an array as one element that is repeated. Returns false if a member is neither a
    /// string nor an object, or if nothing would be left of the array.
    fn plain_repeats(&mut self, key: Key, parent: usize, expected: Expected) -> Result<bool, Stop> {
        let mut is_empty = true;
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            if !matches!(self.tokens.peek()?, b'"' | b'{') {
                return Ok(false);
            }
            self.element(key, parent as u32, expected)?;
            is_empty = false;
        }
        Ok(!(is_empty && matches!(expected, Expected::Raw)))
    }

    fn named_vector(&mut self, key: Key, parent: usize) -> Result<bool, Stop> {
        let Some(text) = self.vector()? else {
            return Ok(false);
        };
        if is_attribute_key(self.name(key)) {
            self.push(Kind::Attribute, key, text, parent as u32);
        } else {
            self.leaf(key, text, parent);
        }
        Ok(true)
    }

    /// Reads the next array as one text, if it has only numbers. Otherwise nothing is consumed.
    pub fn vector(&mut self) -> Result<Option<Span>, Stop> {
        let attempt = Attempt::begin(&self.tokens);
        let mut numbers: Vec<String> = Vec::new();
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            let Some(number) = self.number()? else {
                attempt.undo(&mut self.tokens);
                return Ok(None);
            };
            numbers.push(number);
        }
        Ok(Some(self.tokens.tape.nodes.store(&numbers.join(" "))))
    }

    fn number(&mut self) -> Result<Option<String>, Stop> {
        if matches!(self.tokens.peek()?, b'{' | b'[') {
            return Ok(None);
        }
        let (kind, text) = self.tokens.scalar()?;
        let text = self.tokens.tape.str(text);
        // The agent writes a number that is not finite as a string.
        let is_number = kind == Scalar::Number || matches!(text, "NaN" | "Infinity" | "-Infinity");
        Ok(is_number.then(|| text.to_owned()))
    }
}
