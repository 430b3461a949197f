//! The peak memory of following an agent for a million observations, against that for ten thousand.

use mtconnect::{Event, FollowOptions, Follower, Step};

const PER_PART: u64 = 100;

fn document(first: u64) -> String {
    let next = first + PER_PART;
    let observation = |sequence: u64| {
        format!(
            "<Position dataItemId='x{}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'>{sequence}.5</Position>",
            sequence % 50
        )
    };
    format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:2.7'><Header version='2.7' sender='cell' instanceId='1' bufferSize='1024' \
         creationTime='2026-03-01T08:00:00Z' firstSequence='{first}' lastSequence='{}' nextSequence='{next}'/><Streams><DeviceStream name='Mill' \
         uuid='mill-1'><ComponentStream component='Linear' componentId='x'><Samples>{}</Samples></ComponentStream></DeviceStream></Streams></MTConnectStreams>",
        next - 1,
        (first..next).map(observation).collect::<String>()
    )
}

/// The peak memory of this process, in KiB. It needs Linux.
fn peak_memory() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("the system has /proc");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.trim_end_matches("kB").trim().parse().ok())
        .expect("the status has the peak")
}

fn main() {
    let mut follower = Follower::new(FollowOptions::new().assets(false));
    let mut delivered: u64 = 0;
    let mut peaks: Vec<f64> = Vec::new();
    for wanted in [10_000, 1_000_000] {
        while delivered < wanted {
            match follower.step() {
                Step::Event(Event::Observation(_)) => delivered += 1,
                Step::Event(Event::Connected) => {}
                Step::Get(_) if delivered == 0 => {
                    follower.opened(200, "application/xml");
                    follower.received(document(1).as_bytes());
                    follower.ended();
                }
                Step::Get(_) => follower.opened(200, "multipart/mixed;boundary=edge"),
                Step::Read => {
                    let part = document(delivered + 1);
                    follower.received(
                        format!("--edge\r\nContent-Length: {}\r\n\r\n{part}\r\n", part.len())
                            .as_bytes(),
                    );
                }
                other => panic!("{other:?}"),
            }
        }
        peaks.push(peak_memory());
    }
    println!(
        "peak after 10,000: {} KiB; after 1,000,000: {} KiB; ratio {:.2}",
        peaks[0],
        peaks[1],
        peaks[1] / peaks[0]
    );
}
