//! The overlay: what is known about the standard beyond its XSDs and its SysML model.
//! `docs/overlay.md` describes each key.

mod agent;
mod entries;
mod inspection;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

pub use agent::*;
pub use entries::*;
pub use inspection::*;

use crate::document;
use crate::error::{Error, Result};
use crate::model::Model;

/// The version of the overlay format. Raise it with any change that an older reader would get
/// wrong, and keep reading the older versions.
const FORMAT: u32 = 1;

/// Where an entry was written.
#[derive(Debug, Clone)]
pub struct Origin {
    /// The place, as `file:line`.
    pub place: String,
    /// Whether the entry is from a user's overlay. Such an entry must always match something.
    pub is_users: bool,
}

#[derive(Debug, Clone)]
pub struct Entry<T> {
    pub origin: Origin,
    pub value: T,
}

impl<T> std::ops::Deref for Entry<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// Doc sentences, keyed by the names of types and then by member. The member `_` is the type
/// itself.
pub type Sentences = BTreeMap<String, Spanned<BTreeMap<String, String>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    format: u32,
    document: Option<Document>,
    catalog: Option<Catalog>,
    #[serde(default)]
    kinds: Vec<Spanned<Kinds>>,
    /// The function `applies_to` reads this key before the rest of the file is read.
    #[serde(default, rename = "applies-to")]
    _applies_to: Option<String>,
    #[serde(default)]
    raw_namespaces: Vec<String>,
    #[serde(default)]
    namespaces: BTreeMap<String, String>,
    #[serde(default)]
    names: BTreeMap<String, Spanned<Vec<String>>>,
    #[serde(default)]
    package: Vec<Spanned<Package>>,
    #[serde(default)]
    measurements: Vec<Spanned<Family>>,
    #[serde(default)]
    spelling: Vec<Spanned<Spelling>>,
    #[serde(default)]
    patch: Vec<Spanned<Patch>>,
    #[serde(default)]
    rule: Vec<Spanned<Rule>>,
    #[serde(default)]
    check: Vec<Spanned<Check>>,
    #[serde(default)]
    units: Vec<Spanned<Units>>,
    #[serde(default)]
    docs: Sentences,
    tree_roles: Option<Spanned<Roles>>,
    observation_roles: Option<Spanned<Roles>>,
    #[serde(default)]
    organizers: Vec<Spanned<String>>,
    #[serde(default)]
    added_by_agent: Vec<Spanned<String>>,
    #[serde(default)]
    agent_components: Vec<Spanned<String>>,
    #[serde(default)]
    reference: Vec<Spanned<Reference>>,
    #[serde(default)]
    required_data_item: Vec<Spanned<RequiredDataItem>>,
    #[serde(default)]
    representation: Vec<Spanned<Representation>>,
    #[serde(default)]
    only_on: Vec<Spanned<OnlyOn>>,
    unit_spellings: Option<Spanned<UnitSpellings>>,
    #[serde(default)]
    replacement: Vec<Spanned<Replacement>>,
    agent: Option<Spanned<Agent>>,
    #[serde(default)]
    agent_element: Vec<Spanned<AgentElement>>,
}

#[derive(Debug, Clone, Default)]
pub struct Overlay {
    pub document: Document,
    pub catalog: Option<Catalog>,
    pub kinds: Vec<Entry<Kinds>>,
    /// The namespaces whose elements are kept as raw XML, with no types generated for them.
    pub raw_namespaces: Vec<String>,
    pub namespaces: BTreeMap<String, String>,
    pub names: Vec<Entry<Naming>>,
    pub packages: Vec<Entry<Package>>,
    pub families: Vec<Entry<Family>>,
    pub spellings: Vec<Entry<Spelling>>,
    pub patches: Vec<Entry<Patch>>,
    pub rules: Vec<Entry<Rule>>,
    pub checks: Vec<Entry<Check>>,
    pub units: Vec<Entry<Units>>,
    pub docs: Vec<Entry<Docs>>,
    pub inspection: InspectionEntries,
}

