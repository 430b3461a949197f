//! Turns the agent's JSON into the nodes that the same item has in XML.

use super::dotnet;
use super::expected::Expected;
use super::irregular::{Attempt, encode};
use super::keys::{OLD_TEXT_KEY, XML_KEY};
use super::plain::{Pause, plain_members};
use super::tokens::{Key, Scalar, Tokens};
use crate::input::stop::Stop;
use crate::input::tape::{Kind, NO_NODE, Span};
use crate::input::xml::scanner::XmlScanner;
use crate::schema::class::{Class, Json};
use crate::value::finding::{id, quote};
use crate::value::names::declared_prefix;
use crate::value::text::is_blank;

pub struct Builder<'a, 'input> {
    pub tokens: Tokens<'a, 'input>,
    /// Whether the input is JSON version 2, which has no lists of objects with one key.
    pub is_version_2: bool,
}

impl Builder<'_, '_> {
    #[inline]
    pub fn name(&self, key: Key) -> &str {
        self.tokens.tape.str(key.name)
    }

    #[inline]
    pub fn push(&mut self, kind: Kind, key: Key, text: Span, parent: u32) -> usize {
        let tape = &mut *self.tokens.tape;
        let index = tape.nodes.push(kind, key.at, key.name, text, parent);
        let name = tape.nodes.bytes(&tape.source, key.name);
        if !key.is_plain && (name.contains(&b':') || name == b"xmlns") {
            let name = tape.str(key.name);
            let prefix = name.find(':').map_or(0, |colon| colon + 1);
            let is_declaration = declared_prefix(name).is_some();
            tape.nodes.note_name(index, prefix, is_declaration);
        }
        index
    }

    /// Reads one value as an element called `key`.
    pub fn element(&mut self, key: Key, parent: u32, expected: Expected) -> Result<(), Stop> {
        let index = self.push(Kind::Element, key, Span::default(), parent);
        self.tokens.tape.nodes.list[index].meaning = key.meaning;
        let opening = self.tokens.peek()?;
        let attempt = Attempt::begin(&self.tokens);
        let is_regular = match (opening, expected) {
            (b'{', Expected::Raw) => self.raw_object(index)?,
            (b'{', Expected::List(..)) => self.wrapper(index, expected).map(|()| true)?,
            (b'{', _) => self.members(index, expected).map(|()| true)?,
            (b'[', _) => self.list(index, expected)?,
            _ => {
                let (kind, text) = self.tokens.scalar()?;
                self.set_text(
                    index,
                    if kind == Scalar::Null {
                        Span::default()
                    } else {
                        text
                    },
                    key,
                );
                true
            }
        };
        if !is_regular {
            attempt.undo(&mut self.tokens);
            encode(&mut self.tokens, index)?;
        }
        self.tokens.tape.nodes.close(index);
        Ok(())
    }

    pub fn members(&mut self, element: usize, expected: Expected) -> Result<(), Stop> {
        self.tokens.open()?;
        let has_xml_value = expected.has_xml_value();
        loop {
            match plain_members(
                self.tokens.tape,
                &mut self.tokens.cursor,
                element,
                has_xml_value,
            ) {
                Some(Pause::Closed) => return Ok(()),
                Some(Pause::Nested(key)) => self.nested_member(key, element, expected)?,
                None => match self.tokens.key()? {
                    Some(key) => self.member(key, element, expected)?,
                    None => return Ok(()),
                },
            }
        }
    }

    /// Reads the value of `key` into the element.
    pub fn member(&mut self, key: Key, element: usize, expected: Expected) -> Result<(), Stop> {
        match self.tokens.peek()? {
            b'{' | b'[' => self.nested_member(key, element, expected),
            b'n' if self.is_vendors_null(key, expected) => self.irregular(key, element),
            _ => self.scalar_member(key, element, expected),
        }
    }

    /// Whether a `null` under this key is a vendor's value. For a field of the model, `null` only
    /// means that it is absent.
    fn is_vendors_null(&self, key: Key, expected: Expected) -> bool {
        let name = self.name(key);
        let is_vendors = matches!(expected, Expected::Raw) || name.contains(':');
        is_vendors
            && matches!(expected.of_child(name), Expected::Raw)
            && name != "value"
            && declared_prefix(name).is_none()
    }

