//! The Error document: an agent's refusal of a request.
//!
//! A [`Document`] is a Rust error, and so is each [`AgentError`] in it. The form of an error
//! changed in 2.6, but [`AgentError::code`] and [`AgentError::message`] work the same for both
//! forms.

#[allow(unused_imports)]
use mtconnect_runtime::{
    Conversion, Element, Error, Extras, Finding, Findings, Literal, Markup, Parsed, ReadOptions,
    Release, Releases, Rule, Timestamp, WriteOptions, support as rt,
};
