//! What the generator takes from this crate. It changes with the generator and is not for other
//! use.

mod files;
mod source;

pub use self::files::{files, texts_in};
pub use self::source::decode;
pub use crate::input::whole_xml::Document;
pub use crate::schema::inspection::{ObservationRoles, TreeRoles};
pub use crate::value::names::XSI_NAMESPACE;
pub use crate::value::release_set::ReleaseSet;
pub use crate::value::text::is_local_name;

use crate::validate::hint::choose;
use crate::validate::xsd::pattern::compile_pattern;

/// Checks that the runtime supports an XSD pattern. The error names the construct that it does not.
pub fn check_pattern(pattern: &str) -> Result<(), String> {
    compile_pattern(pattern).map(drop)
}

/// A hint with the one of `names` that is nearest to `found`, or else with the list of them.
pub fn suggest(found: &str, names: Vec<&str>) -> Option<String> {
    choose(found, names)
}
