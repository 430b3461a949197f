//! The forms of text that prose rules ask for.

use std::borrow::Cow;

use super::subject::Subject;
use crate::schema::check::Syntax;
use crate::schema::field_index::FieldIndex;
use crate::schema::route::Position;
use crate::validate::bind::Binder;
use crate::value::finding::quote;
use crate::value::number::is_integer;
use crate::value::text::is_name_token;
use crate::value::timestamp::Timestamp;
use crate::value::uri::{is_scheme, is_uri};

impl Syntax {
    pub(super) fn accepts(self, text: &str) -> bool {
        match self {
            Self::Integer => is_integer(text),
            Self::AbsoluteUrl => is_absolute_url(text),
            // Another check reports a blank value.
            Self::NameToken => text.is_empty() || is_name_token(text),
            Self::Uri => is_plausible_uri(text),
            Self::MediaType => is_media_type(text),
            Self::Utc => {
                text.ends_with('Z')
                    || Timestamp::parse(text).is_none_or(|stamp| stamp.offset_minutes() == 0)
            }
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Integer => "an integer",
            Self::AbsoluteUrl => "an absolute URL",
            Self::NameToken => "made only of letters, digits and `.-_:`",
            Self::Utc => "in UTC",
            Self::Uri => "a URI",
            Self::MediaType => "a media type such as text/plain",
        }
    }
}

fn is_absolute_url(text: &str) -> bool {
    text.split_once("://").is_some_and(|(scheme, rest)| {
        let has_host = !rest.is_empty() && !rest.starts_with(['/', '?', '#']);
        is_scheme(scheme) && (has_host || scheme == "file") && !text.contains(char::is_whitespace)
    })
}

/// Whether the text can pass for a URI. Controls give the path of a local file with its spaces
/// unescaped, which is accepted.
fn is_plausible_uri(text: &str) -> bool {
    let is_local = text
        .get(..5)
        .is_some_and(|scheme| scheme.eq_ignore_ascii_case("file:"));
    let needs_escaping = |c: char| (c.is_whitespace() && !is_local) || "\\\"<>^`{|}".contains(c);
    !text.is_empty() && !text.contains(needs_escaping) && is_uri(text)
}

/// Whether the text is `type/subtype`, perhaps with parameters.
fn is_media_type(text: &str) -> bool {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "!#$&-^_.+".contains(c))
    };
    let essence = text.split(';').next().unwrap_or_default().trim_end();
    essence
        .split_once('/')
        .is_some_and(|(kind, subtype)| is_name(kind) && is_name(subtype))
}

impl Binder<'_> {
    pub(super) fn syntax(&mut self, subject: Subject, field: FieldIndex, syntax: Syntax) {
        let (node, text) = match self.out.records.first(subject.record, field) {
            Some(entry) => (entry.node(), self.tape.value(entry.node())),
            None if subject.field(field).routes[0].position == Position::Text => {
                (subject.node, Cow::Borrowed(""))
            }
            None => return,
        };
        if !syntax.accepts(&text) {
            self.fail(
                node,
                format!(
                    "{} is {}, which is not {}",
                    self.quoted_name(node),
                    quote(&text),
                    syntax.description()
                ),
            );
        }
    }
}
