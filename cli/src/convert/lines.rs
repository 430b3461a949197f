//! Writes assets as the lines that an adapter sends.

use std::collections::HashSet;
use std::path::Path;

use mtconnect::assets::{self, Asset, Document};
use mtconnect::{Error, Finding, Kind, Profile, ReadOptions, shdr};

use super::Arguments;
use super::notices::{InputFindings, Tally, is_accepted, is_of_agent};
use crate::inputs::Input;
use crate::messages::{name, say};

/// Converts assets to lines. They are all read first, because the lines are sorted by device.
/// Returns `None` if the conversion is refused, after printing the reason.
pub fn convert(file: &Path, input: Input, arguments: &Arguments) -> Result<Option<String>, Error> {
    if input.kind != Kind::Assets {
        return Err(Error::Unwritable(
            "only assets can be written as an adapter's lines".to_owned(),
        ));
    }
    let mut parsed = assets::read(input.bytes)?;
    let mut in_input = InputFindings::default();
    parsed
        .findings
        .drain(..)
        .for_each(|finding| in_input.add(finding));
    in_input.warn(
        file,
        &parsed,
        arguments.release.unwrap_or(parsed.value.release),
    );
    let Some(release) = arguments.release else {
        return write(file, &parsed.value, arguments.allow_loss);
    };
    let conversion = parsed.value.convert(release)?;
    let lost: Tally = conversion.lost.into_iter().collect();
    let lacking: Tally = conversion.lacking.into_iter().collect();
    if !is_accepted(file, &lost, &lacking, arguments.allow_loss) {
        return Ok(None);
    }
    if parsed.is_bare && conversion.value.assets.is_empty() {
        say(
            "error",
            format!("release {release} can hold nothing of this asset"),
        );
        return Ok(None);
    }
    write(file, &conversion.value, arguments.allow_loss)
}

/// Returns the lines, or `None` if an agent would drop one of the assets and loss is not allowed.
fn write(file: &Path, document: &Document, allows_loss: bool) -> Result<Option<String>, Error> {
    let options = ReadOptions::new().profile(Profile::Agent);
    let findings = document
        .assets
        .iter()
        .flat_map(|asset| asset.validate(&options));
    let findings: Vec<Finding> = findings
        .filter(|finding| is_of_agent(finding) || shdr::loses_the_asset(finding))
        .collect();
    let is_blocking = |finding: &Finding| shdr::loses_the_asset(finding) && !allows_loss;
    let is_blocked = findings.iter().any(is_blocking);
    Tally::from_iter(findings).tell(|finding| {
        format!(
            "{}[{}]",
            if is_blocking(finding) {
                "error"
            } else {
                "warning"
            },
            finding.rule
        )
    });
    if is_blocked {
        say(
            "error",
            format!(
                "nothing was written for {}, since an agent would drop these assets whole; with --allow-loss they are written",
                name(file)
            ),
        );
        return Ok(None);
    }
    // An agent assigns each asset to the adapter's device, unless a line names another device.
    let devices: HashSet<&str> = document
        .assets
        .iter()
        .filter_map(Asset::device_uuid)
        .collect();
    let mut ordered: Vec<&Asset> = document.assets.iter().collect();
    ordered.sort_by_key(|asset| devices.len() > 1 && asset.device_uuid().is_some());
    let mut current: Option<&str> = None;
    let mut text = String::new();
    for asset in ordered {
        if let Some(device) = asset
            .device_uuid()
            .filter(|uuid| devices.len() > 1 && current != Some(uuid))
        {
            text += &shdr::device_line(device)?;
            current = Some(device);
        }
        text += &shdr::asset_line(asset)?;
    }
    Ok(Some(text))
}
