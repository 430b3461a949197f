//! Checks an agent: it validates four replies, and compares them with each other.

use std::collections::HashSet;

use http::Method;
use mtconnect_assets::devices::{self, Role};
use mtconnect_assets::streams::{self, ObservationReader};
use mtconnect_assets::{Document, Finding, Profile, RELEASES};
use mtconnect_runtime::support::quote;

use super::client::Agent;
use crate::error::ClientError;
use crate::kind::Kind;
use crate::request::{Request, count_for};
use crate::rules;

/// The findings of one reply.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The URL that was requested.
    pub url: String,
    /// The findings of the document by itself, and those from comparing it with the probe.
    pub findings: Vec<Finding>,
}

impl Agent {
    /// Fetches and validates the probe, a current, a sample and the assets. Each is validated in
    /// its role, and compared with the probe. If the request for the probe fails, the check stops.
    /// Any other failure does not stop the remaining requests.
    pub fn check(&self) -> Vec<Result<Report, ClientError>> {
        let probe = match self.probe() {
            Ok(probe) => probe,
            Err(error) => return vec![Err(error)],
        };
        let mut buffer_size = probe
            .value
            .header
            .as_ref()
            .and_then(|header| header.buffer_size);
        let mut reports = vec![Ok(self.report(&Request::new("/probe"), probe.findings))];
        let probe = probe.value;
        for role in [Role::Current, Role::Sample] {
            let request = if role == Role::Current {
                Request::current()
            } else {
                Request::sample(None, count_for(buffer_size.unwrap_or(1)))
            };
            reports.push(
                self.exchange(Method::GET, &request, None, Some(Kind::Streams))
                    .map(|bytes| {
                        let options = self.options.read.clone().role(role);
                        let head = ObservationReader::new(&bytes[..], &options).ok();
                        buffer_size = head
                            .and_then(|head| {
                                Some(head.document().value.header.as_ref()?.buffer_size)
                            })
                            .or(buffer_size);
                        self.report(
                            &request,
                            streams::validate_against(&bytes[..], &probe, &options)
                                .flatten()
                                .collect(),
                        )
                    }),
            );
        }
        if probe.release >= RELEASES[0] {
            reports.push(self.check_assets(&probe));
        }
        reports
    }

    fn check_assets(&self, probe: &devices::Document) -> Result<Report, ClientError> {
        let list = self.asset_list(false)?;
        let request = list.request.clone();
        let mut parsed = self.read_list(list)?;
        if self.options.read.profile != Profile::Xsd {
            parsed.findings.extend(against_probe(&parsed.value, probe));
        }
        Ok(self.report(&request, parsed.findings))
    }

    fn report(&self, request: &Request, findings: Vec<Finding>) -> Report {
        Report {
            url: format!("{}{}", self.url(), request.target),
            findings,
        }
    }
}

fn against_probe(assets: &Document, probe: &devices::Document) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let probes = probe.header.as_ref().and_then(|header| header.instance_id);
    if let (Some(header), Some(theirs)) = (&assets.header, probes)
        && header.instance_id != theirs
    {
        let mut finding = rules::finding(
            &streams::rules::PROBE_STALE,
            format!(
                "`instanceId` is {}, and that of the probe is {theirs}",
                header.instance_id
            ),
        );
        finding.path = "/MTConnectAssets/Header/@instanceId".to_owned();
        findings.push(finding);
    }
    let known: HashSet<&str> = probe
        .devices
        .iter()
        .filter_map(|device| device.uuid.as_deref())
        .collect();
    for asset in &assets.assets {
        if let Some(uuid) = asset.device_uuid().filter(|uuid| !known.contains(uuid)) {
            let mut finding = rules::finding(
                &rules::ASSET_DEVICE,
                format!("the probe has no device with the uuid {}", quote(uuid)),
            );
            finding.path = format!("/MTConnectAssets/Assets/{}/@deviceUuid", asset.asset_type());
            finding.asset_id = asset.asset_id().map(str::to_owned);
            findings.push(finding);
        }
    }
    findings
}
