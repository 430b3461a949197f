//! Runs commands in turn, and measures what each uses.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

/// A child that times only part of its work prints this and the nanoseconds.
pub const TIMED: &str = "timed ";

#[derive(Clone, Copy)]
pub struct Usage {
    cpu: Duration,
    elapsed: Duration,
    peak_bytes: u64,
}

/// A command whose output is being read.
struct Running {
    child: Child,
    start: Instant,
}

impl Running {
    fn start(command: &mut Command) -> (Self, impl Iterator<Item = String> + use<>) {
        // On Linux, a child's peak memory starts at the peak of this process. This lowers that to its present size.
        std::fs::write("/proc/self/clear_refs", "5").unwrap_or_default();
        let start = Instant::now();
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("the command starts");
        let output = BufReader::new(child.stdout.take().expect("its output is piped"));
        (Self { child, start }, output.lines().map_while(Result::ok))
    }

    fn wait(mut self) -> (Usage, Option<i32>) {
        let used = self.child.wait4().expect("the command ends");
        let usage = Usage {
            cpu: used.rusage.utime + used.rusage.stime,
            elapsed: self.start.elapsed(),
            peak_bytes: used.rusage.maxrss,
        };
        (usage, used.status.code())
    }
}

fn run(command: &mut Command, expected_status: i32) -> Usage {
    let (running, lines) = Running::start(command);
    let timed = lines
        .filter_map(|line| line.strip_prefix(TIMED)?.parse().ok())
        .last()
        .map(Duration::from_nanos);
    let (usage, status) = running.wait();
    assert_eq!(status, Some(expected_status), "{command:?}");
    Usage {
        cpu: timed.unwrap_or(usage.cpu),
        ..usage
    }
}

/// Runs a command that never ends, until it has printed `count` lines that begin with `start`.
pub fn run_until(command: &mut Command, start: &str, count: usize) -> Usage {
    let (mut running, mut lines) = Running::start(command);
    for line in lines.by_ref().take(count) {
        assert!(line.starts_with(start), "{command:?} has printed {line}");
    }
    running.child.kill().expect("the command can be stopped");
    let (usage, status) = running.wait();
    assert_eq!(status, None, "{command:?} has ended by itself");
    usage
}

pub fn median_of<const N: usize>(
    rounds: usize,
    expected_status: i32,
    commands: [Command; N],
) -> [Usage; N] {
    median_by(rounds, commands, |command| run(command, expected_status))
}

/// Runs each command once, all at the same time. For commands that take too long to take turns, this lets a busy
/// minute of the machine fall on all alike.
pub fn side_by_side<const N: usize>(commands: [Command; N]) -> [Usage; N] {
    std::thread::scope(|scope| {
        let threads = commands.map(|mut command| scope.spawn(move || run(&mut command, 0)));
        threads.map(|thread| thread.join().expect("the command succeeds"))
    })
}

/// Returns the median times of each command, and its greatest memory.
///
/// Taking turns lets a busy moment of the machine fall on all alike. The shortest time would favour the shorter
/// command, which is more likely to fit into a quiet moment.
pub fn median_by<const N: usize>(
    rounds: usize,
    mut commands: [Command; N],
    run: impl Fn(&mut Command) -> Usage,
) -> [Usage; N] {
    let mut all: [Vec<Usage>; N] = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (usages, command) in all.iter_mut().zip(&mut commands) {
            usages.push(run(command));
        }
    }
    all.map(|usages| Usage {
        cpu: median(usages.iter().map(|usage| usage.cpu)),
        elapsed: median(usages.iter().map(|usage| usage.elapsed)),
        peak_bytes: usages
            .iter()
            .map(|usage| usage.peak_bytes)
            .max()
            .unwrap_or(0),
    })
}

fn median(times: impl Iterator<Item = Duration>) -> Duration {
    let mut sorted: Vec<Duration> = times.collect();
    sorted.sort();
    sorted[sorted.len() / 2]
}

/// Rounds to two significant digits, since the measurements vary by more than that.
fn two_digits(number: f64) -> String {
    let rounded: f64 = format!("{number:.1e}")
        .parse()
        .expect("a formatted number parses");
    let decimals = (1.0 - rounded.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{rounded:.decimals$}")
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", two_digits(seconds)),
        seconds => format!("{} ms", two_digits(seconds * 1000.0)),
    }
}

/// Prints a row that compares CPU times.
pub fn report(title: &str, ours: Usage, peer: Usage) {
    report_times(title, ours.cpu, peer.cpu);
}

/// Prints a row that compares the times by the clock.
pub fn report_elapsed(title: &str, ours: Usage, peer: Usage) {
    report_times(title, ours.elapsed, peer.elapsed);
}

fn report_times(title: &str, ours: Duration, peer: Duration) {
    let ratio = two_digits(ours.div_duration_f64(peer));
    println!("| {title} | {} | {} | {ratio} |", time(ours), time(peer));
}

impl Usage {
    /// The usage of this job followed by the `other`.
    pub fn then(self, other: Self) -> Self {
        Self {
            cpu: self.cpu + other.cpu,
            elapsed: self.elapsed + other.elapsed,
            peak_bytes: self.peak_bytes.max(other.peak_bytes),
        }
    }

    pub fn report_memory(self, title: &str) {
        let mebibytes = two_digits(self.peak_bytes as f64 / f64::from(1 << 20));
        println!("| {title} | {mebibytes} MiB | | |");
    }
}
