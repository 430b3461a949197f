//! MTConnect for a Rust program, as one dependency.
//!
//! [`Agent`] asks a live agent for its documents, puts and removes assets, and follows what happens.
//! [`Follower`] is the logic of following without any I/O. [`shdr`] reads and writes what adapters send, and
//! [`Adapter`] lets a program be an adapter. [`Machine`] joins a device with its present values and its tools.
//!
//! ```no_run
//! let agent = mtconnect::Agent::new("http://mill:5000")?;
//! for tool in agent.assets()?.value.resolved_tools() {
//!     println!("{}: ready to cut: {}", tool.tool_id, tool.is_ready());
//! }
//! # Ok::<(), mtconnect::ClientError>(())
//! ```
//!
//! | Module | Document | Start at |
//! |---|---|---|
//! | [`assets`] | Cutting tools, files, raw material and more | [`assets::CuttingTool`] |
//! | [`devices`] | The machines, their components and their data items | [`devices::Component`] |
//! | [`streams`] | The values and faults that the machines have reported | [`streams::Observation`], [`streams::State`] |
//! | [`errors`] | An agent's refusals | [`errors::AgentError`] |
//!
//! Each module reads, validates and writes its document. [`Kind::of`] tells which document an input
//! is, and [`AnyDocument`] reads any of them. All four implement the trait [`TypedDocument`].
//!
//! | Feature | What it adds |
//! |---|---|
//! | `agent`, on by default | [`Agent`], for `http` and `https` |
//! | `http` | [`Agent`] without TLS, which needs no C compiler |
//! | `tokio` | `AsyncAgent`, whose following is a `Stream` |
//! | `mqtt` | Following an agent through a broker, with a URL of `mqtt` or `mqtts`, and its logic `Subscriber` |
//! | `iso13399` | The module of that name, which reads a tool maker's data, and the rules that check a tool's definition |
//! | `testing` | `testing::FakeAgent`, an agent that a test controls |
//! | `serde` | `Serialize` and `Deserialize` |
//! | `jiff`, `chrono` | Conversions between those crates' times and [`Timestamp`] |

#![warn(missing_docs, clippy::missing_errors_doc)]

mod adapter;
#[cfg(feature = "http")]
mod agent;
mod any_document;
mod error;
mod follow;
#[cfg(feature = "iso13399")]
pub mod iso13399;
mod kind;
mod listing;
mod machine;
mod reply;
mod request;
pub mod rules;
pub mod shdr;
#[cfg(feature = "testing")]
pub mod testing;

pub use adapter::{Adapter, AdapterOptions, Condition, Replay};
#[cfg(feature = "mqtt")]
pub use agent::Retained;
#[cfg(feature = "http")]
pub use agent::{
    Agent, AgentOptions, ClientCertificate, Fetched, Following, Report, StopHandle, Stored, Waited,
    without_credentials,
};
#[cfg(feature = "tokio")]
pub use agent::{AsyncAgent, AsyncFollowing};
pub use any_document::AnyDocument;
pub use error::{Cause, ClientError};
pub use follow::{
    AssetChange, Checkpoint, Event, FollowOptions, Follower, Freshness, MirrorStatus, Mode,
    Observed, Step,
};
#[cfg(feature = "mqtt")]
pub use follow::{Subscriber, Subscription};
pub use kind::Kind;
pub use machine::{ActiveTool, Commanded, Machine, Reading, ToolMatch};
pub use mtconnect_assets::devices::Role;
pub use mtconnect_assets::{
    Attribute, Conversion, ConversionNotice, ConvertOptions, ConvertedText, Dialect,
    DocumentConverter, Element, Error, Excerpt, Extras, Finding, Findings, FixOptions, FixedText,
    Format, Limits, Markup, Node, ParseError, Parsed, Position, Profile, ReadOptions, Release,
    Releases, Rule, Severity, SuggestedFix, TextEdit, Timestamp, TypedDocument, WriteOptions,
    devices, errors, printable, streams, units,
};
pub use reply::SavedParts;
pub use request::Request;

/// The Assets document: cutting tools, files, raw material, pallets and more.
///
/// Start at [`Document`](assets::Document), which holds a list of [`Asset`](assets::Asset)s, and at
/// [`CuttingTool`](assets::CuttingTool), which knows its life, its sizes and whether it is ready to cut.
pub mod assets {
    #[doc(inline)]
    pub use mtconnect_assets::*;

    // These three modules are documented at the root of this crate. They are declared as modules
    // because a hidden re-export would not hide the one of the same name above from rustdoc.
    #[doc(hidden)]
    pub mod devices {
        pub use mtconnect_assets::devices::*;
    }
    #[doc(hidden)]
    pub mod errors {
        pub use mtconnect_assets::errors::*;
    }
    #[doc(hidden)]
    pub mod streams {
        pub use mtconnect_assets::streams::*;
    }
}
