//! Chooses the global elements from which an XSD is read. Only what these elements use is read with
//! them.

use std::collections::BTreeSet;

use super::at::At;
use super::lower::Lowering;
use crate::error::{Error, Result};
use crate::read::root::Root;
use crate::tree::ElementExt;

/// Global elements, each with its name.
type Elements<'a> = Vec<(String, At<'a>)>;

impl<'a> Lowering<'a> {
    /// Chooses the root of a schema that describes a document by itself.
    pub fn root_element(
        &mut self,
        mut elements: Elements<'a>,
        root: Root<'_>,
    ) -> Result<Elements<'a>> {
        let used = self.used_elements();
        elements.retain(|(name, _)| !name.contains(':'));
        let names = |is_wanted: &dyn Fn(&String, At<'_>) -> bool| -> Vec<&str> {
            let wanted = elements.iter().filter(|(name, at)| is_wanted(name, *at));
            wanted.map(|(name, _)| name.as_str()).collect()
        };
        let mut likely = names(&|name, at| !used.contains(name) && stands_alone(at));
        if likely.is_empty() {
            likely = names(&|_, at| stands_alone(at));
        }
        let chosen = root.choose("elements", &names(&|_, _| true), &likely);
        let chosen =
            chosen.map_err(|cause| Error::input(&self.files.documents[0].tree.name, cause))?;
        self.schema.root = chosen.to_owned();
        elements.retain(|(name, _)| *name == self.schema.root);
        Ok(elements)
    }

    /// Chooses the elements that a vendor's schema adds to this document.
    pub fn vendors_elements(&mut self, mut elements: Elements<'a>) -> Elements<'a> {
        let used = self.used_elements();
        let is_free = |name: &String, at: At<'_>| !used.contains(name) && stands_alone(at);
        let vendor = &self.files.documents[0].namespace;
        let imports = self
            .files
            .documents
            .iter()
            .flat_map(|document| document.tree.root.named("import"));
        let mut imported = imports.filter_map(|import| import.get("namespace"));
        let serves_others = imported.any(|uri| self.is_of_other_document(uri));
        elements.retain(|(name, at)| {
            let head = self.last_head(name);
            let namespace = head
                .split_once(':')
                .and_then(|(prefix, _)| self.prefixes.get(prefix));
            match namespace {
                // The head is one of the standard's elements. Such an element is read even from an
                // imported library.
                None if !head.contains(':') => true,
                Some(uri) if self.is_of_other_document(uri) => false,
                // In a schema for several documents, an element without a head may be for another.
                _ if serves_others && !self.has_extension_points => false,
                _ => at.document.namespace == *vendor,
            }
        });
        let free = elements.iter().filter(|(name, at)| is_free(name, *at));
        self.schema.extensions = free.map(|(name, _)| name.clone()).collect();
        elements
    }

    fn is_of_other_document(&self, namespace: &str) -> bool {
        self.other_documents
            .iter()
            .any(|start| namespace.starts_with(start))
    }

    /// Follows an element's substitution groups as far as the files declare them, and returns the
    /// last head. That is the element itself if it substitutes for nothing.
    fn last_head<'n>(&'n self, element: &'n str) -> &'n str {
        let head_of = |name: &&str| {
            let mut groups = self.substitutes.iter();
            let (head, _) =
                groups.find(|(_, members)| members.iter().any(|member| member == name))?;
            Some(head.as_str())
        };
        // The limit ends a circle, which the linker reports.
        let heads = std::iter::successors(Some(element), head_of).take(self.substitutes.len() + 1);
        heads.last().unwrap_or(element)
    }

    /// Returns the global elements that some content model refers to, or that head a substitution
    /// group.
    fn used_elements(&mut self) -> BTreeSet<String> {
        let mut open: Vec<At<'a>> = self
            .files
            .documents
            .iter()
            .map(|document| At {
                document,
                element: &document.tree.root,
            })
            .collect();
        let mut used: BTreeSet<String> = self.substitutes.keys().cloned().collect();
        while let Some(at) = open.pop() {
            open.extend(at.children());
            if at.tag() == "element" {
                used.extend(at.get("ref").and_then(|name| self.resolve(name, at).ok()));
            }
        }
        used
    }
}

/// Whether a global element is neither abstract nor a member of a substitution group.
fn stands_alone(element: At<'_>) -> bool {
    element.get("substitutionGroup").is_none() && !element.element.is("abstract")
}
