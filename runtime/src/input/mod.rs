//! Layer 3: from bytes to the tape. Decoding, then scanning XML or JSON one item at a time.

pub mod charset;
mod decode;
pub mod file_encoding;
pub mod json;
pub mod lines;
pub mod resolver;
pub mod stop;
pub mod tape;
#[cfg(any(feature = "codegen", feature = "iso13399"))]
#[cfg_attr(
    not(feature = "codegen"),
    allow(dead_code, reason = "the generator asks more of a document")
)]
pub mod whole_xml;
pub mod window;
pub mod xml;
