//! Converts a document of assets, or a bare one.

use std::io::Read;
use std::path::Path;

use mtconnect::assets::{Asset, AssetReader, Document, RELEASES};
use mtconnect::{Error, Finding, Kind, Parsed, Profile, ReadOptions};

use super::notices::{
    ASSUMPTIONS, MOST_WARNINGS, accept, tell_each_once, warn_of_input, warn_of_xsd,
};
use super::{Arguments, Dialect, To, lines};
use crate::streams::say;

pub fn convert(
    file: &Path,
    input: Box<dyn Read>,
    arguments: &Arguments,
) -> Result<Option<String>, Error> {
    if let Some(release) = arguments
        .release
        .filter(|release| !RELEASES.contains(release))
    {
        return Err(Error::Unwritable(format!(
            "release {release} has no assets"
        )));
    }
    let (mut parsed, errors) = read(input)?;
    let options = arguments.write_options(parsed.format);
    if let Some(header) = &mut parsed.value.header {
        let supplied = arguments.change_time(parsed.value.release, Some(header.creation_time));
        header.device_model_change_time = header.device_model_change_time.or(supplied);
    }
    warn_of_input(
        file,
        &parsed,
        errors,
        arguments.release.unwrap_or(parsed.value.release),
    );
    let is_bare = parsed.is_bare;
    let release = arguments.release.or(parsed.release);
    let Some(document) = in_release(file, parsed, arguments)? else {
        return Ok(None);
    };
    if arguments.to == Some(To::Shdr) {
        return lines::write(file, &document, arguments.allow_loss);
    }
    let bare = document.assets.first().filter(|_| is_bare);
    if arguments.dialect == Dialect::Agent {
        let options = ReadOptions::new().profile(Profile::Agent).release(release);
        let findings = bare.map_or_else(
            || document.validate(&options),
            |asset| asset.validate(&options),
        );
        let of_agent = findings
            .iter()
            .filter(|finding| finding.rule.starts_with("agent-"));
        tell_each_once(of_agent, |finding| format!("warning[{}]", finding.rule));
    }
    let options = options.release(release);
    let written = bare.map_or_else(
        || document.to_text_lossy(&options),
        |asset| asset.to_text_lossy(&options),
    )?;
    let Some(text) = accept(file, written, arguments.allow_loss) else {
        return Ok(None);
    };
    if arguments.aims_at_xsd(&options) && !is_bare {
        warn_of_xsd(Kind::Assets, &text);
    }
    Ok(Some(text))
}

/// The document with only the findings that are printed, and the number of its errors. All of
/// them could take more memory than the document does.
fn read(input: Box<dyn Read>) -> Result<(Parsed<Document>, u64), Error> {
    let mut reader = AssetReader::whole(input, &ReadOptions::new())?;
    let mut assets: Vec<Asset> = Vec::new();
    let mut kept: Vec<Finding> = Vec::new();
    let mut errors: u64 = 0;
    for parsed in reader.by_ref() {
        let parsed = parsed?;
        errors += parsed.errors().count() as u64;
        assets.push(parsed.value);
        for finding in parsed
            .findings
            .into_iter()
            .filter(|finding| ASSUMPTIONS.contains(&finding.rule))
        {
            if kept
                .iter()
                .filter(|other| other.rule == finding.rule)
                .count()
                <= MOST_WARNINGS
            {
                kept.push(finding);
            }
        }
    }
    let mut parsed = reader.document().clone();
    errors += parsed.errors().count() as u64;
    parsed.value.assets = assets;
    parsed.findings.append(&mut kept);
    Ok((parsed, errors))
}

fn in_release(
    file: &Path,
    parsed: Parsed<Document>,
    arguments: &Arguments,
) -> Result<Option<Document>, Error> {
    let Some(release) = arguments.release else {
        return Ok(Some(parsed.value));
    };
    let Some(asset) = parsed.value.assets.first().filter(|_| parsed.is_bare) else {
        return Ok(accept(
            file,
            parsed.value.convert(release)?,
            arguments.allow_loss,
        ));
    };
    let mut document = Document::new();
    match accept(file, asset.convert(release)?, arguments.allow_loss) {
        Some(Some(asset)) => document.assets.push(asset),
        Some(None) => say(
            "error",
            format!("release {release} can hold nothing of this asset"),
        ),
        None => {}
    }
    Ok((!document.assets.is_empty()).then_some(document))
}
