//! Turns the data lines of a log into a Streams document.

use std::path::Path;

use mtconnect::{Error, Kind, ReadOptions, Role, shdr};

use super::sample::SampleWriter;
use super::{Doubts, Setup};
use crate::inputs::Input;

/// Turns a log into a sample with the observations that an agent would make. Any other input is returned as it is.
pub fn observed(file: &Path, input: Input, setup: Setup<'_>) -> Result<Input, Error> {
    let (Kind::AdapterLog, Some(probe)) = (input.kind, setup.probe) else {
        return Ok(input);
    };
    let mut doubts = Doubts::new(file);
    let mut sample = SampleWriter::new(probe);
    for event in setup.interpreter(&ReadOptions::new())?.read(input.bytes) {
        match event? {
            shdr::Event::Observation(observed) => sample.add(*observed)?,
            shdr::Event::Finding(finding) => doubts.add(&finding),
            _ => {}
        }
    }
    Ok(Input {
        role: Some(Role::Sample),
        shortfall: doubts.finish(),
        ..Input::new(Kind::Streams, sample.finish()?)
    })
}
