//! Fetches a list of assets, and checks that it is complete.

use http::Method;
use mtconnect_assets::{AssetReader, Document, Finding, Parsed};

use super::address::{name_of, value_of};
use super::client::Agent;
use super::devices::DeviceScope;
use crate::error::ClientError;
use crate::kind::Kind;
use crate::listing::{Attempts, Tally, is_refusal};
use crate::request::{Request, WITH_REMOVED};
use crate::rules;

/// The reply to a request for a list of assets.
pub(super) struct AssetList {
    pub request: Request,
    pub bytes: Vec<u8>,
    /// The error `assets-incomplete`, if the list lacks assets that belong in it.
    pub shortfall: Option<Finding>,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it for all")]
impl Agent {
    /// Fetches all assets that are not removed, newest first. A `type` or a `device` in the query
    /// of the URL filters them.
    ///
    /// If the agent does not send all the assets that it counts, the findings include the error
    /// `assets-incomplete`.
    pub fn assets(&self) -> Result<Parsed<Document>, ClientError> {
        self.read_list(self.asset_list(false)?)
    }

    /// Fetches the assets as [`assets`](Self::assets) does, including those that are marked as
    /// removed.
    pub fn assets_with_removed(&self) -> Result<Parsed<Document>, ClientError> {
        self.read_list(self.asset_list(true)?)
    }

    pub(super) fn read_list(&self, list: AssetList) -> Result<Parsed<Document>, ClientError> {
        let mut parsed = self.read_assets(&list.request, &list.bytes)?;
        parsed.findings.extend(list.shortfall);
        Ok(parsed)
    }

    pub(super) fn asset_list(&self, with_removed: bool) -> Result<AssetList, ClientError> {
        let mut filters = self.transport.address.asset_filters();
        if with_removed {
            filters.retain(|parameter| name_of(parameter) != name_of(WITH_REMOVED));
            filters.push(WITH_REMOVED);
        }
        let scope = self.device_scope(value_of(&filters, "device").as_deref())?;
        let asset_type = value_of(&filters, "type");
        let is_everything = filters == [WITH_REMOVED] && scope.uuid.is_none();

        // The header counts all of the agent's assets, so it cannot show that a filtered list is
        // complete.
        let mut expected: Option<Option<u64>> = is_everything.then_some(None);
        let (mut list, mut tally, is_whole) = self.try_each_count(&filters, |tally| {
            tally.is_complete()
                || expected
                    .get_or_insert_with(|| count_in_whole_list(&scope, asset_type.as_deref()))
                    .is_some_and(|expected| tally.present >= expected)
        })?;
        if !is_whole {
            tally.counted = expected.flatten().or(tally.counted);
            list.shortfall = Some(rules::finding(&rules::ASSETS_INCOMPLETE, tally.shortfall()));
        }
        Ok(list)
    }

    /// Tries each way of asking for the list. Returns the first reply for which `is_whole` holds,
    /// or else the longest reply. The flag in the result says which it was.
    fn try_each_count(
        &self,
        filters: &[&str],
        mut is_whole: impl FnMut(&Tally) -> bool,
    ) -> Result<(AssetList, Tally, bool), ClientError> {
        let mut attempts = Attempts::default();
        let mut longest: Option<(AssetList, Tally, bool)> = None;
        loop {
            let request = attempts.request(filters);
            match self.exchange(Method::GET, &request, None, Some(Kind::Assets)) {
                Ok(bytes) => {
                    let tally = self.tally(&bytes);
                    let list = AssetList {
                        request,
                        bytes,
                        shortfall: None,
                    };
                    if is_whole(&tally) {
                        return Ok((list, tally, true));
                    }
                    let has_next = attempts.advance(Some(&tally));
                    let best = match longest.take() {
                        Some(earlier) if earlier.1.total() >= tally.total() => earlier,
                        _ => (list, tally, false),
                    };
                    if !has_next {
                        return Ok(best);
                    }
                    longest = Some(best);
                }
                Err(error) if !is_refusal(&error.cause) => return Err(error),
                Err(error) if !attempts.advance(None) => return longest.ok_or(error),
                Err(_) => {}
            }
        }
    }

    /// Counts the assets in a reply. An unreadable reply counts as empty, and its fault is reported
    /// when it is read for its content.
    fn tally(&self, bytes: &[u8]) -> Tally {
        let Ok(mut reader) = AssetReader::new(bytes, &self.options.read) else {
            return Tally::default();
        };
        let mut tally = Tally::default();
        for parsed in reader.by_ref() {
            match parsed {
                Ok(parsed) => tally.add(&parsed.value),
                Err(_) => return Tally::default(),
            }
        }
        Tally {
            present: tally.present,
            removed: tally.removed,
            ..Tally::of(&reader.document().value)
        }
    }
}

/// Counts the agent's assets of a device and a type, without removed ones. Returns `None` if the
/// agent does not send its complete list.
fn count_in_whole_list(scope: &DeviceScope, asset_type: Option<&str>) -> Option<u64> {
    let (list, _, is_whole) = scope
        .whole
        .try_each_count(&[WITH_REMOVED], Tally::is_complete)
        .ok()?;
    if !is_whole {
        return None;
    }
    let mut count: u64 = 0;
    for parsed in AssetReader::new(&list.bytes[..], &scope.whole.options.read).ok()? {
        let asset = parsed.ok()?.value;
        let is_of_device = scope
            .uuid
            .as_deref()
            .is_none_or(|uuid| asset.device_uuid() == Some(uuid));
        let is_of_type = asset_type.is_none_or(|name| asset.asset_type() == name);
        count += u64::from(is_of_device && is_of_type && !asset.is_removed());
    }
    Some(count)
}
