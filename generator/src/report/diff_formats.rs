//! A diff as text, Markdown or JSON.

use serde_json::json;

use super::diff::{Change, Verb, changes};
use crate::api::Api;
use crate::model::Release;

/// How [`Config::diff`](crate::Config::diff) presents its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiffFormat {
    /// For a terminal.
    Text,
    /// For a pull request.
    Markdown,
    /// For a script.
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
        [self.breaks_documents.then_some("old documents"), self.breaks_rust.then_some("Rust callers")]
            .into_iter()
            .flatten()
            .collect::<Vec<&str>>()
            .join(", ")
    }

    fn line(&self) -> String {
        let detail = if self.detail.is_empty() { String::new() } else { format!(": {}", self.detail) };
        let breaks = if self.breaks().is_empty() { String::new() } else { format!("  [breaks {}]", self.breaks()) };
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

/// Each side is its title, its model and the release to look at.
pub fn diff(old: (&str, &Api, Release), new: (&str, &Api, Release), format: DiffFormat) -> String {
    let changes = changes((old.1, old.2), (new.1, new.2));
    let documents = changes.iter().filter(|change| change.breaks_documents).count();
    let rust = changes.iter().filter(|change| change.breaks_rust).count();
    let summary = format!(
        "Changes: {}. Can make old documents invalid: {documents}. Would break Rust callers: {rust}.",
        changes.len()
    );
    let sections = |heading: &dyn Fn(&str) -> String, line: fn(&Change) -> String| {
        changes
            .chunk_by(|a, b| a.verb == b.verb)
            .map(|section| heading(section[0].verb.title()) + &section.iter().map(line).collect::<String>())
            .collect::<String>()
    };
    match format {
        DiffFormat::Text => format!(
            "From {} to {}\n{}\n{summary}\n",
            old.0,
            new.0,
            sections(&|title| format!("\n{title}\n"), Change::line)
        ),
        DiffFormat::Markdown => {
            let heading =
                |title: &str| format!("\n### {title}\n\n| Subject | Kind | Detail | Breaks |\n|---|---|---|---|\n");
            format!("## From {} to {}\n\n{summary}\n{}", old.0, new.0, sections(&heading, Change::row))
        }
        DiffFormat::Json => {
            let change = |change: &Change| {
                json!({
                    "change": change.verb.title().to_lowercase(), "kind": change.kind, "subject": change.subject, "detail": change.detail,
                    "breaksDocuments": change.breaks_documents, "breaksRust": change.breaks_rust,
                })
            };
            format!(
                "{:#}\n",
                json!({ "old": old.0, "new": new.0, "changes": changes.iter().map(change).collect::<Vec<_>>() })
            )
        }
    }
}
