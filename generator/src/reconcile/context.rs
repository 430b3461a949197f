//! What every step of reconciling needs to know.

use crate::error::{Error, Result};
use crate::model::Timeline;
use crate::overlay::{Origin, Overlay};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub overlay: &'a Overlay,
    pub timeline: &'a Timeline,
    /// The model has just the sources that the project's overlay was written for.
    pub is_complete: bool,
}

impl Context<'_> {
    /// Whether the entry must apply in full. With only some of the sources, a standard one keeps
    /// what part applies.
    pub fn is_strict(self, origin: &Origin) -> bool {
        self.is_complete || origin.is_users
    }

    /// An entry has matched nothing, which is an error if it should have applied.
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
