//! The rules of observations, which [`ObservationFacts`](crate::schema::inspection::ObservationFacts) drive.

mod against_probe;
mod attributes;
mod current;
mod elements;
pub mod inspector;
pub mod probe;
mod sequences;
pub mod subject;
mod values;
