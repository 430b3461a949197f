//! What the generator takes from this crate: its source text, and its strict XML reading.

use std::io::Read;

use crate::input::resolver::Resolver;
use crate::input::stop::{Progress, Stop};
use crate::input::tape::{Kind, Tape};
use crate::input::window::{Feed, Window};
use crate::input::xml::scanner::XmlScanner;
use crate::judge::hint::choose;
use crate::judge::xsd::pattern::compile_pattern;
use crate::value::finding::Position;
use crate::value::names::declared_prefix;
use crate::value::options::Limits;

pub use crate::value::release_set::ReleaseSet;
pub use crate::value::text::is_local_name;

macro_rules! files {
    ($($path:literal)*) => {
        /// Every file of this crate, by its path.
        pub const FILES: &[(&str, &str)] = &[$(($path, include_str!(concat!("../", $path)))),*];
    };
}

files! {
    "Cargo.toml"
    "src/api/convert.rs"
    "src/api/mod.rs"
    "src/api/reader.rs"
    "src/api/writer.rs"
    "src/codegen.rs"
    "src/input/charset.rs"
    "src/input/decode.rs"
    "src/input/json/builder.rs"
    "src/input/json/dotnet.rs"
    "src/input/json/irregular.rs"
    "src/input/json/keys.rs"
    "src/input/json/mod.rs"
    "src/input/json/plain.rs"
    "src/input/json/raw.rs"
    "src/input/json/scanner.rs"
    "src/input/json/shape.rs"
    "src/input/json/tokens.rs"
    "src/input/lines.rs"
    "src/input/mod.rs"
    "src/input/resolver.rs"
    "src/input/stop.rs"
    "src/input/tape.rs"
    "src/input/window.rs"
    "src/input/xml/mod.rs"
    "src/input/xml/prolog.rs"
    "src/input/xml/scanner.rs"
    "src/input/xml/tag.rs"
    "src/judge/bind.rs"
    "src/judge/checks/limits.rs"
    "src/judge/checks/lists.rs"
    "src/judge/checks/measurements.rs"
    "src/judge/checks/mod.rs"
    "src/judge/checks/plausibility.rs"
    "src/judge/checks/presence.rs"
    "src/judge/checks/run.rs"
    "src/judge/checks/subject.rs"
    "src/judge/checks/syntax.rs"
    "src/judge/dated.rs"
    "src/judge/engine/by_xsd.rs"
    "src/judge/engine/driver.rs"
    "src/judge/engine/ids.rs"
    "src/judge/engine/judging.rs"
    "src/judge/engine/mod.rs"
    "src/judge/engine/root.rs"
    "src/judge/fault.rs"
    "src/judge/hint.rs"
    "src/judge/mod.rs"
    "src/judge/record.rs"
    "src/judge/report.rs"
    "src/judge/structure.rs"
    "src/judge/unknown.rs"
    "src/judge/values.rs"
    "src/judge/xsd/attributes.rs"
    "src/judge/xsd/content.rs"
    "src/judge/xsd/mod.rs"
    "src/judge/xsd/pattern.rs"
    "src/judge/xsd/primitive.rs"
    "src/judge/xsd/simple.rs"
    "src/judge/xsd/validator.rs"
    "src/lib.rs"
    "src/output/bindings.rs"
    "src/output/draft.rs"
    "src/output/json/mod.rs"
    "src/output/json/raw.rs"
    "src/output/json/record.rs"
    "src/output/json/table.rs"
    "src/output/json/value.rs"
    "src/output/losses.rs"
    "src/output/mod.rs"
    "src/output/routing.rs"
    "src/output/stream.rs"
    "src/output/target.rs"
    "src/output/unknown_item.rs"
    "src/output/xml/location.rs"
    "src/output/xml/markup.rs"
    "src/output/xml/mod.rs"
    "src/output/xml/record.rs"
    "src/schema/arrangement.rs"
    "src/schema/check.rs"
    "src/schema/class.rs"
    "src/schema/document.rs"
    "src/schema/field_index.rs"
    "src/schema/meaning.rs"
    "src/schema/mod.rs"
    "src/schema/namespace.rs"
    "src/schema/placement.rs"
    "src/schema/plan.rs"
    "src/schema/route.rs"
    "src/schema/setters.rs"
    "src/schema/xsd.rs"
    "src/support.rs"
    "src/typed/capture.rs"
    "src/typed/cell.rs"
    "src/typed/enum_macros.rs"
    "src/typed/kept.rs"
    "src/typed/mod.rs"
    "src/typed/notes.rs"
    "src/typed/scalars.rs"
    "src/typed/slots.rs"
    "src/typed/struct_macros.rs"
    "src/typed/traits.rs"
    "src/value/error.rs"
    "src/value/extras.rs"
    "src/value/finding.rs"
    "src/value/indices.rs"
    "src/value/literal.rs"
    "src/value/measurement.rs"
    "src/value/mod.rs"
    "src/value/names.rs"
    "src/value/number.rs"
    "src/value/options.rs"
    "src/value/raw.rs"
    "src/value/release.rs"
    "src/value/release_set.rs"
    "src/value/serde_text.rs"
    "src/value/text.rs"
    "src/value/timestamp.rs"
    "src/value/units.rs"
    "src/value/uri.rs"
}

