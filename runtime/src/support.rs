//! What generated code and our own crates call. It changes with the generator and is not for other use.

#[cfg(feature = "serde")]
pub use serde;

pub use crate::api::convert::{
    check_document, check_item, convert_document, convert_item, document_to_element,
};
pub use crate::api::fix::fix;
pub use crate::api::reader::{read, read_item, root_name, validate};
pub use crate::api::writer::{
    document_to_string, document_to_string_lossy, item_name, item_to_string, item_to_string_lossy,
    write_document,
};
pub use crate::input::charset::decode_as;
pub use crate::schema::field_index::{FieldIndex, FieldSet};
pub use crate::schema::type_table::ElementName;
pub use crate::schema::xsd;
pub use crate::typed::cell::Cell;
pub use crate::typed::kept::{Raw, unread};
pub use crate::typed::notes::NAMESPACE_NOTE;
pub use crate::typed::traits::{
    DocumentHooks, JsonValue, MeasurementHooks, Record, Root, Slot, Value, View,
};
pub use crate::validate::hint::nearest;
pub use crate::validate::inspect::NodeRef;
pub use crate::validate::observations::probe::{
    KnownComponent, KnownConstraints, KnownDevice, KnownItem, Probe,
};
pub use crate::validate::observations::subject::category_of;
pub use crate::value::error::unknown_literal;
pub use crate::value::finding::quote;
pub use crate::value::literal::{is_extension_literal, literal_index};
pub use crate::value::observed::{parse_integer, parse_number, parse_vector};
pub use crate::value::text::{is_xml_char, resembles};
pub use crate::value::type_info::CategoryKind;
pub use crate::value::units::convert_units;
pub use crate::value::uri::last_segment;
pub use crate::{
    all_rows, document, enumeration, group, measurement_kind, record, serde_as_text, with_methods,
};

/// The words that tables are written in.
pub mod table {
    pub use crate::schema::agent::{
        AddedItem, AgentAttribute, AgentElement, AgentFacts, AgentText,
    };
    pub use crate::schema::check::{Check, Condition, Exclusion, Syntax, Test};
    pub use crate::schema::class::{
        Class, Enumeration, Field, Group, Json, Layout, Member, Narrowing, Type,
    };
    pub use crate::schema::document::{Bare, ItemLists, Schema};
    pub use crate::schema::inspection::{
        Inspection, ObservationFacts, ObservationRoles, Reference, Replacement, Requirement,
        Restriction, TreeFacts, TreeRoles,
    };
    pub use crate::schema::namespace::Namespace;
    pub use crate::schema::placement::Placement;
    pub use crate::schema::route::{MANY, Route};
    pub use crate::schema::type_table::{Payload, RepresentationRow, TypeTable};
    pub use crate::value::finding::{Rule, Severity};
    pub use crate::value::literal::Literal;
    pub use crate::value::measurement::{MeasurementInfo, Scope};
    pub use crate::value::noun::Noun;
    pub use crate::value::release::{Release, Releases};
    pub use crate::value::type_info::CategoryKind;
    pub use crate::value::units::UnitInfo;
}

/// The reader of ISO 13399 data, which the crate `mtconnect` offers.
#[cfg(feature = "iso13399")]
pub mod tool_data {
    pub use crate::api::tool_data::{as_markup, read_file, read_markup};
    pub use crate::iso13399::items::{Item, Property, PropertyValue, ToolData};
    pub use crate::iso13399::sizes::Taken;
}
