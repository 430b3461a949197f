//! A JSON value that is about to be printed, and the way in which the agent arranges attributes and
//! children in one.

use std::borrow::Cow;
use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use crate::input::json::keys::{XML_KEY, is_attribute_key};
use crate::output::bindings::Pair;
use crate::output::set_aside::Run;
use crate::value::word::{Word, find_byte};

/// The key of a member. Most keys are names from the tables, which need no copy and no escapes.
pub type Key = Cow<'static, str>;

/// The keys of an element's text, and of version 1's list of its children.
pub(super) const VALUE_KEY: &str = "value";
pub(super) const LIST_KEY: &str = "list";

pub enum Json {
    /// A number, a boolean, or JSON that was kept as text.
    Literal(String),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(Key, Json)>),
    /// The place of the root's items, which are written later.
    Hole,
    /// Where items go whose text has been set aside.
    Run(Run),
}

/// The character that a [`Json::Hole`] is printed as. JSON escapes it, so it occurs nowhere else.
pub const HOLE: char = '\0';

/// The indentation of 32 levels. Deeper lines get no more, so that the text does not grow with depth times size.
const INDENTATION: &str = "                                                                ";

pub struct Child {
    pub name: Key,
    pub value: Json,
    /// Whether the child is in an array even when it is alone.
    pub is_repeatable: bool,
}

impl Child {
    /// The child as a member of a list of version 1: an object with the name as its only key.
    pub fn into_list_member(self) -> Json {
        match self.value {
            run @ Json::Run(_) => run,
            value => Json::Object(vec![(self.name, value)]),
        }
    }
}

impl From<Run> for Child {
    fn from(run: Run) -> Self {
        Self {
            name: run.layout.group.clone().into(),
            value: Json::Run(run),
            is_repeatable: true,
        }
    }
}

/// The children that have one name.
struct NamedGroup {
    name: Key,
    is_repeatable: bool,
    values: Vec<Json>,
}

impl NamedGroup {
    fn into_member(mut self) -> (Key, Json) {
        if self.is_repeatable || self.values.len() > 1 {
            (self.name, Json::Array(self.values))
        } else {
            (self.name, self.values.remove(0))
        }
    }
}

/// The parts of one element.
#[derive(Default)]
pub struct Parts {
    pub attributes: Vec<(Key, Json)>,
    /// The attributes that get an `@` whatever their names look like.
    pub marked: HashSet<String>,
    pub value: Option<Json>,
    pub children: Vec<Child>,
    /// Content that only XML can express.
    pub xml: Option<String>,
}

impl Parts {
    /// An object in which children are grouped by name.
    pub fn object(self) -> Json {
        let mut groups: Vec<NamedGroup> = Vec::new();
        let mut group_indices: HashMap<Key, usize> = HashMap::default();
        for Child {
            name,
            value,
            is_repeatable,
        } in self.children
        {
            let group_index = *group_indices.entry(name.clone()).or_insert(groups.len());
            if group_index == groups.len() {
                groups.push(NamedGroup {
                    name,
                    is_repeatable,
                    values: Vec::new(),
                });
            }
            groups[group_index].values.push(value);
        }
        let mut members = self.attributes;
        for (name, _) in &mut members {
            let is_plain = is_attribute_key(name)
                && !matches!(&**name, VALUE_KEY | LIST_KEY)
                && !group_indices.contains_key(name)
                && !self.marked.contains(&**name);
            if !is_plain {
                *name = format!("@{name}").into();
            }
        }
        if let Some(value) = self.value {
            members.push((VALUE_KEY.into(), value));
        }
        members.extend(groups.into_iter().map(NamedGroup::into_member));
        if let Some(xml) = self.xml {
            members.push((XML_KEY.into(), Json::Text(xml)));
        }
        Json::Object(members)
    }

    /// Version 1's list, which keeps the order of the children.
    pub fn ordered_list(mut self) -> Json {
        let list = Json::Array(
            self.children
                .drain(..)
                .map(Child::into_list_member)
                .collect(),
        );
        match self.object() {
            Json::Object(mut members) if !members.is_empty() => {
                members.push((LIST_KEY.into(), list));
                Json::Object(members)
            }
            _ => list,
        }
    }

