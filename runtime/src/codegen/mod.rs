//! What the generator takes from this crate. It changes with the generator and is not for other
//! use.

mod files;
mod source;

pub use self::files::{files, texts_in};
pub use self::source::{Document, decode};
pub use crate::schema::inspection::{ObservationRoles, TreeRoles};
pub use crate::value::names::XSI_NAMESPACE;
pub use crate::value::release_set::ReleaseSet;
pub use crate::value::text::is_local_name;

use crate::judge::hint::choose;
use crate::judge::xsd::pattern::compile_pattern;

/// `Err` names what is not supported.
pub fn check_pattern(pattern: &str) -> Result<(), String> {
    compile_pattern(pattern).map(drop)
}

/// The nearest of `names`, or the list of them, as a hint.
pub fn suggest(found: &str, names: Vec<&str>) -> Option<String> {
    choose(found, names)
}
