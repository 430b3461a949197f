//! Finds a cutting item by its edge, and parses where on the tool it sits.

#![cfg_attr(
    false,
    needs(
        "tool_access",
        "CuttingItem.indices: Indices",
        "CuttingItem.locus: Option<String>",
    )
)]

use super::{CuttingItem, CuttingTool, Indices};

/// The position of a cutting item on its tool.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Locus {
    /// A locus that follows the standard's convention, such as `FLUTE: 1-3, ROW: 2`. It has each
    /// upper-case name with its numbers, in the order in which they were written.
    Designated(Vec<(String, Indices)>),
    /// Any other locus, as it was written.
    Text(String),
}

impl Locus {
    /// Parses a locus that follows the convention, and keeps any other as text.
    ///
    /// ```
    /// # use mtconnect_assets::Locus;
    /// let locus = Locus::parse("FLUTE: 1-3,5, ROW: 2");
    /// assert_eq!(locus.get("FLUTE").unwrap().count(), 4);
    /// assert_eq!(Locus::parse("near the tip"), Locus::Text("near the tip".into()));
    /// ```
    pub fn parse(text: &str) -> Self {
        designations(text).map_or_else(|| Self::Text(text.to_owned()), Self::Designated)
    }

    /// Returns the numbers that go with a name, such as `FLUTE`.
    pub fn get(&self, name: &str) -> Option<&Indices> {
        let Self::Designated(parts) = self else {
            return None;
        };
        parts
            .iter()
            .find(|(designator, _)| designator == name)
            .map(|(_, indices)| indices)
    }
}

fn designations(text: &str) -> Option<Vec<(String, Indices)>> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_uppercase())
            && name
                .chars()
                .all(|c| c.is_ascii_uppercase() || c == '_' || c == ' ')
    };
    let mut parts: Vec<(&str, Vec<&str>)> = Vec::new();
    // A comma separates both the designations and the numbers within a designation.
    for piece in text.split(',').map(str::trim) {
        match piece.split_once(':') {
            Some((name, numbers)) if is_name(name) => {
                parts.push((name.trim_end(), vec![numbers.trim_start()]))
            }
            Some(_) => return None,
            None => parts.last_mut()?.1.push(piece),
        }
    }
    parts
        .into_iter()
        .map(|(name, numbers)| Some((name.to_owned(), numbers.join(",").parse().ok()?)))
        .collect()
}

impl CuttingItem {
    /// Parses the item's `locus`, if it has one.
    pub fn parsed_locus(&self) -> Option<Locus> {
        self.locus.as_deref().map(Locus::parse)
    }
}

impl CuttingTool {
    /// Finds the first cutting item whose indices include the `edge`.
    ///
    /// ```
    /// # use mtconnect_assets::{CuttingItem, CuttingTool, CuttingToolLifeCycle, Indices};
    /// let mut tool = CuttingTool::new("FM63");
    /// let item = CuttingItem::new("1-4,6".parse::<Indices>()?);
    /// tool.life_cycle.insert(CuttingToolLifeCycle::new()).cutting_items.push(item);
    /// assert!(tool.item_at(6).is_some() && tool.item_at(5).is_none());
    /// # Ok::<(), mtconnect_assets::ParseError>(())
    /// ```
    pub fn item_at(&self, edge: u64) -> Option<&CuttingItem> {
        self.cutting_items()
            .iter()
            .find(|item| item.indices.contains(edge))
    }
}
