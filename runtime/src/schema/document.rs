//! A kind of document: its root, its releases and its namespaces.

use super::class::{Class, Field, Type};
use super::field_index::FieldIndex;
use super::inspection::Inspection;
use super::xsd;
use crate::value::finding::Rule;
use crate::value::noun::Noun;
use crate::value::release::{Release, Releases};
use crate::value::release_set::ReleaseSet;

/// The first release has its namespaces in another domain than the later ones. Some files of later
/// releases still use that domain.
const FIRST_RELEASE: Release = Release::new(1, 0);
const FIRST_DOMAIN: &str = "urn:mtconnect.com:";

/// Returns the stem as the first release spells it.
fn first_stem(stem: &str) -> String {
    stem.replacen("urn:mtconnect.org:", FIRST_DOMAIN, 1)
}

/// The lists of a document whose members, its *items*, are read one at a time.
pub struct ItemLists {
    /// The fields that lead from the root to the class that has the lists.
    pub path: &'static [FieldIndex],
    /// The lists of items in that class. The root has only one.
    pub lists: &'static [FieldIndex],
    /// The attribute that identifies an item, if there is one.
    pub id: &'static str,
}

/// The elements that may be read alone, without their document, as a device may. They are members
/// of a list of the root. Only a document without items has this.
pub struct Bare {
    pub list: FieldIndex,
    /// The element names of the members that may stand alone.
    pub elements: &'static [&'static str],
}

/// One step on the way from the root to the items.
#[derive(Clone)]
pub(crate) struct Level {
    /// The names that the element at this level may have.
    pub names: Vec<&'static str>,
    /// The class of that element or, for a wrapper, of its owner.
    pub class: &'static Class,
    pub is_wrapper: bool,
    /// What JSON version 1 has around the elements, where XML has nothing.
    pub json_wrapper: Option<&'static str>,
}

/// Everything that the runtime knows about one kind of document. The generator emits one of these
/// for each kind.
pub struct Schema {
    pub root_name: &'static str,
    pub root: &'static Class,
    pub releases: Releases,
    /// The namespace of each release, unless there is a `stem`.
    pub namespaces: &'static [&'static str],
    /// The part of the namespaces before the release number, if they end in one.
    pub stem: Option<&'static str>,
    pub item_lists: Option<ItemLists>,
    pub bare: Option<Bare>,
    /// Flags that the agent's JSON header has even when they are false.
    pub json_header_flags: &'static [&'static str],
    /// Whether the agent's JSON has the release beside the header as well as in it.
    pub json_repeats_release: bool,
    /// Whether any text with a prefix is a vendor's value, and not only one like `x:VALUE`.
    pub takes_any_prefix: bool,
    pub noun: Noun,
    /// Every rule that a finding can name, with its severity.
    pub rules: &'static [Rule],
    pub inspection: Inspection,
    pub grammar: &'static xsd::Grammar,
}

impl Schema {
    pub(crate) fn newest(&self) -> Release {
        self.releases
            .iter()
            .next_back()
            .unwrap_or(Release::new(0, 0))
    }

    /// The index of `release`, else of the newest known one before it, else of the oldest.
    fn index(&self, release: Release) -> usize {
        self.releases
            .iter()
            .filter(|known| *known <= release)
            .count()
            .saturating_sub(1)
    }

    /// The one known release that `release` is validated as.
    pub(crate) fn set_of(&self, release: Release) -> ReleaseSet {
        ReleaseSet::at(self.index(release))
    }

    /// Returns the document's namespace in `release`.
    pub(crate) fn namespace(&self, release: Release) -> String {
        match self.stem {
            Some(stem) if release == FIRST_RELEASE => format!("{}{release}", first_stem(stem)),
            Some(stem) => format!("{stem}{release}"),
            None => self.namespaces[self.index(release)].to_owned(),
        }
    }

