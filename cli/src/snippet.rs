//! Prints one finding as a compiler would. The usual snippet crates cannot be used, because a
//! finding's excerpt is only a piece of its line and they would report the wrong column.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use mtconnect::{Finding, printable};
use unicode_width::UnicodeWidthStr;

/// The greatest number of characters of an asset's id that are shown.
const LONGEST_ID: usize = 80;

pub fn write(
    out: &mut dyn Write,
    file: &str,
    finding: &Finding,
    has_colour: bool,
) -> io::Result<()> {
    let style = |style: Style| {
        if has_colour {
            style.bold()
        } else {
            Style::new()
        }
    };
    let level = style(
        if finding.is_error() {
            AnsiColor::Red
        } else {
            AnsiColor::Yellow
        }
        .on_default(),
    );
    let bold = style(Style::new());
    let margin = style(AnsiColor::Blue.on_default());
    let (line, column) = finding
        .position
        .map_or((1, 1), |position| (position.line, position.column));
    let indent = " ".repeat(line.to_string().len());
    writeln!(
        out,
        "{level}{}[{}]{level:#}{bold}: {}{bold:#}",
        finding.severity,
        finding.rule,
        printable(&finding.message)
    )?;
    writeln!(
        out,
        "{indent}{margin}-->{margin:#} {}:{line}:{column}",
        printable(file)
    )?;
    if let Some(excerpt) = finding
        .excerpt
        .as_ref()
        .filter(|excerpt| !excerpt.text.is_empty())
    {
        let before = " ".repeat(excerpt.text[..excerpt.mark.start].width());
        let marked = "^".repeat(excerpt.text[excerpt.mark.clone()].width().max(1));
        writeln!(
            out,
            "{indent} {margin}|{margin:#}\n{margin}{line} |{margin:#} {}",
            excerpt.text
        )?;
        writeln!(
            out,
            "{indent} {margin}|{margin:#} {before}{level}{marked}{level:#}"
        )?;
    }
    let asset = finding
        .asset_id
        .as_ref()
        .map(|id| ("asset", id.chars().take(LONGEST_ID).collect::<String>()));
    for (label, text) in asset
        .into_iter()
        .chain(finding.hint.clone().map(|hint| ("help", hint)))
    {
        writeln!(
            out,
            "{indent} {margin}={margin:#} {bold}{label}{bold:#}: {}",
            printable(&text)
        )?;
    }
    writeln!(out)
}
