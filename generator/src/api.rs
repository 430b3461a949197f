//! The sources and the overlay, reconciled into one set of types for all releases. This is what
//! the emitters, `diff` and `audit` read. Types are known by their final names.

use std::collections::BTreeMap;

use crate::model::{ReleaseSet, Timeline};
use crate::overlay::{self, Scope, Severity};

#[derive(Default)]
pub struct Api {
    pub timeline: Timeline,
    /// One for each release.
    pub namespaces: Vec<String>,
    /// What those have before their release number, if they all end in one.
    pub stem: Option<String>,
    /// The other namespaces, by prefix.
    pub prefixes: BTreeMap<String, String>,
    pub root_element: String,
    pub root: String,
    pub stream: Option<Stream>,
    /// What messages call the streamed items, in the plural.
    pub items_noun: String,
    pub classes: BTreeMap<String, Class>,
    pub groups: BTreeMap<String, Group>,
    pub enumerations: BTreeMap<String, Enumeration>,
    /// Each package's doc sentence.
    pub packages: BTreeMap<String, String>,
    pub rules: Vec<overlay::Rule>,
    pub units: Vec<UnitSize>,
    pub errata: Vec<Erratum>,
    /// What has no doc sentence or no code.
    pub gaps: Vec<String>,
}

pub struct Stream {
    pub field: usize,
    pub group: String,
    pub id: String,
    /// The keys of fields that every member has alike.
    pub common: Vec<String>,
    pub json_header_flags: Vec<String>,
}

/// What every type and member has for its readers.
#[derive(Debug, Clone, Default)]
pub struct Label {
    /// For a type its final name; for a member, words that the emitter puts into Rust's case.
    pub name: String,
    pub doc: String,
    /// Where the sources may have prose about it.
    pub prose_keys: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Sysml,
    Xsd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Text,
    Boolean,
    Integer,
    Unsigned,
    Float,
    Timestamp,
    Indices,
    Markup,
    Element,
}

impl Scalar {
    pub const NAMES: [(&'static str, Self); 9] = [
        ("text", Self::Text),
        ("boolean", Self::Boolean),
        ("integer", Self::Integer),
        ("unsigned", Self::Unsigned),
        ("float", Self::Float),
        ("timestamp", Self::Timestamp),
        ("indices", Self::Indices),
        ("markup", Self::Markup),
        ("element", Self::Element),
    ];
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Scalar(Scalar),
    Enumeration(String),
    Class(String),
    Group(String),
}

impl Type {
    /// The name of a type that is generated.
    pub fn name(&self) -> Option<&String> {
        match self {
            Self::Scalar(_) => None,
            Self::Enumeration(name) | Self::Class(name) | Self::Group(name) => Some(name),
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let scalar =
            || Scalar::NAMES.iter().find(|(_, scalar)| *self == Self::Scalar(*scalar)).map_or("", |(name, _)| name);
        f.write_str(self.name().map_or_else(scalar, String::as_str))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Attribute,
    Text,
    Element,
}

/// How something is written in XML.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    pub position: Position,
    pub wrapper: Option<String>,
    /// Empty for text, and for the members of a group.
    pub name: String,
}

impl Form {
    pub fn new(position: Position, name: &str) -> Self {
        Self { position, wrapper: None, name: name.to_owned() }
    }

    /// From `@attribute`, `#text`, `Element` or `*`, perhaps after `Wrapper/`.
    pub fn parse(text: &str) -> Self {
        let (wrapper, last) =
            text.split_once('/').map_or((None, text), |(wrapper, last)| (Some(wrapper.to_owned()), last));
        let form = match (last, last.strip_prefix('@')) {
            (_, Some(name)) => Self::new(Position::Attribute, name),
            ("#text", _) => Self::new(Position::Text, ""),
            _ => Self::new(Position::Element, last.trim_matches('*')),
        };
        Self { wrapper, ..form }
    }

