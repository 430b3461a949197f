//! Creates a data item from its type alone.

#![cfg_attr(
    false,
    needs(
        "type_info",
        "DataItem.id: String",
        "DataItem.type: DataItemType",
        "DataItem.category: Category",
        "DataItem.units: Option<Unit>",
        "Category::Event",
    )
)]

use super::{Category, DataItem, DataItemType};

impl DataItem {
    /// Creates a data item with the category and the units that the type table has for its type. A vendor's
    /// type that the table lacks makes an event without units.
    pub fn of_type(id: impl Into<String>, r#type: DataItemType) -> Self {
        let info = r#type.info();
        let mut item = Self::new(
            info.map_or(Category::Event, |info| info.category),
            id,
            r#type,
        );
        item.units = info.and_then(|info| info.units?.parse().ok());
        item
    }
}
