//! Turns the choices of an XSD into checks.

use crate::ir::{Check, Choice, Class, FieldRef};
use crate::model::ReleaseSet;
use crate::overlay::{Kind, Severity};

const TOO_MANY: &str = "too-many";

/// Adds the checks for a class's choices. A choice holds in the releases in which every source has
/// it.
pub fn add_choices(class: &mut Class) {
    let mut choices: Vec<&Choice> = Vec::new();
    for choice in class.views.iter().flat_map(|view| &view.choices) {
        if !choices.contains(&choice) {
            choices.push(choice);
        }
    }
    class.checks = choices
        .into_iter()
        .flat_map(|choice| checks(class, choice))
        .collect();
}

/// Returns the checks for one choice: at most one alternative may be present, and if the choice is
/// required, at least one must be.
fn checks(class: &Class, choice: &Choice) -> Vec<Check> {
    let views = class.views.iter().filter(|view| !view.is_partial);
    let without = views.filter(|view| !view.choices.contains(choice));
    let releases = class.releases - without.map(|view| view.releases).collect::<ReleaseSet>();
    let field_of = |key: &String| {
        let index = class.fields.iter().position(|field| field.key == *key)?;
        Some(FieldRef::new(class, index))
    };
    let fields: Option<Vec<FieldRef>> = choice.keys.iter().map(field_of).collect();
    let (Some(fields), false) = (fields, releases.is_empty()) else {
        return Vec::new();
    };
    let check = |rule: &str, kind: Kind| Check {
        releases: (releases != class.releases).then_some(releases),
        ..Check::new(rule, Severity::Error, kind, fields.clone())
    };
    let needs_one = choice
        .is_required
        .then(|| check("missing-element", Kind::AtLeastOne));
    needs_one
        .into_iter()
        .chain([check(TOO_MANY, Kind::AtMostOne)])
        .collect()
}

/// Removes the check of a choice if the overlay has its own rule for the same fields, so that one
/// fault gives one finding.
pub fn drop_restated_choices(class: &mut Class) {
    let is_choice = |check: &Check| check.kind == Kind::AtMostOne && check.path.is_empty();
    let restated: Vec<usize> = class
        .checks
        .iter()
        .filter(|check| is_choice(check) && check.rule != TOO_MANY)
        .flat_map(|check| &check.fields)
        .map(|field| field.index)
        .collect();
    class.checks.retain(|check| {
        !(is_choice(check)
            && check.rule == TOO_MANY
            && check
                .fields
                .iter()
                .all(|field| restated.contains(&field.index)))
    });
}
