//! Layer 3: from bytes to the tape. Decoding, then scanning XML or JSON one item at a time.

pub mod charset;
mod decode;
pub mod file_encoding;
pub mod json;
pub mod lines;
pub mod resolver;
pub mod stop;
pub mod tape;
pub mod window;
pub mod xml;
