//! The rules of a current, which has the present value of each data item and no other.

use std::collections::{HashMap, HashSet};

use super::subject::Subject;
use crate::validate::inspect::Diagnostics;
use crate::value::finding::quote;

/// What a data item has had so far.
#[derive(Default)]
struct Earlier {
    has_inactive: bool,
    /// The id or the code of each active condition.
    active: HashSet<Option<String>>,
}

/// What each data item has had so far, by the key of its device's stream and by its id.
#[derive(Default)]
pub struct CurrentRules(HashMap<(usize, String), Earlier>);

impl CurrentRules {
    pub fn check(&mut self, subject: &Subject<'_>, diagnostics: &mut Diagnostics<'_>) {
        let Some(id) = subject.attributes.id().map(|id| id.text()) else {
            return;
        };
        let element = subject.element;
        let device = subject.component().parent().key();
        let earlier = self.0.entry((device, id.to_string())).or_default();
        let is_active = subject.is_active_condition();
        let is_in_conflict = earlier.has_inactive || (!is_active && !earlier.active.is_empty());
        if is_in_conflict && subject.is_condition() {
            let message = format!(
                "the condition {} is normal or unavailable, and has another state too",
                quote(&id)
            );
            diagnostics.report(element, "condition-mixed", message);
        } else if is_in_conflict {
            diagnostics.report(
                element,
                "current-repeats",
                format!("{} has an earlier observation too", quote(&id)),
            );
        }
        earlier.has_inactive |= !is_active;
        if is_active {
            let key = element
                .get(subject.facts.roles.condition_id_attribute)
                .or_else(|| element.get(subject.facts.roles.native_code_attribute));
            if !earlier.active.insert(key.as_deref().map(str::to_owned)) {
                let code = key.map_or("with no code".to_owned(), |key| quote(&key));
                diagnostics.report(
                    element,
                    "condition-duplicate",
                    format!("the condition {} has the state {code} twice", quote(&id)),
                );
            }
        }
    }
}
