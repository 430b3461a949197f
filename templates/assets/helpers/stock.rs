//! How much of a raw material is left.

#![cfg_attr(
    false,
    needs(
        "Document.assets: Vec<Asset>",
        "Asset::RawMaterial",
        "RawMaterial.has_material: Option<bool>",
        "RawMaterial.current_quantity: Option<i64>",
        "RawMaterial.current_volume: Option<f64>",
        "RawMaterial.current_dimension: Vec<f64>",
        "RawMaterial.initial_quantity: Option<i64>",
        "RawMaterial.initial_volume: Option<f64>",
        "RawMaterial.initial_dimension: Vec<f64>",
    )
)]

use std::fmt;

use super::{Asset, Document, RawMaterial};

/// What is left of a raw material.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum StockLeft {
    /// Nothing usable is left.
    Nothing,
    /// This number of pieces is left.
    Pieces(i64),
    /// This volume is left, in cubic millimetres.
    Volume(f64),
    /// A piece of this size is left. It has one to three lengths, in millimetres.
    Size(Vec<f64>),
}

impl fmt::Display for StockLeft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Nothing => "nothing".to_owned(),
            Self::Pieces(1) => "1 piece".to_owned(),
            Self::Pieces(count) => format!("{count} pieces"),
            Self::Volume(volume) => format!("{volume} mm³"),
            Self::Size(lengths) => {
                let each: Vec<String> = lengths.iter().map(f64::to_string).collect();
                format!("{} mm", each.join(" x "))
            }
        })
    }
}

fn is_amount(number: &f64) -> bool {
    number.is_finite() && *number >= 0.0
}

impl RawMaterial {
    /// Returns what is left: the current quantity if there is one, otherwise the current volume,
    /// and otherwise the current size. It is `None` if none of those has a sensible value. The
    /// initial amounts are not used.
    ///
    /// ```
    /// # use mtconnect_assets::*;
    /// let bars = RawMaterial::new(MaterialForm::Bar).with_initial_quantity(40).with_current_quantity(10);
    /// assert_eq!(bars.stock_left(), Some(StockLeft::Pieces(10)));
    /// assert_eq!(bars.fraction_remaining(), Some(0.25));
    /// ```
    pub fn stock_left(&self) -> Option<StockLeft> {
        if self.has_material == Some(false) {
            return Some(StockLeft::Nothing);
        }
        let size = &self.current_dimension;
        Some(
            match (self.current_quantity, self.current_volume.filter(is_amount)) {
                (Some(0), _) => StockLeft::Nothing,
                (Some(count @ 1..), _) => StockLeft::Pieces(count),
                (_, Some(0.0)) => StockLeft::Nothing,
                (_, Some(volume)) => StockLeft::Volume(volume),
                _ if size.is_empty() || !size.iter().all(is_amount) => return None,
                _ if size.iter().all(|length| *length == 0.0) => StockLeft::Nothing,
                _ => StockLeft::Size(size.clone()),
            },
        )
    }

    /// Returns the [`stock_left`](Self::stock_left) as a fraction of the initial amount of the same
    /// kind, from 1 down to 0.
    pub fn fraction_remaining(&self) -> Option<f64> {
        let fraction = match self.stock_left()? {
            StockLeft::Nothing => 0.0,
            StockLeft::Pieces(count) => count as f64 / self.initial_quantity? as f64,
            StockLeft::Volume(volume) => volume / self.initial_volume?,
            StockLeft::Size(lengths) if lengths.len() != self.initial_dimension.len() => {
                return None;
            }
            // Round stock has 0 for a length that does not apply.
            StockLeft::Size(lengths) => {
                let pairs = lengths.iter().zip(&self.initial_dimension);
                pairs
                    .filter(|(now, before)| now != before)
                    .map(|(now, before)| now / before)
                    .product()
            }
        };
        is_amount(&fraction).then(|| fraction.min(1.0))
    }
}

impl Document {
    /// Iterates over the assets that are raw material.
    pub fn raw_materials(&self) -> impl Iterator<Item = &RawMaterial> {
        self.assets.iter().filter_map(Asset::as_raw_material)
    }
}
