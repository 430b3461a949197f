//! The fast path for an item that is one flat object, as nearly every observation is. It prints the text that the
//! general path would print, without building a tree of values first.

use super::record::JsonWriter;
use super::value::{LIST_KEY, VALUE_KEY, print_string};
use crate::output::routing::{first_value, possible_attributes};
use crate::schema::arrangement::Step;
use crate::schema::class::{Class, Json as JsonShape};
use crate::typed::kept::Placed;
use crate::typed::traits::{JsonValue, Record, View};
use crate::value::options::Dialect;

impl JsonWriter {
    /// Appends a record as an object on one line, if it has only plain attributes and a scalar value. Otherwise
    /// returns false, and `out` may have gained a part of the object.
    pub fn print_plain_record(
        &mut self,
        record: &dyn Record,
        parent: &Class,
        out: &mut String,
    ) -> bool {
        let class = record.class();
        let arrangement = class.plan().arrangement(self.target.release, Some(parent));
        let steps = arrangement.steps(Dialect::Agent);
        let is_absent = |child: &Step| {
            child.route.wrapper.is_none() && record.slot(child.index).get(0).is_none()
        };
        let is_plain = record.extras().parts().is_empty()
            && self.raw.xml.bindings.is_default_own
            && class.json != JsonShape::List
            && !matches!(record.json_value(), JsonValue::Keyed | JsonValue::Rows)
            && steps.children.iter().all(is_absent);
        if !is_plain {
            return false;
        }

        out.push('{');
        let start = out.len();
        let no_extras = Placed::default();
        for step in possible_attributes(record, &steps.attributes) {
            let Some(value) = first_value(record, step, &no_extras) else {
                continue;
            };
            if !is_plain_attribute(step) {
                return false;
            }
            push_key(out, start, step.route.name);
            self.print_attribute_value(step, value, out);
        }
        match steps
            .text
            .and_then(|step| self.own_text(record, step, None))
        {
            Some(value) if value.is_scalar() => {
                push_key(out, start, VALUE_KEY);
                value.print(out, None);
            }
            Some(_) => return false,
            None => {}
        }
        out.push('}');
        true
    }

    fn print_attribute_value(&self, step: &Step, value: View<'_>, out: &mut String) {
        match value {
            View::Text(text) if !step.field.is_json_number => print_string(out, text),
            View::Unsigned(_) => self.target.push_scalar(out, step.field, value),
            View::Timestamp(_) => {
                out.push('"');
                self.target.push_scalar(out, step.field, value);
                out.push('"');
            }
            _ => self.scalar(step.field, value).print(out, None),
        }
    }
}

/// Whether an attribute is one scalar under its own name, with no prefix and no `@`.
fn is_plain_attribute(step: &Step) -> bool {
    let name = step.route.name;
    step.route.namespace.is_none()
        && step.field.list.is_none()
        && step.field.type_names.is_none()
        && name.as_bytes().first().is_some_and(u8::is_ascii_lowercase)
        && !matches!(name, VALUE_KEY | LIST_KEY)
}

/// Appends a key to the object whose members begin at `start`. A name from the tables needs no escapes.
#[inline(always)]
fn push_key(out: &mut String, start: usize, name: &str) {
    if out.len() > start {
        out.push(',');
    }
    out.push('"');
    out.push_str(name);
    out.push_str("\":");
}
