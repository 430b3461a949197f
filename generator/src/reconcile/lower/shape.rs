//! Shapes: the common form into which both an XSD and a SysML model are lowered.

use heck::ToSnakeCase;

use crate::ir::{Choice, Form, Position, Scalar, Source, Subtype};
use crate::model::ReleaseSet;
use crate::model::schema::ElementRule;
use crate::overlay::Overlay;

/// The key of the part that is an element's text.
pub const TEXT_KEY: &str = "value";

/// The key of the part that is an element's own name.
pub const KIND_KEY: &str = "kind";

/// Shapes whose names start with this character are one type if their names are equal, wherever
/// they appear.
pub const SHARED: char = '*';

/// Returns the key for a name. It is the same for `palletId` and `PalletId`, so that an attribute
/// and an element can be one field.
pub fn key_of(name: &str) -> String {
    name.trim_start_matches(':').to_snake_case()
}

/// Returns the form that the SysML model's convention gives a name: `value` is the text, a
/// capitalised name is an element, and any other name is an attribute.
pub fn conventional_form(name: &str) -> Form {
    match name {
        TEXT_KEY => Form::new(Position::Text, ""),
        _ if name.starts_with(char::is_uppercase) => Form::new(Position::Element, name),
        _ => Form::new(Position::Attribute, name),
    }
}

/// Returns the main spelling of `name` according to the overlay, which is usually `name` itself.
pub fn canonical<'a>(overlay: &'a Overlay, name: &'a str) -> &'a str {
    overlay
        .spellings
        .iter()
        .find(|spelling| spelling.other.iter().any(|other| other == name))
        .map_or(name, |spelling| &spelling.name)
}