    /// The name that a reader would look for: the wrapper's, else its own.
    pub fn outer_name(&self) -> &str {
        self.wrapper.as_deref().filter(|_| self.position == Position::Element).unwrap_or(&self.name)
    }
}

impl std::fmt::Display for Form {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.wrapper.iter().try_for_each(|wrapper| write!(f, "{wrapper}/"))?;
        match self.position {
            Position::Attribute => write!(f, "@{}", self.name),
            Position::Text => f.write_str("#text"),
            Position::Element => f.write_str(if self.name.is_empty() { "*" } else { &self.name }),
        }
    }
}

/// A *claim* is what one source says about a field, a member or a literal.
#[derive(Debug, Clone)]
pub struct Claim {
    pub source: Source,
    /// Which of the owner's views it is in.
    pub view: usize,
    pub releases: ReleaseSet,
    pub form: Form,
    pub min: u32,
    pub max: u32,
    /// Its wrapper may not be empty.
    pub is_filled: bool,
    /// Text that may be empty, and so says nothing about being required.
    pub is_neutral: bool,
    pub ty: Type,
    /// Its place in the order of an XSD's sequence; 0 where there is none.
    pub rank: u16,
    /// Its place in its source.
    pub index: usize,
}

/// A type's *view* is what is kept of one source's shape of it. Each claim belongs to one.
#[derive(Debug, Clone, Default)]
pub struct View {
    pub source: Option<Source>,
    pub releases: ReleaseSet,
    /// It is the SysML base of a class that SysML lacks, and says nothing about what it omits.
    pub is_partial: bool,
    /// The classes that it is used in.
    pub parents: Vec<String>,
    /// The index of the member that foreign elements come before.
    pub extensions_before: Option<usize>,
    pub choices: Vec<Choice>,
}

/// A choice between single elements.
#[derive(Debug, Clone, PartialEq)]
pub struct Choice {
    pub is_required: bool,
    /// The keys of their fields.
    pub keys: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Class {
    pub label: Label,
    pub package: String,
    pub releases: ReleaseSet,
    pub views: Vec<View>,
    pub fields: Vec<Field>,
    pub layouts: Vec<Layout>,
    pub checks: Vec<Check>,
    pub json: Option<overlay::Json>,
    pub has_any_attribute: bool,
    pub has_any_element: bool,
}

#[derive(Debug, Clone)]
pub struct Field {
    pub label: Label,
    /// Its name in snake case, which is the same in every source.
    pub key: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub routes: Vec<Route>,
    pub presence: Option<overlay::Presence>,
    pub required: ReleaseSet,
    pub expected: ReleaseSet,
    pub filled: ReleaseSet,
    pub deprecated: ReleaseSet,
    pub min: u32,
    /// Every value of its class has it.
    pub is_essential: bool,
    pub is_boxed: bool,
    /// For a list in one text: the separator, and the most members.
    pub list: Option<(char, u32)>,
    pub fixed: Option<String>,
    /// The XSD type whose facets apply.
    pub restriction: Option<String>,
    pub is_json_number: bool,
    pub is_written_in_utc: bool,
    /// Its owner is typed without it, with an empty text.
    pub is_blank_if_absent: bool,
}

impl Field {
    pub fn new(key: &str, ty: Type) -> Self {
        Self {
            label: Label { name: key.to_owned(), ..Label::default() },
            key: key.to_owned(),
            ty,
            claims: Vec::new(),
            routes: Vec::new(),
            presence: None,
            required: ReleaseSet::NONE,
            expected: ReleaseSet::NONE,
            filled: ReleaseSet::NONE,
            deprecated: ReleaseSet::NONE,
            min: 1,
            is_essential: false,
            is_boxed: false,
            list: None,
            fixed: None,
            restriction: None,
            is_json_number: false,
            is_written_in_utc: false,
            is_blank_if_absent: false,
        }
    }

    pub fn releases(&self) -> ReleaseSet {
        self.routes.iter().map(|route| route.releases).collect::<ReleaseSet>()
    }

    pub fn max(&self) -> u32 {
        self.routes.iter().map(|route| route.max).max().unwrap_or(1)
    }

    pub fn is_collection(&self) -> bool {
        self.max() > 1 || self.list.is_some()
    }

