//! A kind of document: its root, its releases and its namespaces.

use super::class::{Class, Field, Type};
use super::field_index::FieldIndex;
use super::xsd;
use crate::value::noun::Noun;
use crate::value::release::{Release, Releases};
use crate::value::release_set::ReleaseSet;

/// The repeated child of a document that is read and written one at a time.
pub struct Stream {
    /// The field of the root class.
    pub field: FieldIndex,
    /// The attribute that identifies an item.
    pub id: &'static str,
    /// Flags that the agent's JSON header has even when they are false.
    pub json_header_flags: &'static [&'static str],
}

pub struct Schema {
    pub root_name: &'static str,
    pub root: &'static Class,
    pub releases: Releases,
    /// One for each release, unless there is a `stem`.
    pub namespaces: &'static [&'static str],
    /// What the namespaces have before their release number, if they end in one.
    pub stem: Option<&'static str>,
    pub stream: Option<Stream>,
    pub noun: Noun,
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

    /// The one known release that `release` is judged as.
    pub(crate) fn set_of(&self, release: Release) -> ReleaseSet {
        ReleaseSet::at(self.index(release))
    }

    pub(crate) fn namespace(&self, release: Release) -> String {
        match self.stem {
            Some(stem) => format!("{stem}{release}"),
            None => self.namespaces[self.index(release)].to_owned(),
        }
    }

    pub(crate) fn release_of(&self, namespace: &str) -> Option<Release> {
        match self.stem {
            Some(stem) => Release::parse_version(namespace.strip_prefix(stem)?),
            None => self.releases.iter().nth(
                self.namespaces
                    .iter()
                    .rposition(|known| *known == namespace)?,
            ),
        }
    }

    /// Whether `namespace` is the document's, in any release.
    pub(crate) fn owns(&self, namespace: &str) -> bool {
        self.release_of(namespace).is_some()
            || self.stem.is_some_and(|stem| namespace.starts_with(stem))
    }

    /// Whether `name` is the root's first child with a class, where JSON repeats the release.
    pub(crate) fn is_header(&self, name: &str) -> bool {
        self.root
            .fields
            .iter()
            .find(|field| matches!(field.ty, Type::Class(_)))
            .is_some_and(|field| field.label().eq_ignore_ascii_case(name))
    }

    pub(crate) fn stream_field(&self) -> Option<&'static Field> {
        self.stream
            .as_ref()
            .map(|stream| &self.root.fields[stream.field])
    }

    pub(crate) fn stream_wrapper(&self) -> Option<&'static str> {
        self.stream_field()?.routes[0].wrapper
    }
}
