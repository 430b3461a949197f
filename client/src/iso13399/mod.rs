//! A tool maker's data in the form of ISO 13399: a file of Part 21 text or Part 28 XML, a GTC package of such files,
//! or the definition inside a tool.
//!
//! ```no_run
//! use mtconnect::iso13399;
//!
//! let data = iso13399::read(std::fs::File::open("6241359.p21")?)?;
//! for property in &data.items[0].properties {
//!     println!("{:?} is {:?} {:?}", property.id, property.value, property.unit);
//! }
//! for made in iso13399::archetypes(&data) {
//!     print!("{}", made.archetype.to_xml()?);
//! }
//! # Ok::<(), mtconnect::Error>(())
//! ```

mod archetypes;
mod package;
mod read;

pub use archetypes::{MadeArchetype, archetypes};
pub use mtconnect_runtime::support::tool_data::{Item, Property, PropertyValue, Taken, ToolData};
pub use package::{Member, Package, is_makers_file};
pub use read::{as_definition, of_definition, read, read_with};
