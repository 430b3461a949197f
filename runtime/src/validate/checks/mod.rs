//! The rules that the overlay declares. Each kind of check is one function.

#[cfg(feature = "iso13399")]
mod definitions;
mod limits;
mod lists;
mod measurements;
mod plausibility;
mod presence;
mod run;
mod subject;
mod syntax;
