//! The rules that belong to no document: those for an adapter's log, and those for an agent as a
//! whole.
//!
//! Each document has its rules in its own module `rules`. [`find`] looks in all of them.

use mtconnect_assets::{Finding, Position, Rule, Severity, devices, errors, streams};

pub(crate) const ASSET_LOST: Rule = Rule::new(
    "adapter-asset-lost",
    Severity::Error,
    "The reference agent would not store the asset of this line of an adapter's log.",
    "It drops the whole asset over a `|` in the body, a faulty line, or anything in the body that it cannot parse, and keeps what it had under that id.",
);

pub(crate) const IGNORED: Rule = Rule::new(
    "adapter-ignored",
    Severity::Warning,
    "The reference agent would pass over this command of an adapter's log, or the rest of its line.",
    "That holds for `@UPDATE_ASSET@`, for a removal in a faulty line, and for data items after an asset.",
);

pub(crate) const DEVICE_UNKNOWN: Rule = Rule::new(
    "adapter-device-unknown",
    Severity::Warning,
    "What a line of an adapter's log does depends on the adapter's device, which the log does not name.",
    "The agent's probe or device file tells it: the first device there is taken for the adapter's own.",
);

pub(crate) const UNKNOWN_KEY: Rule = Rule::new(
    "adapter-unknown-key",
    Severity::Warning,
    "An adapter sends a key that is not the id, the name or the source of any data item.",
    "The agent drops its values without telling its clients. Add the data item to the device file, or mend the key.",
);

pub(crate) const MISREAD: Rule = Rule::new(
    "adapter-misread",
    Severity::Warning,
    "The reference agent would take a line of an adapter otherwise than it was meant.",
    "The usual causes are a time without a `Z` or with an offset, data items after a condition or a message, and a number with a comma or a unit.",
);

pub(crate) const NEVER_SENT: Rule = Rule::new(
    "adapter-never-sent",
    Severity::Warning,
    "The adapter's device has data items for which no line of the log has a key.",
    "They stay unavailable, unless another adapter feeds them or the log has missed the first lines of the connection.",
);

pub(crate) const ASSET_DEVICE: Rule = Rule::new(
    "asset-device-unknown",
    Severity::Warning,
    "An agent has an asset whose `deviceUuid` is not in its probe.",
    "No device then announces the changes of that asset.",
);

/// The rule of the finding that [a list of assets](crate::Machine::may_lack_tools) lacks some.
pub const ASSETS_INCOMPLETE: Rule = Rule::new(
    "assets-incomplete",
    Severity::Error,
    "An agent gives fewer assets than it counts, whatever it is asked.",
    "The others may need attention too. Raise the agent's limit on one reply, or ask for each type or device alone.",
);

/// All rules of this module.
pub const ALL: &[Rule] = &[
    ASSET_LOST,
    IGNORED,
    DEVICE_UNKNOWN,
    UNKNOWN_KEY,
    MISREAD,
    NEVER_SENT,
    ASSET_DEVICE,
    ASSETS_INCOMPLETE,
];

/// Finds the rule with the id among [`ALL`].
pub fn by_id(id: &str) -> Option<&'static Rule> {
    ALL.iter().find(|rule| rule.id == id)
}

/// Finds the rule with the id, whichever document it belongs to.
///
/// ```
/// let rule = mtconnect::rules::find("duplicate-sequence").unwrap();
/// assert_eq!(rule.summary, mtconnect::streams::rules::DUPLICATE_SEQUENCE.summary);
/// ```
pub fn find(id: &str) -> Option<&'static Rule> {
    mtconnect_assets::rules::by_id(id)
        .or_else(|| devices::rules::by_id(id))
        .or_else(|| streams::rules::by_id(id))
        .or_else(|| errors::rules::by_id(id))
        .or_else(|| by_id(id))
}

pub(crate) fn finding(rule: &Rule, message: String) -> Finding {
    let mut finding = Finding::unplaced(rule.id, message);
    finding.severity = rule.severity;
    finding
}

pub(crate) fn finding_at(rule: &Rule, line: u64, column: u64, message: String) -> Finding {
    let mut finding = finding(rule, message);
    finding.position = Some(Position { line, column });
    finding
}
