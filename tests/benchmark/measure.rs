//! Runs commands in turn and keeps the least that each used.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use wait4::Wait4;

/// A child that times only part of its work prints this and the nanoseconds.
pub const TIMED: &str = "timed ";

#[derive(Clone, Copy)]
pub struct Usage {
    cpu: Duration,
    peak_bytes: u64,
}

fn run(command: &mut Command, expected_status: i32) -> Usage {
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("the command starts");
    let lines = BufReader::new(child.stdout.take().expect("its output is piped"))
        .lines()
        .map_while(Result::ok);
    let timed = lines
        .filter_map(|line| line.strip_prefix(TIMED)?.parse().ok())
        .last()
        .map(Duration::from_nanos);
    let used = child.wait4().expect("the command ends");
    assert_eq!(used.status.code(), Some(expected_status), "{command:?}");
    Usage {
        cpu: timed.unwrap_or(used.rusage.utime + used.rusage.stime),
        peak_bytes: used.rusage.maxrss,
    }
}

/// Taking turns lets a busy moment of the machine fall on all alike.
pub fn best_of<const N: usize>(
    rounds: usize,
    expected_status: i32,
    mut commands: [Command; N],
) -> [Usage; N] {
    let mut best = [Usage {
        cpu: Duration::MAX,
        peak_bytes: 0,
    }; N];
    for _ in 0..rounds {
        for (best, command) in best.iter_mut().zip(&mut commands) {
            let usage = run(command, expected_status);
            *best = Usage {
                cpu: best.cpu.min(usage.cpu),
                peak_bytes: best.peak_bytes.max(usage.peak_bytes),
            };
        }
    }
    best
}

/// Rounds to two significant digits, since the measurements vary by more than that.
fn two_digits(number: f64) -> String {
    let rounded: f64 = format!("{number:.1e}")
        .parse()
        .expect("a formatted number parses");
    let decimals = (1.0 - rounded.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{rounded:.decimals$}")
}

fn time(usage: Usage) -> String {
    match usage.cpu.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", two_digits(seconds)),
        seconds => format!("{} ms", two_digits(seconds * 1000.0)),
    }
}

pub fn report(title: &str, ours: Usage, peer: Usage) {
    let ratio = two_digits(ours.cpu.div_duration_f64(peer.cpu));
    println!("| {title} | {} | {} | {ratio} |", time(ours), time(peer));
}

impl Usage {
    /// The usage of this job followed by the `other`.
    pub fn then(self, other: Self) -> Self {
        Self {
            cpu: self.cpu + other.cpu,
            peak_bytes: self.peak_bytes.max(other.peak_bytes),
        }
    }

    pub fn report_memory(self, title: &str) {
        let mebibytes = two_digits(self.peak_bytes as f64 / f64::from(1 << 20));
        println!("| {title} | {mebibytes} MiB | | |");
    }
}
