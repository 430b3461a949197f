//! The first pass: lowers each source into shapes, which are the same for XSD and SysML.

pub mod from_sysml;
pub mod from_xsd;
pub mod shape;
mod xsd_kinds;
mod xsd_slots;
pub mod xsd_subtypes;
mod xsd_values;
