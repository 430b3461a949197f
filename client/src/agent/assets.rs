//! Gets, stores and removes one asset.

use http::Method;
use mtconnect_assets::errors::{self, ErrorCode};
use mtconnect_assets::{Asset, CuttingTool, Dialect, Document, Parsed, WriteOptions};
use mtconnect_runtime::support::quote;

use super::client::Agent;
use crate::error::{Cause, ClientError};
use crate::kind::Kind;
use crate::request::{Request, escaped};

/// When the reference agent refuses a request with this message, it has stored the asset anyway.
const STORED_WITH_ERRORS: &str = "Asset parsed with errors";

/// The reference agent closes the connection without a reply if a request's body has more bytes.
const LONGEST_BODY: usize = 100_000;

/// The result of storing an asset in an agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stored {
    /// The asset as the agent has it now. Its id may have changed, because the reference agent
    /// replaces a leading `@` with the uuid of the device.
    pub asset: Asset,
    /// The agent's errors, if it has left out parts of the asset.
    pub objections: Option<errors::Document>,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it for all")]
impl Agent {
    /// Fetches the asset with the id, even if it is marked as removed. If the id cannot be put in a
    /// URL, the asset is looked for in the list of all assets.
    pub fn asset(&self, id: &str) -> Result<Option<Asset>, ClientError> {
        let by_id =
            Request::assets_by_id([id]).map(|request| self.assets_by(Method::GET, &request, None));
        let assets = match by_id {
            Some(Ok(assets)) => assets,
            Some(Err(error)) if error.cause.code() == Some(ErrorCode::AssetNotFound) => Vec::new(),
            // An agent has no request by id below a device's URL.
            Some(Err(error)) if !matches!(error.cause, Cause::Refused(_)) => return Err(error),
            _ => return self.asset_in_list(id),
        };
        Ok(assets
            .into_iter()
            .find(|asset| asset.asset_id() == Some(id)))
    }

    fn asset_in_list(&self, id: &str) -> Result<Option<Asset>, ClientError> {
        let list = self.asset_list(true)?;
        let assets = self.read_assets(&list.request, &list.bytes)?.value.assets;
        match (
            assets
                .into_iter()
                .find(|asset| asset.asset_id() == Some(id)),
            list.shortfall,
        ) {
            (None, Some(shortfall)) => {
                Err(self.error(&list.request, Cause::Incomplete(shortfall.message)))
            }
            (found, _) => Ok(found),
        }
    }

    /// Stores an asset under its id, written in the forms that the reference agent accepts. That
    /// agent may leave out the parts that it objects to. To predict that, validate the asset with
    /// `Profile::Agent`.
    pub fn put(&self, asset: &Asset) -> Result<Stored, ClientError> {
        let in_body = Request::new("/asset");
        let Some(id) = asset.asset_id().filter(|id| !id.trim().is_empty()) else {
            return Err(self.error(
                &in_body,
                Cause::Unusable("the asset has no assetId".to_owned()),
            ));
        };
        let request = Request::assets_by_id([id]).unwrap_or(in_body);
        let xml = asset.to_text(&WriteOptions::new().dialect(Dialect::Agent).one_line(true));
        let xml = xml.map_err(|error| self.error(&request, Cause::Unusable(error.to_string())))?;
        let reply = match self.assets_by(Method::PUT, &request, Some(&xml)) {
            // MTConnect.NET accepts assets only by POST, and needs their type.
            Err(error) if refuses_the_method(&error) => {
                let with_type = request
                    .clone()
                    .with_parameters([&*format!("type={}", escaped(asset.asset_type()))]);
                self.assets_by(Method::POST, &with_type, Some(&xml))
            }
            reply => reply,
        };
        match reply.map(|mut assets| assets.pop()) {
            Ok(Some(asset)) => Ok(Stored {
                asset,
                objections: None,
            }),
            Ok(None) => self.confirm(id, &request),
            Err(error) if is_success_without_document(&error) => {
                self.confirm(id, &request).map_err(|_| error)
            }
            Err(error) => match objections_in(&error).cloned() {
                Some(objections) => {
                    let asset = self.asset(id)?.ok_or(error)?;
                    Ok(Stored {
                        asset,
                        objections: Some(objections),
                    })
                }
                None => Err(with_size_hint(error, xml.len())),
            },
        }
    }