    #[inline]
    fn nested_member(&mut self, key: Key, element: usize, expected: Expected) -> Result<(), Stop> {
        let opening = self.tokens.peek()?;
        let tape = &*self.tokens.tape;
        let (child, meaning) = if key.is_plain {
            expected.of_name(tape.nodes.bytes(&tape.source, key.name), false)
        } else {
            (expected.of_child(self.name(key)), None)
        };
        let key = Key { meaning, ..key };
        match child {
            Expected::Class(class)
                if opening == b'['
                    && class.json == Json::List
                    && !expected.repeats(self.name(key)) =>
            {
                self.element(key, element as u32, child)
            }
            Expected::Class(_) if opening == b'[' => self.repeated(key, element, child),
            Expected::Class(_) | Expected::List(..) => self.element(key, element as u32, child),
            _ => self.classless_member(key, element, expected, child),
        }
    }

    fn classless_member(
        &mut self,
        key: Key,
        element: usize,
        expected: Expected,
        child: Expected,
    ) -> Result<(), Stop> {
        let opening = self.tokens.peek()?;
        if let Some(name) = expected.child_in_lower_case(self.name(key))
            && opening == b'['
        {
            let name = self.tokens.tape.nodes.store(name);
            return self.repeated(Key { name, ..key }, element, Expected::Leaf);
        }
        let reserved = ["list", "value"]
            .into_iter()
            .find(|reserved| *reserved == self.name(key));
        match (reserved.unwrap_or_default(), opening, expected, child) {
            ("list", b'[', _, Expected::Raw) => {
                let attempt = Attempt::begin(&self.tokens);
                if self.list(element, expected)? {
                    return Ok(());
                }
                attempt.undo(&mut self.tokens);
                self.irregular(key, element)
            }
            ("list", _, _, Expected::Raw) => self.members(element, expected),
            ("value", b'{', Expected::Class(class), _) if class.json == Json::Table => {
                self.table(element, class)
            }
            ("value", b'[', Expected::Class(_), Expected::Raw) => match self.vector()? {
                Some(text) => {
                    self.set_text(element, text, key);
                    Ok(())
                }
                None => self.array(key, element, child),
            },
            (_, b'{', ..) => self.element(key, element as u32, child),
            _ => self.array(key, element, child),
        }
    }

    #[inline]
    fn scalar_member(&mut self, key: Key, element: usize, expected: Expected) -> Result<(), Stop> {
        let (kind, text) = self.tokens.scalar()?;
        let tape = &*self.tokens.tape;
        match tape.nodes.bytes(&tape.source, key.name) {
            _ if kind == Scalar::Null => {}
            b"value" if expected.has_xml_value() => self.graft_or_set_text(element, text, key)?,
            b"value" => {
                let node = &mut self.tokens.tape.nodes.list[element];
                if !node.has_text {
                    node.is_json_number = kind == Scalar::Number;
                }
                self.set_text(element, text, key);
            }
            name if name == OLD_TEXT_KEY.as_bytes() && expected.takes_text_under(OLD_TEXT_KEY) => {
                self.set_text(element, text, key)
            }
            name if name == XML_KEY.as_bytes() => self.graft(element, text, key)?,
            [b'@', ..] => {
                self.push(
                    Kind::Attribute,
                    Key {
                        name: key.name.skip(1),
                        ..key
                    },
                    text,
                    element as u32,
                );
            }
            _ => {
                // The node is pushed as an attribute first, since nearly all scalars are
                // attributes, and pushing finds its prefix.
                let index = self.push(Kind::Attribute, key, text, element as u32);
                let tape = &*self.tokens.tape;
                let node = tape.node(index);
                if node.kind == Kind::Attribute
                    && !tape
                        .local_bytes(node)
                        .first()
                        .is_some_and(u8::is_ascii_lowercase)
                {
                    self.tokens.tape.nodes.list.pop();
                    self.leaf(key, text, element);
                }
            }
        }
        Ok(())
    }

    pub fn leaf(&mut self, key: Key, text: Span, parent: usize) {
        let index = self.push(Kind::Element, key, Span::default(), parent as u32);
        self.tokens.tape.nodes.close(index);
        self.set_text(index, text, key);
    }

    /// Sets an element's text. An element has only one, so a second `value` is kept as a child of
    /// that name.
    #[inline]
    pub fn set_text(&mut self, element: usize, text: Span, key: Key) {
        let has_text = !is_blank(self.tokens.tape.str(text));
        let node = &mut self.tokens.tape.nodes.list[element];
        if node.has_text {
            let name = self.tokens.tape.nodes.store("value");
            self.leaf(Key { name, ..key }, text, element);
        } else {
            node.text = text;
            node.has_text = has_text;
        }
    }

