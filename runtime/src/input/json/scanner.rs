//! Scans the envelope of a JSON document, pausing after each item.

use super::builder::Builder;

use super::irregular::Attempt;
use super::keys::{JSON_VERSION, SCHEMA_VERSION, TYPE_KEY, is_attribute_key, is_spelling};
use super::shape::Shape;
use super::tokens::{Cursor, Key, Tokens};
use crate::input::stop::{Progress, Stop};
use crate::input::tape::{Kind, Mark, NO_NODE, Span, Tape};
use crate::input::window::Feed;
use crate::schema::document::Schema;
use crate::schema::field_index::Container;
use crate::value::finding::{id, quote};
use crate::value::names::{FAMILY, split_name};
use crate::value::options::Format;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    BareItem,
    Envelope,
    /// In the array of version 1.
    Listed,
    /// In an object whose keys are item types: version 2's, or one member of version 1's array.
    Keyed {
        is_listed: bool,
    },
    /// In the array of one item type.
    Group {
        is_listed: bool,
    },
}

pub struct JsonScanner {
    schema: &'static Schema,
    state: State,
    cursor: Cursor,
    wrapper: u32,
    /// The item type of the current group, whose key may have left the window.
    group: String,
    before_item: Option<Mark>,
    /// It is MTConnect.NET's own JSON.
    is_camel_case: bool,
    pub format: Format,
    /// The `schemaVersion`, once it is known.
    pub version: Option<String>,
}

impl JsonScanner {
    pub fn new(schema: &'static Schema) -> Self {
        Self {
            schema,
            state: State::Start,
            cursor: Cursor::default(),
            wrapper: NO_NODE,
            group: String::new(),
            before_item: None,
            is_camel_case: false,
            format: Format::JsonV1,
            version: None,
        }
    }

    pub fn next(&mut self, tape: &mut Tape, feed: &mut Feed<'_>) -> Result<Progress, Stop> {
        if let Some(mark) = self.before_item.take() {
            tape.nodes.rewind(mark);
            self.cursor.position = feed.window.release(&mut tape.source, self.cursor.position);
        }
        let mut json = Builder {
            tokens: Tokens {
                tape,
                feed,
                cursor: self.cursor,
            },
            is_version_2: self.format == Format::JsonV2,
        };
        let progress = loop {
            if let Some(progress) = self.step(&mut json)? {
                break progress;
            }
        };
        self.cursor = json.tokens.cursor;
        feed.window.check_unit(self.cursor.position)?;
        Ok(progress)
    }

    fn step(&mut self, json: &mut Builder<'_, '_>) -> Result<Option<Progress>, Stop> {
        match self.state {
            State::Start => return self.start(json).map(Some),
            State::BareItem => {
                let root = json.tokens.tape.nodes.list.remove(0);
                let key = Key {
                    at: root.at as usize,
                    name: root.name,
                    is_plain: false,
                    meaning: None,
                };
                self.read_item(json, key, NO_NODE)?;
                return self.finish(json).map(Some);
            }
            State::Envelope => return self.envelope(json),
            State::Listed if !json.tokens.advance(b']')? => self.close_wrapper(json),
            State::Listed if json.tokens.peek()? != b'{' => {
                return Err(json.misshapen(self.wrapper as usize));
            }
            State::Listed if self.is_camel_case => return self.item(json, None).map(Some),
            State::Listed => {
                json.tokens.open()?;
                self.state = State::Keyed { is_listed: true };
            }
            State::Keyed { is_listed } => match json.tokens.key()? {
                Some(key) if json.tokens.peek()? == b'[' => {
                    json.name(key).clone_into(&mut self.group);
                    json.tokens.open()?;
                    self.state = State::Group { is_listed };
                }
                Some(key) if json.tokens.peek()? == b'{' => {
                    return self.item(json, Some(key)).map(Some);
                }
                Some(key) => {
                    let name = quote(json.name(key));
                    let message = format!(
                        "{name} is no {}: its value must be an object",
                        self.schema.noun.one
                    );
                    return Err(Stop::new(id::WRONG_DOCUMENT, key.at, message));
                }
                None if is_listed => self.state = State::Listed,
                None => self.close_wrapper(json),
            },
            State::Group { .. } if json.tokens.advance(b']')? => {
                return self.item(json, None).map(Some);
            }
            State::Group { is_listed } => self.state = State::Keyed { is_listed },
        }
        Ok(None)
    }

