//! XML's names, and the namespaces that are known beforehand.

pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The namespace of `xsi:type` and `xsi:nil`.
pub const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub const JSON_NAMESPACE: &str = "urn:mtconnect-assets:json";

pub const JSON_PREFIX: &str = "rawjson";

const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// Whether XML lets `prefix`, which is empty for the default, stand for `uri`.
pub fn is_legal_binding(prefix: &str, uri: &str) -> bool {
    let is_reserved =
        prefix == "xmlns" || uri == XMLNS_NAMESPACE || (prefix == "xml") != (uri == XML_NAMESPACE);
    !is_reserved && (prefix.is_empty() || !uri.is_empty())
}

pub(crate) fn declared_prefix(name: &str) -> Option<&str> {
    let rest = name.strip_prefix("xmlns")?;
    if rest.is_empty() {
        Some(rest)
    } else {
        rest.strip_prefix(':')
    }
}

/// The prefix, which may be empty, and the local part of a name.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    // A name is short, so this is faster than `split_once`.
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => ("", name),
    }
}

/// The start of the root's name in every kind of MTConnect document.
pub const FAMILY: &str = "MTConnect";

/// Whether two names are the same apart from their prefixes.
pub(crate) fn same_local_name(a: &str, b: &str) -> bool {
    split_name(a).1 == split_name(b).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_xmlns_itself_declares() {
        assert_eq!(
            ["xmlns", "xmlns:a", "xmlnsa", "a:xmlns"].map(declared_prefix),
            [Some(""), Some("a"), None, None]
        );
    }

    #[test]
    fn the_reserved_prefixes_and_namespaces_stay_together() {
        assert!(is_legal_binding("xml", XML_NAMESPACE));
        assert!(is_legal_binding("", ""));
        for (prefix, uri) in [
            ("xml", "urn:a"),
            ("a", XML_NAMESPACE),
            ("xmlns", "urn:a"),
            ("", XMLNS_NAMESPACE),
            ("a", ""),
        ] {
            assert!(!is_legal_binding(prefix, uri), "{prefix} {uri}");
        }
    }
}
