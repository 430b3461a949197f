//! Cleans up the documentation text of a source, so that it can be used in a doc comment.

/// Returns the first paragraph on one line. Calls like `{{macro(argument)}}` are resolved, and
/// anything that Markdown would interpret is escaped.
pub fn clean(text: &str) -> Option<String> {
    let text = text.replace("\r\n", "\n");
    let paragraph = text
        .trim()
        .split("\n\n")
        .next()?
        .split_whitespace()
        .collect::<Vec<&str>>()
        .join(" ");
    let mut resolved = String::new();
    let mut rest = paragraph.as_str();
    while let Some((before, (call, after))) = rest
        .split_once("{{")
        .and_then(|(before, after)| Some((before, after.split_once("}}")?)))
    {
        let (name, argument) = call.split_once('(').map_or((call, ""), |(name, rest)| {
            (name, rest.strip_suffix(')').unwrap_or(rest))
        });
        let argument = argument.rsplit("::").next().unwrap_or(argument);
        resolved.push_str(before);
        resolved.push_str(&match name {
            "block" | "property" | "operation" => format!("`{argument}`"),
            "termplural" | "termpl" => format!("{argument}s"),
            _ => argument.to_owned(),
        });
        rest = after;
    }
    resolved.push_str(rest);
    let escaped = mtconnect_runtime::printable(&resolved)
        .replace("```", "")
        .replace("~~~", "")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('<', "&lt;");
    let words = escaped
        .trim_start_matches(['#', '>', '-', '*', '+', ' '])
        .split(' ');
    let linked: Vec<String> = words
        .map(|word| {
            if word.starts_with("http://") || word.starts_with("https://") {
                format!("<{word}>")
            } else {
                word.to_owned()
            }
        })
        .collect();
    Some(linked.join(" ")).filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    #[test]
    fn macros_are_resolved_and_markup_is_defused() {
        let text = "  Links {{termplural(gauge)}} to\n a {{block(Rack)}} by {{property(Rack::slot)}} [1] <b>.\n\n    code";
        assert_eq!(
            super::clean(text).unwrap(),
            "Links gauges to a `Rack` by `slot` \\[1\\] &lt;b>."
        );
    }
}
