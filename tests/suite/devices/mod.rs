//! The Devices document.

mod probe;
