//! Whole lines that an agent accepts, each with its line break.

use mtconnect_assets::{Asset, Error};
use mtconnect_runtime::support::quote;

use super::{ASSET, MULTILINE, REMOVE, REMOVE_ALL};

/// The text, if the agent would read it from a field as it is.
fn field<'a>(what: &str, text: &'a str) -> Result<&'a str, Error> {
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

/// The line that stores an asset. Without a `timestamp`, it gets the agent's time.
///
/// # Errors
///
/// [`Error::Unwritable`] if it has no id, or one that has a `|` or `--multiline--` or starts with `@`,
/// or if it has something that XML cannot hold.
pub fn asset_line(asset: &Asset) -> Result<String, Error> {
    let id = field("the id of an asset", asset.asset_id().unwrap_or_default())?;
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

/// The line that removes an asset.
///
/// # Errors
///
/// [`Error::Unwritable`] if the id is blank, has a `|` or starts with `@`.
pub fn remove_line(id: &str) -> Result<String, Error> {
    Ok(format!("|{REMOVE}|{}\n", field("the id of an asset", id)?))
}

/// The line that removes the device's assets of one type, or all of them.
///
/// # Errors
///
/// [`Error::Unwritable`] if the type is blank, which would remove all, or has a `|`.
pub fn remove_all_line(asset_type: Option<&str>) -> Result<String, Error> {
    Ok(match asset_type {
        Some(name) => format!("|{REMOVE_ALL}|{}\n", field("a type of asset", name)?),
        None => format!("|{REMOVE_ALL}\n"),
    })
}

/// The line that makes those after it about the device with this name or uuid.
///
/// # Errors
///
/// [`Error::Unwritable`] if the name is blank, or has a `|` or a line break.
pub fn device_line(device: &str) -> Result<String, Error> {
    Ok(format!("* device: {}\n", field("a device", device)?))
}
