//! Writes complete lines that an agent accepts, each with its line break.

use mtconnect_assets::{Asset, Error};
use mtconnect_runtime::support::quote;

use super::{ASSET, MULTILINE, REMOVE, REMOVE_ALL};

/// Checks that the agent would read the text from a field unchanged, and returns it.
pub fn plain_field<'a>(what: &str, text: &'a str) -> Result<&'a str, Error> {
    let is_changed = text.contains('|')
        || text.contains(char::is_control)
        || text.starts_with(['@', '"'])
        || text.contains(MULTILINE)
        || text.trim() != text;
    if text.is_empty() || is_changed {
        return Err(Error::Unwritable(format!(
            "an adapter's line cannot have {} as {what}",
            quote(text)
        )));
    }
    Ok(text)
}

/// Returns the line that stores an asset. An asset without a `timestamp` gets the agent's time.
///
/// # Errors
///
/// Returns [`Error::Unwritable`] if the asset has no id, or if its id has a `|` or `--multiline--`
/// or starts with `@`. It also does so if the asset has something that XML cannot hold.
pub fn asset_line(asset: &Asset) -> Result<String, Error> {
    let id = plain_field("the id of an asset", asset.asset_id().unwrap_or_default())?;
    let time = asset
        .timestamp()
        .map(|time| time.to_utc().to_string())
        .unwrap_or_default();
    Ok(format!(
        "{time}|{ASSET}|{id}|{}|{}\n",
        asset.asset_type(),
        asset.to_adapter_line()?
    ))
}

/// Returns the line that removes an asset.
///
/// # Errors
///
/// Returns [`Error::Unwritable`] if the id is blank, has a `|` or starts with `@`.
pub fn remove_line(id: &str) -> Result<String, Error> {
    Ok(format!(
        "|{REMOVE}|{}\n",
        plain_field("the id of an asset", id)?
    ))
}

/// Returns the line that removes the device's assets of one type, or all of them.
///
/// # Errors
///
/// Returns [`Error::Unwritable`] if the type has a `|`, or is blank, which would remove all assets.
pub fn remove_all_line(asset_type: Option<&str>) -> Result<String, Error> {
    Ok(match asset_type {
        Some(name) => format!("|{REMOVE_ALL}|{}\n", plain_field("a type of asset", name)?),
        None => format!("|{REMOVE_ALL}\n"),
    })
}

/// Returns the line that makes the following lines apply to the device with this name or uuid.
///
/// # Errors
///
/// Returns [`Error::Unwritable`] if the name is blank, or has a `|` or a line break.
pub fn device_line(device: &str) -> Result<String, Error> {
    Ok(format!("* device: {}\n", plain_field("a device", device)?))
}
