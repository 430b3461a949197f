//! Lowers the XML of an XSD into a [`Schema`]. Only declarations that can be reached from the root
//! element are read, because the official files have ill-formed declarations elsewhere.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mtconnect_runtime::codegen::XSI_NAMESPACE;
use xmltree::Element;

use super::at::At;
use super::builtin;
use super::files::Files;
use crate::error::{Error, Result};
use crate::model::references::Reference;
use crate::model::schema::{ANY_TYPE, ElementRule, Global, PRIMITIVES};
use crate::model::{Prose, Schema};
use crate::read::prose;
use crate::read::root::Root;
use crate::tree::{ElementExt, XSD_NAMESPACE};

pub struct Lowering<'a> {
    pub files: &'a Files,
    /// The top-level declarations, by kind and name.
    pub declared: HashMap<(&'static str, String), At<'a>>,
    /// The members of each substitution group, by the name of its head.
    pub substitutes: HashMap<String, Vec<String>>,
    pub prefixes: &'a mut BTreeMap<String, String>,
    pub pending: Vec<Reference>,
    /// The groups that are being expanded, outermost first. A group that is here already contains
    /// itself.
    pub open_groups: Vec<String>,
    /// Whether the schema is a release of the standard. Its XSD 1.0 form is then the one that
    /// counts.
    pub is_official: bool,
    pub has_identity_constraints: bool,
    /// Notes on what was skipped, and why.
    pub notes: Vec<String>,
    pub raw_namespaces: &'a [String],
    /// The start of the official namespaces of each of the other documents.
    pub other_documents: &'a [&'a str],
    /// Whether the document has a place for a vendor's elements that substitute for nothing.
    pub has_extension_points: bool,
    /// The groups and the attribute groups that have been expanded, by kind and name.
    pub used_groups: BTreeSet<(&'static str, String)>,
    pub schema: Schema,
    pub prose: Prose,
    pub places: BTreeMap<Reference, String>,
}

impl<'a> Lowering<'a> {
    pub fn new(
        files: &'a Files,
        namespace: &str,
        is_official: bool,
        prefixes: &'a mut BTreeMap<String, String>,
    ) -> Self {
        let schema = Schema {
            namespace: namespace.to_owned(),
            ..Schema::default()
        };
        Self {
            files,
            declared: HashMap::new(),
            substitutes: HashMap::new(),
            prefixes,
            pending: Vec::new(),
            open_groups: Vec::new(),
            is_official,
            has_identity_constraints: false,
            notes: Vec::new(),
            raw_namespaces: &[],
            other_documents: &[],
            has_extension_points: false,
            used_groups: BTreeSet::new(),
            schema,
            prose: Prose::new(),
            places: BTreeMap::new(),
        }
    }

    pub fn run(&mut self, root: Root<'_>) -> Result<()> {
        let elements = self.index()?;
        let seeds = match self.files.official {
            Some(_) => self.vendors_elements(elements),
            None => self.root_element(elements, root)?,
        };
        for (name, at) in seeds {
            self.want(Reference::Element(name), at);
        }
        self.lower_pending()?;
        if !self.is_official {
            self.add_subtypes();
        }
        self.schema.prefixes = self.used_prefixes();
        for (prefix, namespace) in &self.schema.prefixes {
            let preferred = self.own_prefix(namespace);
            if prefix
                .strip_prefix(&preferred)
                .is_some_and(|number| number.parse::<u32>().is_ok())
            {
                self.schema.own_prefixes.insert(prefix.clone(), preferred);
            }
        }
        if !self.schema.subtypes.is_empty() {
            self.schema
                .prefixes
                .insert("xsi".to_owned(), XSI_NAMESPACE.to_owned());
        }
        Ok(())
    }

    pub fn lower_pending(&mut self) -> Result<()> {
        while let Some(reference) = self.pending.pop() {
            self.lower(reference)?;
        }
        Ok(())
    }

