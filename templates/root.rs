//! MTConnect assets as Rust types: one set for every release, with readers, writers and validators.
//!
//! [`read`] takes XML or JSON, a whole document or one bare asset, and gives the value with its
//! findings. Nothing is dropped: what has no type is kept in each struct's [`Extras`].
//!
//! ```
//! use mtconnect_assets::{CutterStatus, CuttingTool, CuttingToolLifeCycle, ReadOptions};
//!
//! let mut life_cycle = CuttingToolLifeCycle::new();
//! life_cycle.cutter_status = vec![CutterStatus::Broken, CutterStatus::Available];
//! let mut tool = CuttingTool::new("EM10");
//! tool.life_cycle = Some(life_cycle);
//!
//! let findings = mtconnect_assets::Asset::from(tool).validate(&ReadOptions::new());
//! assert_eq!(findings[0].rule, "status-conflict");
//! ```
#![warn(missing_docs)]
#![forbid(unsafe_code)]

use mtconnect_runtime::support as rt;
pub use mtconnect_runtime::{
    Attribute, Conversion, Dialect, Element, Error, Excerpt, Extras, Finding, Findings, Format,
    Indices, Limits, Literal, Markup, MeasurementInfo, Node, ParseError, Parsed, Position, Profile,
    ReadOptions, Release, Releases, Rule, Scope, Severity, Timestamp, UnitError, UnitInfo,
    WriteOptions, printable,
};
