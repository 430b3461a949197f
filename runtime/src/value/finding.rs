//! What validation reports.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::fix::SuggestedFix;
use super::word::{Word, find_byte};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Severity {
    /// The input is legal, but worth a look.
    Warning,
    /// The input breaks a rule.
    Error,
}

impl Severity {
    /// `error` or `warning`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// A place in the input. Both numbers start at 1, and columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Position {
    /// The line.
    pub line: u64,
    /// The character within the line.
    pub column: u64,
}

/// A short piece of the source line around a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Excerpt {
    /// The text, free of control characters. `...` stands where the line was cut.
    pub text: String,
    /// The bytes of `text` that the finding is about.
    pub mark: Range<usize>,
}

/// An alias that hides the lifetime from serde, which would otherwise borrow the id from its input.
type RuleId = &'static str;

/// One fault, or one thing worth a warning.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Finding {
    /// The stable id of the rule, such as `status-conflict`.
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "super::serde_text::rule_id")
    )]
    pub rule: RuleId,
    /// Error or warning.
    pub severity: Severity,
    /// What was found, and what is allowed.
    pub message: String,
    /// What was probably meant, or what to do.
    pub hint: Option<String>,
    /// The finding's place in the input. It is `None` for a value that was built in Rust.
    pub position: Option<Position>,
    /// The XML path, such as `/CuttingTool/CuttingToolLifeCycle/ToolLife[2]/@limit`.
    pub path: String,
    /// The id of the asset that the finding is in. An id of more than 256 characters is cut, and
    /// ends in `...`.
    pub asset_id: Option<String>,
    /// The source text, if [`ReadOptions::excerpts`](crate::ReadOptions::excerpts) asked for it.
    pub excerpt: Option<Excerpt>,
    /// The name of the attribute or the element that is missing, where the finding is about one.
    /// The `path` then leads to the element that lacks it.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub subject: Option<String>,
    /// The edit that mends the finding, if there is a certain one and
    /// [`ReadOptions::fixes`](crate::ReadOptions::fixes) asked for it.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub fix: Option<SuggestedFix>,
}

impl Finding {
    /// Creates an error that is about the whole value. This is for our own crates.
    #[doc(hidden)]
    pub fn unplaced(rule: &'static str, message: String) -> Self {
        Self {
            rule,
            severity: Severity::Error,
            message,
            hint: None,
            position: None,
            path: "/".to_owned(),
            asset_id: None,
            excerpt: None,
            subject: None,
            fix: None,
        }
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether this is a finding of that rule.
    pub fn is_of(&self, rule: &Rule) -> bool {
        self.rule == rule.id
    }

    /// The message, followed by the hint if there is one.
    pub fn message_with_hint(&self) -> String {
        match &self.hint {
            Some(hint) => format!("{}; {hint}", self.message),
            None => self.message.clone(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some(Position { line, column }) => write!(f, "{line}:{column}")?,
            None => f.write_str(&self.path)?,
        }
        write!(
            f,
            ": {}[{}]: {}",
            self.severity,
            self.rule,
            self.message_with_hint()
        )
    }
}

impl std::error::Error for Finding {}

/// An entry of the rule table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The stable id that findings carry.
    pub id: &'static str,
    /// The usual severity; `explanation` names any exception.
    pub severity: Severity,
    /// When the rule applies, in one line.
    pub summary: &'static str,
    /// Details, and how to mend the document.
    pub explanation: &'static str,
    /// Whether the rule tells what the reference agent would refuse or drop. Such a rule applies
    /// only in [`Profile::Agent`](crate::Profile::Agent).
    pub is_about_agent: bool,
    /// What fixing a document does about the rule's findings, if it can mend any.
    pub fix: Option<&'static str>,
}

impl Rule {
    #[doc(hidden)]
    pub const fn new(
        id: &'static str,
        severity: Severity,
        summary: &'static str,
        explanation: &'static str,
    ) -> Self {
        Self {
            id,
            severity,
            summary,
            explanation,
            is_about_agent: false,
            fix: None,
        }
    }

