//! Finds the device that a URL names.

use mtconnect_assets::devices::Document;
use mtconnect_assets::errors::{self, AgentError, ErrorCode, ErrorKind};
use mtconnect_runtime::support::quote;

use super::address::Address;
use super::client::Agent;
use crate::error::{Cause, ClientError};

/// The most devices that an error lists.
const MOST_LISTED: usize = 20;

/// The device that a request is about.
pub struct DeviceScope {
    /// The agent as a whole.
    pub whole: Agent,
    pub uuid: Option<String>,
}

/// The error `NO_DEVICE`, with the devices that the `probe` does have.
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
    /// This agent at another address of the same host.
    pub(super) fn at(&self, address: Address) -> Self {
        let mut agent = self.clone();
        agent.transport.address = address;
        agent
    }

    /// Where a request has failed because the URL's device does not exist, names those that do.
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

    /// The device that the URL's path or else the `parameter` names.
    ///
    /// The reference agent lists the assets of all devices if it does not know the one that is
    /// asked for, so the probe has to tell. A server without a probe is taken at its word.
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
        // A step that names no device of the probe is where a proxy has put the agent.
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
