//! Parses the `Content-Type` of a reply.

pub fn is_multipart(content_type: &str) -> bool {
    content_type
        .trim_start()
        .to_ascii_lowercase()
        .starts_with("multipart/")
}

/// Returns the value of the parameter called `name`, which must be given in lower case.
///
/// Some agents put a colon instead of a semicolon before a parameter, so the name is searched for
/// anywhere.
pub fn parameter<'a>(content_type: &'a str, name: &str) -> Option<&'a str> {
    let start = content_type
        .to_ascii_lowercase()
        .find(&format!("{name}="))?;
    let rest = content_type[start + name.len() + 1..].trim_start();
    let value = match rest.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next()?,
        None => rest.split(';').next()?.trim_end(),
    };
    (!value.is_empty()).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_found_in_each_form_that_agents_use() {
        for content_type in [
            "multipart/mixed;boundary=Edge",
            "multipart/x-mixed-replace:boundary=Edge",
            "Multipart/Mixed; Boundary=\"Edge\"; charset=utf-8",
            "multipart/mixed; charset=utf-8; boundary=Edge ",
        ] {
            assert!(is_multipart(content_type));
            assert_eq!(parameter(content_type, "boundary"), Some("Edge"));
        }
        assert_eq!(parameter("multipart/mixed", "boundary"), None);
    }
}
