//! Reads and validates the XML body of an asset command.

use mtconnect_assets::{Asset, Error, Finding, Position, Profile, ReadOptions};

/// The text of a body, with the log's line number for each of its lines.
pub struct Body {
    pub text: String,
    pub lines: Vec<u64>,
    /// The number of characters before the body on its first line.
    pub indent: u64,
}

/// Whether the reference agent would drop an asset from an adapter that has this finding under the
/// profile `Agent`. Over HTTP, it would store the rest of the asset in some of these cases.
pub fn loses_the_asset(finding: &Finding) -> bool {
    // A value with this hint is truncated silently, and the asset is kept.
    let is_silent = finding
        .hint
        .as_ref()
        .is_some_and(|hint| hint.starts_with("the agent keeps only"));
    let is_in_asset_itself = finding.path.matches('/').count() == 2;
    match finding.rule {
        "agent-refuses" => true,
        "agent-drops" => !is_silent,
        "unknown-element" | "unknown-attribute" => is_in_asset_itself,
        _ => false,
    }
}

/// The result of reading a body.
pub struct BodyOutcome {
    pub findings: Vec<Finding>,
    /// The asset, or the reason why the agent would drop it.
    pub asset: Result<Asset, String>,
}

impl Body {
    pub fn read(&self, options: &ReadOptions) -> BodyOutcome {
        let read =
            |options: &ReadOptions| mtconnect_assets::read_with(self.text.as_bytes(), options);
        let mut outcome = match read(&options.clone().profile(Profile::Agent)) {
            Ok(mut parsed) => {
                let asset = match parsed
                    .findings
                    .iter()
                    .find(|finding| loses_the_asset(finding))
                {
                    _ if parsed.format != mtconnect_assets::Format::Xml || !parsed.is_bare => {
                        Err("its body is not the XML of one bare asset".to_owned())
                    }
                    Some(finding) => Err(finding.message.clone()),
                    None => parsed.value.assets.pop().ok_or_else(String::new),
                };
                let findings = if options.profile == Profile::Agent {
                    parsed.findings
                } else {
                    mtconnect_assets::validate(self.text.as_bytes(), options)
                        .flatten()
                        .collect()
                };
                BodyOutcome { findings, asset }
            }
            Err(Error::Input(finding)) => BodyOutcome {
                findings: vec![*finding],
                asset: Err("its body cannot be read".to_owned()),
            },
            Err(error) => BodyOutcome {
                findings: Vec::new(),
                asset: Err(error.to_string()),
            },
        };
        for finding in &mut outcome.findings {
            finding.position = finding.position.map(|position| self.in_log(position));
        }
        outcome
    }

    fn in_log(&self, Position { line, column }: Position) -> Position {
        let log_line = self
            .lines
            .get(line.saturating_sub(1) as usize)
            .or(self.lines.last());
        Position {
            line: log_line.copied().unwrap_or(line),
            column: if line == 1 {
                column + self.indent
            } else {
                column
            },
        }
    }
}