    /// Returns the release that a namespace names, or `None` if it is not a namespace of this
    /// document.
    pub(crate) fn release_of(&self, namespace: &str) -> Option<Release> {
        match self.stem {
            Some(stem) => match namespace.strip_prefix(stem) {
                Some(version) => Release::parse_version(version),
                None if namespace.starts_with(FIRST_DOMAIN) => {
                    Release::parse_version(namespace.strip_prefix(&first_stem(stem))?)
                }
                None => None,
            },
            None => self.releases.iter().nth(
                self.namespaces
                    .iter()
                    .rposition(|known| *known == namespace)?,
            ),
        }
    }

    /// Whether `namespace` is in the domain of the first release, and names another release.
    pub(crate) fn has_outdated_domain(&self, namespace: &str) -> bool {
        self.stem.is_some()
            && namespace.starts_with(FIRST_DOMAIN)
            && self
                .release_of(namespace)
                .is_some_and(|release| self.namespace(release) != namespace)
    }

    /// Whether `namespace` is the document's, in any release.
    pub(crate) fn owns(&self, namespace: &str) -> bool {
        self.release_of(namespace).is_some()
            || self.stem.is_some_and(|stem| namespace.starts_with(stem))
    }

    /// Whether `name` is the header, which is the root's first child that has a class.
    pub(crate) fn is_header(&self, name: &str) -> bool {
        self.root
            .fields
            .iter()
            .find(|field| matches!(field.ty, Type::Class(_)))
            .is_some_and(|field| field.label().eq_ignore_ascii_case(name))
    }

    /// The list of items, if it is the root's own.
    pub(crate) fn root_list(&self) -> Option<FieldIndex> {
        let item_lists = self.item_lists.as_ref()?;
        if item_lists.path.is_empty() {
            item_lists.lists.first().copied()
        } else {
            None
        }
    }

    /// The list of the root whose members may stand alone, whether they are items or not.
    pub(crate) fn bare_list(&self) -> Option<FieldIndex> {
        self.root_list()
            .or(self.bare.as_ref().map(|bare| bare.list))
    }

    /// Whether an element of that name is a [`Bare`] member.
    pub fn is_bare_member(&self, name: &str) -> bool {
        self.bare
            .as_ref()
            .is_some_and(|bare| bare.elements.contains(&name))
    }

    pub(crate) fn root_list_field(&self) -> Option<&'static Field> {
        Some(&self.root.fields[self.root_list()?])
    }

    pub(crate) fn root_list_wrapper(&self) -> Option<&'static str> {
        self.root_list_field()?.routes[0].wrapper
    }

    /// The class of the items, if all lists have the same one.
    pub(crate) fn item_class(&self) -> Option<&'static Class> {
        let class_of = |owner: &'static Class, field: &FieldIndex| match owner.fields[*field].ty {
            Type::Class(class) => Some(class),
            _ => None,
        };
        let item_lists = self.item_lists.as_ref()?;
        let owner = item_lists.path.iter().try_fold(self.root, class_of)?;
        let mut classes = item_lists.lists.iter().map(|list| class_of(owner, list));
        let first = classes.next()??;
        classes
            .all(|other| other.is_some_and(|other| std::ptr::eq(first, other)))
            .then_some(first)
    }

    /// The elements that are around an item, from below the root down to its wrapper.
    pub(crate) fn levels(&self) -> Vec<Level> {
        let Some(item_lists) = &self.item_lists else {
            return Vec::new();
        };
        let wrapper = |class: &'static Class, names: Vec<&'static str>| Level {
            names,
            class,
            is_wrapper: true,
            json_wrapper: None,
        };
        let mut levels: Vec<Level> = Vec::new();
        let mut class = self.root;
        for step in item_lists.path {
            let field = &class.fields[*step];
            let route = &field.routes[0];
            levels.extend(route.wrapper.map(|name| wrapper(class, vec![name])));
            let Type::Class(inner) = field.ty else {
                return Vec::new();
            };
            class = inner;
            levels.push(Level {
                names: vec![route.name],
                class,
                is_wrapper: false,
                json_wrapper: field.json_wrapper,
            });
        }
        let names = item_lists
            .lists
            .iter()
            .filter_map(|list| class.fields[*list].routes[0].wrapper);
        levels.push(wrapper(class, names.collect()));
        levels
    }
}
