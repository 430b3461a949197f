//! A tree of facts, each of which knows the releases in which it holds. Whatever several releases
//! share is written once, so a revision makes a short diff.

use xmltree::Element;

use crate::error::{Error, Result};
use crate::model::{ReleaseSet, Timeline};
use crate::tree::{ElementExt, Tree, element};

const RELEASES: &str = "in";

pub struct Fact {
    pub kind: String,
    values: Vec<(String, String)>,
    pub children: Vec<Fact>,
    releases: ReleaseSet,
    /// The file and the line from which the fact was read.
    place: String,
}

impl Fact {
    pub fn new(kind: &str) -> Self {
        Self {
            kind: kind.to_owned(),
            values: Vec::new(),
            children: Vec::new(),
            releases: ReleaseSet::NONE,
            place: String::new(),
        }
    }

    pub fn with(mut self, name: &str, value: impl Into<Option<String>>) -> Self {
        self.values
            .extend(value.into().map(|value| (name.to_owned(), value)));
        self
    }

    pub fn flag(self, name: &str, is_set: bool) -> Self {
        self.with(name, is_set.then(|| "true".to_owned()))
    }

    pub fn containing(mut self, children: impl IntoIterator<Item = Fact>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn get(&self, name: &str) -> Option<String> {
        self.values
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value.clone())
    }

    pub fn require(&self, name: &str) -> Result<String> {
        self.get(name)
            .ok_or_else(|| self.error(format!("`{}` needs the attribute `{name}`", self.kind)))
    }

    pub fn error(&self, cause: String) -> Error {
        Error::input(&self.place, cause)
    }

    pub fn children_in(&self, release: ReleaseSet) -> impl Iterator<Item = &Fact> {
        self.children
            .iter()
            .filter(move |child| child.releases.meets(release))
    }

    /// Merges one release's children into this fact. Their order is kept where it has a meaning,
    /// and otherwise they are sorted.
    pub fn merge(&mut self, children: Vec<Fact>, release: ReleaseSet) {
        self.releases |= release;
        let is_sorted = matches!(self.kind.as_str(), "schema" | "simple" | "suffix");
        let mut next = 0;
        for mut child in children {
            let grandchildren = std::mem::take(&mut child.children);
            let found = if is_sorted {
                self.children.binary_search_by(|known| {
                    (&known.kind, &known.values).cmp(&(&child.kind, &child.values))
                })
            } else {
                self.children[next..]
                    .iter()
                    .position(|known| known.kind == child.kind && known.values == child.values)
                    .map(|offset| next + offset)
                    .ok_or(next)
            };
            let index = found.unwrap_or_else(|index| {
                self.children.insert(index, child);
                index
            });
            self.children[index].merge(grandchildren, release);
            next = index + 1;
        }
    }

    /// Converts the fact to XML. `outer` are the releases of its parent, which are not repeated.
    pub fn to_element(&self, timeline: &Timeline, outer: ReleaseSet) -> Element {
        let releases = (self.releases != outer).then(|| timeline.format(self.releases));
        let values = self
            .values
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        let attributes: Vec<(&str, &str)> = values
            .chain(releases.as_deref().map(|releases| (RELEASES, releases)))
            .collect();
        element(
            &self.kind,
            &attributes,
            self.children
                .iter()
                .map(|child| child.to_element(timeline, self.releases)),
        )
    }

    pub fn from_element(
        tree: &Tree,
        element: &Element,
        timeline: &Timeline,
        outer: ReleaseSet,
    ) -> Result<Self> {
        let releases = element
            .get(RELEASES)
            .map_or(Ok(outer), |text| timeline.parse(text))
            .map_err(|cause| tree.error(element, cause))?;
        Ok(Self {
            kind: element.name.clone(),
            values: element
                .plain_attributes()
                .map(|(name, value)| (name.clone(), value.clone()))
                .collect(),
            children: element
                .elements()
                .map(|child| Self::from_element(tree, child, timeline, releases))
                .collect::<Result<_>>()?,
            releases,
            place: tree.place(element),
        })
    }
}
