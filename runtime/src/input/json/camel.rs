//! MTConnect.NET's own JSON: camelCase keys, plain arrays, and a `type` where XML has a name. Only
//! the model tells what a key stands for.

use super::builder::Builder;
use super::expected::Expected;
use super::irregular::Attempt;
use super::keys::{TYPE_KEY, is_spelling};
use super::tokens::{Key, Scalar};
use crate::input::stop::Stop;
use crate::input::tape::{Kind, Span};
use crate::schema::class::{Class, Type};
use crate::schema::field_index::Container;
use crate::schema::meaning::Meaning;

use crate::value::finding::{id, quote};
use crate::value::text::is_qualified_name;

/// What the key `type` of an object means.
#[derive(Clone, Copy)]
enum TypeKey {
    /// The key is a field like any other.
    Field,
    /// The key has given the element its name, and is dropped.
    Spent,
    /// The key has given an item its name, and stays on the item as a sign that MTConnect.NET wrote
    /// it.
    Kept,
}

/// The name of the element or the attribute.
fn written_name(meaning: &Meaning) -> &'static str {
    match meaning.route.wrapper {
        Some(wrapper) if meaning.is_wrapper => wrapper,
        _ => meaning.route.name,
    }
}

fn meaning_of(class: &'static Class, container: Container, key: &str) -> Option<&'static Meaning> {
    let meanings = class.plan().meanings.iter();
    meanings
        .filter(|meaning| meaning.container == container && !written_name(meaning).is_empty())
        .find(|meaning| is_spelling(key, written_name(meaning)))
}

impl Builder<'_, '_> {
    /// A key at the same position as `key`, with another name.
    pub fn renamed(&mut self, key: Key, name: &str) -> Key {
        Key::new(key.at, self.tokens.tape.nodes.store(name))
    }

    /// The `type` of the object that comes next, as the key that the agent would give the object.
    pub fn stated_type(&mut self) -> Result<Key, Stop> {
        let opening = self.tokens.peek()?;
        let at = self.tokens.cursor.position;
        let attempt = Attempt::begin(&self.tokens);
        let mut stated: Option<String> = None;
        if opening == b'{' {
            self.tokens.open()?;
            while stated.is_none()
                && let Some(key) = self.tokens.key()?
            {
                if self.name(key) == TYPE_KEY && self.tokens.peek()? == b'"' {
                    let (_, text) = self.tokens.scalar()?;
                    stated = Some(self.tokens.tape.str(text).to_owned());
                } else {
                    self.tokens.skip_value()?;
                }
            }
        }
        attempt.undo(&mut self.tokens);
        let cause = match stated {
            Some(name) if is_qualified_name(&name) => {
                let name = self.tokens.tape.nodes.store(&name);
                return Ok(Key::new(at, name));
            }
            Some(other) => format!("{} is not the name of a type", quote(&other)),
            None => "in the camelCase JSON of MTConnect.NET, this must be an object with a `type`"
                .to_owned(),
        };
        Err(Stop::new(id::WRONG_DOCUMENT, at, cause))
    }

    /// Reads an item that `stated_type` has named.
    pub fn camel_item(&mut self, key: Key, parent: u32, expected: Expected) -> Result<(), Stop> {
        match expected {
            Expected::Class(class) => self.camel_object(key, parent, class, TypeKey::Kept),
            _ => self.element(key, parent, expected),
        }
    }

    /// Reads an object as an element of the class.
    fn camel_object(
        &mut self,
        key: Key,
        parent: u32,
        class: &'static Class,
        type_key: TypeKey,
    ) -> Result<(), Stop> {
        let element = self.push(Kind::Element, key, Span::default(), parent);
        self.tokens.open()?;
        while let Some(key) = self.tokens.key()? {
            match (self.name(key), type_key) {
                (TYPE_KEY, TypeKey::Kept) => self.member(key, element, Expected::Raw)?,
                (TYPE_KEY, TypeKey::Spent) => self.tokens.skip_value()?,
                _ => self.camel_member(key, element, class)?,
            }
        }
        self.tokens.tape.nodes.close(element);
        Ok(())
    }

    /// Reads the value of `key` into an element of the class.
    pub fn camel_member(
        &mut self,
        key: Key,
        element: usize,
        class: &'static Class,
    ) -> Result<(), Stop> {
        let is_text = self.name(key) == "value" && class.plan().text().is_some();
        let meaning = match meaning_of(class, Container::Class, self.name(key)) {
            Some(meaning) if !is_text => meaning,
            _ => return self.member(key, element, Expected::Class(class)),
        };
        let key = self.renamed(key, written_name(meaning));
        match self.tokens.peek()? {
            b'n' => self.tokens.skip_value(),
            _ if meaning.is_wrapper => self.camel_wrapper(key, element, class, meaning),
            b'[' if meaning.field.list.is_some() => self.camel_list(key, element, meaning),
            b'[' if !meaning.is_attribute => {
                self.tokens.open()?;
                while self.tokens.advance(b']')? {
                    self.camel_value(key, element, meaning)?;
                }
                Ok(())
            }
            _ => self.camel_value(key, element, meaning),
        }
    }

    fn camel_value(&mut self, key: Key, parent: usize, meaning: &Meaning) -> Result<(), Stop> {
        let opening = self.tokens.peek()?;
        let key = if meaning.field.is_repeated {
            Key {
                at: self.tokens.cursor.position,
                ..key
            }
        } else {
            key
        };
        match (opening, meaning.ty) {
            (b'{', Type::Class(class)) => {
                self.camel_object(key, parent as u32, class, TypeKey::Field)
            }
            (b'{' | b'[', _) => self.element(key, parent as u32, Expected::Raw),
            (_, Type::Element) => {
                let (_, xml) = self.tokens.scalar()?;
                let element = self.push(Kind::Element, key, Span::default(), parent as u32);
                self.graft_or_set_text(element, xml, key)?;
                self.tokens.tape.nodes.close(element);
                Ok(())
            }
            _ => {
                let (kind, text) = self.tokens.scalar()?;
                if kind != Scalar::Null {
                    self.camel_text(key, text, parent, meaning);
                }
                Ok(())
            }
        }
    }

    fn camel_text(&mut self, key: Key, text: Span, parent: usize, meaning: &Meaning) {
        if meaning.is_attribute {
            self.push(Kind::Attribute, key, text, parent as u32);
        } else {
            self.leaf(key, text, parent);
        }
    }

    /// Reads an array as a list that XML has in one text.
    fn camel_list(&mut self, key: Key, parent: usize, meaning: &Meaning) -> Result<(), Stop> {
        let attempt = Attempt::begin(&self.tokens);
        let mut members: Vec<String> = Vec::new();
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            if matches!(self.tokens.peek()?, b'{' | b'[' | b'n') {
                attempt.undo(&mut self.tokens);
                return self.irregular(key, parent);
            }
            let (_, text) = self.tokens.scalar()?;
            members.push(self.tokens.tape.str(text).to_owned());
        }
        if let Some((separator, _)) = meaning.field.list
            && !members.is_empty()
        {
            let text = self
                .tokens
                .tape
                .nodes
                .store(&members.join(&separator.to_string()));
            self.camel_text(key, text, parent, meaning);
        }
        Ok(())
    }

    /// Reads a wrapped list. JSON has it as an array, or as an object with an array and the
    /// wrapper's attributes.
    fn camel_wrapper(
        &mut self,
        key: Key,
        parent: usize,
        class: &'static Class,
        list: &Meaning,
    ) -> Result<(), Stop> {
        let container = Container::Wrapper(list.index);
        let wrapper = self.push(Kind::Element, key, Span::default(), parent as u32);
        if self.tokens.peek()? == b'{' {
            self.tokens.open()?;
            while let Some(key) = self.tokens.key()? {
                if self.tokens.peek()? == b'[' {
                    self.camel_members(key, wrapper, class, container)?;
                } else {
                    self.member(key, wrapper, Expected::Raw)?;
                }
            }
        } else {
            self.camel_members(key, wrapper, class, container)?;
        }
        self.state_count(key, wrapper, class, container);
        self.tokens.tape.nodes.close(wrapper);
        Ok(())
    }

    /// Reads an array, or a lone value, as the members of a wrapper.
    fn camel_members(
        &mut self,
        key: Key,
        wrapper: usize,
        class: &'static Class,
        container: Container,
    ) -> Result<(), Stop> {
        if self.tokens.peek()? != b'[' {
            return self.camel_list_member(key, wrapper, class, container);
        }
        self.tokens.open()?;
        while self.tokens.advance(b']')? {
            self.camel_list_member(key, wrapper, class, container)?;
        }
        Ok(())
    }

    fn camel_list_member(
        &mut self,
        key: Key,
        wrapper: usize,
        class: &'static Class,
        container: Container,
    ) -> Result<(), Stop> {
        let mut meanings = class.plan().meanings.iter();
        let member =
            meanings.find(|meaning| meaning.container == container && !meaning.is_attribute);
        if let Some(member) = member.filter(|member| member.member.is_none()) {
            let key = self.renamed(key, member.route.name);
            return self.camel_value(key, wrapper, member);
        }
        let key = self.stated_type()?;
        match Expected::List(class, container).of_child(self.name(key)) {
            Expected::Class(member) => {
                self.camel_object(key, wrapper as u32, member, TypeKey::Spent)
            }
            _ => self.element(key, wrapper as u32, Expected::Raw),
        }
    }

    /// Adds the count attribute that XML wants beside the members, which an array has no room for.
    fn state_count(
        &mut self,
        key: Key,
        wrapper: usize,
        class: &'static Class,
        container: Container,
    ) {
        let mut meanings = class.plan().meanings.iter();
        let count = meanings
            .find(|meaning| meaning.container == container && meaning.field.count_of.is_some());
        let tape = &mut *self.tokens.tape;
        if let Some(count) =
            count.filter(|count| tape.attribute(wrapper, count.route.name).is_none())
        {
            let members = tape.children_of_kind(wrapper, Kind::Element).count();
            let text = tape.nodes.store(&members.to_string());
            let key = self.renamed(key, count.route.name);
            self.push(Kind::Attribute, key, text, wrapper as u32);
        }
    }
}