    #[inline]
    fn repeated(&mut self, key: Key, parent: usize, expected: Expected) -> Result<(), Stop> {
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            self.element(key, parent as u32, expected)?;
        }
        Ok(())
    }

    /// Reads a list of version 1, `[{"Name": {..}}, ..]`. Returns false if the array turns out to
    /// be something else.
    fn list(&mut self, element: usize, expected: Expected) -> Result<bool, Stop> {
        if matches!(expected, Expected::Raw) {
            return self.raw_list(element);
        }
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            if self.tokens.peek()? != b'{' {
                return Ok(false);
            }
            match self.unnamed_member(expected)? {
                Some((key, class)) => self.element(key, element as u32, Expected::Class(class))?,
                None => self.members(element, expected)?,
            }
        }
        Ok(true)
    }

    /// The name and the class of the list's member that comes next, if it is given without its
    /// name.
    fn unnamed_member(&mut self, list: Expected) -> Result<Option<(Key, &'static Class)>, Stop> {
        let Expected::List(class, container) = list else {
            return Ok(None);
        };
        let attempt = Attempt::begin(&self.tokens);
        self.tokens.open()?;
        let first = self.tokens.key()?;
        let member = first.and_then(|key| dotnet::unnamed_member(class, container, self.name(key)));
        attempt.undo(&mut self.tokens);
        Ok(member.map(|(name, class)| {
            let name = self.tokens.tape.nodes.store(name);
            (Key::new(self.tokens.cursor.position, name), class)
        }))
    }

    pub fn unexpected_value(&self, element: usize) -> Stop {
        let message = format!(
            "the members of {} must be objects, as the reference agent writes them",
            quote(self.tokens.tape.name(element))
        );
        Stop::new(id::WRONG_DOCUMENT, self.tokens.cursor.position, message)
    }

    pub fn graft_or_set_text(&mut self, element: usize, text: Span, key: Key) -> Result<(), Stop> {
        match self.graft(element, text, key) {
            // If the text is not well-formed XML, its writer meant plain text and did not escape
            // it.
            Err(Stop::Fatal(fatal)) if fatal.rule == id::MALFORMED => {
                self.set_text(element, text, key);
                Ok(())
            }
            grafted => grafted,
        }
    }

    /// Adds serialised XML to the element's content.
    fn graft(&mut self, element: usize, xml: Span, key: Key) -> Result<(), Stop> {
        let limits = self.tokens.feed.window.limits;
        // The depth is counted in elements, as it would be in XML, since JSON takes more levels for
        // the same content.
        let tape = &*self.tokens.tape;
        let above = tape.ancestry(element).skip(1).count();
        let room = limits.depth(limits.depth.saturating_sub(above));
        let enclosed = format!("<x>{}</x>", tape.str(xml));
        let fragment = match XmlScanner::scan_all(enclosed, room) {
            Ok(fragment) => fragment,
            Err(Stop::Fatal(fatal)) if fatal.rule == id::MALFORMED => {
                return Err(Stop::malformed(
                    key.at,
                    format!("in the XML of this value: {}", fatal.message),
                ));
            }
            Err(_) => return Err(Stop::too_deep(key.at, limits.depth)),
        };
        let root = fragment.node(0);
        if !root.text.is_empty() {
            let text = self
                .tokens
                .tape
                .nodes
                .store(&fragment.normalized(root.text));
            self.set_text(element, text, key);
        }
        let nodes = &mut self.tokens.tape.nodes;
        let shift = nodes.list.len() as u32 - 1;
        for mut node in fragment.nodes.list[1..].iter().copied() {
            for span in [&mut node.name, &mut node.text, &mut node.tail] {
                *span = nodes.store(&fragment.normalized(*span));
            }
            node.parent = if node.parent == 0 {
                element as u32
            } else {
                node.parent + shift
            };
            node.at = key.at as u32;
            node.end += shift;
            nodes.list.push(node);
        }
        nodes.list[element].has_text |= root.has_text;
        nodes.list[element].is_split |= root.is_split;
        nodes.needs_resolving = true;
        Ok(())
    }

    pub fn root(&mut self, key: Key) {
        self.push(Kind::Element, key, Span::default(), NO_NODE);
    }
}
