//! The `replay` command, which serves a log as an adapter.

use std::io::{self, Read, Seek, SeekFrom};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use clap::Args;
use mtconnect::{AdapterOptions, Error, Kind, ReadOptions, Replay, shdr};

use crate::failure::Failure;
use crate::inputs::{Opener, Removed};
use crate::logs::Doubts;
use crate::messages::{name, say};
use crate::spool::Spool;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The adapter's log, or `-` for standard input
    log: PathBuf,
    /// The address to listen on. Only an agent on this computer can reach the default
    #[arg(long, value_name = "ADDRESS:PORT", default_value_t = AdapterOptions::new().address, value_parser = address)]
    listen: SocketAddr,
    /// How many times as fast as it was recorded the log is sent
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = factor)]
    speed: f64,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let first = std::net::ToSocketAddrs::to_socket_addrs(text)
        .ok()
        .and_then(|mut all| all.next());
    first.ok_or_else(|| "give an address and a port, such as 0.0.0.0:7878".to_owned())
}

fn factor(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|factor: &f64| *factor > 0.0)
        .ok_or_else(|| "give a number above 0".to_owned())
}

pub fn run(arguments: &Arguments, opener: &Opener, status: &mut Status) {
    let log = match checked_copy(arguments, opener) {
        Ok(log) => log,
        Err(error) => return status.fail_on(&arguments.log, error),
    };
    let options = AdapterOptions::new().address(arguments.listen);
    match Replay::start(&options, arguments.speed, move || Ok(log.clone())) {
        Ok(replay) => {
            say(
                "note",
                format!(
                    "listening on {}; each agent gets {} from its start",
                    replay.address(),
                    name(&arguments.log)
                ),
            );
            loop {
                std::thread::park();
            }
        }
        Err(error) => status.fail(Status::CouldNotRun, error),
    }
}

/// Copies the log, since standard input can be read only once. Each line that cannot be sent gets an error.
fn checked_copy(arguments: &Arguments, opener: &Opener) -> Result<SharedLog, Failure> {
    let mut input = opener.open_as_it_is(&arguments.log, Removed::Without)?;
    if input.kind != Kind::AdapterLog {
        return Err(Error::Unwritable("this is not an adapter's log".to_owned()).into());
    }
    let mut copy = Spool::new(None);
    io::copy(&mut input.bytes, &mut copy)?;
    let log = SharedLog {
        copy: Arc::new(Mutex::new(copy)),
        position: 0,
    };
    let mut doubts = Doubts::new(&arguments.log);
    for entry in shdr::Reader::new(log.clone(), &ReadOptions::new()) {
        entry?
            .findings
            .iter()
            .for_each(|finding| doubts.add(finding));
    }
    if let Some(lost) = doubts.finish() {
        say(
            "error",
            format!(
                "{}: {}; the other lines are sent",
                name(&arguments.log),
                lost.message
            ),
        );
    }
    Ok(log)
}

/// A reader of the log. Each clone has its own position.
#[derive(Clone)]
struct SharedLog {
    copy: Arc<Mutex<Spool>>,
    position: u64,
}

impl Read for SharedLog {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut copy = self.copy.lock().unwrap_or_else(PoisonError::into_inner);
        copy.seek(SeekFrom::Start(self.position))?;
        let length = copy.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}