    /// The name by which the overlay and the reports call it.
    pub fn wire_name(&self) -> String {
        let form = &self.routes[0].form;
        match (form.position, &form.wrapper) {
            (Position::Attribute, Some(_)) => self.key.clone(),
            _ if form.outer_name().is_empty() => self.key.clone(),
            _ => form.outer_name().trim_start_matches(':').to_owned(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Route {
    pub form: Form,
    pub releases: ReleaseSet,
    /// The releases whose XSD has it.
    pub official: ReleaseSet,
    pub max: u32,
    pub is_spelling: bool,
    pub is_agents: bool,
    /// A field of the value, and the text that it has when this route is written.
    pub when: Option<(String, String)>,
}

impl Route {
    pub fn new(form: Form, releases: ReleaseSet, max: u32) -> Self {
        Self { form, releases, official: ReleaseSet::NONE, max, is_spelling: false, is_agents: false, when: None }
    }
}

/// One place in a layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// `None` for the foreign elements.
    pub field: Option<usize>,
    /// Which of the field's routes is written.
    pub route: usize,
    /// Its place in the order of an XSD's sequence; 0 where it may come anywhere.
    pub rank: u16,
}

impl Step {
    pub const EXTENSIONS: Self = Self { field: None, route: 0, rank: 0 };

    pub fn is_ordered(&self) -> bool {
        self.rank > 0
    }
}

#[derive(Debug, Clone)]
pub struct Layout {
    pub releases: ReleaseSet,
    pub parent: Option<String>,
    pub steps: Vec<Step>,
}

/// Elements that stand in for each other. A group of measurements has a class of its own name.
#[derive(Debug, Clone, Default)]
pub struct Group {
    pub label: Label,
    pub package: String,
    pub views: Vec<View>,
    pub members: Vec<Member>,
    pub scope: Option<Scope>,
    pub peers: Vec<String>,
    pub tolerated: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Enumeration {
    pub label: Label,
    pub package: String,
    pub views: Vec<View>,
    pub literals: Vec<Member>,
    pub is_extensible: bool,
}

/// A member of a group, or a literal.
#[derive(Debug, Clone)]
pub struct Member {
    pub label: Label,
    /// As it is written.
    pub text: String,
    pub ty: Type,
    pub claims: Vec<Claim>,
    pub releases: ReleaseSet,
    pub deprecated: ReleaseSet,
    /// Other names, each with the releases whose XSD uses it.
    pub spellings: Vec<(String, ReleaseSet)>,
    pub restriction: Option<String>,
    /// An empty one says that the standard gives none.
    pub code: Option<String>,
    pub units: Option<String>,
}

impl Member {
    pub fn new(text: &str, ty: Type) -> Self {
        let label = Label { name: text.to_owned(), ..Label::default() };
        Self {
            label,
            text: text.to_owned(),
            ty,
            claims: Vec::new(),
            releases: ReleaseSet::NONE,
            deprecated: ReleaseSet::NONE,
            spellings: Vec::new(),
            restriction: None,
            code: None,
            units: None,
        }
    }

    pub fn stated_code(&self) -> Option<&str> {
        self.code.as_deref().filter(|code| !code.is_empty())
    }

    pub fn stated_units(&self) -> Option<&str> {
        self.units.as_deref().filter(|units| !units.is_empty())
    }
}

/// A field, by the name of its class and its place there.
#[derive(Debug, Clone)]
pub struct FieldRef {
    pub class: String,
    pub index: usize,
}

impl FieldRef {
    pub fn new(class: &Class, index: usize) -> Self {
        Self { class: class.label.name.clone(), index }
    }
}

#[derive(Debug, Clone)]
pub enum Condition {
    Present(FieldRef),
    Absent(FieldRef),
    OneOf(FieldRef, Vec<String>),
    Zero(FieldRef),
    NonZero(FieldRef),
    MeasuredIn(Vec<String>),
    Named(Vec<String>),
}

#[derive(Debug, Clone)]
pub struct Check {
    pub rule: String,
    pub severity: Severity,
    pub kind: overlay::Kind,
    pub path: Vec<FieldRef>,
    pub fields: Vec<FieldRef>,
    pub pairs: Vec<(String, String)>,
    pub values: Vec<String>,
    pub when: Vec<Condition>,
    pub unless: Vec<Condition>,
    pub releases: Option<ReleaseSet>,
    pub softened: Option<(ReleaseSet, Vec<Condition>)>,
    pub hint: Option<String>,
    pub is_agents: bool,
}

pub struct UnitSize {
    pub name: String,
    pub dimension: String,
    pub numerator: u64,
    pub denominator: u64,
    pub pi_power: i32,
}

pub struct Erratum {
    /// As the overlay has them.
    pub at: Vec<String>,
    /// Each as `Type.key`, or as the bare name of a spelling.
    pub subjects: Vec<String>,
    pub reason: String,
}

/// The types of one package.
pub struct Package<'a> {
    pub classes: Vec<&'a Class>,
    pub groups: Vec<&'a Group>,
    pub enumerations: Vec<&'a Enumeration>,
}

impl Api {
    pub fn package(&self, name: &str) -> Package<'_> {
        Package {
            classes: self.classes.values().filter(|class| class.package == name).collect(),
            groups: self.groups.values().filter(|group| group.package == name).collect(),
            enumerations: self.enumerations.values().filter(|own| own.package == name).collect(),
        }
    }
    /// The class that a value of the type has, if there is just one.
    pub fn class_of(&self, ty: &Type) -> Option<&Class> {
        self.classes.get(ty.name()?)
    }

    pub fn field(&self, field: &FieldRef) -> &Field {
        &self.classes[&field.class].fields[field.index]
    }

    /// The types that a generated type holds.
    pub fn parts(&self, name: &str) -> Vec<&String> {
        let fields = self.classes.get(name).into_iter().flat_map(|class| &class.fields).map(|field| &field.ty);
        let members = self.groups.get(name).into_iter().flat_map(|group| &group.members).map(|member| &member.ty);
        fields.chain(members).filter_map(Type::name).collect()
    }

    /// The groups of measurements, in the order of the measurement table.
    pub fn families(&self) -> Vec<&Group> {
        let mut families: Vec<&Group> = self.groups.values().filter(|group| group.scope.is_some()).collect();
        families.sort_by_key(|group| group.scope);
        families
    }
}
