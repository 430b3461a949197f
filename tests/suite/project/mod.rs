//! The project's own promises: its layers, its public API, its examples and earlier releases.

mod examples;
mod layers;
mod manual;
mod public_api;
mod stored_models;
mod stored_programs;
