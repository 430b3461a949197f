//! An element of an XSD together with its file, so that an error can name the file and the line.

use xmltree::Element;

use super::files::Document;
use crate::error::{Error, Result};
use crate::tree::ElementExt;

/// An element of an XSD, with the document that contains it.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub document: &'a Document,
    pub element: &'a Element,
}

impl<'a> At<'a> {
    pub fn get(self, attribute: &str) -> Option<&'a str> {
        self.element.get(attribute)
    }

    pub fn require(self, attribute: &str) -> Result<&'a str> {
        self.document.tree.require(self.element, attribute)
    }

    pub fn tag(self) -> &'a str {
        &self.element.name
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.element
            .elements()
            .filter(|child| child.name != "annotation")
            .map(move |element| Self { element, ..self })
    }

    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        self.document.tree.error(self.element, cause)
    }

    pub fn unsupported(self) -> Error {
        self.error(format!("`xs:{}` is not supported here", self.tag()))
    }

    /// Returns the attribute `name`, or an error if that is not a valid XML name.
    pub fn name(self) -> Result<&'a str> {
        let name = self.require("name")?;
        if mtconnect_runtime::codegen::is_local_name(name) {
            Ok(name)
        } else {
            Err(self.error(format!("`{name}` is not a valid name")))
        }
    }
}
