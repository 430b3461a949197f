//! The data items for which the agent cannot make a first observation, and therefore stops.

use crate::schema::agent::AgentFacts;
use crate::schema::inspection::TreeFacts;
use crate::schema::type_table::{Payload, RepresentationRow};
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::id;
use crate::value::type_info::CategoryKind;

pub fn check_observations(
    facts: &TreeFacts,
    agent: &AgentFacts,
    item: NodeRef<'_>,
    diagnostics: &mut Diagnostics<'_>,
) {
    let (roles, types) = (&facts.roles, facts.types);
    let text_of = |attribute: &str| item.get(attribute).unwrap_or_default();
    let (ty, stated) = (
        text_of(roles.type_attribute),
        text_of(roles.representation_attribute),
    );
    let representations = || types.representations.iter();
    let representation = representations()
        .find(|row| row.name == stated)
        .unwrap_or(&types.representations[types.plain]);
    // The agent tells an observation's representation by the end of its element's name, so a type
    // that ends in the name of one is taken for it.
    let implied =
        representations().find(|row| row.content != Payload::Single && ty.ends_with(row.name));
    let is_keyed = |row: &RepresentationRow| row.content == Payload::Keyed;
    let units = item.get(roles.units_attribute);
    let category = types.category_named(&text_of(roles.category_attribute));

    if category == Some(CategoryKind::Condition) {
        let is_plain = representation.suffix.is_empty();
        let wrong = Some(representation).filter(|row| row.content != Payload::Single);
        let implied = if is_plain { implied } else { None };
        if let Some(row) = wrong.or(implied) {
            let message = format!(
                "the agent would not start, since it takes this condition for a `{}`",
                row.name
            );
            diagnostics.report(item, id::AGENT_STOPS, message);
        }
    } else if let Some(statistic) = item.attribute(agent.statistic_attribute) {
        let is_vector = units
            .as_ref()
            .is_some_and(|units| units.ends_with(agent.vector_units_ending));
        let is_event = category == Some(CategoryKind::Event);
        let what = if is_keyed(representation)
            || (!is_event && !is_vector && implied.is_some_and(is_keyed))
        {
            "a data set or a table"
        } else if is_event && units.is_none() && representation.content != Payload::Series {
            "an event without units"
        } else {
            return;
        };
        let message = format!(
            "the agent would not start, since {what} cannot have a `{}`",
            agent.statistic_attribute
        );
        diagnostics.report(statistic, id::AGENT_STOPS, message);
    }
}