    /// Returns the namespace prefixes that occur in lowered names, each with its namespace.
    fn used_prefixes(&self) -> BTreeMap<String, String> {
        let mut names: Vec<&str> = self.places.keys().map(Reference::name).collect();
        for (name, complex) in &self.schema.complex {
            names.push(name);
            names.extend(
                complex
                    .attributes
                    .iter()
                    .map(|attribute| attribute.name.as_str()),
            );
        }
        let used: BTreeSet<&str> = names
            .into_iter()
            .filter_map(|name| Some(name.split_once(':')?.0))
            .collect();
        let mut prefixes = self.prefixes.clone();
        prefixes.retain(|prefix, _| used.contains(prefix.as_str()));
        prefixes
    }

    /// Records the top-level declarations, and returns the global elements in the order of the
    /// files.
    fn index(&mut self) -> Result<Vec<(String, At<'a>)>> {
        let mut elements = Vec::new();
        for at in self.files.documents.iter().flat_map(|document| {
            At {
                document,
                element: &document.tree.root,
            }
            .children()
        }) {
            let kind = match at.tag() {
                "complexType" | "simpleType" => "type",
                "element" => "element",
                "attribute" => "attribute",
                "group" => "group",
                "attributeGroup" => "attributeGroup",
                _ => continue,
            };
            let name = self.qualify(&at.document.namespace, at.require("name")?);
            if kind == "element" {
                elements.push((name.clone(), at));
                if let Some(head) = at
                    .get("substitutionGroup")
                    .and_then(|head| self.resolve(head, at).ok())
                {
                    self.substitutes.entry(head).or_default().push(name.clone());
                }
            }
            if self.declared.insert((kind, name.clone()), at).is_some() && !self.is_official {
                return Err(at.error(format!("the {kind} `{name}` is declared twice")));
            }
        }
        Ok(elements)
    }

    /// Returns a name in the form that a [`Schema`] uses, which has no prefix in its own namespace.
    pub fn qualify(&mut self, namespace: &str, local: &str) -> String {
        if namespace == self.schema.namespace {
            local.to_owned()
        } else {
            format!("{}:{local}", self.prefix(namespace))
        }
    }

    pub fn prefix(&mut self, namespace: &str) -> String {
        if let Some(fixed) = [("", ""), (XSD_NAMESPACE, "xs")]
            .iter()
            .find(|(uri, _)| *uri == namespace)
        {
            return fixed.1.to_owned();
        } else if let Some((prefix, _)) = self.prefixes.iter().find(|(_, uri)| *uri == namespace) {
            return prefix.clone();
        }
        let preferred = self.own_prefix(namespace);
        let numbered = (2..).map(|number| format!("{preferred}{number}"));
        let mut candidates = [preferred.clone()].into_iter().chain(numbered);
        let prefix = candidates
            .find(|prefix| !self.prefixes.contains_key(prefix))
            .unwrap_or_default();
        self.prefixes.insert(prefix.clone(), namespace.to_owned());
        prefix
    }

    /// Returns the prefix that the files use for a namespace, or `x` if they use none that a document
    /// could have.
    fn own_prefix(&self, namespace: &str) -> String {
        let mut declared = self
            .files
            .documents
            .iter()
            .flat_map(|document| &document.tree.prefixes);
        let preferred = declared.find(|(prefix, uri)| {
            uri.trim() == namespace && !matches!(prefix.as_str(), "" | "xs" | "tns")
        });
        preferred.map_or("x", |(prefix, _)| prefix).to_owned()
    }

    /// Converts a name from the form `{namespace}local`, which the XML loader produces, to the form
    /// that a [`Schema`] uses.
    pub fn resolve(&mut self, expanded: &str, at: At<'a>) -> Result<String> {
        let Some((namespace, local)) = expanded
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'))
            .filter(|(_, local)| !local.contains(' '))
        else {
            return Err(at.error(format!(
                "`{expanded}` is not one name with a declared prefix"
            )));
        };
        // An included schema without a namespace takes the namespace of the schema that includes
        // it.
        let is_chameleon =
            namespace.is_empty() && at.document.tree.root.get("targetNamespace").is_none();
        Ok(self.qualify(
            if is_chameleon {
                &at.document.namespace
            } else {
                namespace
            },
            local,
        ))
    }

