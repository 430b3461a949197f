//! Plain tables that fit the terminal.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, Width, presets};
use mtconnect::assets::printable;
use unicode_width::UnicodeWidthStr;

/// The width when the output is no terminal and `COLUMNS` is not set.
const DEFAULT_WIDTH: u16 = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Left,
    Right,
    /// It takes the room that is left, and wraps.
    Rest,
    /// It wraps beyond this width.
    UpTo(u16),
    /// It is there only if it has any text, and no other column has to wrap for it.
    Spare,
}

fn width() -> u16 {
    let stated = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok());
    stated
        .or_else(|| terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0))
        .unwrap_or(DEFAULT_WIDTH)
}

/// The space after each column but the last.
const GAP: u16 = 2;

/// The places of the columns to show, and whether they fit with none squeezed.
fn fitting<const N: usize>(
    columns: &[(&str, Column); N],
    rows: &[[String; N]],
) -> (Vec<usize>, bool) {
    let content = |place: usize| rows.iter().map(|row| row[place].width()).max().unwrap_or(0);
    let needed = |place: usize| {
        let whole = content(place).max(columns[place].0.len());
        match columns[place].1 {
            Column::UpTo(most) => whole.min(most.into()) + usize::from(GAP),
            Column::Rest => whole,
            _ => whole + usize::from(GAP),
        }
    };
    let (spare, mut shown): (Vec<usize>, Vec<usize>) =
        (0..N).partition(|place| columns[*place].1 == Column::Spare);
    let mut used: usize = shown.iter().map(|place| needed(*place)).sum();
    for place in spare {
        if content(place) > 0 && used + needed(place) <= usize::from(width()) {
            used += needed(place);
            shown.push(place);
        }
    }
    shown.sort_unstable();
    (shown, used <= usize::from(width()))
}

pub fn render<const N: usize>(
    columns: [(&str, Column); N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let rows: Vec<[String; N]> = rows
        .map(|row| row.map(|cell| printable(&cell).into_owned()))
        .collect();
    let (shown, all_fit) = fitting(&columns, &rows);
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(width());
    table.set_header(shown.iter().map(|place| columns[*place].0));
    for mut row in rows {
        table.add_row(shown.iter().map(|place| std::mem::take(&mut row[*place])));
    }
    for (column, place) in table.column_iter_mut().zip(shown) {
        let kind = columns[place].1;
        column.set_padding((0, if kind == Column::Rest { 0 } else { GAP }));
        column.set_cell_alignment(if kind == Column::Right {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
        column.set_constraint(match kind {
            Column::Rest if !all_fit => ColumnConstraint::LowerBoundary(Width::Fixed(12)),
            Column::UpTo(most) => ColumnConstraint::UpperBoundary(Width::Fixed(most + GAP)),
            _ => ColumnConstraint::ContentWidth,
        });
    }
    table.trim_fmt() + "\n"
}
