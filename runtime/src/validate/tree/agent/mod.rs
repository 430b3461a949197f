//! Predicts what the reference agent does with a device file.

mod data_items;
pub mod devices;
mod elements;