    /// The value alone, if there is nothing else and `name` cannot be taken for an attribute.
    pub fn scalar_or_object(self, name: &str) -> Json {
        match self {
            Self {
                value: Some(value),
                xml: None,
                attributes,
                children,
                ..
            } if attributes.is_empty() && children.is_empty() && !is_attribute_key(name) => value,
            parts => parts.object(),
        }
    }
}

impl Json {
    /// Whether the value is printed on one line: it holds only scalars, or is one such value in
    /// brackets.
    pub fn is_flat(&self) -> bool {
        match self {
            Self::Array(values) => {
                matches!(&values[..], [only] if only.is_flat())
                    || values.iter().all(Self::is_scalar)
            }
            Self::Object(members) => {
                matches!(&members[..], [(_, only)] if only.is_flat())
                    || members.iter().all(|(_, value)| value.is_scalar())
            }
            Self::Run(run) => run.layout.is_flat,
            _ => self.is_scalar(),
        }
    }

    pub(super) fn is_scalar(&self) -> bool {
        matches!(self, Self::Literal(_) | Self::Text(_))
    }

    /// Prints the value. `depth` is the level of indentation, or `None` for one line.
    pub fn print(&self, out: &mut String, depth: Option<usize>) {
        let depth = if depth.is_some() && self.is_flat() {
            None
        } else {
            depth
        };
        let inner = depth.map(|depth| depth + 1);
        let (brackets, length) = match self {
            Self::Literal(text) => return out.push_str(text),
            Self::Text(text) => return print_string(out, text),
            Self::Hole => return out.push(HOLE),
            Self::Run(run) => return out.push_str(&run.placeholder()),
            Self::Array(values) => (['[', ']'], values.len()),
            Self::Object(members) => (['{', '}'], members.len()),
        };
        out.push(brackets[0]);
        for index in 0..length {
            separate(out, index == 0, inner);
            match self {
                Self::Object(members) => {
                    print_key(out, &members[index].0, inner);
                    members[index].1.print(out, inner);
                }
                Self::Array(values) => values[index].print(out, inner),
                _ => {}
            }
        }
        if length > 0 {
            separate(out, true, depth);
        }
        out.push(brackets[1]);
    }
}

pub fn separate(out: &mut String, is_first: bool, depth: Option<usize>) {
    if !is_first {
        out.push(',');
    }
    if let Some(depth) = depth {
        out.push('\n');
        out.push_str(&INDENTATION[..INDENTATION.len().min(depth * 2)]);
    }
}

/// Appends indented JSON that was printed at depth 0, as it would have been printed at `depth`.
pub fn push_at_depth(out: &mut String, text: &str, depth: usize) {
    if memchr::memchr(b'\n', text.as_bytes()).is_none() {
        return out.push_str(text);
    }
    let mut lines = text.split('\n');
    out.extend(lines.next());
    for line in lines {
        let content = line.trim_start_matches(' ');
        separate(out, true, Some(depth + (line.len() - content.len()) / 2));
        out.push_str(content);
    }
}

pub fn print_key(out: &mut String, key: &Key, depth: Option<usize>) {
    match key {
        Cow::Borrowed(name) => out.extend(["\"", name, "\""]),
        Cow::Owned(text) => print_string(out, text),
    }
    out.push_str(if depth.is_some() { ": " } else { ":" });
}

pub(super) fn print_string(out: &mut String, text: &str) {
    out.push('"');
    // 0xEF is the first byte of U+FFFE and U+FFFF.
    let is_special =
        |word: Word| word.below(b' ') | word.equal(b'"') | word.equal(b'\\') | word.equal(0xef);
    let (plain, rest) = text.split_at(find_byte(text.as_bytes(), 0, is_special));
    out.push_str(plain);
    for c in rest.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                write!(out, "\\u{:04x}", u32::from(c)).unwrap_or_default()
            }
            _ => out.push(c),
        }
    }
    out.push('"');
}

pub fn text_attributes<'a>(
    pairs: impl IntoIterator<Item = Pair<'a>>,
) -> impl Iterator<Item = (Key, Json)> {
    pairs
        .into_iter()
        .map(|(name, value)| (name.into_owned().into(), Json::Text(value.into_owned())))
}
