//! Plain tables that fit the terminal.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Table, Width, presets};
use mtconnect_assets::printable;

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
}

fn width() -> u16 {
    let stated = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok());
    stated
        .or_else(|| terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0))
        .unwrap_or(DEFAULT_WIDTH)
}

pub fn render<const N: usize>(
    columns: [(&str, Column); N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(width());
    table.set_header(columns.map(|(heading, _)| heading));
    table.add_rows(rows.map(|row| row.map(|cell| printable(&cell).into_owned())));
    for (column, (_, kind)) in table.column_iter_mut().zip(columns) {
        column.set_padding((0, if kind == Column::Rest { 0 } else { 2 }));
        column.set_cell_alignment(if kind == Column::Right {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
        column.set_constraint(match kind {
            Column::Rest => ColumnConstraint::LowerBoundary(Width::Fixed(12)),
            Column::UpTo(most) => ColumnConstraint::UpperBoundary(Width::Fixed(most + 2)),
            _ => ColumnConstraint::ContentWidth,
        });
    }
    table.trim_fmt() + "\n"
}
