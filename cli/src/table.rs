//! Prints plain tables that fit the terminal.

use std::borrow::Cow;
use std::io::{self, Write};

use mtconnect::printable;
use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

/// The greatest width that a column is padded to. Without it, one long cell would lengthen every
/// line.
const WIDEST_COLUMN: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Left,
    Right,
    /// A column that takes the remaining width, and wraps.
    Rest,
    /// A column that wraps beyond this width.
    UpTo(usize),
    /// A column of ids, which wraps only if no other column can give up any width.
    Id,
    /// An optional column. It is shown only if it has any text, and no other column has to wrap for
    /// it.
    Spare,
}

/// Returns the width from `COLUMNS`, or else that of the terminal. It is `None` for a pipe or a
/// file, which gets all columns and one line for each row.
pub fn terminal_width() -> Option<u16> {
    let stated = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok());
    stated.or_else(|| terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0))
}

/// The space between two columns.
const GAP: usize = 2;

/// The least width of a column that wraps, however narrow the terminal is.
const NARROWEST: usize = 8;
const NARROWEST_REST: usize = 12;

/// A column that is shown.
struct Shown {
    index: usize,
    kind: Column,
    width: usize,
}

/// Chooses the columns to show and their widths. `contents` has the width of each column's widest
/// cell.
fn layout(columns: &[(&str, Column)], contents: &[usize], terminal: Option<u16>) -> Vec<Shown> {
    let room = terminal.map_or(usize::MAX, |width| usize::from(width) + GAP);
    let wanted = columns.iter().enumerate().map(|(index, (title, kind))| {
        let widest = match (kind, terminal) {
            (Column::UpTo(most), Some(_)) => *most,
            (Column::Rest, _) => room,
            _ => WIDEST_COLUMN,
        };
        Shown {
            index,
            kind: *kind,
            width: contents[index].max(title.len()).min(widest),
        }
    });
    let (spare, mut shown): (Vec<Shown>, Vec<Shown>) =
        wanted.partition(|column| column.kind == Column::Spare);
    let used = |shown: &[Shown]| -> usize { shown.iter().map(|column| column.width + GAP).sum() };
    for column in spare {
        if contents[column.index] > 0 && used(&shown) + column.width + GAP <= room {
            shown.push(column);
        }
    }
    shown.sort_by_key(|column| column.index);

    for _ in room..used(&shown) {
        let can_give = |column: &&mut Shown| match column.kind {
            Column::Rest => column.width > NARROWEST_REST,
            Column::UpTo(_) | Column::Id => column.width > NARROWEST,
            _ => false,
        };
        match shown
            .iter_mut()
            .filter(can_give)
            .max_by_key(|column| (column.kind != Column::Id, column.width))
        {
            Some(widest) => widest.width -= 1,
            None => break,
        }
    }
    shown
}

/// The number of columns of the terminal that a printable text takes.
fn width_of(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.width()
    }
}

/// Splits a cell into lines.
fn wrapped(text: &str, width: usize) -> Vec<Cow<'_, str>> {
    if width_of(text) <= width {
        return vec![text.into()];
    }
    textwrap::wrap(
        text,
        Options::new(width).word_splitter(WordSplitter::NoHyphenation),
    )
}

/// Writes rows in the chosen columns.
struct RowWriter<'a> {
    out: &'a mut dyn Write,
    shown: Vec<Shown>,
    may_wrap: bool,
    /// The buffer for each line, and enough spaces to pad any cell.
    line: String,
    spaces: String,
}

impl RowWriter<'_> {
    fn write<const N: usize>(&mut self, row: &[impl AsRef<str>; N]) -> io::Result<()> {
        let texts: [Cow<'_, str>; N] = row.each_ref().map(|cell| printable(cell.as_ref()));
        let overflows = |column: &Shown| width_of(&texts[column.index]) > column.width;
        if !self.may_wrap || !self.shown.iter().any(overflows) {
            return self.write_line(&texts);
        }
        let mut cells: [Vec<Cow<'_, str>>; N] = [const { Vec::new() }; N];
        for column in &self.shown {
            cells[column.index] = wrapped(&texts[column.index], column.width);
        }
        for number in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            self.write_line(
                &cells
                    .each_ref()
                    .map(|cell| cell.get(number).cloned().unwrap_or_default()),
            )?;
        }
        Ok(())
    }

    /// Writes one line. `texts` has a text for each column, also for those that are not shown.
    fn write_line(&mut self, texts: &[Cow<'_, str>]) -> io::Result<()> {
        self.line.clear();
        // A cell is padded only once the next one comes, since the end of a line needs no spaces.
        let mut owed: usize = 0;
        for column in &self.shown {
            let text = &texts[column.index];
            let spare = column
                .width
                .min(WIDEST_COLUMN)
                .saturating_sub(width_of(text));
            let before = if column.kind == Column::Right {
                spare
            } else {
                0
            };
            self.line.push_str(&self.spaces[..owed + before]);
            self.line.push_str(text);
            owed = spare - before + GAP;
        }
        self.line.truncate(self.line.trim_end().len());
        self.line.push('\n');
        self.out.write_all(self.line.as_bytes())
    }
}

/// Writes a table without holding its rows in memory. They are gone through twice, to measure and
/// to write them.
pub fn write<const N: usize>(
    out: &mut dyn Write,
    columns: [(&str, Column); N],
    rows: impl Iterator<Item = [String; N]> + Clone,
) -> io::Result<()> {
    let mut contents = [0_usize; N];
    for row in rows.clone() {
        for (widest, cell) in contents.iter_mut().zip(&row) {
            *widest = width_of(&printable(cell)).max(*widest);
        }
    }
    let terminal = terminal_width();
    let mut writer = RowWriter {
        out,
        shown: layout(&columns, &contents, terminal),
        may_wrap: terminal.is_some(),
        line: String::new(),
        spaces: " ".repeat(2 * WIDEST_COLUMN + GAP),
    };
    writer.write(&columns.map(|(title, _)| title))?;
    rows.into_iter().try_for_each(|row| writer.write(&row))
}
