//! A program that would run for ever, and is ended with the test.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};

use super::server::PATIENCE;
use crate::common::{binary, root, scratch};

pub struct Running {
    child: Child,
    lines: Receiver<String>,
    messages: Receiver<String>,
}

fn lines_of(output: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output)
            .lines()
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(line))
    });
    lines
}

impl Running {
    pub fn new(program: &str, arguments: &[&str]) -> Self {
        Self::start(binary(program).args(arguments))
    }

    /// Builds the program in a folder of examples/, and starts it.
    pub fn example(name: &str, arguments: &[&str]) -> Self {
        scratch::cargo(&root().join("examples").join(name), &["build", "--quiet"]).ok();
        let program = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("target/debug")
            .join(name);
        Self::start(Command::new(program).args(arguments))
    }

    fn start(command: &mut Command) -> Self {
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            lines: lines_of(child.stdout.take().unwrap()),
            messages: lines_of(child.stderr.take().unwrap()),
            child,
        }
    }

    /// The next line of standard output.
    pub fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).unwrap()
    }

    /// The remaining lines of standard output, once the program has ended with success.
    pub fn rest(mut self) -> Vec<String> {
        let lines = std::iter::from_fn(|| match self.lines.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => panic!("the program does not end"),
            line => line.ok(),
        });
        let lines = lines.collect();
        assert!(self.child.wait().unwrap().success(), "{}", self.message());
        lines
    }

    /// Sends the signal of Ctrl-C.
    #[cfg(unix)]
    pub fn interrupt(&self) {
        let command = format!("kill -INT {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &command])
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.line()).unwrap()
    }

    /// The next line of standard error.
    pub fn message(&self) -> String {
        self.messages.recv_timeout(PATIENCE).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
