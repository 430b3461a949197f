//! Finds the device that a URL names.

use mtconnect_assets::devices::Document;
use mtconnect_assets::errors::{self, AgentError, ErrorCode, ErrorKind};
use mtconnect_runtime::support::quote;

use super::address::Address;
use super::client::Agent;
use crate::error::{Cause, ClientError};

/// The greatest number of devices that an error message lists.
const MOST_LISTED: usize = 20;

/// The device that a request is about.
pub struct DeviceScope {
    /// A client for the whole agent, without the device in its URL.
    pub whole: Agent,
    pub uuid: Option<String>,
}

/// Makes the error `NO_DEVICE`, with a message that lists the devices in the `probe`.
fn no_device(wanted: &str, probe: &Document) -> Cause {
    let mut names: Vec<String> = Vec::new();
    for device in probe.devices.iter().take(MOST_LISTED) {
        let name = quote(device.name.as_deref().unwrap_or_default());
        names.push(format!(
            "{name} (uuid {})",
            quote(device.uuid.as_deref().unwrap_or_default())
        ));
    }
    if probe.devices.len() > MOST_LISTED {
        names.push(format!("and {} more", probe.devices.len() - MOST_LISTED));
    }
    let mut error = AgentError::new(ErrorKind::Error);
    error.error_code = Some(ErrorCode::NoDevice);
    error.value = Some(format!(
        "there is no device {}; the devices are {}",
        quote(wanted),
        names.join(", ")
    ));
    let mut document = errors::Document::new();
    document.errors.push(error);
    Cause::Refused(Box::new(document))
}

fn may_mean_no_device(cause: &Cause) -> bool {
    matches!(cause, Cause::Status(404))
        || matches!(
            cause.code(),
            Some(ErrorCode::NoDevice | ErrorCode::InvalidUri)
        )
}

impl Agent {
    /// Returns a copy of this client for another address on the same host.
    pub(super) fn at(&self, address: Address) -> Self {
        let mut agent = self.clone();
        agent.transport.address = address;
        agent
    }

    /// Improves an error that is due to an unknown device in the URL, by listing the devices that
    /// exist.
    pub(super) fn explain_missing_device(&self, mut error: ClientError) -> ClientError {
        if may_mean_no_device(&error.cause)
            && let Some((parent, wanted)) = self.transport.address.split_last_step()
            && let Ok(probe) = self.at(parent).plain_probe()
            && probe.value.device(&wanted).is_none()
        {
            error.cause = no_device(&wanted, &probe.value);
        }
        error
    }

    /// Finds the device that the URL's path names, or else the one that the `parameter` names.
    ///
    /// The reference agent lists the assets of all devices if it does not know the requested
    /// device. So the probe is used to check that the device exists. A server without a probe is
    /// trusted.
    pub(super) fn device_scope(&self, parameter: Option<&str>) -> Result<DeviceScope, ClientError> {
        let address = &self.transport.address;
        let mut scope = DeviceScope {
            whole: self.at(address.without_target()),
            uuid: None,
        };
        let last_step = address.split_last_step();
        if last_step.is_none() && parameter.is_none() {
            return Ok(scope);
        }
        let probe = match self.probe() {
            Ok(probe) => probe.value,
            Err(error)
                if error.cause.code() == Some(ErrorCode::NoDevice) || error.status.is_none() =>
            {
                return Err(error);
            }
            Err(_) => return Ok(scope),
        };
        // If the last segment names no device of the probe, it is the path at which a proxy serves
        // the agent.
        if let Some((parent, step)) = last_step
            && let Some(device) = probe.device(&step)
        {
            scope.whole = self.at(parent);
            scope.uuid.clone_from(&device.uuid);
        } else if let Some(wanted) = parameter {
            let missing = || ClientError::new(self.url().to_owned(), no_device(wanted, &probe));
            scope
                .uuid
                .clone_from(&probe.device(wanted).ok_or_else(missing)?.uuid);
        }
        Ok(scope)
    }
}
