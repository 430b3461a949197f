//! SHDR, the protocol of text lines that an adapter sends to its agent.
//!
//! [`Interpreter`] turns the lines of a log, or of a live adapter, into the observations that the reference agent
//! would make. To send lines, use [`Adapter`](crate::Adapter).
//!
//! For assets alone, [`Reader`] reads a log of any size one command at a time, and [`Store`] applies the commands as
//! the reference agent would. [`asset_line`] and the functions beside it write commands.
//!
//! ```
//! use mtconnect::shdr;
//!
//! let log = "2026-03-01T08:00:00Z|@ASSET@|bar-7|RawMaterial|<RawMaterial><Form>BAR</Form></RawMaterial>\n";
//! let mut store = shdr::Store::new();
//! for entry in shdr::Reader::new(log.as_bytes(), &Default::default()) {
//!     store.apply(entry?);
//! }
//! let bar = store.assets().get("bar-7").unwrap();
//! assert!(shdr::asset_line(bar)?.starts_with("2026-03-01T08:00:00Z|@ASSET@|bar-7|RawMaterial|<"));
//! # Ok::<(), mtconnect::Error>(())
//! ```

mod asset_commands;
mod body;
mod connection;
pub(crate) mod data;
mod devices;
mod event;
mod fields;
mod interpreter;
pub(crate) mod lines;
mod options;
mod reader;
mod socket;
pub(crate) mod statements;
mod store;
mod write;

pub use asset_commands::{Command, Entry};
pub use body::loses_the_asset;
pub use connection::Connection;
pub use event::Event;
pub use interpreter::{Interpreter, Log};
pub(crate) use lines::starts_like_a_log;
pub use options::ConnectOptions;
pub use reader::Reader;
pub use store::Store;
pub(crate) use write::plain_field;
pub use write::{asset_line, device_line, remove_all_line, remove_line};

const ASSET: &str = "@ASSET@";
const REMOVE: &str = "@REMOVE_ASSET@";
const REMOVE_ALL: &str = "@REMOVE_ALL_ASSETS@";
const UPDATE: &str = "@UPDATE_ASSET@";

/// The agent takes any line that contains this as the start of a body of several lines.
pub(crate) const MULTILINE: &str = "--multiline--";

/// The word for a value that is not known. The agent takes it in any case.
pub(crate) const UNAVAILABLE: &str = "UNAVAILABLE";

/// The line with which an agent asks whether its adapter is there.
pub(crate) const PING: &str = "* PING";
/// The start of the adapter's answer. The heartbeat in milliseconds follows.
pub(crate) const PONG: &str = "* PONG";

/// The port on which an adapter usually listens.
pub const USUAL_PORT: u16 = 7878;
