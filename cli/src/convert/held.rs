//! Converts the assets that must be held: a bare one, and those that become an adapter's lines.

use std::io::Read;
use std::path::Path;

use mtconnect::assets::{Asset, AssetReader, Document};
use mtconnect::{Error, Parsed, Profile, ReadOptions};

use super::notices::{InputFindings, Tally, accept, is_of_agent, warn_of_input};
use super::{Arguments, Dialect, To, lines};
use crate::streams::say;

/// `None` if the conversion is refused, which has then been explained.
pub fn convert(
    file: &Path,
    mut reader: AssetReader<impl Read>,
    arguments: &Arguments,
) -> Result<Option<String>, Error> {
    let mut assets: Vec<Asset> = Vec::new();
    let mut in_assets = InputFindings::default();
    for parsed in reader.by_ref() {
        let parsed = parsed?;
        in_assets.add(&parsed.findings);
        assets.push(parsed.value);
    }
    let mut parsed = reader.document().clone();
    parsed.value.assets = assets;
    arguments.supply_change_time(&mut parsed.value);
    let written = arguments.release.unwrap_or(parsed.value.release);
    warn_of_input(file, &parsed, in_assets, written);

    let release = arguments.release.or(parsed.release);
    let options = arguments.write_options(parsed.format).release(release);
    let Some(document) = in_release(file, parsed, arguments)? else {
        return Ok(None);
    };
    let Some(bare) = document
        .assets
        .first()
        .filter(|_| arguments.to != Some(To::Shdr))
    else {
        return lines::write(file, &document, arguments.allow_loss);
    };
    if arguments.dialect == Some(Dialect::Agent) {
        let findings = bare.validate(&ReadOptions::new().profile(Profile::Agent).release(release));
        Tally::from_iter(findings.into_iter().filter(is_of_agent)).tell_as_warnings();
    }
    let text = accept(file, bare.to_text_lossy(&options)?, arguments.allow_loss);
    if text.as_ref().is_some_and(|text| text.trim().is_empty()) {
        say("error", "the format can hold nothing of this asset");
        return Ok(None);
    }
    Ok(text)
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
