//! The Error document: an agent's refusal of a request.
//!
//! A [`Document`] is a Rust error, and so is each [`AgentError`] in it. [`AgentError::code`] and
//! [`AgentError::message`] answer alike for the form up to 2.5 and for that from 2.6.

#[allow(unused_imports)]
use mtconnect_runtime::{
    Conversion, Element, Error, Extras, Finding, Findings, Literal, Markup, Parsed, ReadOptions,
    Release, Releases, Rule, Timestamp, WriteOptions, support as rt,
};