    fn start(&mut self, json: &mut Builder<'_, '_>) -> Result<Progress, Stop> {
        let wrong = |at: usize, what: &str| {
            let item = self.schema.noun.with_article();
            let message = format!(
                "this is {what}, not an {} document or {item}",
                self.schema.root_name
            );
            Stop::new(id::WRONG_DOCUMENT, at, message)
        };
        if json.tokens.peek()? != b'{' {
            json.tokens.skip_value()?;
            return Err(wrong(0, "a JSON array"));
        }
        let beginning = Attempt::begin(&json.tokens);
        json.tokens.open()?;
        let mut first: Option<usize> = None;
        while let Some(key) = json.tokens.key()? {
            if self.is_camel_case_key(json.name(key)) {
                beginning.undo(&mut json.tokens);
                return self.start_camel_case(json);
            } else if first.is_none()
                && !json.name(key).starts_with('$')
                && json.tokens.peek()? == b'{'
            {
                json.root(key);
                self.state = State::BareItem;
                if json.name(key) == self.schema.root_name {
                    json.tokens.open()?;
                    self.state = State::Envelope;
                }
                return Ok(Progress::Root);
            } else if !json.name(key).starts_with('$') {
                first = first.or(Some(key.at));
            }
            json.tokens.skip_value()?;
        }
        Err(wrong(first.unwrap_or(0), "some other JSON"))
    }

    /// Whether MTConnect.NET's own format gives itself away by a key of the outermost object.
    fn is_camel_case_key(&self, key: &str) -> bool {
        let is_lower_case = key.starts_with(char::is_lowercase);
        let is_id = self
            .schema
            .stream
            .as_ref()
            .is_some_and(|stream| stream.id == key);
        let is_wrapper = self
            .schema
            .stream_wrapper()
            .is_some_and(|name| is_spelling(key, name));
        is_lower_case && (key == TYPE_KEY || is_id || is_wrapper || self.schema.is_header(key))
    }

    /// That format has nothing around a document or an item, so only its keys tell which it is.
    fn start_camel_case(&mut self, json: &mut Builder<'_, '_>) -> Result<Progress, Stop> {
        self.is_camel_case = true;
        let beginning = Attempt::begin(&json.tokens);
        let at = json.tokens.cursor.position;
        json.tokens.open()?;
        let mut is_document = false;
        while let Some(key) = json.tokens.key()? {
            let is_list = json.tokens.peek()? == b'[';
            let name = json.name(key);
            if self
                .schema
                .stream_wrapper()
                .is_some_and(|wrapper| is_spelling(name, wrapper))
            {
                is_document = true;
                break;
            } else if is_document && is_list {
                let message = format!(
                    "this is the camelCase JSON of MTConnect.NET with {}, not with {}",
                    quote(name),
                    self.schema.noun.several
                );
                return Err(Stop::new(id::WRONG_DOCUMENT, key.at, message));
            }
            is_document |= self.schema.is_header(name);
            json.tokens.skip_value()?;
        }
        beginning.undo(&mut json.tokens);

        if is_document {
            let name = json.tokens.tape.nodes.store(self.schema.root_name);
            json.root(Key {
                at,
                name,
                is_plain: false,
                meaning: None,
            });
            json.tokens.open()?;
            self.state = State::Envelope;
        } else {
            let key = json.stated_type()?;
            json.root(key);
            self.state = State::BareItem;
        }
        Ok(Progress::Root)
    }

