//! Layer 1: plain values, which know of no model and no input.

pub mod conversion;
pub mod digest;
pub mod error;
pub mod extras;
pub mod finding;
pub mod indices;
pub mod literal;
pub mod measurement;
pub mod name_index;
pub mod names;
pub mod notice;
pub mod noun;
pub mod number;
pub mod observed;
pub mod options;
mod other_times;
pub mod raw;
pub mod release;
pub mod release_set;
pub mod schema_location;
mod serde_text;
pub mod text;
pub mod timestamp;
pub mod type_info;
pub mod units;
pub mod uri;
pub mod word;