/// Returns the index of the family of measurements that `wrapper` holds in the element `owner`.
pub fn family(overlay: &Overlay, owner: &str, wrapper: &str) -> Option<usize> {
    overlay.families.iter().position(|family| {
        family.wrapper == wrapper && family.owners.iter().any(|name| name == owner)
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Record,
    Group,
    Enumeration,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Target {
    Scalar(Scalar),
    Shape(usize),
}

/// The value of an attribute or an element.
#[derive(Debug, Clone)]
pub struct Value {
    pub target: Target,
    /// The greatest number of values, if the value is a list written as one text.
    pub list: Option<u32>,
    /// The name of the XSD's simple type, if that type admits fewer values than `target` does.
    pub restriction: Option<String>,
}

impl From<Target> for Value {
    fn from(target: Target) -> Self {
        Self {
            target,
            list: None,
            restriction: None,
        }
    }
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        Target::Scalar(scalar).into()
    }
}

/// A part of a shape: a field of a record, a member of a group, or a literal of an enumeration.
#[derive(Debug, Clone)]
pub struct Part {
    pub key: String,
    pub form: Form,
    pub value: Value,
    pub releases: ReleaseSet,
    pub deprecated: ReleaseSet,
    pub min: u32,
    pub max: u32,
    pub is_filled: bool,
    pub is_neutral: bool,
    /// Whether the key was changed because no single type could serve all parts with the original
    /// key.
    pub is_set_apart: bool,
    pub rank: u16,
    pub fixed: Option<String>,
    pub default: Option<String>,
    pub is_nillable: bool,
    pub code: Option<String>,
    pub units: Option<String>,
    /// The namespace of a literal that a vendor's schema declares.
    pub namespace: Option<String>,
    pub prose_keys: Vec<String>,
}

impl Part {
    pub fn new(key: String, form: Form, value: Value, releases: ReleaseSet) -> Self {
        Self {
            key,
            form,
            value,
            releases,
            deprecated: ReleaseSet::NONE,
            min: 1,
            max: 1,
            is_filled: false,
            is_neutral: false,
            is_set_apart: false,
            rank: 0,
            fixed: None,
            default: None,
            is_nillable: false,
            code: None,
            units: None,
            namespace: None,
            prose_keys: Vec::new(),
        }
    }

    /// The index of the shape of the part's value, or `None` for a scalar.
    pub fn target(&self) -> Option<usize> {
        match self.value.target {
            Target::Shape(shape) => Some(shape),
            Target::Scalar(_) => None,
        }
    }

    /// Adds what the declaration of the part's element says besides its type.
    pub fn under(self, rule: ElementRule) -> Self {
        Self {
            is_nillable: rule.is_nillable,
            fixed: if rule.is_fixed {
                rule.default.clone()
            } else {
                None
            },
            default: rule.default,
            ..self
        }
    }

    /// Turns an attribute of a wrapper into a field of the class that contains the wrapper.
    pub fn hoisted(self, wrapper: &str, wrapper_key: &str) -> Self {
        let form = Form {
            wrapper: Some(wrapper.to_owned()),
            position: Position::Attribute,
            ..self.form
        };
        Self {
            key: format!("{wrapper_key}_{}", self.key),
            form,
            ..self
        }
    }

    pub fn literal(owner: &str, text: &str, releases: ReleaseSet) -> Self {
        Self {
            prose_keys: vec![format!("{owner}.{text}")],
            ..Self::new(
                text.to_owned(),
                Form::new(Position::Element, text),
                Scalar::Text.into(),
                releases,
            )
        }
    }
}

/// A *shape* is one source's description of one type, in terms that all sources share.
#[derive(Debug, Clone)]
pub struct Shape {
    pub kind: Kind,
    pub source: Source,
    /// The type's name in its source.
    pub name: String,
    pub releases: ReleaseSet,
    pub parts: Vec<Part>,
    pub package: Option<String>,
    pub family: Option<usize>,
    /// For a group, the index of the record with the fields that all members inherit.
    pub base: Option<usize>,
    pub is_partial: bool,
    pub is_extensible: bool,
    pub has_any_attribute: bool,
    pub has_any_element: bool,
    pub scatters_extensions: bool,
    pub extensions_before: Option<usize>,
    pub choices: Vec<Choice>,
    pub subtypes: Vec<Subtype>,
    /// If the shape is one of a struct with kinds, the names of the elements that have this shape.
    pub kinds: Vec<String>,
    /// Whether the shape is an enumeration whose literals are the names of XSD types.
    pub names_types: bool,
}

impl Shape {
    pub fn new(kind: Kind, source: Source, name: &str, releases: ReleaseSet) -> Self {
        Self {
            kind,
            source,
            name: name.to_owned(),
            releases,
            parts: Vec::new(),
            package: None,
            family: None,
            base: None,
            is_partial: false,
            is_extensible: false,
            has_any_attribute: false,
            has_any_element: false,
            scatters_extensions: false,
            extensions_before: None,
            choices: Vec::new(),
            subtypes: Vec::new(),
            kinds: Vec::new(),
            names_types: false,
        }
    }

    /// Iterates over the shapes of the parts' values.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().filter_map(Part::target)
    }

    /// Sets the parts, and changes any keys that clash. The text has the first claim to a key, then
    /// the elements in order, then the attributes.
    pub fn set_fields(&mut self, mut parts: Vec<Part>) {
        let mut order: Vec<usize> = (0..parts.len()).collect();
        order.sort_by_key(|index| {
            let form = &parts[*index].form;
            (
                form.position != Position::Text,
                form.name.contains(':'),
                form.position == Position::Attribute,
            )
        });
        let mut taken = std::collections::HashSet::new();
        for index in order {
            let part = &mut parts[index];
            if !taken.insert(part.key.clone()) {
                let prefixed = part
                    .form
                    .outer_name()
                    .split_once(':')
                    .map(|_| key_of(part.form.outer_name()));
                let suffixed = (part.form.position == Position::Attribute)
                    .then(|| format!("{}_attribute", part.key));
                let mut candidates = prefixed
                    .into_iter()
                    .chain(suffixed)
                    .chain((2..).map(|number| format!("{}_{number}", part.key)));
                part.key = candidates
                    .find(|key| taken.insert(key.clone()))
                    .unwrap_or_default();
            }
        }
        self.parts = parts;
    }
}

#[derive(Default)]
pub struct Shapes(pub Vec<Shape>);

impl Shapes {
    pub fn add(&mut self, shape: Shape) -> usize {
        self.0.push(shape);
        self.0.len() - 1
    }
}
