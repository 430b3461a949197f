//! Loads an XSD or an XMI file into an `xmltree` tree. Unlike `Element::parse`, it keeps `xmi:type`
//! apart from `type`, limits size and depth, records positions, and leaves out the elements that no
//! reader looks at.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use mtconnect_runtime::codegen::Document;
use xmltree::{Element, XMLNode};

use crate::error::{Error, Result};

pub const XSD_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub const WIRE_NAMESPACE: &str = "urn:mtconnect-codegen:wire";

const MDZIP_MEMBER: &str = "com.nomagic.magicdraw.uml_model.model";

/// The name of a pseudo-attribute that holds an element's line and column.
const POSITION: &str = "#at";

/// The XSD attributes that hold qualified names. The loader expands those to `{namespace}local`.
const NAME_ATTRIBUTES: [&str; 6] = [
    "type",
    "base",
    "ref",
    "itemType",
    "memberTypes",
    "substitutionGroup",
];

/// The XMI elements that are loaded. The rest, mostly diagrams and behaviour, make up most of a
/// model.
const XMI_ELEMENTS: [&str; 23] = [
    "Model",
    "packagedElement",
    "nestedClassifier",
    "ownedAttribute",
    "ownedLiteral",
    "ownedComment",
    "body",
    "generalization",
    "general",
    "type",
    "association",
    "lowerValue",
    "upperValue",
    "defaultValue",
    "instance",
    "modelExtension",
    "referenceExtension",
    "normative",
    "deprecated",
    "extensible",
    "organizer",
    "XMI",
    "Package",
];

pub struct Tree {
    /// The name of the file, as messages show it.
    pub name: String,
    pub root: Element,
    /// Each prefix that is declared anywhere in the file, with its namespace.
    pub prefixes: Vec<(String, String)>,
}

/// Whether the start of a file is that of a JSON object or array. Byte-order marks and the zero
/// bytes of UTF-16 are skipped, as is white space.
fn is_json(start: &[u8]) -> bool {
    let first = start.iter().find(|byte| byte.is_ascii_graphic());
    matches!(first, Some(b'{' | b'['))
}

impl Tree {
    pub fn open(path: &Path, limit: usize) -> Result<Self> {
        let name = path.display().to_string();
        let unreadable = |error: std::io::Error| Error::io("read", path, &error);
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        let start = file.fill_buf().map_err(unreadable)?;
        if is_json(start) {
            return Err(Error::input(
                name,
                "this is JSON, and a JSON Schema is not a source; give an XSD, an XMI or an .mdzip",
            ));
        } else if !start.starts_with(b"PK") {
            return Self::read(&mut file, &name, limit);
        }
        let mut archive = zip::ZipArchive::new(file)
            .map_err(|error| Error::input(&name, format!("the zip archive is damaged: {error}")))?;
        let mut member = archive.by_name(MDZIP_MEMBER).map_err(|error| {
            Error::input(
                &name,
                format!("an .mdzip needs the member {MDZIP_MEMBER}: {error}"),
            )
        })?;
        Self::read(&mut member, &name, limit)
    }

    pub fn read(input: &mut dyn Read, name: &str, limit: usize) -> Result<Self> {
        let document =
            Document::read(input, limit).map_err(|(position, cause)| match position {
                Some(position) => Error::input(
                    format!("{name}:{}:{}", position.line, position.column),
                    cause,
                ),
                None => Error::input(name, cause),
            })?;
        let is_schema = match document.name(0) {
            (XSD_NAMESPACE, "schema") => true,
            (_, "XMI" | "Model") => false,
            (_, other) => {
                return Err(Error::input(
                    name,
                    format!("the root is `{other}`; a source is an XSD, an XMI or an .mdzip"),
                ));
            }
        };
        let mut loader = Loader {
            document,
            is_schema,
            scope: Vec::new(),
            prefixes: Vec::new(),
        };
        let root = loader.element(0, false);
        Ok(Self {
            name: name.to_owned(),
            root,
            prefixes: loader.prefixes,
        })
    }

    pub fn is_schema(&self) -> bool {
        self.root.name == "schema"
    }

    /// Returns the place of an element as `file:line:column`.
    pub fn place(&self, element: &Element) -> String {
        format!("{}:{}", self.name, element.get(POSITION).unwrap_or("1:1"))
    }

    pub fn error(&self, element: &Element, cause: impl std::fmt::Display) -> Error {
        Error::input(self.place(element), cause)
    }

