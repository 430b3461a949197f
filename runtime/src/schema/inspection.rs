//! The facts that the rules between the parts of a document need.
//!
//! The runtime knows what those rules do, and no name of the standard. The overlay says which name
//! plays each role, and the generator writes that into these tables.

use super::agent::AgentFacts;
use super::type_table::TypeTable;
use crate::value::literal::Literal;
use crate::value::release::Releases;
use crate::value::units::UnitInfo;

/// Declares a struct with a name of the standard for each role, and the list of the roles.
macro_rules! roles {
    ($(#[$doc:meta])* $name:ident { $($(#[$role_doc:meta])* $role:ident,)* }) => {
        $(#[$doc])*
        pub struct $name {
            $($(#[$role_doc])* pub $role: &'static str,)*
        }

        impl $name {
            pub const ROLES: &[&str] = &[$(stringify!($role)),*];
        }
    };
}

/// Which rules between its parts a kind of document has.
#[derive(Clone, Copy)]
pub enum Inspection {
    None,
    /// The document is a tree of components with data items.
    Tree(&'static TreeFacts),
    /// The document has lists of observations.
    Observations(&'static ObservationFacts),
}

roles! {
    /// The names in a tree of components.
    TreeRoles {
        header,
        /// The root's list of devices.
        device_list,
        device,
        /// The kind of device that describes the agent itself.
        agent,
        /// What messages and references call a component of any kind.
        component,
        component_list,
        composition_list,
        data_item_list,
        data_item,
        /// Free text, whose content is not looked at.
        description,
        configuration,
        motion,
        /// A direction as three numbers.
        axis,
        /// A direction as three entries.
        axis_entries,
        constraints,
        constraint_value,
        /// A data item of this subtype may have the `override_units` whatever its type is.
        override_sub_type,
        override_units,
        /// The native units that say only that the standard has no name for them.
        unspecified_units,
        /// The pattern of the units of three numbers, such as `*_3D`. The `*` stands for the units of one.
        vector_units,
        id_attribute,
        uuid_attribute,
        name_attribute,
        /// The reference that must not lead in a circle.
        parent_attribute,
        type_attribute,
        sub_type_attribute,
        category_attribute,
        representation_attribute,
        units_attribute,
        native_units_attribute,
        native_scale_attribute,
    }
}

pub struct TreeFacts {
    pub roles: TreeRoles,
    pub types: &'static TypeTable,
    /// The kinds of component that the standard lists.
    pub kinds: &'static [Literal],
    /// The kinds that only group other components, and may be empty.
    pub organizers: &'static [&'static str],
    /// The units that the standard lists.
    pub units: &'static [Literal],
    pub native_units: &'static [Literal],
    /// The units that can be converted, each with the quantity that it measures.
    pub unit_sizes: &'static [UnitInfo],
    /// The abbreviations that people write, in capitals, each with the unit that it means.
    pub unit_spellings: &'static [(&'static str, &'static str)],
    /// The better types for some data items. The first one that fits a data item applies.
    pub replacements: &'static [Replacement],
    /// The references. The first one that matches an attribute applies.
    pub references: &'static [Reference],
    pub requirements: &'static [Requirement],
    /// What the reference agent accepts, for the profile `agent`.
    pub agent: Option<&'static AgentFacts>,
}

/// The type that a data item should have in the place of its own.
pub struct Replacement {
    pub r#type: &'static str,
    /// Limits the replacement to data items of this subtype. The better type makes that subtype needless.
    pub sub_type: Option<&'static str>,
    /// Limits the replacement to data items in units of the same quantity as these.
    pub units: Option<&'static str>,
    /// The better type. If there are several, only a person can choose.
    pub by: &'static [&'static str],
}

/// An attribute whose value is the id of another element.
pub struct Reference {
    pub attribute: &'static str,
    /// The elements on which the attribute has this meaning. With none listed, it has it on any
    /// element.
    pub owners: &'static [&'static str],
    /// The elements that the attribute may name. With none listed, it names something outside the
    /// document.
    pub targets: &'static [&'static str],
    /// Whether the target is a composition that should belong to the same component.
    pub is_local: bool,
}

/// Components of some kinds need a data item of one of some types.
pub struct Requirement {
    pub rule: &'static str,
    /// The kinds of component. `*Interface` stands for each kind without a prefix that ends in
    /// `Interface`.
    pub kinds: &'static [&'static str],
    pub types: &'static [&'static str],
    /// Whether the agent adds the data item. Only a probe then needs it, and only in a release that
    /// has its type.
    pub is_of_probe: bool,
}

roles! {
    /// The names in a document of observations.
    ObservationRoles {
        header,
        /// The root's list of the streams of devices.
        device_list,
        device_stream,
        component_stream,
        sample_list,
        event_list,
        /// A member of a data set or a table.
        entry,
        /// This role and the next three are the states of a condition.
        normal,
        warning,
        fault,
        unavailable_state,
        /// The name of the stream of the agent itself.
        agent,
        instance_id_attribute,
        first_sequence_attribute,
        last_sequence_attribute,
        next_sequence_attribute,
        buffer_size_attribute,
        uuid_attribute,
        component_id_attribute,
        component_kind_attribute,
        data_item_id_attribute,
        sequence_attribute,
        timestamp_attribute,
        name_attribute,
        type_attribute,
        sub_type_attribute,
        composition_id_attribute,
        statistic_attribute,
        condition_id_attribute,
        native_code_attribute,
        entry_count_attribute,
        reading_count_attribute,
    }
}

pub struct ObservationFacts {
    pub roles: ObservationRoles,
    pub types: &'static TypeTable,
    /// The releases in which a condition can have an id.
    pub condition_id_releases: Releases,
    /// The restrictions. The first one that lists an attribute applies.
    pub restrictions: &'static [Restriction],
    /// An agent adds a data item of each of these types to a device that has none.
    pub added_by_agent: &'static [&'static str],
    /// The kinds of component that only the agent's own device has.
    pub agent_components: &'static [&'static str],
}

/// Attributes that only some observations may have. All observations share one class, which has the
/// attributes of every kind.
pub struct Restriction {
    pub attributes: &'static [&'static str],
    /// Whether any condition may have the attributes.
    pub conditions: bool,
    /// The types whose observations may have the attributes.
    pub types: &'static [&'static str],
    /// The types whose observations may have the attributes, unless they are conditions.
    pub value_types: &'static [&'static str],
    /// The representations whose observations may have the attributes.
    pub representations: &'static [&'static str],
}
