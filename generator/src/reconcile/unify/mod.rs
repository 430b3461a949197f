//! The second pass: finds the shapes that are one type, and makes the types of the IR from them.

pub mod assemble;
pub mod by_release;
mod forms;
pub mod naming;
mod same_key;
mod sets;
mod split;
pub mod unifier;
mod widen;
