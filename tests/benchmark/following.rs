//! The peak memory of following an agent for a million observations, against that for ten thousand. It
//! is measured over HTTP and through a broker, each in a process of its own.

use mtconnect::{Event, FollowOptions, Follower, Step, Subscriber, Subscription};
use mtconnect_tests::positions::positions;

const PER_PART: u64 = 100;

/// The peak memory of this process, in KiB. It needs Linux.
fn peak_memory() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("the system has /proc");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.trim_end_matches("kB").trim().parse().ok())
        .expect("the status has the peak")
}

/// Returns a function that follows over HTTP until the given number of observations has been delivered.
fn over_http() -> impl FnMut(u64) {
    let mut follower = Follower::new(FollowOptions::new().assets(false));
    let mut delivered: u64 = 0;
    move |wanted| {
        while delivered < wanted {
            match follower.step() {
                Step::Event(Event::Observation(_)) => delivered += 1,
                Step::Event(Event::Connected) => {}
                Step::Get(_) if delivered == 0 => {
                    follower.opened(200, "application/xml");
                    follower.received(positions(1, PER_PART).as_bytes());
                    follower.ended();
                }
                Step::Get(_) => follower.opened(200, "multipart/mixed;boundary=edge"),
                Step::Read => {
                    let part = positions(delivered + 1, PER_PART);
                    follower.received(
                        format!("--edge\r\nContent-Length: {}\r\n\r\n{part}\r\n", part.len())
                            .as_bytes(),
                    );
                }
                other => panic!("{other:?}"),
            }
        }
    }
}

/// Returns such a function for a broker, whose agent publishes a current after every twenty samples.
fn through_broker() -> impl FnMut(u64) {
    let mut subscriber = Subscriber::new(Subscription::new(), FollowOptions::new());
    subscriber.retained_ended();
    subscriber.next_event();
    let mut delivered: u64 = 0;
    move |wanted| {
        while delivered < wanted {
            let part = positions(delivered + 1, PER_PART);
            subscriber.received("MTConnect/Sample/mill-1", part.as_bytes(), false);
            if delivered.is_multiple_of(20 * PER_PART) {
                subscriber.received("MTConnect/Current/mill-1", part.as_bytes(), false);
            }
            while let Some(event) = subscriber.next_event() {
                match event {
                    Event::Observation(_) => delivered += 1,
                    Event::Connected | Event::Mirror(_) => {}
                    other => panic!("{other:?}"),
                }
            }
        }
    }
}

fn measure(way: &str, mut follow: impl FnMut(u64)) {
    let [early, late] = [10_000, 1_000_000].map(|wanted| {
        follow(wanted);
        peak_memory()
    });
    println!(
        "{way}: peak after 10,000: {early} KiB; after 1,000,000: {late} KiB; ratio {:.2}",
        late / early
    );
}

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("http") => measure("HTTP", over_http()),
        Some("mqtt") => measure("MQTT", through_broker()),
        _ => {
            let program = std::env::current_exe().expect("the benchmark has a path");
            for way in ["http", "mqtt"] {
                let status = std::process::Command::new(&program).arg(way).status();
                assert!(status.is_ok_and(|status| status.success()));
            }
        }
    }
}