    #[doc(hidden)]
    pub const fn about_agent(mut self) -> Self {
        self.is_about_agent = true;
        self
    }

    #[doc(hidden)]
    pub const fn with_fix(mut self, fix: &'static str) -> Self {
        self.fix = Some(fix);
        self
    }
}

/// The ids of the rules that the runtime itself reports.
pub(crate) mod id {
    pub const MALFORMED: &str = "malformed";
    pub const LIMIT_EXCEEDED: &str = "limit-exceeded";
    pub const WRONG_DOCUMENT: &str = "wrong-document";
    pub const UNKNOWN_RELEASE: &str = "unknown-release";
    pub const UNBOUND_PREFIX: &str = "unbound-prefix";
    pub const GUESSED_FORM: &str = "guessed-form";
    pub const MISSING_ATTRIBUTE: &str = "missing-attribute";
    pub const MISSING_ELEMENT: &str = "missing-element";
    pub const UNKNOWN_ATTRIBUTE: &str = "unknown-attribute";
    pub const UNKNOWN_ELEMENT: &str = "unknown-element";
    pub const NOT_IN_RELEASE: &str = "not-in-release";
    pub const TOO_MANY: &str = "too-many";
    pub const INVALID_VALUE: &str = "invalid-value";
    pub const ELEMENT_ORDER: &str = "element-order";
    pub const OLD_SPELLING: &str = "old-spelling";
    pub const DEPRECATED: &str = "deprecated";
    pub const INDICES_SYNTAX: &str = "indices-syntax";
    pub const MEASUREMENT_SCOPE: &str = "measurement-scope";
    pub const UNKNOWN_TYPE: &str = "unknown-type";
    pub const UNKNOWN_COMPONENT: &str = "unknown-component";
    pub const CATEGORY_MISMATCH: &str = "category-mismatch";
    pub const CONSTRAINT_VALUE: &str = "constraint-value";
    pub const UNKNOWN_UNITS: &str = "unknown-units";
    pub const UNITS_MISSING: &str = "units-missing";
    pub const UNITS_MISMATCH: &str = "units-mismatch";
    pub const NATIVE_UNITS_ALONE: &str = "native-units-alone";
    pub const NATIVE_UNITS_MISMATCH: &str = "native-units-mismatch";
    pub const AGENT_STOPS: &str = "agent-stops";
    pub const AGENT_LOSES: &str = "agent-loses";
    pub const AGENT_DROPS: &str = "agent-drops";
    pub const DUPLICATE_ASSET_ID: &str = "duplicate-asset-id";
    pub const DUPLICATE_ID: &str = "duplicate-id";
}

/// `text` made safe for a terminal: tabs and line breaks become spaces, and other control and
/// text-direction characters become U+FFFD.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    // The first test is the faster, and settles nearly every text.
    if find_byte(text.as_bytes(), 0, Word::no_printable_ascii) == text.len()
        || !text.contains(is_unsafe)
    {
        return Cow::Borrowed(text);
    }
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if is_unsafe(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    Cow::Owned(text.chars().map(replace).collect())
}

/// At most `length` characters of a document's text, printable.
pub(crate) fn shorten(text: &str, length: usize) -> Cow<'_, str> {
    match text.char_indices().nth(length) {
        Some((cut, _)) => Cow::Owned(format!("{}...", printable(&text[..cut]))),
        None => printable(text),
    }
}

/// An item's id, shortened for its findings. Copying an id of any length into each finding would
/// take quadratic memory.
pub(crate) fn item_id(id: &str) -> String {
    const LONGEST_ID: usize = 256;
    match id.char_indices().nth(LONGEST_ID) {
        Some((cut, _)) => format!("{}...", &id[..cut]),
        None => id.to_owned(),
    }
}

/// A document's text as messages show it.
pub fn quote(text: &str) -> String {
    if text.is_empty() {
        "an empty value".to_owned()
    } else {
        format!("`{}`", shorten(text, 80))
    }
}
