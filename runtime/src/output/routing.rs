//! Chooses another form for a field if the usual form has no room for the raw content that was kept
//! with it.

use std::borrow::Cow;

use crate::schema::arrangement::{Step, Steps};
use crate::schema::class::{Field, Type};
use crate::schema::field_index::FieldIndex;
use crate::schema::route::{Position, Route};
use crate::typed::kept::Placed;
use crate::typed::notes::absence_note;
use crate::typed::notes::spelling_note;
use crate::typed::traits::{Record, Slot, View, occurrences};
use crate::value::literal::has_prefix;
use crate::value::names::same_local_name;

/// The steps for writing a record. Attributes and text are moved to forms that leave room for its
/// extras, and a field that is blank only because it was absent is left out.
#[inline]
pub fn fitted<'a>(steps: &'a Steps, record: &dyn Record, extras: &Placed<'_>) -> Cow<'a, Steps> {
    if record.extras().parts().is_empty() {
        Cow::Borrowed(steps)
    } else {
        rerouted(steps, record, extras)
    }
}

fn rerouted<'a>(steps: &'a Steps, record: &dyn Record, extras: &Placed<'_>) -> Cow<'a, Steps> {
    let mut fitted = Cow::Borrowed(steps);
    for step in steps
        .attributes
        .iter()
        .chain(&steps.text)
        .filter(|step| step.field.routes.len() > 1)
    {
        let name = step.field.name;
        let needs_element =
            !Placed::among(record, name).is_empty() || !Placed::on_values(record, name).is_empty();
        let is_set = record.slot(step.index).get(0).is_some();
        let has_room = |route: &Route| match route.position {
            Position::Element | Position::Name => true,
            _ if needs_element => false,
            Position::Attribute => {
                !is_set
                    || extras
                        .attributes()
                        .all(|attribute| attribute.name != route.name)
            }
            Position::Text => !is_set || extras.text().is_none(),
        };
        if !has_room(step.route)
            && let Some(route) = step.field.routes.iter().find(|route| has_room(route))
        {
            let fitted = fitted.to_mut();
            fitted.attributes.retain(|other| other.index != step.index);
            fitted.text.take_if(|other| other.index == step.index);
            fitted.add(Step { route, ..*step });
        }
    }
    let is_absent = |step: &Step| {
        step.field.is_blank_if_absent
            && matches!(record.slot(step.index).get(0), Some((_, View::Text(""))))
            && record.extras().note(&absence_note(step.field)).is_some()
    };
    if fitted
        .attributes
        .iter()
        .chain(&fitted.children)
        .any(is_absent)
    {
        fitted.to_mut().attributes.retain(|step| !is_absent(step));
        fitted.to_mut().children.retain(|step| !is_absent(step));
    }
    fitted
}

/// The step for a child, with another route if only that one can hold all that the field has.
#[inline]
pub fn step_with_room(step: Step, slot: &dyn Slot, among: &Placed<'_>) -> Step {
    if step.field.routes.len() == 1 {
        return step;
    }
    let holds_all = |route: &Route| {
        (route.wrapper.is_some() || !among.needs_wrapper())
            && slot.get(route.max as usize).is_none()
    };
    let mut routes = [step.route]
        .into_iter()
        .chain(step.field.routes)
        .filter(|route| route.position == step.route.position);
    Step {
        route: routes.find(|route| holds_all(route)).unwrap_or(step.route),
        ..step
    }
}

/// Iterates over the `steps` of attributes, without those that surely have nothing to write.
#[inline]
pub fn possible_attributes<'a>(
    record: &dyn Record,
    steps: &'a [Step],
) -> impl Iterator<Item = &'a Step> + use<'a> {
    let unset = record.unset_fields();
    steps
        .iter()
        .filter(move |step| !unset.contains(step.index) || step.field.count_of.is_some())
}

/// The first value of an attribute. A count that nobody has set is the length of its list, unless
/// the input lacked the count too or had an unreadable one.
#[inline(always)]
pub fn first_value<'a>(
    record: &'a dyn Record,
    step: &Step,
    extras: &Placed<'_>,
) -> Option<View<'a>> {
    match record.slot(step.index).get(0) {
        Some((_, view)) => Some(view),
        None => implied_count(record, step, step.field.count_of?, extras),
    }
}

fn implied_count(
    record: &dyn Record,
    step: &Step,
    list: FieldIndex,
    extras: &Placed<'_>,
) -> Option<View<'static>> {
    let members = occurrences(record.slot(list)).count();
    let was_absent = record.extras().note(&absence_note(step.field)).is_some();
    let is_raw = extras
        .attributes()
        .any(|attribute| attribute.name == step.route.name);
    let unreadable = extras.elements().filter(|raw| !raw.is_extension()).count();
    (members > 0 && !was_absent && !is_raw).then_some(View::Unsigned((members + unreadable) as u64))
}

/// The names of the attributes among `steps` that have a value.
pub fn attribute_names(record: &dyn Record, steps: &[Step]) -> Vec<&'static str> {
    steps
        .iter()
        .filter(|step| record.slot(step.index).get(0).is_some())
        .map(|step| step.route.name)
        .collect()
}

/// Returns the text with which the document that was read spelt a vendor's `value`, if that text had
/// another prefix. An agent copies the prefix into its streams, so a data item must keep it.
#[inline]
pub(super) fn spelling_as_read<'a>(
    record: &'a dyn Record,
    field: &Field,
    value: &str,
) -> Option<&'a str> {
    if !matches!(field.ty, Type::Literal(enumeration) if enumeration.has_vendors_literals) {
        return None;
    }
    let spelling = record.extras().note(&spelling_note(field))?;
    (has_prefix(value) && same_local_name(spelling, value)).then_some(spelling)
}
