//! Writes assets as an adapter's lines.

use std::collections::HashSet;
use std::path::Path;

use mtconnect::assets::{Asset, Document};
use mtconnect::{Error, Finding, Profile, ReadOptions, shdr};

use super::notices::{Tally, is_of_agent};
use crate::streams::{name, say};

/// `None` if an agent would drop one of them, and that is not allowed.
pub fn write(file: &Path, document: &Document, allows_loss: bool) -> Result<Option<String>, Error> {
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
    // An agent gives each asset the adapter's device, unless a line names another.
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
            .filter(|own| devices.len() > 1 && current != Some(own))
        {
            text += &shdr::device_line(device)?;
            current = Some(device);
        }
        text += &shdr::asset_line(asset)?;
    }
    Ok(Some(text))
}
