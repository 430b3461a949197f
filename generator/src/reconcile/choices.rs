//! The checks that an XSD's choices come to.

use crate::api::{Check, Choice, Class, FieldRef, View};
use crate::overlay::{Kind, Severity};

/// An XSD's choice between elements holds if every source has it.
pub fn add_choices(class: &mut Class) {
    let views: Vec<&View> = class.views.iter().filter(|view| !view.is_partial).collect();
    let Some(first) = views.first() else { return };
    let is_in_all = |choice: &&Choice| views.iter().all(|view| view.choices.contains(choice));
    let field_of = |key: &String| {
        let index = class.fields.iter().position(|field| field.key == *key)?;
        Some(FieldRef::new(class, index))
    };
    let mut checks: Vec<Check> = Vec::new();
    for choice in first.choices.iter().filter(is_in_all) {
        let fields: Option<Vec<FieldRef>> = choice.keys.iter().map(field_of).collect();
        let Some(fields) = fields else { continue };
        if choice.is_required {
            checks.push(Check::new(
                "missing-element",
                Severity::Error,
                Kind::AtLeastOne,
                fields.clone(),
            ));
        }
        checks.push(Check::new(
            "too-many",
            Severity::Error,
            Kind::AtMostOne,
            fields,
        ));
    }
    class.checks = checks;
}
