//! The options for connecting to an agent, which every command takes.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use mtconnect::{AgentOptions, ClientCertificate};

#[derive(Args, Clone)]
pub struct Connection {
    /// For https and mqtts, trust the certificates in this PEM file instead of the public authorities
    #[arg(long, global = true, value_name = "FILE", help_heading = "Agents")]
    ca_cert: Option<PathBuf>,
    /// For https and mqtts, present the client certificate in this PEM file to the agent
    #[arg(long, global = true, value_name = "FILE", help_heading = "Agents")]
    cert: Option<PathBuf>,
    /// The PEM file with the private key of --cert [default: the file of --cert]
    #[arg(
        long,
        global = true,
        value_name = "FILE",
        requires = "cert",
        help_heading = "Agents"
    )]
    key: Option<PathBuf>,
    /// How long an agent's reply may stall. For a broker, how long an agent may be silent, and likewise for an
    /// adapter that sends no heartbeats [default: 30, and 60 for an adapter]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, help_heading = "Agents")]
    pub timeout: Option<Duration>,
}

impl Connection {
    /// Takes these options out of the help of a `command` that never connects. It still accepts them, with a warning.
    pub fn hide_in(command: clap::Command) -> clap::Command {
        let options = Self::augment_args(clap::Command::new("options"));
        command.args(
            options
                .get_arguments()
                .map(|option| option.clone().hide(true)),
        )
    }

    /// The names of the given options that only TLS has a use for.
    pub fn given_for_tls(&self) -> impl Iterator<Item = &'static str> {
        [
            ("--ca-cert", &self.ca_cert),
            ("--cert", &self.cert),
            ("--key", &self.key),
        ]
        .into_iter()
        .filter_map(|(option, file)| file.is_some().then_some(option))
    }

    /// The names of all given options.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        self.given_for_tls()
            .chain(self.timeout.map(|_| "--timeout"))
    }

    /// Reads the files that the options name, and returns the options for the client.
    pub fn options(&self) -> io::Result<AgentOptions> {
        let mut options = AgentOptions::new();
        options.silence = self.timeout.unwrap_or(options.silence);
        options.trusted = self.ca_cert.as_deref().map(read_pem).transpose()?;
        if let Some(chain) = &self.cert {
            let key = self.key.as_ref().unwrap_or(chain);
            options.client_certificate = Some(ClientCertificate::from_pem(
                read_pem(chain)?,
                read_pem(key)?,
            ));
        }
        Ok(options)
    }
}

fn read_pem(file: &Path) -> io::Result<Vec<u8>> {
    std::fs::read(file)
        .map_err(|error| io::Error::other(format!("its certificates, {}: {error}", file.display())))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    const LONGEST: f64 = 86_400.0;
    let number = text
        .parse::<f64>()
        .ok()
        .filter(|number| (0.001..=LONGEST).contains(number));
    number
        .map(Duration::from_secs_f64)
        .ok_or_else(|| format!("give a number of seconds from 0.001 to {LONGEST}"))
}
