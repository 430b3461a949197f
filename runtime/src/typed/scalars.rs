//! [`Value`] for the types that are not generated.

use super::capture;
use super::cell::Cell;
use super::traits::{Value, View};
use crate::value::indices::Indices;
use crate::value::number::{parse_bool, parse_float, parse_json_infinity};
use crate::value::raw::{Element, Markup};
use crate::value::timestamp::Timestamp;

macro_rules! scalar {
    ($type:ty, |$cell:ident| $read:expr, |$text:ident| $parse:expr, |$value:ident| $view:expr) => {
        impl Value for $type {
            #[inline]
            fn read($cell: Cell<'_>) -> Option<Self> {
                $read
            }

            fn parse($text: &str) -> Option<Self> {
                $parse
            }

            #[inline]
            fn view(&self) -> View<'_> {
                let $value = self;
                $view
            }
        }
    };
}

scalar!(String, |cell| Some(cell.text().into_owned()), |text| Some(text.to_owned()), |value| View::Text(value));
scalar!(bool, |cell| Some(cell.entry.bits != 0), |text| parse_bool(text), |value| View::Boolean(*value));
scalar!(i64, |cell| Some(cell.entry.bits.cast_signed()), |text| text.parse().ok(), |value| View::Integer(*value));
scalar!(u64, |cell| Some(cell.entry.bits), |text| text.parse().ok(), |value| View::Unsigned(*value));
scalar!(
    f64,
    |cell| Some(f64::from_bits(cell.entry.bits)),
    |text| parse_float(text).or(parse_json_infinity(text)),
    |value| View::Float(*value)
);
scalar!(Timestamp, |cell| Timestamp::parse(&cell.text()), |text| Timestamp::parse(text), |value| View::Timestamp(
    *value
));
scalar!(Indices, |cell| cell.text().parse().ok(), |text| text.parse().ok(), |value| View::Indices(value));
scalar!(Markup, |cell| Some(capture::markup(cell.source.tape, cell.entry.node())), |text| Some(text.into()), |value| {
    View::Markup(value)
});
scalar!(Element, |cell| Some(capture::element(cell.source.tape, cell.entry.node())), |_text| None, |value| {
    View::Element(value)
});