    /// Stores a cutting tool as [`put`](Self::put) stores any asset.
    pub fn put_tool(&self, tool: &CuttingTool) -> Result<Stored, ClientError> {
        self.put(&tool.clone().into())
    }

    /// Fetches an asset that the agent has accepted without sending it back.
    fn confirm(&self, id: &str, request: &Request) -> Result<Stored, ClientError> {
        match self.asset(id)? {
            Some(asset) => Ok(Stored {
                asset,
                objections: None,
            }),
            None => Err(self.error(
                request,
                Cause::Unexpected(
                    "the agent has accepted the asset, and does not have it".to_owned(),
                ),
            )),
        }
    }

    /// Marks the asset with the id as removed, and returns it. An id that is blank, or that has a
    /// `/` or a `;`, fails with [`Cause::Unusable`], because the request would remove other assets
    /// or none.
    pub fn remove(&self, id: &str) -> Result<Asset, ClientError> {
        let Some(request) = Request::assets_by_id([id]) else {
            let cause = format!(
                "a request cannot name the asset {} alone, so nothing is removed",
                quote(id)
            );
            return Err(self.error(&Request::new(""), Cause::Unusable(cause)));
        };
        let removed = match self.assets_by(Method::DELETE, &request, None) {
            Ok(mut assets) => assets.pop(),
            Err(error) if is_success_without_document(&error) => None,
            Err(error) => return Err(error),
        };
        // Some agents do not send the asset back, or send it as it was before.
        let confirmed = match removed {
            Some(asset) if asset.is_removed() => Some(asset),
            unconfirmed => self
                .asset(id)?
                .map_or(unconfirmed, |asset| asset.is_removed().then_some(asset)),
        };
        confirmed.ok_or_else(|| {
            self.error(
                &request,
                Cause::Unexpected("the agent does not show the asset as removed".to_owned()),
            )
        })
    }

    /// Sends a request, with `xml` as its body if there is one, and returns the assets in the
    /// reply.
    fn assets_by(
        &self,
        method: Method,
        request: &Request,
        xml: Option<&str>,
    ) -> Result<Vec<Asset>, ClientError> {
        let bytes = self.exchange(method, request, xml, Some(Kind::Assets))?;
        Ok(self.read_assets(request, &bytes)?.value.assets)
    }

    pub(super) fn read_assets(
        &self,
        request: &Request,
        bytes: &[u8],
    ) -> Result<Parsed<Document>, ClientError> {
        mtconnect_assets::read_with(bytes, &self.options.read)
            .map_err(|error| self.error(request, Cause::Unreadable(error)))
    }
}

/// Whether the error may mean that the agent does not support the HTTP method of the request.
fn refuses_the_method(error: &ClientError) -> bool {
    matches!(error.status, Some(405 | 501))
        || matches!(error.cause, Cause::Status(400 | 404))
        || matches!(
            error.cause.code(),
            Some(ErrorCode::Unsupported | ErrorCode::InvalidUri)
        )
}

fn is_success_without_document(error: &ClientError) -> bool {
    matches!(error.status, Some(200..300))
        && matches!(error.cause, Cause::Unexpected(_) | Cause::Unreadable(_))
}

/// Returns the agent's errors if they mean that it has stored the asset without some of its parts.
fn objections_in(error: &ClientError) -> Option<&errors::Document> {
    let Cause::Refused(refusal) = &error.cause else {
        return None;
    };
    let is_stored = refusal
        .errors
        .iter()
        .any(|error| error.message().starts_with(STORED_WITH_ERRORS));
    is_stored.then_some(&**refusal)
}

/// Adds the likely cause to a connection error, if the request's body was too large.
fn with_size_hint(mut error: ClientError, bytes: usize) -> ClientError {
    if let Cause::Connection(text) = &mut error.cause
        && bytes > LONGEST_BODY
    {
        *text +=
            &format!("; the asset has {bytes} bytes, and the reference agent takes {LONGEST_BODY}");
    }
    error
}
