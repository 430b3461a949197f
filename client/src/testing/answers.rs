//! The documents with which the fake agent answers.

use std::collections::HashMap;

use mtconnect_assets::errors::{self, AgentError, ErrorCode, ErrorKind};
use mtconnect_assets::streams::{self, ComponentStream, DeviceStream, Observation};
use mtconnect_assets::{AssetQuery, Error, LATEST_RELEASE, Timestamp, devices};

use super::memory::{ASSET_BUFFER_SIZE, BUFFER_SIZE, Memory};

const SENDER: &str = "fake-agent";

/// A request that the agent does not answer with the document that was asked for.
pub struct Refusal {
    pub status: u16,
    code: ErrorCode,
    message: String,
}

/// The XML of a document, or the reason why there is none.
pub type Answer = Result<String, Refusal>;

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let status = match code {
            ErrorCode::InternalError => 500,
            ErrorCode::AssetNotFound | ErrorCode::InvalidUri => 404,
            _ => 400,
        };
        Self {
            status,
            code,
            message: message.into(),
        }
    }

    pub fn to_xml(&self) -> String {
        let error = AgentError::new(ErrorKind::Error)
            .with_error_code(self.code.clone())
            .with_value(&self.message);
        let converted = errors::Document::new()
            .with_errors([error])
            .convert(errors::LATEST_RELEASE);
        converted
            .and_then(|converted| converted.value.to_xml())
            .unwrap_or_default()
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(ErrorCode::InternalError, error.to_string())
    }
}

impl Memory {
    pub fn probe_xml(&self) -> Answer {
        let header = devices::Header::new()
            .with_creation_time(Timestamp::now())
            .with_sender(SENDER)
            .with_instance_id(self.instance_id)
            .with_version(LATEST_RELEASE.to_string())
            .with_buffer_size(BUFFER_SIZE as u64)
            .with_asset_buffer_size(ASSET_BUFFER_SIZE.get() as u64)
            .with_asset_count(self.assets.count() as u64);
        Ok(self.probe.clone().with_header(header).to_xml()?)
    }

    pub fn current_xml(&self) -> Answer {
        self.streams_xml(
            self.state.iter().map(|(_, observation)| observation),
            self.next_sequence,
        )
    }

    /// A sample, and the sequence after it.
    pub fn sample_xml(&self, from: u64, count: usize) -> Result<(String, u64), Refusal> {
        let first = self.first_sequence();
        if !(first..=self.next_sequence).contains(&from) || count > BUFFER_SIZE {
            let message =
                format!("the buffer holds {BUFFER_SIZE} observations, and begins at {first}");
            return Err(Refusal::new(ErrorCode::OutOfRange, message));
        }
        let observations = self.buffer.iter().skip((from - first) as usize).take(count);
        let next = from + observations.len() as u64;
        Ok((self.streams_xml(observations, next)?, next))
    }

    fn streams_xml<'a>(
        &self,
        observations: impl Iterator<Item = &'a Observation>,
        next: u64,
    ) -> Answer {
        let mut by_data_item: HashMap<&str, Vec<&Observation>> = HashMap::new();
        for observation in observations {
            by_data_item
                .entry(&observation.data_item_id)
                .or_default()
                .push(observation);
        }
        let header = streams::Header::of_agent(SENDER, self.instance_id)
            .with_sequences(self.first_sequence()..=self.next_sequence - 1)
            .with_next_sequence(next)
            .with_buffer_size(BUFFER_SIZE as u64)
            .with_device_model_change_time(self.started_at);
        let mut document = streams::Document::new().with_header(header);
        for device in &self.probe.devices {
            let mut of_device = DeviceStream::new(
                device.name.clone().unwrap_or_default(),
                device.uuid.clone().unwrap_or_default(),
            );
            for component in device.all_components() {
                let mut of_component = ComponentStream::new(component.kind.as_str(), &component.id);
                of_component.name.clone_from(&component.name);
                let by_item = component
                    .data_items
                    .iter()
                    .filter_map(|item| by_data_item.remove(item.id.as_str()));
                by_item
                    .flatten()
                    .for_each(|observation| of_component.push(observation.clone()));
                if of_component.observations().next().is_some() {
                    of_device.components.push(of_component);
                }
            }
            document.devices.push(of_device);
        }
        Ok(document.to_xml()?)
    }

    /// The assets that fit the query, up to `count` of them.
    pub fn assets_xml(&self, query: AssetQuery<'_>, count: usize) -> Answer {
        let mut document = self.assets.document(self.assets_header(), query);
        document.assets.truncate(count);
        Ok(document.to_xml()?)
    }

    pub fn assets_by_id_xml(&self, ids: &str) -> Answer {
        let mut document = mtconnect_assets::Document::new().with_header(self.assets_header());
        for id in ids.split(';') {
            let asset = self
                .assets
                .find(AssetQuery::new().include_removed().asset_id(id))
                .next();
            let missing =
                || Refusal::new(ErrorCode::AssetNotFound, format!("there is no asset {id}"));
            document.assets.push(asset.ok_or_else(missing)?.clone());
        }
        Ok(document.to_xml()?)
    }

    fn assets_header(&self) -> mtconnect_assets::Header {
        let (size, count) = (ASSET_BUFFER_SIZE.get() as u64, self.assets.count() as u64);
        mtconnect_assets::Header::new(
            size,
            count,
            Timestamp::now(),
            self.instance_id,
            SENDER,
            LATEST_RELEASE.to_string(),
        )
        .with_device_model_change_time(self.started_at)
    }
}
