//! Scans JSON onto the tape, as the nodes that the same content has in XML.

mod builder;
mod camel;
pub mod dotnet;
pub mod expected;
pub mod irregular;
pub mod keys;
mod plain;
mod raw;
pub mod scanner;
mod table;
pub mod tokens;
