//! One test binary, so that the workspace is linked once.

mod agent;
mod archetypes;
mod asking;
mod building;
mod command_line;
mod common;
mod conversion;
mod differential;
mod dotnet;
mod encodings;
mod generator;
mod json;
mod layers;
mod limits;
mod lossless;
mod namespaces;
mod plausibility;
mod properties;
mod readiness;
mod reading;
mod rules;
mod show;
mod store;
mod tables;
mod tools;
mod traits;
