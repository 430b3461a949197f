//! The Error document.

mod forms;
