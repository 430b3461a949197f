//! The release and the dialect that text is written for, and the names and scalars that follow from
//! them.

use std::fmt::Write;

use crate::schema::arrangement::Step;
use crate::schema::class::{Field, Type};
use crate::schema::field_index::FieldIndex;
use crate::schema::namespace::Namespace;
use crate::schema::route::Route;
use crate::schema::xsd::Grammar;
use crate::typed::notes::NAMESPACE_NOTE;
use crate::typed::traits::{Record, Slot, View, occurrences};
use crate::value::number::write_float;
use crate::value::options::Dialect;
use crate::value::release_set::ReleaseSet;

/// The release and the dialect that the text is written for.
#[derive(Clone, Copy)]
pub struct Target {
    /// The release, as a set of one.
    pub release: ReleaseSet,
    pub dialect: Dialect,
    /// Whether the text is written in order to be validated, so that no fault may be mended on the
    /// way.
    pub is_verbatim: bool,
    /// The grammar, which knows what the model's prefixes stand for.
    pub grammar: &'static Grammar,
}

/// The name of an element or attribute.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    /// The namespace, unless it is the document's.
    pub uri: Option<&'a str>,
}

impl Name<'static> {
    /// A name from the spelling that the tables have.
    #[inline]
    pub(super) fn new(text: &'static str, namespace: Option<&'static Namespace>) -> Self {
        Self {
            text: if namespace.is_some() {
                text.trim_start_matches(':')
            } else {
                text
            },
            uri: namespace.map(|namespace| namespace.uri),
        }
    }

    pub(super) fn of_wrapper(route: &Route) -> Option<Self> {
        Some(Self::new(route.wrapper?, route.wrapper_namespace))
    }
}

impl Target {
    /// The name of one value of a field.
    #[inline]
    pub(super) fn name(self, step: Step, member: usize, view: View<'_>) -> Name<'static> {
        let route = match (step.field.ty, view) {
            (Type::Group(group), _) => {
                let member = group.members.get(member);
                return Name::new(
                    member.map_or("", |member| member.name_in(self.release)),
                    member.and_then(|member| member.namespace),
                );
            }
            (_, View::Record(record)) if step.route.when.is_some() => {
                let holds = |(field, text): (FieldIndex, &str)| match record.slot(field).get(0) {
                    Some((_, View::Text(actual))) => actual == text,
                    _ => false,
                };
                step.field
                    .routes
                    .iter()
                    .find(|route| route.when.is_some_and(holds))
                    .unwrap_or(step.route)
            }
            _ => step.route,
        };
        Name::new(route.name, route.namespace)
    }

    /// The name of a record whose `kind` is the name of its element.
    pub(super) fn name_of_kind<'a>(self, kind: &'a str, record: &'a dyn Record) -> Name<'a> {
        let uri = kind.split_once(':').and_then(|(prefix, _)| {
            record.extras().note(NAMESPACE_NOTE).or_else(|| {
                let declared = self.grammar.vendors_global(kind, None, ReleaseSet::ALL);
                let mut all = self.grammar.namespaces.iter().copied();
                let namespace = declared.map(|(namespace, _)| namespace);
                Some(namespace.or(all.find(|known| known.prefix == prefix))?.uri)
            })
        });
        Name { text: kind, uri }
    }

    /// Appends a scalar's text, unescaped.
    #[inline]
    pub(super) fn push_scalar(self, out: &mut String, field: &Field, view: View<'_>) {
        // Writing to a `String` cannot fail.
        match view {
            View::Text(text) => out.push_str(text),
            View::Float(number) => write_float(out, number),
            View::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
            View::Unsigned(number) => out.push_str(itoa::Buffer::new().format(number)),
            View::Boolean(truth) => out.push_str(if truth { "true" } else { "false" }),
            View::Timestamp(stamp) => {
                let needs_utc =
                    field.is_written_in_utc && !self.is_verbatim && stamp.offset_minutes() != 0;
                write!(out, "{}", if needs_utc { stamp.to_utc() } else { stamp })
                    .unwrap_or_default();
            }
            View::Indices(indices) => write!(out, "{indices}").unwrap_or_default(),
            View::Markup(markup) => out.push_str(&markup.text()),
            View::Element(_) | View::Record(_) => {}
        }
    }

    /// The members of a list, as one text.
    pub(super) fn join(self, field: &Field, slot: &dyn Slot, separator: char) -> String {
        let mut text = String::new();
        for (index, (_, view)) in occurrences(slot).enumerate() {
            if index > 0 {
                text.push(separator);
            }
            self.push_scalar(&mut text, field, view);
        }
        text
    }
}
