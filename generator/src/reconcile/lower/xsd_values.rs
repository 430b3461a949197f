//! Lowers an XSD's simple types to values.

use super::from_xsd::Builder;
use super::shape::{Kind, Part, Target, Value};
use crate::ir::Scalar;
use crate::model::MANY;
use crate::model::schema::Simple;

impl Builder<'_> {
    /// Returns the value for a simple type. With `is_lenient`, the syntax of ids and names is not
    /// checked, as in the reference agent.
    pub fn simple_value(&mut self, name: &str, is_lenient: bool) -> Value {
        let name = self.schema.resolve_alias(name);
        let restricted = |value: Value| Value {
            restriction: Some(name.clone()),
            ..value
        };
        match self.schema.simple.get(&name) {
            None => match name.as_str() {
                "xs:boolean" => Scalar::Boolean.into(),
                "xs:integer" => Scalar::Integer.into(),
                "xs:float" => Scalar::Float.into(),
                "xs:dateTime" => Scalar::Timestamp.into(),
                "xs:decimal" => restricted(Scalar::Float.into()),
                "xs:string" | "xs:normalizedString" | "xs:token" => Scalar::Text.into(),
                _ if is_lenient => Scalar::Text.into(),
                _ => restricted(Scalar::Text.into()),
            },
            Some(Simple::List(item)) => {
                let item = self.simple_value(item, is_lenient);
                Value {
                    list: Some(MANY),
                    restriction: item.restriction.and(Some(name.clone())),
                    ..item
                }
            }
            Some(Simple::Union(_)) => match self.union_literals(&name) {
                Some((literals, is_extensible)) if !literals.is_empty() => {
                    let value = self.enumeration(&name, literals, is_extensible);
                    if is_extensible && !is_lenient {
                        restricted(value)
                    } else {
                        value
                    }
                }
                _ => restricted(Scalar::Text.into()),
            },
            Some(Simple::Restriction {
                base,
                facets,
                literals,
            }) => {
                let mut value = self.simple_value(base, is_lenient);
                if !literals.is_empty()
                    && value.list.is_none()
                    && matches!(
                        value.target,
                        Target::Scalar(Scalar::Text) | Target::Shape(_)
                    )
                {
                    return self.enumeration(
                        &name,
                        literals
                            .iter()
                            .map(|text| (name.clone(), text.clone()))
                            .collect(),
                        false,
                    );
                }
                let facet = |wanted: &str| {
                    facets
                        .iter()
                        .find(|(facet, _)| facet == wanted)
                        .map(|(_, value)| value)
                };
                if value.target == Target::Scalar(Scalar::Integer)
                    && facet("minInclusive")
                        .or(facet("minExclusive"))
                        .is_some_and(|least| !least.starts_with('-'))
                {
                    value.target = Target::Scalar(Scalar::Unsigned);
                }
                value.list = value.list.map(|most| {
                    facet("maxLength")
                        .and_then(|length| length.parse().ok())
                        .unwrap_or(most)
                });
                restricted(value)
            }
        }
    }

    /// Returns the literals of a union, each with the type that lists it, and whether the union
    /// admits a vendor's `x:VALUE`. Returns `None` if it admits anything else.
    fn union_literals(&self, name: &str) -> Option<(Vec<(String, String)>, bool)> {
        let name = self.schema.resolve_alias(name);
        match self.schema.simple.get(&name)? {
            Simple::Union(members) => {
                members
                    .iter()
                    .try_fold((Vec::new(), false), |(all, any), member| {
                        let (literals, is_extensible) = self.union_literals(member)?;
                        Some(([all, literals].concat(), any || is_extensible))
                    })
            }
            Simple::Restriction { literals, .. } if !literals.is_empty() => Some((
                literals
                    .iter()
                    .map(|text| (name.clone(), text.clone()))
                    .collect(),
                false,
            )),
            // The XSDs admit a vendor's value by a pattern with a prefix, a colon and capitals.
            Simple::Restriction { facets, .. }
                if facets
                    .iter()
                    .any(|(facet, value)| facet == "pattern" && value.contains(":[A-Z")) =>
            {
                Some((Vec::new(), true))
            }
            _ => None,
        }
    }

    pub fn enumeration(
        &mut self,
        name: &str,
        literals: Vec<(String, String)>,
        is_extensible: bool,
    ) -> Value {
        let (index, is_new) = self.shape(Kind::Enumeration, name, None);
        if is_new {
            let shape = &mut self.shapes.0[index];
            shape.is_extensible = is_extensible;
            shape.parts = literals
                .iter()
                .map(|(owner, text)| Part {
                    namespace: self.schema.namespace_of_literal(owner, text.trim()),
                    ..Part::literal(owner, text.trim(), self.release)
                })
                .collect();
        }
        Target::Shape(index).into()
    }
}
