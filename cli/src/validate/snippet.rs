//! Prints one finding as a compiler would. The usual snippet crates cannot be used, because a
//! finding's excerpt is only a piece of its line and they would report the wrong column.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use mtconnect::{Excerpt, Finding, printable};
use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::table::terminal_width;

/// The greatest number of characters of an asset's id that are shown.
const LONGEST_ID: usize = 80;

/// The indentation of the lines that continue a text which does not fit the terminal.
const CONTINUATION: &str = "      ";

/// The least width that text is fitted to, however narrow the terminal is.
const NARROWEST: usize = 24;

/// What stands where an excerpt has been cut.
const ELLIPSIS: &str = "...";

/// What standard output can show.
#[derive(Clone, Copy)]
pub struct Appearance {
    has_colour: bool,
    /// The number of columns. It is `None` for a pipe or a file, which gets lines of any length.
    width: Option<usize>,
}

impl Appearance {
    pub fn of_standard_output() -> Self {
        let choice = anstream::AutoStream::auto(io::stdout()).current_choice();
        Self {
            has_colour: choice != anstream::ColorChoice::Never,
            width: terminal_width().map(|width| usize::from(width).max(NARROWEST)),
        }
    }

    fn style(self, style: Style) -> Style {
        if self.has_colour {
            style.bold()
        } else {
            Style::new()
        }
    }

    /// Breaks a text into lines that fit, given that `taken` columns of its first line are in use.
    pub fn wrapped(self, text: &str, taken: usize) -> String {
        let text = printable(text);
        let Some(width) = self.width else {
            return text.into_owned();
        };
        let placeholder = " ".repeat(taken);
        let options = Options::new(width)
            .word_splitter(WordSplitter::NoHyphenation)
            .initial_indent(&placeholder)
            .subsequent_indent(CONTINUATION);
        textwrap::fill(&text, options)
            .trim_start_matches(' ')
            .to_owned()
    }
}

/// Splits an excerpt into the text before its mark, the marked text and the rest, and shortens those
/// until together they fit in `room` columns. The marked text is the last to be shortened.
fn fitted(excerpt: &Excerpt, room: usize) -> [String; 3] {
    let Excerpt { text, mark, .. } = excerpt;
    let (before, marked, after) = (&text[..mark.start], &text[mark.clone()], &text[mark.end..]);
    if text.width() <= room {
        return [before, marked, after].map(str::to_owned);
    }
    let marked = cut_at_end(marked, room - 2 * ELLIPSIS.len());
    let spare = room - marked.width();
    let before = cut_at_start(before, spare - after.width().min(spare / 2));
    let after = cut_at_end(after, spare - before.width());
    [before, marked, after]
}

fn cut_at_end(text: &str, room: usize) -> String {
    if text.width() <= room {
        return text.to_owned();
    }
    let mut starts = text.char_indices().rev().map(|(end, _)| &text[..end]);
    let kept = starts.find(|start| start.width() + ELLIPSIS.len() <= room);
    format!("{}{ELLIPSIS}", kept.unwrap_or_default())
}

fn cut_at_start(text: &str, room: usize) -> String {
    if text.width() <= room {
        return text.to_owned();
    }
    let mut ends = text.char_indices().map(|(start, _)| &text[start..]);
    let kept = ends.find(|end| end.width() + ELLIPSIS.len() <= room);
    format!("{ELLIPSIS}{}", kept.unwrap_or_default())
}

/// The remarks below a finding's excerpt, each with its label.
fn remarks(finding: &Finding) -> Vec<(&'static str, String)> {
    let mut remarks: Vec<(&'static str, String)> = Vec::new();
    if let Some(id) = &finding.asset_id {
        remarks.push(("asset", id.chars().take(LONGEST_ID).collect()));
    }
    let fix = finding.fix.as_ref();
    let repeats_fix = |hint: &String| fix.is_some_and(|fix| fix.description == *hint);
    if let Some(hint) = finding.hint.as_ref().filter(|hint| !repeats_fix(hint)) {
        remarks.push(("help", hint.clone()));
    }
    if let Some(fix) = fix {
        // The label is the command that makes the fix.
        let label = if fix.is_noticeable {
            "fix --all"
        } else {
            "fix"
        };
        remarks.push((label, fix.description.clone()));
    }
    remarks
}

pub fn write(
    out: &mut dyn Write,
    file: &str,
    finding: &Finding,
    appearance: Appearance,
) -> io::Result<()> {
    let colour = if finding.is_error() {
        AnsiColor::Red
    } else {
        AnsiColor::Yellow
    };
    let level = appearance.style(colour.on_default());
    let bold = appearance.style(Style::new());
    let margin = appearance.style(AnsiColor::Blue.on_default());
    let (line, column) = finding
        .position
        .map_or((1, 1), |position| (position.line, position.column));
    let indent = " ".repeat(line.to_string().len());

    let heading = format!("{}[{}]", finding.severity, finding.rule);
    let message = appearance.wrapped(&finding.message, heading.len() + ": ".len());
    writeln!(out, "{level}{heading}{level:#}{bold}: {message}{bold:#}")?;
    // The place is never broken, since a terminal or an editor makes a link of it.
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
        let room = appearance.width.map_or(usize::MAX, |width| {
            width.saturating_sub(indent.len() + " | ".len())
        });
        let [before, marked, after] = fitted(excerpt, room.max(NARROWEST / 2));
        let (gap, carets) = (
            " ".repeat(before.width()),
            "^".repeat(marked.width().max(1)),
        );
        writeln!(out, "{indent} {margin}|{margin:#}")?;
        writeln!(out, "{margin}{line} |{margin:#} {before}{marked}{after}")?;
        writeln!(
            out,
            "{indent} {margin}|{margin:#} {gap}{level}{carets}{level:#}"
        )?;
    }
    for (label, text) in remarks(finding) {
        let text = appearance.wrapped(&text, format!("{indent} = {label}: ").len());
        writeln!(
            out,
            "{indent} {margin}={margin:#} {bold}{label}{bold:#}: {text}"
        )?;
    }
    writeln!(out)
}