    fn envelope(&mut self, json: &mut Builder<'_, '_>) -> Result<Option<Progress>, Stop> {
        let Some(key) = json.tokens.key()? else {
            json.tokens.tape.nodes.close(0);
            return self.finish(json).map(Some);
        };
        let opening = json.tokens.peek()?;
        match json.name(key) {
            JSON_VERSION => json.tokens.skip_value()?,
            SCHEMA_VERSION if !matches!(opening, b'[' | b'{') => self.read_version(json)?,
            name if self.is_wrapper(name)
                && self.wrapper == NO_NODE
                && matches!(opening, b'[' | b'{') =>
            {
                let key = json.renamed(key, self.schema.stream_wrapper().unwrap_or_default());
                return self.open_wrapper(json, key, opening == b'[').map(Some);
            }
            _ => {
                let first = json.tokens.tape.nodes.list.len();
                if self.is_camel_case {
                    json.camel_member(key, 0, self.schema.root)?;
                } else {
                    json.member(key, 0, Shape::Class(self.schema.root))?;
                }
                // The header repeats the version, which in XML is part of the namespace.
                let tape = &mut *json.tokens.tape;
                if first < tape.nodes.list.len()
                    && self.schema.is_header(tape.name(first))
                    && let Some(version) = tape.attribute(first, SCHEMA_VERSION)
                {
                    self.version
                        .get_or_insert_with(|| tape.value(version).into_owned());
                    tape.nodes.list[version].kind = Kind::Cut;
                }
            }
        }
        Ok(None)
    }

    fn is_wrapper(&self, key: &str) -> bool {
        let is_named = |name: &str| key == name || (self.is_camel_case && is_spelling(key, name));
        self.schema.stream_wrapper().is_some_and(is_named)
    }

    fn read_version(&mut self, json: &mut Builder<'_, '_>) -> Result<(), Stop> {
        let (_, text) = json.tokens.scalar()?;
        self.version = Some(json.tokens.tape.str(text).trim().to_owned());
        Ok(())
    }

    fn open_wrapper(
        &mut self,
        json: &mut Builder<'_, '_>,
        key: Key,
        is_array: bool,
    ) -> Result<Progress, Stop> {
        // MTConnect.NET has the version in the header or nowhere.
        let is_settled = self.is_camel_case && json.tokens.tape.children(0).next().is_some();
        if self.version.is_none() && !is_settled {
            self.look_ahead(json)?;
        }
        let wrapper = json.push(Kind::Element, key, Span::default(), 0);
        json.tokens.open()?;
        if !self.is_camel_case {
            Self::read_preface(json, wrapper, is_array)?;
        }
        json.tokens.feed.window.kept = json.tokens.cursor.position;
        self.wrapper = wrapper as u32;
        (self.state, self.format) = if is_array {
            (State::Listed, Format::JsonV1)
        } else {
            (State::Keyed { is_listed: false }, Format::JsonV2)
        };
        Ok(Progress::Opened(wrapper))
    }

    /// Reads the scalars that come before the first item, which are the wrapper's own attributes
    /// and text.
    fn read_preface(
        json: &mut Builder<'_, '_>,
        wrapper: usize,
        is_array: bool,
    ) -> Result<(), Stop> {
        if is_array {
            if json.tokens.peek()? == b'{' && Self::is_attribute_next(json, true)? {
                json.members(wrapper, Shape::Raw)?;
            }
            return Ok(());
        }
        while Self::is_attribute_next(json, false)?
            && let Some(key) = json.tokens.key()?
        {
            json.member(key, wrapper, Shape::Raw)?;
        }
        Ok(())
    }

    /// Looks at the next member, which may be the first `in_next_object`, and goes back.
    fn is_attribute_next(json: &mut Builder<'_, '_>, in_next_object: bool) -> Result<bool, Stop> {
        let cursor = json.tokens.cursor;
        if in_next_object {
            json.tokens.open()?;
        }
        let name = json.tokens.key()?.map(|key| json.name(key));
        let has_attribute_name =
            name.is_some_and(|name| is_attribute_key(name) || name.starts_with('@'));
        let is_attribute = has_attribute_name && json.tokens.peek()? == b'"';
        json.tokens.cursor = cursor;
        Ok(is_attribute)
    }

