//! Refuses a patch that gives a field or a member the Rust name of another one. The emitter would
//! otherwise put a number after one of the two names.

use heck::ToSnakeCase;

use crate::error::{Error, Result};
use crate::ir::{Ir, Label};

/// The field that every generated struct has besides those of the model.
const EXTRAS: &str = "extras";

/// Checks all renamed things. This runs after the last patch, so that two patches may swap names.
pub fn refuse_clashes(ir: &Ir) -> Result<()> {
    let extras = Label {
        name: EXTRAS.to_owned(),
        ..Label::default()
    };
    for (owner, class) in &ir.classes {
        let fields = class.fields.iter();
        let mut named: Vec<(String, &Label)> = fields
            .map(|field| (field.wire_name(), &field.label))
            .collect();
        named.push((EXTRAS.to_owned(), &extras));
        refuse_clash_among(owner, &named)?;
    }
    let groups = ir.groups.iter().map(|(name, group)| (name, &group.members));
    let enumerations = ir.enumerations.iter();
    let enumerations = enumerations.map(|(name, enumeration)| (name, &enumeration.literals));
    for (owner, members) in groups.chain(enumerations) {
        let named: Vec<(String, &Label)> = members
            .iter()
            .map(|member| (member.text.clone(), &member.label))
            .collect();
        refuse_clash_among(owner, &named)?;
    }
    Ok(())
}

/// `named` has the fields or the members of the type `owner`, each with its name in documents.
fn refuse_clash_among(owner: &str, named: &[(String, &Label)]) -> Result<()> {
    for (subject, label) in named {
        let Some(place) = &label.renamed_at else {
            continue;
        };
        let has_same_name = |(_, other): &&(String, &Label)| {
            !std::ptr::eq(*other, *label)
                && other.name.to_snake_case() == label.name.to_snake_case()
        };
        if let Some((other, _)) = named.iter().find(has_same_name) {
            let cause = format!(
                "`{owner}.{subject}` cannot be named `{}`, since `{owner}.{other}` has that name",
                label.name
            );
            return Err(Error::input(place, cause));
        }
    }
    Ok(())
}
