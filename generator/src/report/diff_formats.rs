//! Formats a diff as text, Markdown or JSON.

use serde_json::json;

use super::change::{Change, Verb};
use super::diff::Section;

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
            self.detail
                .replace('*', "\\*")
                .replace('@', "&#64;")
                .replace('|', "\\|")
                .replace('<', "&lt;"),
            self.breaks()
        )
    }
}

impl Section {
    fn heading(&self) -> String {
        let mut letters = self.document.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(letters).collect()
    }

    fn changes(&self) -> &[Change] {
        self.changes.as_deref().unwrap_or_default()
    }

    /// Returns the sentences that stand before the changes, each as a paragraph.
    fn remarks(&self) -> String {
        let provisional = self.provisional.iter().map(|release| {
            format!("\nRelease {release} is provisional, since its XSD has not been imported.\n")
        });
        let outcome = match &self.changes {
            Err(reason) => Some(format!("\nNot compared: {reason}.\n")),
            Ok(changes) => changes.is_empty().then(|| "\nNo changes.\n".to_owned()),
        };
        provisional.chain(outcome).collect()
    }

    fn text(&self) -> String {
        let (heading, rule) = (self.heading(), "=".repeat(self.document.len()));
        let changes = by_verb(self.changes(), |verb| format!("\n{verb}\n"), Change::line);
        format!("\n{heading}\n{rule}\n{}{changes}", self.remarks())
    }

    fn markdown(&self) -> String {
        let table_head = |verb: &str| {
            format!("\n#### {verb}\n\n| Subject | Kind | Detail | Breaks |\n|---|---|---|---|\n")
        };
        let tables = by_verb(self.changes(), table_head, Change::row);
        format!("\n### {}\n{}{tables}", self.heading(), self.remarks())
    }

    fn object(&self) -> serde_json::Value {
        let provisional: Vec<String> = self.provisional.iter().map(ToString::to_string).collect();
        json!({
            "name": self.document,
            "provisional": provisional,
            "notCompared": self.changes.as_ref().err(),
        })
    }
}

/// Formats the `sections` of a comparison between the two things called `old` and `new`.
pub fn diff([old, new]: &[String; 2], sections: &[Section], format: DiffFormat) -> String {
    let summary = summary(sections);
    match format {
        DiffFormat::Text => {
            let body: String = sections.iter().map(Section::text).collect();
            format!("From {old} to {new}\n{body}\n{summary}\n")
        }
        DiffFormat::Markdown => {
            let body: String = sections.iter().map(Section::markdown).collect();
            format!("## From {old} to {new}\n\n{summary}\n{body}")
        }
        DiffFormat::Json => {
            let documents: Vec<serde_json::Value> = sections.iter().map(Section::object).collect();
            let changes: Vec<serde_json::Value> = sections
                .iter()
                .flat_map(|section| {
                    section
                        .changes()
                        .iter()
                        .map(|change| object(section, change))
                })
                .collect();
            let report =
                json!({ "old": old, "new": new, "documents": documents, "changes": changes });
            format!("{report:#}\n")
        }
    }
}

fn summary(sections: &[Section]) -> String {
    let changes: Vec<&Change> = sections.iter().flat_map(Section::changes).collect();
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

/// Formats the changes under a heading for each verb: added, removed, deprecated and changed.
fn by_verb(changes: &[Change], heading: fn(&str) -> String, line: fn(&Change) -> String) -> String {
    let mut text = String::new();
    for section in changes.chunk_by(|a, b| a.verb == b.verb) {
        text += &heading(section[0].verb.title());
        text.extend(section.iter().map(line));
    }
    text
}

fn object(section: &Section, change: &Change) -> serde_json::Value {
    json!({
        "document": section.document,
        "change": change.verb.title().to_lowercase(),
        "kind": change.kind,
        "subject": change.subject,
        "detail": change.detail,
        "breaksDocuments": change.breaks_documents,
        "breaksRust": change.breaks_rust,
    })
}
