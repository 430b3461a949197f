//! Lowers the subtypes that an element may select with `xsi:type`. The base's record gets the
//! fields of all subtypes, and a field for `xsi:type` that says which of them apply. So a schema
//! that gains a subtype breaks no caller.

use super::from_xsd::Builder;
use super::shape::{Kind, Part, Shape, Target, key_of};
use crate::ir::{
    Check, Class, Condition, FieldRef, Form, Position, Scalar, Source, SourceView, Subtype,
};
use crate::model::schema::TYPE_ATTRIBUTE;
use crate::overlay::{self, Severity};

/// Returns a type's name without its prefix and without the suffix `Type`.
pub fn short_name(ty: &str) -> &str {
    let local = ty.rsplit(':').next().unwrap_or(ty);
    local
        .strip_suffix("Type")
        .filter(|stem| !stem.is_empty())
        .unwrap_or(local)
}

fn is_markup(part: &Part) -> bool {
    part.form.position == Position::Text && part.value.target == Target::Scalar(Scalar::Markup)
}

impl Builder<'_> {
    pub fn add_subtypes(&mut self, base: &mut Shape, element: &str) {
        let declared = base.name.clone();
        let names = self.schema.named_types(&declared);
        if names.is_empty() {
            return;
        }
        let inherited = base.parts.len();
        let attribute = self.type_attribute(&declared, &names);
        base.parts.push(attribute);
        for name in names {
            let empty = Shape::new(Kind::Record, Source::Xsd, name, self.release);
            let subtype = self.describe(empty, name, element);
            base.has_any_attribute |= subtype.has_any_attribute;
            base.has_any_element |= subtype.has_any_element;
            let fields = absorb(base, inherited, subtype.parts);
            base.subtypes.push(Subtype {
                name: name.to_owned(),
                fields,
            });
        }
    }

    fn type_attribute(&mut self, declared: &str, names: &[&str]) -> Part {
        let literals = names
            .iter()
            .map(|name| (declared.to_owned(), (*name).to_owned()));
        let value = self.enumeration(
            &format!("{}Subtype", short_name(declared)),
            literals.collect(),
            false,
        );
        let form = Form::new(Position::Attribute, TYPE_ATTRIBUTE);
        let part = Part::new(key_of(TYPE_ATTRIBUTE), form, value, self.release);
        if let Some(enumeration) = part.target().map(|index| &mut self.shapes.0[index]) {
            enumeration.names_types = true;
            for literal in &mut enumeration.parts {
                literal.prose_keys = vec![literal.key.clone()];
            }
        }
        Part {
            min: self.schema.complex[declared].is_abstract.into(),
            ..part
        }
    }
}

/// Adds a subtype's `parts` to the base, except those that the base's first `inherited` parts
/// cover. Returns each added part's key, and whether the subtype requires it. Subtypes that write a
/// part in the same way share a field.
fn absorb(base: &mut Shape, inherited: usize, parts: Vec<Part>) -> Vec<(String, bool)> {
    let has_markup = base.parts[..inherited].iter().any(is_markup);
    let mut fields: Vec<(String, bool)> = Vec::new();
    for mut part in parts {
        let is_inherited = base.parts[..inherited]
            .iter()
            .any(|known| known.form == part.form);
        let is_content = part.form.position != Position::Attribute || part.form.wrapper.is_some();
        if is_inherited || (has_markup && is_content) || is_markup(&part) {
            continue;
        }
        while base
            .parts
            .iter()
            .any(|known| known.key == part.key && known.form != part.form)
        {
            part.key.push_str("_2");
        }
        let is_hoisted = part.form.position == Position::Attribute && is_content;
        fields.push((
            part.key.clone(),
            part.min > 0 && !part.is_neutral && !is_hoisted,
        ));
        // The rank is dropped, because subtypes may order their shared children differently.
        base.parts.push(Part {
            min: 0,
            rank: 0,
            ..part
        });
    }
    fields
}

/// Adds the checks that a subtype's field appears only in an element that selects that subtype.
pub fn add_subtype_checks(class: &mut Class) {
    let checks: Vec<Check> = class
        .views
        .iter()
        .flat_map(|view| checks(class, view))
        .collect();
    class.checks.extend(checks);
}

fn checks(class: &Class, view: &SourceView) -> Vec<Check> {
    let Some(selector) = class.fields.iter().position(|field| field.names_type()) else {
        return Vec::new();
    };
    let mut checks: Vec<Check> = Vec::new();
    for (index, field) in class.fields.iter().enumerate() {
        let having = |must_require: bool| -> Vec<String> {
            let has = |(key, is_required): &(String, bool)| {
                *key == field.key && (*is_required || !must_require)
            };
            let subtypes = view
                .subtypes
                .iter()
                .filter(|subtype| subtype.fields.iter().any(has));
            subtypes.map(|subtype| subtype.name.clone()).collect()
        };
        let (missing, unknown) = match field.routes[0].form.position {
            Position::Attribute => ("missing-attribute", "unknown-attribute"),
            Position::Element => ("missing-element", "unknown-element"),
            Position::Text | Position::Name => ("invalid-value", "invalid-value"),
        };
        let check = |rule: &str, kind: overlay::Kind| Check {
            releases: (view.releases != class.releases).then_some(view.releases),
            ..Check::new(
                rule,
                Severity::Error,
                kind,
                vec![FieldRef::new(class, index)],
            )
        };
        let named =
            |names: Vec<String>| vec![Condition::OneOf(FieldRef::new(class, selector), names)];
        if let names @ [_, ..] = &having(false)[..] {
            checks.push(Check {
                unless: named(names.to_vec()),
                hint: Some(format!(
                    "it needs the `{TYPE_ATTRIBUTE}` {}",
                    names.join(" or ")
                )),
                ..check(unknown, overlay::Kind::Forbidden)
            });
        }
        if let names @ [_, ..] = &having(true)[..] {
            checks.push(Check {
                when: named(names.to_vec()),
                ..check(missing, overlay::Kind::Required)
            });
        }
    }
    checks
}
