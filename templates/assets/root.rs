//! MTConnect assets as Rust types: one set for every release, with readers, writers and validators.
//!
//! Start at [`Document`], which holds a list of [`Asset`]s, and at [`CuttingTool`], which knows its
//! life, its sizes and whether it is ready to cut.
//!
//! # Reading
//!
//! [`read`] takes XML or JSON, and either a whole document or one asset by itself. It returns the
//! value together with its [`Finding`]s. Nothing is dropped: content without a type is kept in each
//! struct's [`Extras`]. [`AssetReader`] reads a document of any size, one asset at a time.
//!
//! ```
//! let xml = r#"<CuttingTool toolId="EM10"><CuttingToolLifeCycle>
//!   <CutterStatus><Status>USED</Status></CutterStatus>
//!   <Measurements><OverallToolLength>101.6</OverallToolLength></Measurements>
//! </CuttingToolLifeCycle></CuttingTool>"#;
//! let parsed = mtconnect_assets::read(xml.as_bytes())?;
//! assert!(parsed.findings.is_empty());
//! for tool in parsed.value.resolved_tools() {
//!     assert!(tool.is_ready());
//!     assert_eq!(tool.length().unwrap().inches(), 4.0);
//! }
//! # Ok::<(), mtconnect_assets::Error>(())
//! ```
//!
//! # Building and writing
//!
//! `new` takes a struct's required fields, and each field has a `with_` method. Every asset and the
//! document can validate and write themselves; [`WriteOptions`] chooses the format.
//!
//! ```
//! use mtconnect_assets::{CutterStatus, CuttingTool, CuttingToolLifeCycle, ReadOptions};
//!
//! let statuses = [CutterStatus::Broken, CutterStatus::Available];
//! let life_cycle = CuttingToolLifeCycle::new().with_cutter_status(statuses);
//! let tool = CuttingTool::new("EM10").with_life_cycle(life_cycle);
//!
//! assert_eq!(tool.validate(&ReadOptions::new())[0].rule, "status-conflict");
//! assert!(tool.to_xml()?.starts_with(r#"<CuttingTool toolId="EM10">"#));
//! # Ok::<(), mtconnect_assets::Error>(())
//! ```
//!
//! # Converting
//!
//! [`Document::convert`] moves a document to another release, and lists whatever that release
//! cannot hold.
//!
//! ```
//! use mtconnect_assets::{Document, Pallet, Release};
//!
//! let mut document = Document::new();
//! document.assets.push(Pallet::new().into());
//! let conversion = document.convert(Release::new(2, 0))?;
//! assert_eq!(conversion.lost[0].path, "/MTConnectAssets/Assets/Pallet[1]");
//! assert!(conversion.value.assets.is_empty());
//! # Ok::<(), mtconnect_assets::Error>(())
//! ```
//!
//! # Features
//!
//! No feature is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `devices` | The module `devices`: the machines of an agent, and the table of the types that they report |
//! | `streams` | The module `streams`: their observations. It turns on `devices` |
//! | `errors` | The module `errors`: an agent's refusals |
//! | `iso13399` | The rules that check the ISO 13399 data in a tool's definition |
//! | `serde` | `Serialize` and `Deserialize` for the types, findings, obstacles, events and states |
//! | `jiff` | `From` between [`Timestamp`] and `jiff::Timestamp` |
//! | `chrono` | `From` between [`Timestamp`] and `chrono::DateTime` |

#![warn(missing_docs, clippy::missing_errors_doc)]
#![forbid(unsafe_code)]

use mtconnect_runtime::support as rt;
pub use mtconnect_runtime::{
    Attribute, Conversion, ConversionNotice, ConvertOptions, ConvertedText, Dialect,
    DocumentConverter, Element, Error, Excerpt, Extras, Finding, Findings, FixOptions, FixedText,
    Format, Indices, Limits, Literal, Markup, MeasurementInfo, Node, ParseError, Parsed, Position,
    Profile, PropertyInfo, ReadOptions, Release, Releases, Rule, Scope, Severity, SuggestedFix,
    TextEdit, Timestamp, TypedDocument, UnitError, UnitInfo, WriteOptions, printable,
};
