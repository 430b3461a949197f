//! XML, JSON and encodings: whatever is read can be written, and nothing is lost.

mod all_documents;
mod converter;
mod dotnet;
pub mod encodings;
mod json;
mod limits;
mod lossless;
mod namespaces;
mod properties;
mod real_machines;
mod reference_agent;
mod untidy;
