//! Formats a diff as text, Markdown or JSON.

use serde_json::json;

use super::diff::{Change, Side, Verb, changes};
use crate::emit::Break;

/// The format in which [`Config::diff`](crate::Config::diff) returns its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiffFormat {
    /// Plain text, for a terminal.
    Text,
    /// Markdown tables, for a pull request.
    Markdown,
    /// JSON, for a script.
    Json,
}

impl Verb {
    fn title(self) -> &'static str {
        match self {
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::Deprecated => "Deprecated",
            Self::Changed => "Changed",
        }
    }
}

impl Change {
    fn breaks(&self) -> String {
        [
            self.breaks_documents.then_some("old documents"),
            self.breaks_rust.then_some("Rust callers"),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<&str>>()
        .join(", ")
    }

    fn line(&self) -> String {
        let detail = if self.detail.is_empty() {
            String::new()
        } else {
            format!(": {}", self.detail)
        };
        let breaks = if self.breaks().is_empty() {
            String::new()
        } else {
            format!("  [breaks {}]", self.breaks())
        };
        format!("  {:<11} {}{detail}{breaks}\n", self.kind, self.subject)
    }

    fn row(&self) -> String {
        format!(
            "| `{}` | {} | {} | {} |\n",
            self.subject,
            self.kind,
            self.detail.replace('*', "\\*").replace('@', "&#64;"),
            self.breaks()
        )
    }
}

pub fn diff(old: &Side, new: &Side, breaks: &[Break], format: DiffFormat) -> String {
    let changes = changes(old, new, breaks);
    let title = format!("From {} to {}", old.title, new.title);
    match format {
        DiffFormat::Text => {
            let body = sections(&changes, |verb| format!("\n{verb}\n"), Change::line);
            format!("{title}\n{body}\n{}\n", summary(&changes))
        }
        DiffFormat::Markdown => {
            let heading = |verb: &str| {
                format!("\n### {verb}\n\n| Subject | Kind | Detail | Breaks |\n|---|---|---|---|\n")
            };
            format!(
                "## {title}\n\n{}\n{}",
                summary(&changes),
                sections(&changes, heading, Change::row)
            )
        }
        DiffFormat::Json => {
            let changes: Vec<serde_json::Value> = changes.iter().map(object).collect();
            format!(
                "{:#}\n",
                json!({ "old": old.title, "new": new.title, "changes": changes })
            )
        }
    }
}

fn summary(changes: &[Change]) -> String {
    let all = changes.len();
    let documents = changes
        .iter()
        .filter(|change| change.breaks_documents)
        .count();
    let rust = changes.iter().filter(|change| change.breaks_rust).count();
    format!(
        "Changes: {all}. Can make old documents invalid: {documents}. Would break Rust \
         callers: {rust}."
    )
}

/// Formats the changes in sections: added, removed, deprecated and changed.
fn sections(
    changes: &[Change],
    heading: fn(&str) -> String,
    line: fn(&Change) -> String,
) -> String {
    let mut text = String::new();
    for section in changes.chunk_by(|a, b| a.verb == b.verb) {
        text += &heading(section[0].verb.title());
        text.extend(section.iter().map(line));
    }
    text
}

fn object(change: &Change) -> serde_json::Value {
    json!({
        "change": change.verb.title().to_lowercase(),
        "kind": change.kind,
        "subject": change.subject,
        "detail": change.detail,
        "breaksDocuments": change.breaks_documents,
        "breaksRust": change.breaks_rust,
    })
}
