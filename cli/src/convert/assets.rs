//! Converts a document of assets, one at a time.

use std::io::Read;
use std::path::Path;

use mtconnect::assets::{AssetReader, Document, RELEASES};
use mtconnect::{Error, Finding, Parsed, ReadOptions, WriteOptions};
use mtconnect_runtime::support::{Converter, ConverterOptions, Remarks};

use super::notices::{
    InputFindings, MOST_WARNINGS, Tally, is_accepted, is_of_agent, warn_of_input, warn_of_xsd,
};
use super::{Arguments, Outcome, To, held};
use crate::inputs::Input;
use crate::rereadable::{self, Rereadable};
use crate::spool::Spool;

pub fn convert(
    file: &Path,
    input: Input,
    arguments: &Arguments,
    out: &mut Spool,
) -> Result<Outcome, Error> {
    if let Some(release) = arguments
        .release
        .filter(|release| !RELEASES.contains(release))
    {
        return Err(Error::Unwritable(format!(
            "release {release} has no assets"
        )));
    }
    let options = ReadOptions::new().excerpts(false);
    if arguments.to == Some(To::Shdr) {
        let reader = AssetReader::whole(input.bytes, &options)?;
        return Outcome::of(held::convert(file, reader, arguments)?, out);
    }
    let mut input = Rereadable::new(input);
    let reader = AssetReader::new(&mut input, &options)?;
    if reader.document().is_bare {
        return Outcome::of(held::convert(file, reader, arguments)?, out);
    }

    let mut envelope = reader.document().value.clone();
    envelope.assets.clear();
    let mut pass = Pass::run(reader, envelope.clone(), arguments, out)?;
    // What follows the assets, as a header may, belongs to the start of the output.
    if !pass.has_envelope(&envelope)? {
        envelope = pass.input.value;
        out.clear();
        let reader = AssetReader::new(input.close().open()?, &options)?;
        pass = Pass::run(reader, envelope.clone(), arguments, out)?;
        if !pass.has_envelope(&envelope)? {
            return Err(rereadable::changed().into());
        }
    }
    Ok(pass.tell(file, arguments))
}

/// What one reading of the input has found.
struct Pass {
    /// Without its assets.
    input: Parsed<Document>,
    in_assets: InputFindings,
    tallies: Tallies,
}

#[derive(Default)]
struct Tallies {
    lost: Tally,
    lacking: Tally,
    unwritten: Tally,
    of_agent: Tally,
    of_xsd: Vec<Finding>,
}

impl Tallies {
    fn add(&mut self, remarks: Remarks) {
        self.lost.extend(remarks.lost);
        self.lacking.extend(remarks.lacking);
        self.unwritten.extend(remarks.unwritten);
        self.of_agent
            .extend(remarks.of_agent.into_iter().filter(is_of_agent));
        self.of_xsd.extend(remarks.of_xsd);
    }
}

impl Pass {
    fn run(
        mut reader: AssetReader<impl Read>,
        mut envelope: Document,
        arguments: &Arguments,
        out: &mut Spool,
    ) -> Result<Self, Error> {
        arguments.supply_change_time(&mut envelope);
        let write = arguments.write_options(reader.document().format);
        let options = ConverterOptions {
            release: arguments.release,
            checks_xsd: arguments.aims_at_xsd(&write),
            write,
        };
        let mut converter = Converter::new(out, envelope, &options)?;
        let mut in_assets = InputFindings::default();
        let mut tallies = Tallies::default();
        for parsed in reader.by_ref() {
            let parsed = parsed?;
            in_assets.add(&parsed.findings);
            converter.write(&parsed.value)?;
            tallies.add(converter.remarks());
            if tallies.of_xsd.len() > MOST_WARNINGS {
                converter.stop_checking_xsd();
            }
        }
        tallies.add(converter.finish()?);
        Ok(Self {
            input: reader.document().clone(),
            in_assets,
            tallies,
        })
    }

    /// Compares the texts, since equality passes over declarations and spellings.
    fn has_envelope(&self, envelope: &Document) -> Result<bool, Error> {
        let options = WriteOptions::new();
        Ok(self.input.value.to_text_lossy(&options)? == envelope.to_text_lossy(&options)?)
    }

    fn tell(self, file: &Path, arguments: &Arguments) -> Outcome {
        let written = arguments.release.unwrap_or(self.input.value.release);
        warn_of_input(file, &self.input, self.in_assets, written);
        let tallies = self.tallies;
        if !is_accepted(file, &tallies.lost, &tallies.lacking, arguments.allow_loss) {
            return Outcome::Refused;
        }
        tallies.of_agent.tell_as_warnings();
        if !is_accepted(
            file,
            &tallies.unwritten,
            &Tally::default(),
            arguments.allow_loss,
        ) {
            return Outcome::Refused;
        }
        warn_of_xsd(tallies.of_xsd.into_iter());
        Outcome::Written
    }
}
