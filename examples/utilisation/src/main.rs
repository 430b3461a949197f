//! Logs when each machine is running. On Ctrl-C or SIGTERM it stops and prints each machine's utilisation.
//! When it is started again, it first fetches what happened in the meantime.
//!
//! Usage: utilisation URL LOG

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};

use mtconnect::devices::{DataItemType, Execution};
use mtconnect::{Agent, Checkpoint, Event, FollowOptions, Timestamp, printable};

/// The line that marks a stretch of the log in which observations are missing.
const GAP: &str = "gap";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, url, log_path] = &arguments[..] else {
        return Err("usage: utilisation URL LOG".into());
    };
    let checkpoint_path = format!("{log_path}.checkpoint");
    let checkpoint: Option<Checkpoint> = match fs::read_to_string(&checkpoint_path) {
        Ok(text) => Some(text.parse()?),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };

    let options = FollowOptions::new().assets(false).resume(checkpoint);
    let mut following = Agent::new(url)?.follow(options);
    let handle = following.stop_handle();
    ctrlc::set_handler(move || handle.stop())?;

    let mut log = File::options().create(true).append(true).open(log_path)?;
    for event in &mut following {
        if let Event::Disconnected(cause) = &event {
            eprintln!("{cause}");
        } else if let Some(line) = line_for(&event) {
            writeln!(log, "{line}")?;
            println!("{line}");
        }
    }
    if let Some(checkpoint) = following.checkpoint() {
        fs::write(&checkpoint_path, checkpoint.to_string())?;
    }
    print_utilisation(&fs::read_to_string(log_path)?)
}

/// Returns the line of the log for an event, such as `2026-03-01T08:00:00Z,ACTIVE,mill-1/execution`.
fn line_for(event: &Event) -> Option<String> {
    match event {
        Event::Observation(observed) if observed.r#type == DataItemType::Execution => {
            let (time, state) = (observed.timestamp, &observed.value);
            let line = format!(
                "{time},{state},{}/{}",
                observed.device_uuid, observed.data_item_id
            );
            Some(printable(&line).into_owned())
        }
        Event::Gap | Event::Restart => Some(GAP.to_owned()),
        _ => None,
    }
}

/// The seconds for which a machine was active, and for which its state is known at all.
#[derive(Default)]
struct Seconds {
    active: f64,
    known: f64,
}

fn print_utilisation(log: &str) -> Result<(), Box<dyn Error>> {
    let mut totals: BTreeMap<&str, Seconds> = BTreeMap::new();
    let mut latest: BTreeMap<&str, (Timestamp, Option<Execution>)> = BTreeMap::new();
    for line in log.lines() {
        if line == GAP {
            latest.clear();
            continue;
        }
        let [time, state, machine] = line.splitn(3, ',').collect::<Vec<&str>>()[..] else {
            return Err(format!("the log has a faulty line: {line}").into());
        };
        let time: Timestamp = time.parse()?;
        // An unavailable state is no `Execution`, so its time is not counted.
        if let Some((since, Some(earlier))) = latest.insert(machine, (time, state.parse().ok())) {
            let seconds = (time - since).as_secs_f64();
            let total = totals.entry(machine).or_default();
            total.known += seconds;
            if earlier == Execution::Active {
                total.active += seconds;
            }
        }
    }
    for (machine, Seconds { active, known }) in totals {
        println!("{machine}: active for {active:.0} of {known:.0} seconds");
    }
    Ok(())
}
