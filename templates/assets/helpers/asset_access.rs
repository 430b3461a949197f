//! What every asset offers, whatever its type, and streams of assets.

#![cfg_attr(
    false,
    needs(
        "Document.assets: Vec<Asset>",
        "Asset.asset_id",
        "Asset.device_uuid",
        "Asset.timestamp",
    )
)]

use super::{
    Asset, Conversion, Dialect, Document, Error, Finding, ReadOptions, Release, Timestamp,
    WriteOptions, rt,
};

/// Reads the assets of a document one at a time, from any `Read`.
///
/// ```
/// use mtconnect_assets::{AssetReader, ReadOptions};
///
/// let json = r#"{"MTConnectAssets": {"schemaVersion": "2.7", "Assets": {"Pallet": [{"assetId": "P1"}]}}}"#;
/// for asset in AssetReader::new(json.as_bytes(), &ReadOptions::new())? {
///     assert_eq!(asset?.value.asset_type(), "Pallet");
/// }
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
pub type AssetReader<R> = mtconnect_runtime::Reader<R, Document>;

/// Writes the assets of a document one at a time, to any `Write`.
///
/// ```
/// use mtconnect_assets::{AssetWriter, Document, Pallet, WriteOptions};
///
/// let mut writer = AssetWriter::new(Vec::new(), &Document::new(), &WriteOptions::new())?;
/// writer.write(&Pallet::new().into())?;
/// assert_eq!(mtconnect_assets::read(&writer.finish()?[..])?.value.assets.len(), 1);
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
pub type AssetWriter<W> = mtconnect_runtime::Writer<W, Document>;

impl Asset {
    /// The name of the asset's element, such as `CuttingTool`.
    pub fn asset_type(&self) -> &str {
        rt::item_name::<Document>(self)
    }

    /// The asset's id.
    pub fn asset_id(&self) -> Option<&str> {
        self.typed_asset_id()
            .map(String::as_str)
            .or_else(|| self.raw_attribute("assetId"))
    }

    /// The machine that reported the asset.
    pub fn device_uuid(&self) -> Option<&str> {
        self.typed_device_uuid()
            .map(String::as_str)
            .or_else(|| self.raw_attribute("deviceUuid"))
    }

    /// When the asset last changed.
    pub fn timestamp(&self) -> Option<Timestamp> {
        self.typed_timestamp()
            .copied()
            .or_else(|| self.raw_attribute("timestamp")?.parse().ok())
    }

    /// Sets the asset's id.
    pub fn set_asset_id(&mut self, id: &str) {
        self.set_raw_attribute("assetId", id);
        if let Some(own) = self.typed_asset_id_mut() {
            *own = Some(id.to_owned());
        }
    }

    /// Sets the machine that reported the asset.
    pub fn set_device_uuid(&mut self, uuid: &str) {
        self.set_raw_attribute("deviceUuid", uuid);
        if let Some(own) = self.typed_device_uuid_mut() {
            *own = Some(uuid.to_owned());
        }
    }

    /// Sets when the asset last changed.
    pub fn set_timestamp(&mut self, when: Timestamp) {
        self.set_raw_attribute("timestamp", &when.to_string());
        if let Some(own) = self.typed_timestamp_mut() {
            *own = Some(when);
        }
    }

    fn set_raw_attribute(&mut self, name: &str, value: &str) {
        if let Self::Unknown(element) = self {
            element.set_attribute(name, value);
        }
    }

    pub(super) fn raw_attribute(&self, name: &str) -> Option<&str> {
        if let Self::Unknown(element) = self {
            element.attribute(name).map(str::trim)
        } else {
            None
        }
    }

    /// The asset as `release` can hold it; the value is `None` if that release lacks its whole
    /// type.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if its raw content is nested past the limit.
    pub fn convert(&self, release: Release) -> Result<Conversion<Option<Self>>, Error> {
        rt::convert_item::<Document>(self, release)
    }
}

/// Reads a bare asset, or a document that has exactly one, without the findings.
impl std::str::FromStr for Asset {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        rt::read_item::<Document>(text)
    }
}

macro_rules! implement_writing {
    ($asset:ident) => {
        impl $asset {
            /// The bare asset as indented XML, in no namespace.
            ///
            /// # Errors
            ///
            /// [`Error::Unwritable`] if it has a character or a name that XML cannot hold.
            pub fn to_xml(&self) -> Result<String, Error> {
                self.to_text(&WriteOptions::new())
            }

            /// The asset on one line, in the forms that the reference agent accepts, as an adapter
            /// sends it.
            ///
            /// # Errors
            ///
            /// [`Error::Unwritable`] if it has a character or a name that such a line cannot hold.
            pub fn to_adapter_line(&self) -> Result<String, Error> {
                self.to_text(&WriteOptions::new().dialect(Dialect::Agent).one_line(true))
            }

            /// The bare asset in any format. In XML it has a namespace only if the options give a
            /// release.
            ///
            /// # Errors
            ///
            /// [`Error::Unwritable`] if it has something that the format cannot hold.
            pub fn to_text(&self, options: &WriteOptions) -> Result<String, Error> {
                rt::item_to_string::<Document>(self, options)
            }

            /// As [`to_text`](Self::to_text), and what the format cannot hold is left out and
            /// listed as `lost`.
            ///
            /// # Errors
            ///
            /// [`Error::Unwritable`] if a raw name would split an adapter's line.
            pub fn to_text_lossy(
                &self,
                options: &WriteOptions,
            ) -> Result<Conversion<String>, Error> {
                rt::item_to_string_lossy::<Document>(self, options)
            }

            /// The findings that the bare asset would get if it were written and read. They have
            /// paths, and no positions.
            pub fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
                rt::check_item::<Document>(self, options)
            }
        }
    };
}

implement_writing!(Asset);

super::schema::for_each_item!(implement_writing);
