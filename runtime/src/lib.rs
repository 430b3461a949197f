//! The machinery behind crates made by `mtconnect-codegen`: decoding, XML and JSON, scalars,
//! findings and limits. A generated crate re-exports what its users need.
//!
//! The folders are layers, and each imports only from those before it: `value`, `schema`, `input`,
//! `iso13399`, `validate`, `typed`, `output`, `api`.

mod api;
mod input;
#[cfg(feature = "iso13399")]
mod iso13399;
mod output;
#[allow(missing_docs, reason = "reached only through `support`")]
mod schema;
#[allow(missing_docs, reason = "reached only through `support`")]
mod typed;
#[allow(missing_docs, reason = "reached only through `support`")]
mod validate;
mod value;

#[cfg(feature = "codegen")]
#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod support;

pub use api::converted_text::ConvertedText;
pub use api::converter::DocumentConverter;
pub use api::document::TypedDocument;
pub use api::fix::FixedText;
pub use api::reader::{Findings, Parsed, Reader};
pub use api::writer::Writer;
pub use value::conversion::Conversion;
pub use value::error::{Error, ParseError};
pub use value::extras::Extras;
pub use value::finding::{Excerpt, Finding, Position, Rule, Severity, printable};
pub use value::fix::{SuggestedFix, TextEdit};
pub use value::indices::Indices;
pub use value::literal::Literal;
pub use value::measurement::{MeasurementInfo, PropertyInfo, Scope};
pub use value::notice::ConversionNotice;
pub use value::observed::ValueKind;
pub use value::options::{
    ConvertOptions, Dialect, FixOptions, Format, Limits, Profile, ReadOptions, Role, WriteOptions,
};
pub use value::raw::{Attribute, Element, Markup, Node};
pub use value::release::{Release, Releases};
pub use value::timestamp::Timestamp;
pub use value::type_info::{SubTypeInfo, TypeInfo, Vocabulary};
pub use value::units::{UnitError, UnitInfo};
