//! The `remove` command, which marks assets of an agent as removed.

use std::io::{self, Write};

use clap::Args;
use mtconnect::Cause;
use mtconnect::errors::ErrorCode;
use mtconnect::printable;

use crate::applicability::warn;
use crate::inputs::Opener;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The agent's URL
    url: String,
    /// The ids of the assets
    #[arg(value_name = "ID", required = true)]
    ids: Vec<String>,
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
        warn("the request at the end of the URL", "to `remove`");
    }
    let mut removed: usize = 0;
    for id in &arguments.ids {
        let outcome = match agent.remove(id) {
            Ok(_) => {
                removed += 1;
                "removed".to_owned()
            }
            Err(error) if error.cause.code() == Some(ErrorCode::AssetNotFound) => {
                "not found".to_owned()
            }
            Err(error) if matches!(error.cause, Cause::Refused(_)) => {
                format!("refused: {}", error.cause)
            }
            Err(error) if matches!(error.cause, Cause::Unusable(_)) => {
                format!("not sent: {}", error.cause)
            }
            Err(error) => {
                status.fail(
                    Status::of(&error.cause),
                    format!("{error}; {id} is not known to be removed, and the rest was not sent"),
                );
                break;
            }
        };
        writeln!(out, "{}: {outcome}", printable(id))?;
        out.flush()?;
    }
    if removed < arguments.ids.len() {
        status.raise(Status::InputAtFault);
    }
    writeln!(out, "{removed} of {} removed", arguments.ids.len())
}
