//! Scans the envelope of a JSON document, pausing after each item.

use super::builder::Builder;

use super::expected::Expected;
use super::irregular::Attempt;
use super::keys::{JSON_VERSION, SCHEMA_VERSION, TYPE_KEY, is_attribute_key, is_spelling};
use super::tokens::{Cursor, Key, Tokens};
use crate::input::stop::{Progress, Stop};
use crate::input::tape::{Kind, Mark, NO_NODE, Span, Tape};
use crate::input::window::Feed;
use crate::schema::class::Class;
use crate::schema::document::{Level, Schema};
use crate::schema::field_index::Container;
use crate::value::finding::{id, quote};
use crate::value::names::{FAMILY, split_name};
use crate::value::options::Format;

const OTHER_FORMS: &str = "ask MTConnect.NET for XML, or for its format JSON-cppagent";

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    BareItem,
    /// In the object of the root, or of another element above the items.
    Object,
    /// In the array of version 1.
    Listed,
    /// In an object whose keys are the members' names: version 2's, or one of version 1's array.
    Keyed,
    /// In the array of the members of one name.
    Group,
}

/// An object or an array that has been opened.
struct Frame {
    state: State,
    /// The element that its content belongs to.
    node: usize,
    /// How many levels that element is below the root.
    depth: usize,
    /// Whether the element ends where this object or array does.
    is_whole_element: bool,
    /// The name of a group's members, whose key may have left the window.
    group: String,
    /// The names of the wrappers that it has had so far.
    taken: Vec<&'static str>,
    /// Whether its scalars were read when it was opened.
    has_read_ahead: bool,
}

impl Frame {
    fn new(state: State, node: usize, depth: usize) -> Self {
        Self {
            state,
            node,
            depth,
            is_whole_element: true,
            group: String::new(),
            taken: Vec::new(),
            has_read_ahead: false,
        }
    }

    /// A frame for a nested object or array that belongs to the same element.
    fn part(&self, state: State, group: &str) -> Self {
        Self {
            is_whole_element: false,
            group: group.to_owned(),
            ..Self::new(state, self.node, self.depth)
        }
    }
}

pub struct JsonScanner {
    schema: &'static Schema,
    levels: Vec<Level>,
    /// The innermost open object or array. `outer` has the others.
    frame: Frame,
    outer: Vec<Frame>,
    cursor: Cursor,
    before_item: Option<Mark>,
    /// Whether the input is MTConnect.NET's own JSON, with keys in camelCase.
    is_camel_case: bool,
    has_looked_for_version: bool,
    pub format: Format,
    /// The `schemaVersion`, once it is known.
    pub version: Option<String>,
}

