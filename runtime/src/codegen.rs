//! What the generator takes from this crate: its source text, and its strict XML reading.

use std::io::Read;

use crate::input::tape::{Kind, Tape};
use crate::input::{Feed, Progress, Resolver, Stop, Window, XmlScanner};
use crate::{Limits, Position};

pub use crate::scalar::text::is_local_name;

macro_rules! files {
    ($($path:literal)*) => {
        /// Every file of this crate, by its path.
        pub const FILES: &[(&str, &str)] = &[$(($path, include_str!(concat!("../", $path)))),*];
    };
}

files! {
    "Cargo.toml"
    "src/codegen.rs"
    "src/convert.rs"
    "src/engine/judging.rs"
    "src/engine/mod.rs"
    "src/engine/root.rs"
    "src/error.rs"
    "src/extras.rs"
    "src/finding.rs"
    "src/input/charset.rs"
    "src/input/decode.rs"
    "src/input/json.rs"
    "src/input/json_document.rs"
    "src/input/json_dotnet.rs"
    "src/input/json_irregular.rs"
    "src/input/json_plain.rs"
    "src/input/json_raw.rs"
    "src/input/json_tokens.rs"
    "src/input/lines.rs"
    "src/input/mod.rs"
    "src/input/namespaces.rs"
    "src/input/tape.rs"
    "src/input/window.rs"
    "src/input/xml.rs"
    "src/input/xml_prolog.rs"
    "src/input/xml_tag.rs"
    "src/judge/bind.rs"
    "src/judge/checks.rs"
    "src/judge/hint.rs"
    "src/judge/mod.rs"
    "src/judge/plausibility.rs"
    "src/judge/record.rs"
    "src/judge/report.rs"
    "src/judge/structure.rs"
    "src/judge/syntax.rs"
    "src/judge/values.rs"
    "src/judge/xsd/content.rs"
    "src/judge/xsd/mod.rs"
    "src/judge/xsd/pattern.rs"
    "src/judge/xsd/primitive.rs"
    "src/judge/xsd/simple.rs"
    "src/lib.rs"
    "src/measurement.rs"
    "src/options.rs"
    "src/output/bindings.rs"
    "src/output/draft.rs"
    "src/output/json.rs"
    "src/output/json_raw.rs"
    "src/output/json_value.rs"
    "src/output/losses.rs"
    "src/output/markup.rs"
    "src/output/mod.rs"
    "src/output/routing.rs"
    "src/output/stream.rs"
    "src/output/unknown_item.rs"
    "src/output/xml.rs"
    "src/raw.rs"
    "src/reader.rs"
    "src/release.rs"
    "src/scalar/indices.rs"
    "src/scalar/mod.rs"
    "src/scalar/number.rs"
    "src/scalar/text.rs"
    "src/scalar/timestamp.rs"
    "src/schema/check.rs"
    "src/schema/class.rs"
    "src/schema/mod.rs"
    "src/schema/plan.rs"
    "src/schema/xsd.rs"
    "src/typed/capture.rs"
    "src/typed/kept.rs"
    "src/typed/macros.rs"
    "src/typed/mod.rs"
    "src/typed/scalars.rs"
    "src/units.rs"
    "src/writer.rs"
}

/// `Err` names what is not supported.
pub fn check_pattern(pattern: &str) -> Result<(), String> {
    crate::judge::xsd::compile_pattern(pattern).map(drop)
}

/// The nearest of `names`, or the list of them, as a hint.
pub fn suggest(found: &str, names: Vec<&str>) -> Option<String> {
    crate::judge::hint::choose(found, names)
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
        tape.children_of_kind(element, Kind::Declaration).map(|node| {
            (crate::raw::declared_prefix(tape.name(node)).unwrap_or_default(), tape.str(tape.node(node).text))
        })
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