/// The facts for the rules that relate one part of a document to another.
#[derive(Debug, Clone, Default)]
pub struct InspectionEntries {
    pub tree_roles: Vec<Entry<Roles>>,
    pub observation_roles: Vec<Entry<Roles>>,
    pub organizers: Vec<Entry<String>>,
    pub added_by_agent: Vec<Entry<String>>,
    pub agent_components: Vec<Entry<String>>,
    pub references: Vec<Entry<Reference>>,
    pub required_data_items: Vec<Entry<RequiredDataItem>>,
    pub representations: Vec<Entry<Representation>>,
    pub only_on: Vec<Entry<OnlyOn>>,
    pub unit_spellings: Vec<Entry<UnitSpellings>>,
    pub replacements: Vec<Entry<Replacement>>,
    pub agent: Vec<Entry<Agent>>,
    pub agent_elements: Vec<Entry<AgentElement>>,
}

impl InspectionEntries {
    /// Returns the origin of any one entry other than the roles, if there is such an entry.
    pub fn any_origin(&self) -> Option<&Origin> {
        fn first<T>(entries: &[Entry<T>]) -> Option<&Origin> {
            entries.first().map(|entry| &entry.origin)
        }
        first(&self.organizers)
            .or(first(&self.added_by_agent))
            .or(first(&self.agent_components))
            .or(first(&self.references))
            .or(first(&self.required_data_items))
            .or(first(&self.representations))
            .or(first(&self.only_on))
            .or(first(&self.unit_spellings))
            .or(first(&self.replacements))
            .or(first(&self.agent))
            .or(first(&self.agent_elements))
    }
}

struct Source<'a> {
    name: &'a str,
    text: &'a str,
    is_users: bool,
}

impl Source<'_> {
    fn place(&self, offset: usize) -> String {
        format!(
            "{}:{}",
            self.name,
            self.text
                .get(..offset)
                .unwrap_or(self.text)
                .matches('\n')
                .count()
                + 1
        )
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            Error::input(
                self.place(error.span().map_or(0, |span| span.start)),
                error.message(),
            )
        })
    }

    fn entry<T>(&self, offset: usize, value: T) -> Entry<T> {
        Entry {
            origin: Origin {
                place: self.place(offset),
                is_users: self.is_users,
            },
            value,
        }
    }

    fn entries<T>(
        &self,
        spanned: impl IntoIterator<Item = Spanned<T>>,
    ) -> impl Iterator<Item = Entry<T>> {
        spanned
            .into_iter()
            .map(|spanned| self.entry(spanned.span().start, spanned.into_inner()))
    }

    /// Turns a TOML table into entries, by calling `make` with each key and value.
    fn keyed<T, U>(
        &self,
        spanned: BTreeMap<String, Spanned<T>>,
        make: fn(String, T) -> U,
    ) -> impl Iterator<Item = Entry<U>> {
        spanned.into_iter().map(move |(key, spanned)| {
            self.entry(spanned.span().start, make(key, spanned.into_inner()))
        })
    }

    fn file(&self) -> Result<File> {
        #[derive(Deserialize)]
        struct Versioned {
            format: Option<u32>,
        }
        // A file of a newer format may have keys that are unknown here. Its version is then the
        // real cause, and is reported instead.
        let file = self.parse::<File>();
        let format = match &file {
            Ok(file) => Some(file.format),
            Err(_) => self.parse::<Versioned>()?.format,
        };
        let cause = match format {
            Some(FORMAT) => return file,
            Some(other) => format!(
                "the overlay has format {other}, and this generator reads format {FORMAT}; \
                 update the generator"
            ),
            None => format!("an overlay starts with `format = {FORMAT}`"),
        };
        Err(Error::input(self.name, cause))
    }
}

/// Returns the kind of document that a user's overlay is for.
pub fn applies_to(name: &str, text: &str) -> Result<document::Document> {
    #[derive(Deserialize)]
    #[serde(rename_all = "kebab-case")]
    struct Scoped {
        applies_to: Option<Spanned<String>>,
    }

    let source = Source {
        name,
        text,
        is_users: true,
    };
    let Some(wanted) = source.parse::<Scoped>()?.applies_to else {
        return Ok(document::Document::Assets);
    };
    let mut all = document::Document::ALL.into_iter();
    all.find(|known| known.name() == wanted.get_ref())
        .ok_or_else(|| {
            Error::input(
                source.place(wanted.span().start),
                "`applies-to` is none of assets, devices, streams and errors",
            )
        })
}

