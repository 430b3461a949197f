//! The `put` command, which stores assets in an agent and reports what became of each.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use mtconnect::assets::{Asset, printable, rules};
use mtconnect::{Agent, Cause, Error, Finding, Profile, ReadOptions};

use crate::applicability::{Source, warn};
use crate::convert::is_of_agent;
use crate::failure::Failure;
use crate::inputs::{self, Opener, Removed};
use crate::messages::say;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The agent's URL. If its path names a device, assets without a deviceUuid go to that device
    url: String,
    /// The inputs that have the assets to store
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Also send assets that have errors, or that the reference agent would refuse or store only in
    /// part
    #[arg(long)]
    force: bool,
    /// Give each archetype that is made of a tool maker's data the maker's whole file as its definition. The standard
    /// deprecates that from release 2.1 on
    #[arg(long)]
    embed_definition: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Stored,
    PartlyStored,
    Refused,
    NotSent,
}

impl Fate {
    const ALL: [Self; 4] = [
        Self::Stored,
        Self::PartlyStored,
        Self::Refused,
        Self::NotSent,
    ];

    fn as_str(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::PartlyStored => "partly stored",
            Self::Refused => "refused",
            Self::NotSent => "not sent",
        }
    }
}

fn read(file: &Path, opener: &Opener) -> Result<Vec<Asset>, Failure> {
    let input = opener
        .open_document(file, None, Removed::Without)?
        .refuse_if_empty_catalogue()?;
    if let Some(shortfall) = input.shortfall {
        return Err(Error::Input(Box::new(shortfall)).into());
    }
    Ok(mtconnect::assets::read(input.bytes)?.value.assets)
}

/// Returns the findings that keep an asset from being sent. A part that the agent would drop counts
/// too, since a tool stored without its status or its life would pass for ready.
fn objections(asset: &Asset) -> Vec<Finding> {
    let mut findings = asset.validate(&ReadOptions::new().profile(Profile::Agent));
    findings.retain(|finding| finding.is_error() || is_of_agent(finding));
    findings
}

fn texts(reasons: &[impl ToString]) -> Vec<String> {
    reasons.iter().map(ToString::to_string).collect()
}

/// What became of one asset.
struct Outcome {
    fate: Fate,
    reasons: Vec<String>,
    /// The id that the agent has given the asset, if it differs from the one that was sent.
    new_id: Option<String>,
}

/// Stores one asset. An `Err` is a failure that the remaining assets would meet too.
fn put(agent: &Agent, asset: &Asset, is_forced: bool) -> Result<Outcome, mtconnect::ClientError> {
    let outcome = |fate: Fate, reasons: Vec<String>| Outcome {
        fate,
        reasons,
        new_id: None,
    };
    let mut objections = objections(asset);
    if !objections.is_empty() && !is_forced {
        return Ok(outcome(Fate::NotSent, texts(&objections)));
    }
    let stored = match agent.put(asset) {
        Ok(stored) => stored,
        Err(error) => {
            return match &error.cause {
                Cause::Refused(said) => Ok(outcome(Fate::Refused, texts(&said.errors))),
                Cause::Unusable(cause) => Ok(outcome(Fate::NotSent, vec![cause.clone()])),
                _ => Err(error),
            };
        }
    };
    objections.retain(|finding| finding.is_of(&rules::AGENT_DROPS));
    let reasons = stored
        .objections
        .map_or_else(|| texts(&objections), |said| texts(&said.errors));
    let fate = if reasons.is_empty() {
        Fate::Stored
    } else {
        Fate::PartlyStored
    };
    let new_id = stored
        .asset
        .asset_id()
        .filter(|id| Some(*id) != asset.asset_id());
    Ok(Outcome {
        new_id: new_id.map(str::to_owned),
        ..outcome(fate, reasons)
    })
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Some(agent) = opener.agent_or_report(&arguments.url, status) else {
        return Ok(());
    };
    if agent.names_a_document() {
        warn("the request at the end of the URL", "to `put`");
    }
    opener.for_catalogues.borrow_mut().embeds_definitions = arguments.embed_definition;
    let mut assets: Vec<Asset> = Vec::new();
    for file in &inputs::expand(&arguments.files, status) {
        match read(file, opener) {
            Ok(read_assets) => assets.extend(read_assets),
            Err(error) => status.fail_on(file, error),
        }
    }
    if arguments.embed_definition {
        opener
            .encountered
            .warn_unless_any("--embed-definition", &[Source::Catalogue]);
    }
    let mut fates: Vec<Fate> = Vec::new();
    for asset in &assets {
        let id = printable(
            asset
                .asset_id()
                .filter(|id| !id.is_empty())
                .unwrap_or(asset.asset_type()),
        );
        let Outcome {
            fate,
            reasons,
            new_id,
        } = match put(&agent, asset, arguments.force) {
            Ok(outcome) => outcome,
            Err(error) => {
                status.fail(
                    Status::of(&error.cause),
                    format!("{error}; {id} is not known to be stored, and the rest was not sent"),
                );
                break;
            }
        };
        match new_id {
            Some(new_id) => writeln!(out, "{id}: {} as {}", fate.as_str(), printable(&new_id))?,
            None => writeln!(out, "{id}: {}", fate.as_str())?,
        }
        reasons
            .iter()
            .try_for_each(|reason| writeln!(out, "  {}", printable(reason)))?;
        out.flush()?;
        fates.push(fate);
        status.raise(if fate == Fate::Stored {
            Status::Fine
        } else {
            Status::InputAtFault
        });
    }
    if fates.contains(&Fate::NotSent) && !arguments.force {
        say("help", "--force sends assets in spite of their findings");
    }
    let count = |fate: Fate| {
        format!(
            "{} {}",
            fates.iter().filter(|other| **other == fate).count(),
            fate.as_str()
        )
    };
    writeln!(out, "{}", Fate::ALL.map(count).join(", "))
}
