//! Reads complex types, with their content models and their attributes.

use super::at::At;
use super::lower::Lowering;
use crate::error::Result;
use crate::model::MANY;
use crate::model::references::Reference;
use crate::model::schema::{
    ANY_TYPE, Attribute, Complex, Compositor, OWN_NAMESPACE, Particle, Simple, Term, Use, Wildcard,
};
use crate::tree::ElementExt;

/// Limits on groups. Groups that refer to each other can expand without end, and no real schema
/// comes near these limits.
const DEEPEST_GROUP: usize = 16;
const MOST_LEAVES: usize = 2_000;

impl<'a> Lowering<'a> {
    pub fn complex(&mut self, name: &str, at: At<'a>) -> Result<Complex> {
        let mut complex = Complex {
            is_abstract: at.element.is("abstract"),
            is_mixed: at.element.is("mixed"),
            ..Complex::default()
        };
        let mut body = at;
        let content = at
            .children()
            .find(|child| matches!(child.tag(), "simpleContent" | "complexContent"));
        if let Some(content) = content {
            body = content
                .children()
                .find(|child| matches!(child.tag(), "extension" | "restriction"))
                .ok_or_else(|| content.error("an extension or a restriction is missing"))?;
            complex.is_mixed |= content.element.is("mixed");
            complex.base =
                Some(self.type_name(body.require("base")?, body)?).filter(|base| base != ANY_TYPE);
            complex.is_restriction = body.tag() == "restriction" && complex.base.is_some();
        }
        let has_facets = complex.is_restriction
            && content.is_some_and(|content| content.tag() == "simpleContent");
        let is_attribute =
            |child: &At<'a>| matches!(child.tag(), "attribute" | "attributeGroup" | "anyAttribute");
        if has_facets && !body.children().all(|child| is_attribute(&child)) {
            let text = self.fresh_name(&format!("{name}Value"), body);
            let simple = self.restriction(
                &text,
                body,
                body.children().filter(|child| !is_attribute(child)),
            )?;
            self.schema.simple.insert(text.clone(), simple);
            complex.text = Some(text);
        }
        for child in body.children() {
            match child.tag() {
                _ if is_attribute(&child) => self.attributes(name, child, &mut complex)?,
                _ if has_facets => {}
                "sequence" | "choice" | "all" | "group" if complex.particle.is_none() => {
                    complex.particle = self.particle(name, child)?
                }
                _ => return Err(child.unsupported()),
            }
        }
        Ok(complex)
    }

