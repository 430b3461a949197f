//! The library's jobs. Each runs in a process of its own, with its input already in memory.

use std::hint::black_box;
use std::path::Path;

use cpu_time::ProcessTime;
use mtconnect_assets::{AssetReader, AssetWriter, Format, ReadOptions, WriteOptions, streams};
use quick_xml::events::Event;

use crate::measure::TIMED;

fn timed<T>(job: impl FnOnce() -> T) {
    let start = ProcessTime::now();
    let result = black_box(job());
    println!("{TIMED}{}", start.elapsed().as_nanos());
    drop(result);
}

/// Visits every event and attribute, and does nothing with them.
fn bare_loop(xml: &str) -> usize {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut seen = 0;
    loop {
        seen += match reader.read_event().expect("well-formed XML") {
            Event::Start(tag) | Event::Empty(tag) => tag
                .attributes()
                .map(|attribute| attribute.expect("an attribute").value.len())
                .sum(),
            Event::Eof => return seen,
            _ => 1,
        };
    }
}

/// Streamed, so that the timed reading finds no more freed memory at hand than that of XML does.
fn as_json(xml: &str) -> Result<Vec<u8>, mtconnect_assets::Error> {
    let reader = AssetReader::new(xml.as_bytes(), &ReadOptions::new())?;
    let mut writer = AssetWriter::new(
        Vec::new(),
        &reader.document().value,
        &WriteOptions::new().format(Format::JsonV2).one_line(true),
    )?;
    for asset in reader {
        writer.write(&asset?.value)?;
    }
    writer.finish()
}

/// Times many repeats of a job whose input is too small to be timed once.
fn often<T>(job: impl Fn() -> T) {
    timed(|| (0..2000).for_each(|_| drop(black_box(job()))));
}

fn each_observation(xml: &str) {
    let reader = streams::ObservationReader::new(xml.as_bytes(), &ReadOptions::new());
    for observation in reader.expect("a readable sample") {
        black_box(&observation.expect("a readable sample"));
    }
}

pub fn run(job: &str, file: &Path) {
    let xml = std::fs::read_to_string(file).expect("the input");
    let read = |bytes: &[u8]| mtconnect_assets::read(bytes).expect("a readable catalog");
    let write = |format: Format| {
        let document = read(xml.as_bytes()).value;
        let options = WriteOptions::new().format(format);
        timed(|| document.to_text(&options).expect("a writable catalog"));
    };
    let observations = || streams::read(xml.as_bytes()).expect("a readable sample");
    match job {
        "bare" => timed(|| bare_loop(&xml)),
        "bare-often" => often(|| bare_loop(black_box(&xml))),
        "read" => timed(|| read(xml.as_bytes())),
        "read-json" => {
            let json = as_json(&xml).expect("a catalog that JSON can hold");
            timed(|| read(&json));
        }
        "write" => write(Format::Xml),
        "write-json" => write(Format::JsonV1),
        "observations" => timed(observations),
        "observations-often" => often(observations),
        "each-observation" => timed(|| each_observation(&xml)),
        _ => panic!("there is no job {job}"),
    }
}
