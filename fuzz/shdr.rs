//! Fuzzes the reader of an adapter's lines, with and without a probe.
#![no_main]

use std::sync::LazyLock;

use mtconnect::shdr::{Event, Interpreter};
use mtconnect::streams::{self, ComponentStream, DeviceStream};
use mtconnect::{Limits, ReadOptions, devices};

static PROBE: LazyLock<devices::Document> = LazyLock::new(|| {
    let xml = include_str!("../tests/fixtures/adapter/lathe.xml");
    xml.parse().expect("the fixture is a device file")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = ReadOptions::new().limits(Limits::new().asset_bytes(1000));
    Interpreter::new(&options).read(input).for_each(drop);

    let mut component = ComponentStream::new("Path", "path");
    let mut count: u64 = 0;
    for event in Interpreter::new(&options).with_probe(&PROBE).read(input) {
        if let Event::Observation(observed) = event.expect("memory can be read") {
            count += 1;
            assert_eq!(observed.sequence, count);
            component.push(observed.observation);
        }
    }

    // Whatever the lines have, their observations make a document that can be read back whole.
    let device = DeviceStream::new("Lathe", "lathe-1").with_components([component]);
    let xml = streams::Document::new()
        .with_devices([device])
        .to_xml()
        .expect("it can be written");
    let document: streams::Document = xml.parse().expect("it can be read");
    assert_eq!(document.observations().count() as u64, count, "{xml}");
});