/// `Err` names what is not supported.
pub fn check_pattern(pattern: &str) -> Result<(), String> {
    compile_pattern(pattern).map(drop)
}

/// The nearest of `names`, or the list of them, as a hint.
pub fn suggest(found: &str, names: Vec<&str>) -> Option<String> {
    choose(found, names)
}

/// A whole text. `Err` gives the line and the cause.
pub fn decode(mut bytes: &[u8]) -> Result<String, (usize, String)> {
    let mut text = String::new();
    let mut feed = Feed { input: &mut bytes, window: &mut Window::new(Limits::new(), false) };
    loop {
        let end = text.len();
        match feed.more(&mut text, end) {
            Ok(true) => {}
            Ok(false) => return Ok(text),
            Err(Stop::Io(error)) => return Err((1, error.to_string())),
            Err(Stop::Fatal(fatal)) => {
                return Err((text.matches('\n').count() + 1, format!("{}; save the file as UTF-8", fatal.message)));
            }
        }
    }
}

/// A whole XML document. Its elements are numbers, and the root is 0.
pub struct Document {
    tape: Tape,
    window: Window,
}

impl Document {
    /// `Err` gives the place, if the input could be read, and the cause.
    pub fn read(input: &mut dyn Read, most_bytes: usize) -> Result<Self, (Option<Position>, String)> {
        let mut document =
            Self { tape: Tape::default(), window: Window::new(Limits::new().asset_bytes(most_bytes), false) };
        let mut scanner = XmlScanner::new();
        loop {
            match scanner.next(&mut document.tape, &mut Feed { input, window: &mut document.window }) {
                Ok(Progress::End) => break,
                Ok(_) => {}
                Err(Stop::Io(error)) => return Err((None, error.to_string())),
                Err(Stop::Fatal(fatal)) => {
                    let hint = fatal.hint.map(|hint| format!("; {hint}")).unwrap_or_default();
                    let message = fatal.message.replace("one asset or token", "the source");
                    return Err((Some(document.window.lines.locate(&document.tape.source, fatal.at)), message + &hint));
                }
            }
        }
        Resolver::default().resolve(&mut document.tape, 0, &|_| false);
        Ok(document)
    }

    /// The namespace and the local name.
    pub fn name(&self, element: usize) -> (&str, &str) {
        (self.tape.uri(element), self.tape.local(element))
    }

    /// Each attribute's namespace, local name and value.
    pub fn attributes(&self, element: usize) -> impl Iterator<Item = (&str, &str, &str)> {
        let tape = &self.tape;
        tape.children_of_kind(element, Kind::Attribute)
            .map(|node| (tape.uri(node), tape.local(node), tape.str(tape.node(node).text)))
    }

    /// Each prefix that the element declares, and its namespace.
    pub fn declarations(&self, element: usize) -> impl Iterator<Item = (&str, &str)> {
        let tape = &self.tape;
        tape.children_of_kind(element, Kind::Declaration)
            .map(|node| (declared_prefix(tape.name(node)).unwrap_or_default(), tape.str(tape.node(node).text)))
    }

    pub fn children(&self, element: usize) -> Vec<usize> {
        self.tape.children_of_kind(element, Kind::Element).collect()
    }

    pub fn text(&self, element: usize) -> String {
        self.tape.value(element).into_owned()
    }

    /// Quickest when asked in document order.
    pub fn position(&mut self, element: usize) -> Position {
        self.window.lines.locate(&self.tape.source, self.tape.node(element).at as usize)
    }
}
