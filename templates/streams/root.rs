//! The Streams document: what the machines of an agent have reported.
//!
//! Each [`Observation`] has a typed [`Value`]. A [`Document`] lists them by component, and
//! [`Document::in_sequence`] lists them in the order in which they happened. [`ObservationReader`]
//! reads a document of any size, and [`State`] keeps the present values as observations arrive.
//!
//! ```
//! use mtconnect_assets::{devices::Execution, streams};
//!
//! let current: streams::Document = r#"<MTConnectStreams><Streams>
//!   <DeviceStream name="mill" uuid="m-1"><ComponentStream component="Path" componentId="p"><Events>
//!     <Execution dataItemId="run" sequence="7" timestamp="2026-03-01T08:00:00Z">ACTIVE</Execution>
//!   </Events></ComponentStream></DeviceStream>
//! </Streams></MTConnectStreams>"#.parse()?;
//! let state = streams::State::from(&current);
//! assert_eq!(state.get("m-1", "run").unwrap().value_as(), Some(Execution::Active));
//! # Ok::<(), mtconnect_assets::Error>(())
//! ```

pub use mtconnect_runtime::Role;
#[allow(unused_imports)]
use mtconnect_runtime::{
    Conversion, Element, Error, Extras, Finding, Findings, Literal, Markup, Parsed, ReadOptions,
    Release, Releases, Rule, Timestamp, WriteOptions, support as rt,
};

#[allow(unused_imports)]
use super::devices::{self, Category, Representation};
