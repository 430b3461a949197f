//! The formats that give each finding one line, for programs to read.

use std::io::{self, Write};

use mtconnect::{Finding, Position, printable};
use serde::Serialize;

use crate::json::write_json;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct JsonLine<'a> {
    file: &'a str,
    line: Option<u64>,
    column: Option<u64>,
    path: &'a str,
    asset_id: Option<&'a str>,
    rule: &'a str,
    severity: &'a str,
    message: String,
}

pub fn write_as_json(out: &mut dyn Write, file: &str, finding: &Finding) -> io::Result<()> {
    let line = JsonLine {
        file,
        line: finding.position.map(|position| position.line),
        column: finding.position.map(|position| position.column),
        path: &finding.path,
        asset_id: finding.asset_id.as_deref(),
        rule: finding.rule,
        severity: finding.severity.as_str(),
        message: finding.message_with_hint(),
    };
    write_json(out, &line, false)
}

/// A finding in the form that editors know from compilers: `file:line:column: severity[rule]: message`.
pub fn short(file: &str, finding: &Finding) -> String {
    let Position { line, column } = finding.position.unwrap_or(Position { line: 1, column: 1 });
    let (severity, rule, message) = (finding.severity, finding.rule, finding.message_with_hint());
    printable(&format!(
        "{file}:{line}:{column}: {severity}[{rule}]: {message}"
    ))
    .into_owned()
}

/// A finding as a workflow command of GitHub Actions, which shows it at its line in a pull request.
pub fn github_annotation(file: &str, finding: &Finding) -> String {
    let place = finding
        .position
        .map(|Position { line, column }| format!(",line={line},col={column}"));
    format!(
        "::{} file={}{},title={}::{}",
        finding.severity,
        escaped_property(file),
        place.unwrap_or_default(),
        escaped_property(finding.rule),
        escaped_message(&finding.message_with_hint())
    )
}

/// Escapes a text so that it cannot end its workflow command or begin another.
fn escaped_message(text: &str) -> String {
    let escaped = text
        .replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A");
    printable(&escaped).into_owned()
}

/// Escapes a text so that it cannot end its property either.
fn escaped_property(text: &str) -> String {
    escaped_message(text)
        .replace(':', "%3A")
        .replace(',', "%2C")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_can_leave_its_place_in_an_annotation() {
        assert_eq!(
            escaped_message("5%0A\r\n::error, x"),
            "5%250A%0D%0A::error, x"
        );
        assert_eq!(escaped_property("C:\\a,b\n"), "C%3A\\a%2Cb%0A");
    }
}