    pub fn want(&mut self, reference: Reference, at: At<'a>) {
        if !self.places.contains_key(&reference) {
            self.places
                .insert(reference.clone(), at.document.tree.place(at.element));
            self.pending.push(reference);
        }
    }

    pub fn type_name(&mut self, expanded: &str, at: At<'a>) -> Result<String> {
        let name = self.resolve(expanded, at)?;
        self.want(Reference::Type(name.clone()), at);
        Ok(name)
    }

    pub fn find(&self, kind: &'static str, name: &str) -> Option<At<'a>> {
        self.declared.get(&(kind, name.to_owned())).copied()
    }

    pub fn note_prose(&mut self, key: String, at: At<'a>) {
        let text = at
            .element
            .named("annotation")
            .flat_map(|annotation| annotation.named("documentation"))
            .find_map(Element::get_text);
        self.prose.extend(
            text.and_then(|text| prose::clean(&text))
                .map(|text| (key, text)),
        );
    }

    /// Lowers the declaration that a reference names. A name that no file declares is left to the
    /// linker.
    fn lower(&mut self, reference: Reference) -> Result<()> {
        match &reference {
            Reference::Element(name) => {
                let Some(at) = self.find("element", name) else {
                    return Ok(());
                };
                self.global(name, at)
            }
            Reference::Type(name) if name == ANY_TYPE || PRIMITIVES.contains(&name.as_str()) => {
                Ok(())
            }
            Reference::Type(name) if name.starts_with("xs:") => {
                let unsupported = || {
                    Error::input(
                        &self.places[&reference],
                        format!("the built-in type `{name}` is not supported"),
                    )
                };
                self.schema.simple.insert(
                    name.clone(),
                    builtin::derived(&name[3..]).ok_or_else(unsupported)?,
                );
                Ok(())
            }
            Reference::Type(name) => match name.strip_prefix('@').map_or_else(
                || self.find("type", name),
                |attribute| self.find("attribute", attribute),
            ) {
                Some(at) => self.define(name, at),
                None => Ok(()),
            },
        }
    }

    fn define(&mut self, name: &str, at: At<'a>) -> Result<()> {
        self.note_prose(name.to_owned(), at);
        if at.tag() == "complexType" {
            let complex = self.complex(name, at)?;
            self.schema.complex.insert(name.to_owned(), complex);
        } else {
            let simple = self.simple(name, at)?;
            self.schema.simple.insert(name.to_owned(), simple);
        }
        Ok(())
    }

    /// Returns a name for an anonymous type, based on `wish`, that no other type has.
    pub fn fresh_name(&mut self, wish: &str, at: At<'a>) -> String {
        let is_free = |name: &String| {
            self.find("type", name).is_none()
                && !self.places.contains_key(&Reference::Type(name.clone()))
        };
        let name = [wish.to_owned()]
            .into_iter()
            .chain((2..).map(|number| format!("{wish}{number}")))
            .find(is_free)
            .unwrap_or_default();
        self.places.insert(
            Reference::Type(name.clone()),
            at.document.tree.place(at.element),
        );
        name
    }

    /// Returns the type that `at` names in `attribute`, or that it declares inline.
    pub fn own_type(&mut self, at: At<'a>, attribute: &str, wish: &str) -> Result<Option<String>> {
        match (
            at.get(attribute),
            at.children()
                .find(|child| matches!(child.tag(), "simpleType" | "complexType")),
        ) {
            (Some(name), _) => self.type_name(name, at).map(Some),
            (None, Some(inline)) => self.inline_type(inline, wish).map(Some),
            (None, None) => Ok(None),
        }
    }

    pub fn inline_type(&mut self, at: At<'a>, wish: &str) -> Result<String> {
        let name = self.fresh_name(wish, at);
        self.define(&name, at).map(|()| name)
    }

    /// Records what an element's declaration says besides its type. `owner` is empty for a global
    /// element.
    pub fn note_element(&mut self, owner: &str, name: &str, ty: &str, at: At<'a>) -> Result<()> {
        for child in at.children() {
            match child.tag() {
                "simpleType" | "complexType" => {}
                "key" | "unique" | "keyref" => self.has_identity_constraints = true,
                _ => return Err(child.unsupported()),
            }
        }
        let rule = ElementRule {
            is_nillable: at.element.is("nillable"),
            default: at.get("fixed").or(at.get("default")).map(str::to_owned),
            is_fixed: at.get("fixed").is_some(),
        };
        if rule.default.is_some() && !self.may_have_text(ty) {
            return Err(at.error("an element that takes no text cannot have `default` or `fixed`"));
        }
        if rule != ElementRule::default() {
            self.schema
                .rules
                .insert((owner.to_owned(), name.to_owned()), rule);
        }
        Ok(())
    }

    /// Whether an element of the type may have text. A named type may not have been lowered yet, so
    /// its declaration is looked at.
    fn may_have_text(&self, ty: &str) -> bool {
        let allows_text = |at: At<'_>| at.tag() == "simpleContent" || at.element.is("mixed");
        match (self.find("type", ty), self.schema.complex.get(ty)) {
            (Some(at), _) => {
                at.tag() != "complexType" || allows_text(at) || at.children().any(allows_text)
            }
            (None, Some(inline)) => {
                inline.is_mixed || (inline.base.is_some() && inline.particle.is_none())
            }
            (None, None) => true,
        }
    }

    /// Returns the type of an element, if it has one. The type is `xs:anyType` if the element or
    /// its complex type is in a namespace that is kept as raw XML.
    pub fn element_type(&mut self, at: At<'a>, wish: &str) -> Result<Option<String>> {
        let named = at.get("type").map(|ty| self.resolve(ty, at)).transpose()?;
        let declaration = named.and_then(|name| self.find("type", &name));
        let complex = declaration.filter(|ty| ty.tag() == "complexType");
        let is_raw = |declaration: At<'_>| {
            self.raw_namespaces
                .contains(&declaration.document.namespace)
        };
        if is_raw(at) || complex.is_some_and(is_raw) {
            return Ok(Some(ANY_TYPE.to_owned()));
        }
        self.own_type(at, "type", wish)
    }

