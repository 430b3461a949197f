//! The entities of ISO 13399 that lead from an item to its properties, and where each has its attributes.

/// An attribute of an entity, as each form of the file finds it.
#[derive(Clone, Copy)]
pub struct Attribute {
    /// The position in Part 21, from 1.
    pub position: usize,
    /// The name of the element in Part 28.
    pub name: &'static str,
}

impl Attribute {
    const fn at(position: usize, name: &'static str) -> Self {
        Self { position, name }
    }
}

/// The name of the schema in the header of a file.
pub const SCHEMA: &str = "CUTTING_TOOL_SCHEMA_ARM";

/// What a file has for a required string that has no value.
pub const FILLER: &str = "/IGNORE";

/// The entities that others inherit attributes from, the most general first. A complex instance lists its entities by
/// the alphabet, and its values have to be put into this order.
pub const SUPERTYPES: [&str; 4] = [
    "PROPERTY_VALUE",
    "VALUE_WITH_UNIT",
    "ITEM",
    "ITEM_DEFINITION",
];

/// The entities that we read, and that inherit attributes.
pub const SUBTYPES: [&str; 5] = [
    value::NUMBER,
    value::STRING,
    value::RANGE,
    value::LIMIT,
    value::LIST,
];

/// A product, or one physical piece of it.
pub mod item {
    use super::Attribute;

    pub const ENTITY: &str = "ITEM";
    pub const PHYSICAL: &str = "PHYSICAL_ITEM";
    pub const DESCRIPTION: Attribute = Attribute::at(1, "Description");
    pub const ID: Attribute = Attribute::at(2, "Id");
    pub const NAME: Attribute = Attribute::at(3, "Name");
}

/// A version of an item, and a definition of a version. Properties belong to a definition.
pub mod definition {
    use super::Attribute;

    pub const VERSION: Attribute = Attribute::at(1, "Associated_item_version");
    pub const ITEM_OF_VERSION: Attribute = Attribute::at(1, "Associated_item");
}

/// Says what kind some items are of.
pub mod classification {
    use super::Attribute;

    pub const ENTITY: &str = "SPECIFIC_ITEM_CLASSIFICATION";
    pub const ITEMS: Attribute = Attribute::at(1, "Associated_item");
    pub const KIND: Attribute = Attribute::at(2, "Classification_name");
}

/// Gives a definition the representation of a property.
pub mod association {
    use super::Attribute;

    pub const ENTITY: &str = "PROPERTY_VALUE_ASSOCIATION";
    pub const DEFINITION: Attribute = Attribute::at(2, "Described_element");
    pub const REPRESENTATION: Attribute = Attribute::at(3, "Describing_property_value");
}

/// A property with its value.
pub mod representation {
    use super::Attribute;

    pub const PROPERTY: Attribute = Attribute::at(1, "Definition");
    pub const VALUE: Attribute = Attribute::at(4, "Specified_value");
    pub const SOURCE_OF_PROPERTY: Attribute = Attribute::at(4, "Property_source");
}

/// Qualifies one representation by another.
pub mod qualification {
    use super::Attribute;

    pub const ENTITY: &str = "PROPERTY_VALUE_REPRESENTATION_RELATIONSHIP";
    pub const QUALIFIED: Attribute = Attribute::at(2, "Related");
    pub const QUALIFIER: Attribute = Attribute::at(3, "Relating");
}

/// Where a property is defined: in the dictionary of ISO 13399, or in a maker's library.
pub mod source {
    use super::Attribute;

    pub const DICTIONARY: &str = "PLIB_PROPERTY_REFERENCE";
    pub const EXTERNAL: &str = "EXTERNAL_LIBRARY_REFERENCE";
    pub const ID: Attribute = Attribute::at(1, "Code");
    pub const MAKERS_SYMBOL: Attribute = Attribute::at(2, "External_id");
    pub const LIBRARY: Attribute = Attribute::at(3, "Library_type");
}

/// The kinds of value.
pub mod value {
    use super::Attribute;

    pub const NUMBER: &str = "NUMERICAL_VALUE";
    pub const STRING: &str = "STRING_VALUE";
    pub const RANGE: &str = "VALUE_RANGE";
    pub const LIMIT: &str = "VALUE_LIMIT";
    pub const LIST: &str = "VALUE_LIST";
    pub const NAME: Attribute = Attribute::at(1, "Value_name");
    pub const TEXT: Attribute = Attribute::at(2, "Value_specification");
    pub const MEMBERS: Attribute = Attribute::at(2, "Values");
    pub const UNIT: Attribute = Attribute::at(3, "Unit_component");
    pub const NAME_OF_UNIT: Attribute = Attribute::at(1, "Unit_name");
    pub const COMPONENT: Attribute = Attribute::at(4, "Value_component");
    pub const LOWER_LIMIT: Attribute = Attribute::at(4, "Lower_limit");
    pub const UPPER_LIMIT: Attribute = Attribute::at(5, "Upper_limit");
    pub const ONE_LIMIT: Attribute = Attribute::at(4, "Limit");
}

/// A text in several languages.
pub mod translations {
    use super::Attribute;

    pub const ENTITY: &str = "MULTI_LANGUAGE_STRING";
    pub const MAIN: Attribute = Attribute::at(2, "Primary_language_string");
    pub const CONTENTS: Attribute = Attribute::at(1, "Contents");
}

/// Gives a definition its grade, among other things.
pub mod characteristic {
    use super::Attribute;

    pub const ENTITY: &str = "ITEM_CHARACTERISTIC_ASSOCIATION";
    pub const GRADE: &str = "GRADE";
    pub const CHARACTERISTIC: Attribute = Attribute::at(1, "Associated_characteristic");
    pub const DEFINITION: Attribute = Attribute::at(2, "Associated_item");
    pub const NAME_OF_GRADE: Attribute = Attribute::at(3, "Identifier");
}

/// Gives an organisation a role for some items.
pub mod assignment {
    use super::Attribute;

    pub const ENTITY: &str = "PERSON_ORGANIZATION_ASSIGNMENT";
    pub const ORGANIZATION: &str = "ORGANIZATION";
    pub const OWNER: &str = "id owner";
    pub const ASSIGNED: Attribute = Attribute::at(1, "Assigned_person_organization");
    pub const ITEMS: Attribute = Attribute::at(3, "Is_applied_to");
    pub const ROLE: Attribute = Attribute::at(4, "Role");
    pub const NAME_OF_ORGANIZATION: Attribute = Attribute::at(3, "Organization_name");
}

/// Makes an instance of an item a part of an assembly.
pub mod assembly {
    use super::Attribute;

    pub const ENTITY: &str = "ASSEMBLY_ASSOCIATION";
    pub const PART: Attribute = Attribute::at(2, "Related");
    pub const WHOLE: Attribute = Attribute::at(3, "Relating");
    pub const DEFINITION_OF_PART: Attribute = Attribute::at(1, "Definition");
}