impl Overlay {
    /// Adds the entries of a file. A later entry overrides an earlier one.
    pub fn add(&mut self, name: &str, text: &str, is_users: bool) -> Result<()> {
        let source = Source {
            name,
            text,
            is_users,
        };
        let file = source.file()?;
        self.document = file.document.unwrap_or(std::mem::take(&mut self.document));
        self.catalog = file.catalog.or(self.catalog.take());
        self.kinds.extend(source.entries(file.kinds));
        self.namespaces.extend(file.namespaces);
        self.raw_namespaces.extend(file.raw_namespaces);
        self.names
            .extend(source.keyed(file.names, |name, sources| Naming { name, sources }));
        self.packages.extend(source.entries(file.package));
        self.families.extend(source.entries(file.measurements));
        self.spellings.extend(source.entries(file.spelling));
        self.patches.extend(source.entries(file.patch));
        self.rules.extend(source.entries(file.rule));
        self.checks.extend(source.entries(file.check));
        self.units.extend(source.entries(file.units));
        self.docs
            .extend(source.keyed(file.docs, |owners, sentences| Docs { owners, sentences }));

        let inspection = &mut self.inspection;
        inspection
            .tree_roles
            .extend(source.entries(file.tree_roles));
        inspection
            .observation_roles
            .extend(source.entries(file.observation_roles));
        inspection
            .organizers
            .extend(source.entries(file.organizers));
        inspection
            .added_by_agent
            .extend(source.entries(file.added_by_agent));
        inspection
            .agent_components
            .extend(source.entries(file.agent_components));
        inspection.references.extend(source.entries(file.reference));
        inspection
            .required_data_items
            .extend(source.entries(file.required_data_item));
        inspection
            .representations
            .extend(source.entries(file.representation));
        inspection.only_on.extend(source.entries(file.only_on));
        inspection
            .unit_spellings
            .extend(source.entries(file.unit_spellings));
        inspection
            .replacements
            .extend(source.entries(file.replacement));
        inspection.agent.extend(source.entries(file.agent));
        inspection
            .agent_elements
            .extend(source.entries(file.agent_element));
        Ok(())
    }

    /// Returns the overlay without the standard's entries. It is used for a schema of some other
    /// document, whose types may share names with the standard's by chance.
    pub fn without_standard_entries(&self) -> Self {
        fn users<T: Clone>(entries: &[Entry<T>]) -> Vec<Entry<T>> {
            entries
                .iter()
                .filter(|entry| entry.origin.is_users)
                .cloned()
                .collect()
        }
        Self {
            document: Document {
                extension_points: BTreeMap::new(),
                unmixed: Vec::new(),
                ..self.document.clone()
            },
            catalog: None,
            kinds: users(&self.kinds),
            namespaces: self.namespaces.clone(),
            raw_namespaces: self.raw_namespaces.clone(),
            rules: self.rules.clone(),
            names: users(&self.names),
            packages: users(&self.packages),
            families: users(&self.families),
            spellings: users(&self.spellings),
            patches: users(&self.patches),
            checks: users(&self.checks),
            units: users(&self.units),
            docs: users(&self.docs),
            inspection: InspectionEntries::default(),
        }
    }

    /// Whether the SysML model describes the document's structure, beside the XSDs. For any other
    /// document, the XSDs alone do once they have come.
    pub fn takes_structure_from_sysml(&self) -> bool {
        self.document.written_for_sysml.is_some() && self.catalog.is_none()
    }

    /// Whether the model has every source that the overlay was written for. Only then must each
    /// standard entry match something.
    pub fn is_covered_by(&self, model: &Model) -> bool {
        let has_xsd = |text: &String| text.parse().is_ok_and(|release| model.has_xsd(release));
        let sysml = model.sysml();
        let has_design = self
            .document
            .written_for_sysml
            .as_ref()
            .is_none_or(|wanted| {
                sysml.is_some_and(|design| {
                    wanted
                        .parse()
                        .is_ok_and(|release| design.release() >= release)
                })
            });
        has_design && self.document.written_for_xsd.iter().all(has_xsd)
    }
}
