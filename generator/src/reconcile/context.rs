//! What every step of reconciling needs to know.

use crate::error::{Error, Result};
use crate::model::Timeline;
use crate::overlay::{Origin, Overlay};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub overlay: &'a Overlay,
    pub timeline: &'a Timeline,
    /// Whether the model has exactly the sources that the standard overlay was written for.
    pub is_complete: bool,
}

impl Context<'_> {
    /// Whether an entry must match in full. If some sources are missing, a standard entry applies
    /// as far as it can.
    pub fn is_strict(self, origin: &Origin) -> bool {
        self.is_complete || origin.is_users
    }

    /// Handles an entry that has matched nothing. That is an error if the entry must match.
    pub fn unmatched(self, origin: &Origin, subject: &str, known: Vec<String>) -> Result<()> {
        if !self.is_strict(origin) {
            return Ok(());
        }
        let last = subject.rsplit(['.', '/']).next().unwrap_or(subject);
        let hint =
            mtconnect_runtime::codegen::suggest(last, known.iter().map(String::as_str).collect())
                .map(|hint| format!("; {hint}"));
        Err(Error::input(
            &origin.place,
            format!(
                "`{subject}` matches nothing in the model{}",
                hint.unwrap_or_default()
            ),
        ))
    }
}