    /// JSON's keys have no order, so the items may come before the version that they are judged by.
    fn look_ahead(&mut self, json: &mut Builder<'_, '_>) -> Result<(), Stop> {
        let attempt = Attempt::begin(&json.tokens);
        let result = json
            .tokens
            .feed
            .rest(&mut json.tokens.tape.source)
            .and_then(|()| {
                json.tokens.skip_value()?;
                self.find_version(json, true)
            });
        attempt.undo(&mut json.tokens);
        match result {
            Err(Stop::Io(error)) => Err(Stop::Io(error)),
            Err(stop) if json.tokens.feed.window.is_over_limit() => Err(stop),
            // The scan itself comes to a fault of the text, after the items before it.
            _ => Ok(()),
        }
    }

    /// Looks through the rest of an object: the envelope, or the header in it.
    fn find_version(&mut self, json: &mut Builder<'_, '_>, is_envelope: bool) -> Result<(), Stop> {
        while let Some(key) = json.tokens.key()? {
            match json.tokens.peek()? {
                b'{' if is_envelope && self.schema.is_header(json.name(key)) => {
                    json.tokens.open()?;
                    self.find_version(json, false)?;
                }
                b'"' | b'0'..=b'9' if json.name(key) == SCHEMA_VERSION => {
                    self.read_version(json)?
                }
                _ => json.tokens.skip_value()?,
            }
        }
        Ok(())
    }

    fn close_wrapper(&mut self, json: &mut Builder<'_, '_>) {
        json.tokens.tape.nodes.close(self.wrapper as usize);
        self.state = State::Envelope;
    }

    fn item_shape(&self, name: &str) -> Shape {
        let list = self.schema.stream.as_ref().map_or(Shape::Raw, |stream| {
            Shape::List(self.schema.root, Container::Wrapper(stream.field))
        });
        match list.of_child(name) {
            Shape::Raw if split_name(name).1.starts_with(FAMILY) => Shape::Raw,
            Shape::Raw => Shape::UnknownItem,
            known => known,
        }
    }

    /// Reads an item that has a `key` of its own, or that of the current group.
    fn item(&mut self, json: &mut Builder<'_, '_>, key: Option<Key>) -> Result<Progress, Stop> {
        json.tokens.peek()?;
        let mark = json.tokens.tape.nodes.mark();
        let at = json.tokens.cursor.position;
        json.tokens.feed.window.unit_start = at;
        let key = match key {
            Some(key) => key,
            None if self.state == State::Listed => json.stated_type()?,
            None => Key {
                at,
                name: json.tokens.tape.nodes.store(&self.group),
                is_plain: false,
                meaning: None,
            },
        };
        self.read_item(json, key, self.wrapper)?;
        self.before_item = Some(mark);
        Ok(Progress::Item(mark.nodes))
    }

    fn read_item(&self, json: &mut Builder<'_, '_>, key: Key, parent: u32) -> Result<(), Stop> {
        let shape = self.item_shape(json.name(key));
        if self.is_camel_case && json.tokens.peek()? == b'{' {
            json.camel_item(key, parent, shape)
        } else {
            json.element(key, parent, shape)
        }
    }

    fn finish(&self, json: &mut Builder<'_, '_>) -> Result<Progress, Stop> {
        while !self.is_camel_case
            && let Some(key) = json.tokens.key()?
        {
            if !json.name(key).starts_with('$') {
                return Err(Stop::new(
                    id::WRONG_DOCUMENT,
                    key.at,
                    format!(
                        "{} stands beside the document, which must be the only key",
                        quote(json.name(key))
                    ),
                ));
            }
            json.tokens.skip_value()?;
        }
        match json.tokens.try_peek()? {
            Some(_) => Err(json.tokens.expected("the end of the input")),
            None => Ok(Progress::End),
        }
    }
}