impl JsonScanner {
    pub fn new(schema: &'static Schema) -> Self {
        Self {
            schema,
            levels: schema.levels(),
            frame: Frame::new(State::Start, 0, 0),
            outer: Vec::new(),
            cursor: Cursor::default(),
            before_item: None,
            is_camel_case: false,
            has_looked_for_version: false,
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
        feed.window.check_segment(self.cursor.position)?;
        Ok(progress)
    }

    fn step(&mut self, json: &mut Builder<'_, '_>) -> Result<Option<Progress>, Stop> {
        match self.frame.state {
            State::Start => return self.start(json).map(Some),
            State::BareItem => {
                let root = json.tokens.tape.nodes.list.remove(0);
                let key = Key::new(root.at as usize, root.name);
                self.read_item(json, key, NO_NODE)?;
                return self.finish(json).map(Some);
            }
            State::Object => return self.object(json),
            State::Listed if !json.tokens.advance(b']')? => self.leave(json),
            State::Listed if json.tokens.peek()? != b'{' => {
                return Err(json.unexpected_value(self.frame.node));
            }
            State::Listed if self.is_camel_case => return self.member(json, None),
            State::Listed => self.enter(json, self.frame.part(State::Keyed, ""))?,
            State::Keyed => match json.tokens.key()? {
                // Version 1 has a wrapper's members under the key `list` if the wrapper also has
                // attributes or text.
                Some(key)
                    if self.schema.root_list().is_none()
                        && json.name(key) == "list"
                        && json.tokens.peek()? == b'[' =>
                {
                    self.format = Format::JsonV1;
                    json.is_version_2 = false;
                    self.enter(json, self.frame.part(State::Listed, ""))?
                }
                Some(key) if json.tokens.peek()? == b'[' => {
                    self.enter(json, self.frame.part(State::Group, json.name(key)))?
                }
                Some(key) if json.tokens.peek()? == b'{' => return self.member(json, Some(key)),
                // Below the root, a list may have raw members that are only text, or are given as XML.
                Some(key)
                    if self.schema.root_list().is_none() && json.name(key).starts_with('$') =>
                {
                    json.member(key, self.frame.node, Expected::Raw)?
                }
                Some(key) if self.schema.root_list().is_none() => {
                    return self.member(json, Some(key));
                }
                Some(key) => {
                    let name = quote(json.name(key));
                    let message = format!(
                        "{name} is no {}: its value must be an object",
                        self.schema.noun.one
                    );
                    return Err(Stop::new(id::WRONG_DOCUMENT, key.at, message));
                }
                None => self.leave(json),
            },
            State::Group if json.tokens.advance(b']')? => return self.member(json, None),
            State::Group => self.leave(json),
        }
        Ok(None)
    }

    /// Opens the object or the array that comes next.
    fn enter(&mut self, json: &mut Builder<'_, '_>, frame: Frame) -> Result<(), Stop> {
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        json.tokens.open()
    }

    fn leave(&mut self, json: &mut Builder<'_, '_>) {
        if self.frame.is_whole_element {
            json.tokens.tape.nodes.close(self.frame.node);
        }
        if let Some(outer) = self.outer.pop() {
            self.frame = outer;
        }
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
                self.frame.state = State::BareItem;
                if json.name(key) == self.schema.root_name {
                    json.tokens.open()?;
                    self.frame.state = State::Object;
                }
                return Ok(Progress::Root);
            } else if !json.name(key).starts_with('$') {
                first = first.or(Some(key.at));
            }
            json.tokens.skip_value()?;
        }
        Err(wrong(first.unwrap_or(0), "some other JSON"))
    }

    /// Whether a key of the outermost object shows that the input is MTConnect.NET's camelCase
    /// JSON.
    fn is_camel_case_key(&self, key: &str) -> bool {
        let is_lower_case = key.starts_with(char::is_lowercase);
        let is_id = self
            .schema
            .item_lists
            .as_ref()
            .is_some_and(|item_lists| item_lists.id == key);
        let is_wrapper = self
            .schema
            .root_list_wrapper()
            .is_some_and(|name| is_spelling(key, name));
        is_lower_case && (key == TYPE_KEY || is_id || is_wrapper || self.schema.is_header(key))
    }

    /// Begins reading camelCase JSON. That format has no outer key with the root's name, so only
    /// the keys inside tell a document from an item.
    fn start_camel_case(&mut self, json: &mut Builder<'_, '_>) -> Result<Progress, Stop> {
        self.is_camel_case = true;
        if self.schema.root_list().is_none() {
            let message = format!(
                "this is the camelCase JSON of MTConnect.NET, in which an {} document is not read",
                self.schema.root_name
            );
            return Err(Stop::new(id::WRONG_DOCUMENT, 0, message).with_hint(OTHER_FORMS));
        }
        let beginning = Attempt::begin(&json.tokens);
        let at = json.tokens.cursor.position;
        json.tokens.open()?;
        let mut is_document = false;
        while let Some(key) = json.tokens.key()? {
            let is_list = json.tokens.peek()? == b'[';
            let name = json.name(key);
            if self
                .schema
                .root_list_wrapper()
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
                return Err(Stop::new(id::WRONG_DOCUMENT, key.at, message).with_hint(OTHER_FORMS));
            }
            is_document |= self.schema.is_header(name);
            json.tokens.skip_value()?;
        }
        beginning.undo(&mut json.tokens);

        if is_document {
            let name = json.tokens.tape.nodes.store(self.schema.root_name);
            json.root(Key::new(at, name));
            json.tokens.open()?;
            self.frame.state = State::Object;
        } else {
            let key = json.stated_type()?;
            json.root(key);
            self.frame.state = State::BareItem;
        }
        Ok(Progress::Root)
    }

    /// Reads one member of the root, or of another element above the items.
    fn object(&mut self, json: &mut Builder<'_, '_>) -> Result<Option<Progress>, Stop> {
        let is_root = self.frame.depth == 0;
        let Some(key) = json.tokens.key()? else {
            self.leave(json);
            return if is_root {
                self.finish(json).map(Some)
            } else {
                Ok(None)
            };
        };
        let opening = json.tokens.peek()?;
        let is_nested = matches!(opening, b'[' | b'{');
        let name = json.name(key);
        let next = if is_nested {
            self.levels.get(self.frame.depth)
        } else {
            None
        };
        let is_named = |candidate: &&&str| {
            name == **candidate || (self.is_camel_case && is_spelling(name, candidate))
        };
        let step =
            next.and_then(|next| Some((next.is_wrapper, *next.names.iter().find(is_named)?)));
        match step {
            Some((true, name)) if !self.frame.taken.contains(&name) => {
                self.frame.taken.push(name);
                let key = json.renamed(key, name);
                return self.open_wrapper(json, key, opening == b'[');
            }
            Some((false, name)) if opening == b'[' => {
                self.enter(json, self.frame.part(State::Group, name))?
            }
            Some((false, _)) => return self.member(json, Some(key)),
            _ if opening == b'[' && next.is_some_and(|next| next.json_wrapper == Some(name)) => {
                self.enter(json, self.frame.part(State::Listed, ""))?
            }
            _ if is_root => self.root_member(json, key, is_nested)?,
            _ if self.frame.has_read_ahead && !is_nested => json.tokens.skip_value()?,
            _ => json.member(
                key,
                self.frame.node,
                Expected::Class(self.levels[self.frame.depth - 1].class),
            )?,
        }
        Ok(None)
    }

    fn root_member(
        &mut self,
        json: &mut Builder<'_, '_>,
        key: Key,
        is_nested: bool,
    ) -> Result<(), Stop> {
        match json.name(key) {
            JSON_VERSION if is_nested => return json.tokens.skip_value(),
            JSON_VERSION => {
                let (_, number) = json.tokens.scalar()?;
                // In a document with items, the form of their list tells the version, so the number
                // is not needed.
                if json.tokens.tape.str(number) == "2" && self.levels.is_empty() {
                    self.format = Format::JsonV2;
                    json.is_version_2 = true;
                }
                return Ok(());
            }
            SCHEMA_VERSION if !is_nested => return self.read_version(json),
            _ => {}
        }
        let first = json.tokens.tape.nodes.list.len();
        if self.is_camel_case {
            json.camel_member(key, 0, self.schema.root)?;
        } else {
            json.member(key, 0, Expected::Class(self.schema.root))?;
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
        Ok(())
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
    ) -> Result<Option<Progress>, Stop> {
        // MTConnect.NET has the version in the header or nowhere.
        let is_settled = self.is_camel_case && json.tokens.tape.children(0).next().is_some();
        if self.version.is_none()
            && !is_settled
            && !std::mem::replace(&mut self.has_looked_for_version, true)
        {
            self.look_ahead(json)?;
        }
        let wrapper = json.push(Kind::Element, key, Span::default(), self.frame.node as u32);
        let state = if is_array {
            State::Listed
        } else {
            State::Keyed
        };
        self.format = if is_array {
            Format::JsonV1
        } else {
            Format::JsonV2
        };
        self.enter(json, Frame::new(state, wrapper, self.frame.depth + 1))?;
        if !self.is_camel_case {
            Self::read_preface(json, wrapper, is_array)?;
        }
        if self.frame.depth < self.levels.len() {
            return Ok(None);
        }
        json.tokens
            .feed
            .window
            .keep_until(json.tokens.cursor.position)?;
        Ok(Some(Progress::Opened(wrapper)))
    }

    /// Opens an element that lies between the root and the items. Its attributes are needed to
    /// validate the items, so they are read first.
    fn open_object(
        &mut self,
        json: &mut Builder<'_, '_>,
        key: Key,
        class: &'static Class,
    ) -> Result<(), Stop> {
        let element = json.push(Kind::Element, key, Span::default(), self.frame.node as u32);
        self.enter(
            json,
            Frame::new(State::Object, element, self.frame.depth + 1),
        )?;
        Self::read_preface(json, element, false)?;
        let required = class
            .fields
            .iter()
            .filter(|field| field.is_essential)
            .map(|field| field.routes[0].name);
        if required
            .clone()
            .all(|name| json.tokens.tape.attribute(element, name).is_some())
        {
            return Ok(());
        }

        // JSON's keys have no order, so the attributes may follow the items. They are copied, since
        // their text will leave the window.
        let cursor = json.tokens.cursor;
        while let Some(key) = json.tokens.key()? {
            if matches!(json.tokens.peek()?, b'[' | b'{') {
                json.tokens.skip_value()?;
                continue;
            }
            let first = json.tokens.tape.nodes.list.len();
            json.member(
                Key {
                    at: cursor.position,
                    ..key
                },
                element,
                Expected::Class(class),
            )?;
            json.tokens.tape.detach(first);
        }
        json.tokens.cursor = cursor;
        self.frame.has_read_ahead = true;
        Ok(())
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
                json.members(wrapper, Expected::Raw)?;
            }
            return Ok(());
        }
        while Self::is_attribute_next(json, false)?
            && let Some(key) = json.tokens.key()?
        {
            json.member(key, wrapper, Expected::Raw)?;
        }
        Ok(())
    }

    /// Whether the next member is an attribute, without consuming it. With `in_next_object`, this
    /// looks at the first member of the next object.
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

    /// Searches the rest of the input for the version. JSON's keys have no order, so the items may
    /// come before the version that they are validated by.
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
            // A syntax error is left for the scan itself, which reports it after the items that
            // precede it.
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

    fn expected_item(&self, name: &str, wrapper: Option<&str>) -> Expected {
        let list = match (self.levels.last(), wrapper) {
            (Some(level), Some(wrapper)) => Expected::Class(level.class).of_child(wrapper),
            _ => self.schema.bare_list().map_or(Expected::Raw, |list| {
                Expected::List(self.schema.root, Container::Wrapper(list))
            }),
        };
        match list.of_child(name) {
            Expected::Raw if split_name(name).1.starts_with(FAMILY) => Expected::Raw,
            Expected::Raw => Expected::UnknownItem,
            known => known,
        }
    }

    /// Reads a member of a list, which has a `key` of its own or that of the current group.
    fn member(
        &mut self,
        json: &mut Builder<'_, '_>,
        key: Option<Key>,
    ) -> Result<Option<Progress>, Stop> {
        let opening = json.tokens.peek()?;
        let mark = json.tokens.tape.nodes.mark();
        let at = json.tokens.cursor.position;
        json.tokens.feed.window.segment_start = at;
        let key = match key {
            Some(key) => key,
            None if self.frame.state == State::Listed => json.stated_type()?,
            None => Key::new(at, json.tokens.tape.nodes.store(&self.frame.group)),
        };
        match self.levels.get(self.frame.depth) {
            Some(next) if opening == b'{' && next.names.contains(&json.name(key)) => {
                self.open_object(json, key, next.class)?
            }
            Some(_) => json.element(key, self.frame.node as u32, Expected::Raw)?,
            None => {
                self.read_item(json, key, self.frame.node as u32)?;
                self.before_item = Some(mark);
                return Ok(Some(Progress::Item(mark.nodes)));
            }
        }
        Ok(None)
    }

    fn read_item(&self, json: &mut Builder<'_, '_>, key: Key, parent: u32) -> Result<(), Stop> {
        let wrapper = (parent != NO_NODE).then(|| json.tokens.tape.name(parent as usize));
        let expected = self.expected_item(json.name(key), wrapper);
        if self.is_camel_case && json.tokens.peek()? == b'{' {
            json.camel_item(key, parent, expected)
        } else {
            json.element(key, parent, expected)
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
