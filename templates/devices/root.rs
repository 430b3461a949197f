//! The Devices document: the machines of an agent, their parts, and what each reports.
//!
//! A [`Document`] has a tree of [`Component`]s, and each of those has [`DataItem`]s. The module
//! [`types`] has the facts of each type of data item, and [`vocabulary`] the values of events.
//!
//! ```
//! use mtconnect_assets::devices::{DataItemType, Document};
//!
//! let probe: Document = r#"<MTConnectDevices><Devices><Device id="d" name="mill" uuid="m-1">
//!   <DataItems><DataItem id="run" type="EXECUTION" category="EVENT"/></DataItems>
//! </Device></Devices></MTConnectDevices>"#.parse()?;
//! let mill = probe.device("mill").unwrap();
//! assert_eq!(mill.data_items_of(DataItemType::Execution).next().unwrap().id, "run");
//! # Ok::<(), mtconnect_assets::Error>(())
//! ```

pub use mtconnect_runtime::Role;
#[allow(unused_imports)]
use mtconnect_runtime::{
    Conversion, Element, Error, Extras, Finding, Findings, Literal, Markup, Parsed, ReadOptions,
    Release, Releases, Rule, Timestamp, WriteOptions, support as rt,
};