    pub fn require<'a>(&self, element: &'a Element, attribute: &str) -> Result<&'a str> {
        element.get(attribute).ok_or_else(|| {
            self.error(
                element,
                format!("`{}` needs the attribute `{attribute}`", element.name),
            )
        })
    }
}

struct Loader {
    document: Document,
    is_schema: bool,
    scope: Vec<(String, String)>,
    prefixes: Vec<(String, String)>,
}

impl Loader {
    fn element(&mut self, node: usize, is_in_wire: bool) -> Element {
        let outer = self.scope.len();
        self.scope.extend(
            self.document
                .declarations(node)
                .map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())),
        );
        self.prefixes.extend_from_slice(&self.scope[outer..]);
        let (namespace, local) = self.document.name(node);
        let is_in_wire = is_in_wire || namespace == WIRE_NAMESPACE;
        let mut element = Element::new(local);
        element.namespace = (!namespace.is_empty()).then(|| namespace.to_owned());
        for (namespace, local, value) in self.document.attributes(node) {
            let (name, value) = match namespace {
                "" if self.is_schema && NAME_ATTRIBUTES.contains(&local) => {
                    (local.to_owned(), self.expand(value))
                }
                // White space matters only in the value of a facet.
                "" if self.is_schema && local != "value" => {
                    (local.to_owned(), value.trim().to_owned())
                }
                "" => (local.to_owned(), value.to_owned()),
                _ if namespace.contains("XMI") => (format!("xmi:{local}"), value.to_owned()),
                _ => (format!("other:{local}"), value.to_owned()),
            };
            element.attributes.insert(name, value);
        }
        if matches!(local, "documentation" | "body") {
            element
                .children
                .push(XMLNode::Text(self.document.text(node)));
        }
        let position = self.document.position(node);
        element.attributes.insert(
            POSITION.to_owned(),
            format!("{}:{}", position.line, position.column),
        );
        for child in self.document.children(node) {
            let (namespace, local) = self.document.name(child);
            let is_wanted = if self.is_schema {
                namespace == XSD_NAMESPACE
            } else {
                is_in_wire
                    || namespace == WIRE_NAMESPACE
                    || XMI_ELEMENTS.contains(&local)
                    || (local == "Extension"
                        && matches!(element.name.as_str(), "ownedAttribute" | "type" | "general"))
            };
            if is_wanted {
                element
                    .children
                    .push(XMLNode::Element(self.element(child, is_in_wire)));
            }
        }
        element.children.shrink_to_fit();
        self.scope.truncate(outer);
        element
    }

    /// Expands each qualified name to `{namespace}local`. A name whose prefix is not declared stays
    /// as it is.
    fn expand(&self, names: &str) -> String {
        let expand = |name: &str| {
            let (prefix, local) = name.split_once(':').unwrap_or(("", name));
            match self.scope.iter().rfind(|(declared, _)| declared == prefix) {
                Some((_, uri)) => format!("{{{}}}{local}", uri.trim()),
                None if prefix.is_empty() => format!("{{}}{local}"),
                None if prefix == "xml" => {
                    format!("{{http://www.w3.org/XML/1998/namespace}}{local}")
                }
                None => name.to_owned(),
            }
        };
        names
            .split_whitespace()
            .map(expand)
            .collect::<Vec<String>>()
            .join(" ")
    }
}

pub trait ElementExt {
    fn get(&self, attribute: &str) -> Option<&str>;
    fn elements(&self) -> impl Iterator<Item = &Element>;
    /// Iterates over the attributes, without the pseudo-attribute for the position.
    fn plain_attributes(&self) -> impl Iterator<Item = (&String, &String)>;

    fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.elements().filter(move |child| child.name == name)
    }

    fn is(&self, attribute: &str) -> bool {
        matches!(self.get(attribute), Some("true" | "1"))
    }
}

impl ElementExt for Element {
    fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.get(attribute).map(String::as_str)
    }

    fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(XMLNode::as_element)
    }

    fn plain_attributes(&self) -> impl Iterator<Item = (&String, &String)> {
        self.attributes.iter().filter(|(name, _)| *name != POSITION)
    }
}

pub fn element(
    name: &str,
    attributes: &[(&str, &str)],
    children: impl IntoIterator<Item = Element>,
) -> Element {
    let mut element = Element::new(name);
    element.attributes.extend(
        attributes
            .iter()
            .map(|(name, value)| ((*name).to_owned(), (*value).to_owned())),
    );
    element
        .children
        .extend(children.into_iter().map(XMLNode::Element));
    element
}
