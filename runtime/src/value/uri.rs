//! The syntax of URIs.

use std::borrow::Cow;

pub fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
}

/// Whether the text is a URI by RFC 3986, after libxml2 has replaced the characters that merely
/// need escaping.
pub fn is_uri(text: &str) -> bool {
    let has_bad_escape = text.split('%').skip(1).any(|rest| {
        !rest
            .as_bytes()
            .first_chunk::<2>()
            .is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit))
    });
    let (body, fragment) = text.split_once('#').unwrap_or((text, ""));
    let (hierarchy, query) = body.split_once('?').unwrap_or((body, ""));
    let hierarchy = match hierarchy.split_once(':') {
        Some((scheme, rest)) if is_scheme(scheme) => rest,
        Some((first, _)) if !first.contains('/') => return false,
        _ => hierarchy,
    };
    let (authority, path) = hierarchy
        .strip_prefix("//")
        .map_or(("", hierarchy), |rest| {
            rest.split_once('/').unwrap_or((rest, ""))
        });
    let (user, host) = authority.split_once('@').unwrap_or(("", authority));
    let (name, port) = match host.strip_prefix('[') {
        Some(address) => ("", address.split_once(']').map_or("?", |(_, port)| port)),
        None => host.split_at(host.find(':').unwrap_or(host.len())),
    };
    let is_port = port.is_empty()
        || port
            .strip_prefix(':')
            .is_some_and(|number| !number.starts_with(['+', '-']) && number.parse::<i32>().is_ok());
    is_port
        && !has_bad_escape
        && !fragment.contains('#')
        && !name.contains('@')
        && [user, name, path, query]
            .iter()
            .all(|part| !part.contains(['[', ']']))
}

/// The last segment of a URL's path, decoded.
pub fn last_segment(url: &str) -> Option<Cow<'_, str>> {
    let hierarchy = url.split(['?', '#']).next()?;
    let path = hierarchy
        .split_once("://")
        .map_or(Some(hierarchy), |(_, rest)| Some(rest.split_once('/')?.1))?;
    let segment = path.rsplit('/').find(|segment| !segment.is_empty())?;
    percent_encoding::percent_decode_str(segment)
        .decode_utf8()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_segment_is_of_the_path_alone() {
        assert_eq!(
            last_segment("http://crib.example/asset/EM%2010/?a=b/c#d").unwrap(),
            "EM 10"
        );
        assert_eq!(last_segment("EM10").unwrap(), "EM10");
        assert_eq!(last_segment("http://crib.example"), None);
    }

    #[test]
    fn escapes_ports_and_brackets_are_checked() {
        assert!(
            ["", "a/b:c", "http://[::1]:80/a%20b?c#d"]
                .into_iter()
                .all(is_uri)
        );
        assert!(
            !["a%2", "1:a", "http://a:b/", "a#b#c", "a[b]"]
                .into_iter()
                .any(is_uri)
        );
    }
}
