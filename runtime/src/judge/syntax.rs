//! The forms of text that prose rules ask for.

use crate::Timestamp;
use crate::scalar::number::is_integer;
use crate::scalar::text::is_name_token;
use crate::schema::Syntax;

impl Syntax {
    pub(super) fn accepts(self, text: &str) -> bool {
        match self {
            Self::Integer => is_integer(text),
            Self::AbsoluteUrl => is_absolute_url(text),
            Self::NameToken => is_name_token(text),
            Self::Utc => text.ends_with('Z') || Timestamp::parse(text).is_none_or(|stamp| stamp.offset_minutes() == 0),
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Integer => "an integer",
            Self::AbsoluteUrl => "an absolute URL",
            Self::NameToken => "made only of letters, digits and `.-_:`",
            Self::Utc => "in UTC",
        }
    }
}

pub(super) fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
}

fn is_absolute_url(text: &str) -> bool {
    text.split_once("://").is_some_and(|(scheme, rest)| {
        let has_host = !rest.is_empty() && !rest.starts_with(['/', '?', '#']);
        is_scheme(scheme) && (has_host || scheme == "file") && !text.contains(char::is_whitespace)
    })
}
