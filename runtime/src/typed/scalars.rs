//! [`Value`] for the types that are not generated.

use super::capture;
use super::cell::Cell;
use super::traits::{Value, View};
use crate::value::indices::Indices;
use crate::value::number::{parse_bool, parse_float, parse_json_infinity};
use crate::value::raw::{Element, Markup};
use crate::value::timestamp::Timestamp;

impl Value for String {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(cell.text().into_owned())
    }

    fn parse(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Text(self)
    }
}

impl Value for bool {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(cell.entry.bits != 0)
    }

    fn parse(text: &str) -> Option<Self> {
        parse_bool(text)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Boolean(*self)
    }
}

impl Value for i64 {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(cell.entry.bits.cast_signed())
    }

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Integer(*self)
    }
}

impl Value for u64 {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(cell.entry.bits)
    }

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Unsigned(*self)
    }
}

impl Value for f64 {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(f64::from_bits(cell.entry.bits))
    }

    fn parse(text: &str) -> Option<Self> {
        parse_float(text).or_else(|| parse_json_infinity(text))
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Float(*self)
    }
}

impl Value for Timestamp {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        let kept = cell.source.records.time(*cell.entry);
        kept.or_else(|| Timestamp::parse(&cell.text()))
    }

    fn parse(text: &str) -> Option<Self> {
        Timestamp::parse(text)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Timestamp(*self)
    }
}

impl Value for Indices {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        cell.text().parse().ok()
    }

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Indices(self)
    }
}

impl Value for Markup {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(capture::markup(cell.source.tape, cell.entry.node()))
    }

    fn parse(text: &str) -> Option<Self> {
        Some(text.into())
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Markup(self)
    }
}

impl Value for Element {
    #[inline]
    fn from_cell(cell: Cell<'_>) -> Option<Self> {
        Some(capture::element(cell.source.tape, cell.entry.node()))
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Element(self)
    }
}