    fn global(&mut self, name: &str, at: At<'a>) -> Result<()> {
        at.name()?;

        self.note_prose(format!("<{name}>"), at);
        let head = at
            .get("substitutionGroup")
            .map(|head| self.resolve(head, at))
            .transpose()?;
        if let Some(head) = &head {
            self.want(Reference::Element(head.clone()), at);
        }
        // An element without a type has the type of its substitution group's head. The linker fills
        // that in.
        let ty = self.element_type(at, name)?.unwrap_or_else(|| {
            if head.is_some() {
                String::new()
            } else {
                ANY_TYPE.to_owned()
            }
        });
        self.note_element("", name, &ty, at)?;
        self.schema.elements.insert(
            name.to_owned(),
            Global {
                ty,
                head,
                is_abstract: at.element.is("abstract"),
            },
        );
        Ok(())
    }

    /// Queues an element that a content model refers to, and every element that may substitute for
    /// it.
    pub fn want_with_substitutes(&mut self, head: &str, at: At<'a>) {
        let mut open = vec![head.to_owned()];
        let mut seen = BTreeSet::new();
        while let Some(name) = open.pop() {
            if seen.insert(name.clone()) {
                open.extend(self.substitutes.get(&name).into_iter().flatten().cloned());
                let place = if name == head {
                    at
                } else {
                    self.find("element", &name).unwrap_or(at)
                };
                self.want(Reference::Element(name), place);
            }
        }
    }
}