    /// Calls `expand` with the group that `at` refers to.
    fn in_group<T>(
        &mut self,
        at: At<'a>,
        kind: &'static str,
        expand: impl FnOnce(&mut Self, At<'a>) -> Result<T>,
    ) -> Result<T> {
        let name = self.resolve(at.require("ref")?, at)?;
        let group = self
            .find(kind, &name)
            .ok_or_else(|| at.error(format!("the {kind} `{name}` is not declared")))?;
        let key = format!("{kind} `{name}`");
        if self.open_groups.contains(&key) || self.open_groups.len() == DEEPEST_GROUP {
            return Err(at.error(format!(
                "the {key} contains itself or is nested too deeply, which is not supported"
            )));
        }
        self.used_groups.insert((kind, name));
        self.open_groups.push(key);
        let result = expand(self, group);
        self.open_groups.pop();
        result
    }

    fn attributes(&mut self, owner: &str, at: At<'a>, complex: &mut Complex) -> Result<()> {
        match at.tag() {
            "attributeGroup" => self.in_group(at, "attributeGroup", |this, group| {
                group
                    .children()
                    .try_for_each(|child| this.attributes(owner, child, complex))
            })?,
            "anyAttribute" => complex.any_attribute = Some(self.wildcard(at)?),
            "attribute" => {
                let attribute = self.attribute(owner, at)?;
                match complex
                    .attributes
                    .iter()
                    .find(|known| known.name == attribute.name)
                {
                    Some(known) if *known != attribute => {
                        return Err(at.error(format!(
                            "the attribute `{}` is declared twice",
                            attribute.name
                        )));
                    }
                    Some(_) => {}
                    None => complex.attributes.push(attribute),
                }
            }
            _ => return Err(at.unsupported()),
        }
        Ok(())
    }

    fn attribute(&mut self, owner: &str, at: At<'a>) -> Result<Attribute> {
        let (namespace, local, ty, declaration) = if let Some(expanded) = at.get("ref") {
            // A global attribute is stored as a simple type whose name starts with `@`.
            let name = self.resolve(expanded, at)?;
            self.want(Reference::Type(format!("@{name}")), at);
            let (namespace, local) = expanded[1..].split_once('}').unwrap_or_default();
            (
                namespace,
                local,
                format!("@{name}"),
                self.find("attribute", &name).unwrap_or(at),
            )
        } else {
            let is_qualified = at
                .get("form")
                .or(at.document.tree.root.get("attributeFormDefault"))
                == Some("qualified");
            let wish = self.qualify(&at.document.namespace, at.name()?);
            let ty = self
                .own_type(at, "type", &wish)?
                .unwrap_or_else(|| "xs:string".to_owned());
            (
                if is_qualified {
                    at.document.namespace.as_str()
                } else {
                    ""
                },
                at.name()?,
                ty,
                at,
            )
        };
        let name = if namespace.is_empty() {
            local.to_owned()
        } else {
            format!("{}:{local}", self.prefix(namespace))
        };
        self.note_prose(format!("{owner}.{name}"), declaration);
        let usage = match at.get("use") {
            None | Some("optional") => Use::Optional,
            Some("required") => Use::Required,
            Some("prohibited") => Use::Prohibited,
            Some(other) => {
                return Err(at.error(format!(
                    "`use` is `{other}`, not optional, required or prohibited"
                )));
            }
        };
        let value = |kind: &str| at.get(kind).or(declaration.get(kind)).map(str::to_owned);
        Ok(Attribute {
            name,
            ty,
            usage,
            fixed: value("fixed"),
            default: value("default"),
        })
    }

    pub fn global_attribute(&mut self, name: &str, at: At<'a>) -> Result<Simple> {
        let base = self
            .own_type(at, "type", name.trim_start_matches('@'))?
            .unwrap_or_else(|| "xs:string".to_owned());
        Ok(Simple::Restriction {
            base,
            facets: Vec::new(),
            literals: Vec::new(),
        })
    }

    /// Reads a particle, or returns `None` if the particle admits nothing.
    fn particle(&mut self, owner: &str, at: At<'a>) -> Result<Option<Particle>> {
        let occurs = |name: &str| match at.get(name) {
            None => Ok(1),
            Some("unbounded") if name == "maxOccurs" => Ok(MANY),
            Some(text) => text
                .parse()
                .map_err(|_| at.error(format!("`{name}` is `{text}`, which is not a count"))),
        };
        let min = occurs("minOccurs")?;
        let max = occurs("maxOccurs")?;
        if min > max {
            return Err(at.error("`minOccurs` is above `maxOccurs`"));
        }
        let term = match (at.tag(), Compositor::from_name(at.tag())) {
            _ if max == 0 => None,
            (_, Some(compositor)) => {
                let parts = at
                    .children()
                    .filter_map(|child| self.particle(owner, child).transpose())
                    .collect::<Result<Vec<Particle>>>()?;
                if parts.iter().map(|part| part.leaves().len()).sum::<usize>() > MOST_LEAVES {
                    return Err(at.error(format!(
                        "a content model of more than {MOST_LEAVES} elements is not supported"
                    )));
                }
                (!parts.is_empty()).then_some(Term::Group(compositor, parts))
            }
            ("group", _) => self
                .in_group(at, "group", |this, group| {
                    group
                        .children()
                        .next()
                        .map_or(Ok(None), |body| this.particle(owner, body))
                })?
                .map(|body| body.term),
            // XSD 1.0 has no `notNamespace`, so the official XSD 1.0 form of a release omits this
            // wildcard.
            ("any", _) if self.is_official && at.get("notNamespace").is_some() => None,
            ("any", _) => Some(Term::Any(self.wildcard(at)?)),
            ("element", _) => Some(self.element(owner, at)?),
            _ => return Err(at.unsupported()),
        };
        Ok(term.map(|term| Particle { min, max, term }))
    }

    fn element(&mut self, owner: &str, at: At<'a>) -> Result<Term> {
        if let Some(expanded) = at.get("ref") {
            let name = self.resolve(expanded, at)?;
            self.want_with_substitutes(&name, at);
            return Ok(Term::Global(name));
        }

        let qualified = self.qualify(&at.document.namespace, at.name()?);
        let is_qualified = at
            .get("form")
            .or(at.document.tree.root.get("elementFormDefault"))
            == Some("qualified");
        let name = if is_qualified {
            qualified.clone()
        } else {
            self.qualify("", at.name()?)
        };
        self.note_prose(format!("{owner}.{name}"), at);
        let ty = self
            .element_type(at, &qualified)?
            .unwrap_or_else(|| ANY_TYPE.to_owned());
        self.note_element(owner, &name, &ty, at)?;
        Ok(Term::Element { name, ty })
    }

    fn wildcard(&self, at: At<'a>) -> Result<Wildcard> {
        if at.get("notQName").is_some() {
            return Err(at.error("`notQName` is not supported"));
        }
        let (is_exclusion, listed) = match (at.get("notNamespace"), at.get("namespace")) {
            (Some(listed), _) => (true, listed),
            (None, None | Some("##any")) => (true, ""),
            (None, Some("##other")) => (true, "##targetNamespace ##local"),
            (None, Some(listed)) => (false, listed),
        };
        let namespace = |word: &str| match if word == "##targetNamespace" {
            &at.document.namespace
        } else {
            word
        } {
            "##local" => String::new(),
            uri if uri == self.schema.namespace => OWN_NAMESPACE.to_owned(),
            uri => uri.to_owned(),
        };
        match at.get("processContents").unwrap_or("strict") {
            processing @ ("strict" | "lax" | "skip") => Ok(Wildcard {
                is_exclusion,
                namespaces: listed.split_whitespace().map(namespace).collect(),
                processing: processing.to_owned(),
            }),
            other => Err(at.error(format!(
                "`processContents` is `{other}`, not strict, lax or skip"
            ))),
        }
    }
}
