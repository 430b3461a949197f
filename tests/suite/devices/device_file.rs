//! Builds small device files, and lists the real ones.

use std::path::PathBuf;

use crate::common::{files, shared};

/// A device file of a release, whose one device has the `content`.
pub fn device_file(release: &str, content: &str) -> String {
    format!(
        r#"<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:{release}"><Devices><Device id="mill" name="Mill" uuid="mill-1">{content}</Device></Devices></MTConnectDevices>"#
    )
}

/// A device file of a release, whose one device has one data item with the `attributes`.
pub fn with_data_item(release: &str, attributes: &str) -> String {
    device_file(
        release,
        &format!(r#"<DataItems><DataItem id="a" {attributes}/></DataItems>"#),
    )
}

/// The device files that shops have deployed.
pub fn deployed() -> Vec<PathBuf> {
    files(shared("deployed/device-files"), ".xml")
}
