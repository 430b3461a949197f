//! Reads simple types: restrictions, lists and unions.

use mtconnect_runtime::codegen::check_pattern;

use super::at::At;
use super::lower::Lowering;
use crate::error::Result;
use crate::model::schema::Simple;
use crate::pattern::spell_out;

impl<'a> Lowering<'a> {
    pub fn simple(&mut self, name: &str, at: At<'a>) -> Result<Simple> {
        if at.tag() == "attribute" {
            return self.global_attribute(name, at);
        }
        let body = at
            .children()
            .next()
            .ok_or_else(|| at.error("a restriction, a list or a union is missing"))?;
        match body.tag() {
            "restriction" => self.restriction(name, body, body.children()),
            "list" => self
                .own_type(body, "itemType", &format!("{name}Item"))?
                .map(Simple::List)
                .ok_or_else(|| body.error("the list has no item type")),
            "union" => {
                let mut members = Vec::new();
                for named in body
                    .get("memberTypes")
                    .unwrap_or_default()
                    .split_whitespace()
                {
                    members.push(self.type_name(named, body)?);
                }
                for inline in body.children() {
                    members.push(self.inline_type(inline, &format!("{name}Member"))?);
                }
                if members.is_empty() {
                    Err(body.error("the union has no member"))
                } else {
                    Ok(Simple::Union(members))
                }
            }
            _ => Err(body.unsupported()),
        }
    }

    pub fn restriction(
        &mut self,
        name: &str,
        at: At<'a>,
        children: impl Iterator<Item = At<'a>>,
    ) -> Result<Simple> {
        // A restriction of an element's text can have both a base and an inline type. The inline
        // type is the narrower one.
        let mut base = match at.children().find(|child| child.tag() == "simpleType") {
            Some(inline) => self.inline_type(inline, &format!("{name}Base"))?,
            None => self
                .own_type(at, "base", name)?
                .ok_or_else(|| at.error("the restriction has no base"))?,
        };
        let mut facets: Vec<(String, String)> = Vec::new();
        let mut literals: Vec<String> = Vec::new();
        let mut patterns: Vec<&str> = Vec::new();
        for facet in children.filter(|child| child.tag() != "simpleType") {
            let value = || facet.require("value");
            let count = || {
                value()?
                    .trim()
                    .parse::<u32>()
                    .map(|count| count.to_string())
                    .map_err(|_| {
                        facet.error(format!("the value of `{}` is not a count", facet.tag()))
                    })
            };
            match facet.tag() {
                "enumeration" => {
                    self.note_prose(format!("{name}.{}", value()?), facet);
                    literals.push(value()?.to_owned());
                }
                "pattern" => {
                    spell_out(value()?)
                        .and_then(|spelt| check_pattern(&spelt))
                        .map_err(|cause| {
                            facet.error(format!("the pattern is not supported: {cause}"))
                        })?;
                    patterns.push(value()?);
                }
                "length" => facets.extend([
                    ("minLength".to_owned(), count()?),
                    ("maxLength".to_owned(), count()?),
                ]),
                "minLength" | "maxLength" | "totalDigits" | "fractionDigits" => {
                    facets.push((facet.tag().to_owned(), count()?))
                }
                "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive" => {
                    facets.push((facet.tag().to_owned(), value()?.trim().to_owned()))
                }
                "whiteSpace" => match (value()?, base.as_str()) {
                    ("collapse", "xs:string" | "xs:normalizedString") => {
                        base = "xs:token".to_owned()
                    }
                    ("replace", "xs:string") => base = "xs:normalizedString".to_owned(),
                    (_, built_in) if built_in.starts_with("xs:") => {}
                    _ => return Err(facet.unsupported()),
                },
                _ => return Err(facet.unsupported()),
            }
        }
        // The patterns of one restriction are alternatives.
        if !patterns.is_empty() {
            facets.push(("pattern".to_owned(), patterns.join("|")));
        }
        facets.sort();
        literals.sort();
        literals.dedup();
        Ok(Simple::Restriction {
            base,
            facets,
            literals,
        })
    }
}
