//! The machinery behind crates made by `mtconnect-codegen`: decoding, XML and JSON, scalars,
//! findings and limits. A generated crate re-exports what its users need.

mod convert;
mod engine;
mod error;
mod extras;
mod finding;
mod input;
mod judge;
mod measurement;
mod options;
mod output;
mod raw;
mod reader;
mod release;
mod scalar;
#[allow(missing_docs, reason = "reached only through `support`")]
mod schema;
#[allow(missing_docs, reason = "reached only through `support`")]
mod typed;
mod units;
mod writer;

#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod codegen;

pub use convert::Conversion;
pub use error::{Error, ParseError};
pub use extras::Extras;
pub use finding::{Excerpt, Finding, Position, Rule, Severity, printable};
pub use measurement::{MeasurementInfo, Scope};
pub use options::{Dialect, Format, Limits, Profile, ReadOptions, WriteOptions};
pub use raw::{Attribute, Element, Markup, Node};
pub use reader::{Findings, Parsed, Reader};
pub use release::{Release, Releases};
pub use scalar::{Indices, Literal, Timestamp};
pub use units::{UnitError, UnitInfo};
pub use writer::Writer;

/// What generated code calls. It changes with the generator and is not for other use.
#[doc(hidden)]
pub mod support {
    pub use crate::convert::{check_document, check_item, convert_document, convert_item};
    pub use crate::error::unknown_literal;
    pub use crate::reader::{read, validate};
    pub use crate::scalar::text::{last_segment, resembles};
    pub use crate::scalar::{is_extension_literal, literal_index};
    pub use crate::schema::*;
    pub use crate::typed::kept::{Raw, unread};
    pub use crate::typed::{Cell, MeasurementHooks, Record, Root, Slot, Value, View};
    pub use crate::units::convert_units;
    pub use crate::writer::{
        document_to_string, document_to_string_lossy, item_name, item_to_string, item_to_string_lossy, write_document,
    };
    pub use crate::{common_field, enumeration, group, measurement_kind, record, serde_as_text};
    #[cfg(feature = "serde")]
    pub use serde;
}
