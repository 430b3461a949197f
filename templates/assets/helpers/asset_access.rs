//! The methods that every asset has, whatever its type, and the reader and the writer of assets.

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

    /// The asset's id, if it has one.
    pub fn asset_id(&self) -> Option<&str> {
        self.typed_asset_id()
            .map(String::as_str)
            .or_else(|| self.raw_attribute("assetId"))
    }

    /// The uuid of the device that reported the asset.
    pub fn device_uuid(&self) -> Option<&str> {
        self.typed_device_uuid()
            .map(String::as_str)
            .or_else(|| self.raw_attribute("deviceUuid"))
    }

    /// The time at which the asset last changed.
    pub fn timestamp(&self) -> Option<Timestamp> {
        self.typed_timestamp()
            .copied()
            .or_else(|| self.raw_attribute("timestamp")?.parse().ok())
    }

    /// Sets the asset's id.
    pub fn set_asset_id(&mut self, id: &str) {
        self.set_raw_attribute("assetId", id);
        if let Some(field) = self.typed_asset_id_mut() {
            *field = Some(id.to_owned());
        }
    }

    /// Sets the uuid of the device that reported the asset.
    pub fn set_device_uuid(&mut self, uuid: &str) {
        self.set_raw_attribute("deviceUuid", uuid);
        if let Some(field) = self.typed_device_uuid_mut() {
            *field = Some(uuid.to_owned());
        }
    }

    /// Sets the time at which the asset last changed.
    pub fn set_timestamp(&mut self, when: Timestamp) {
        self.set_raw_attribute("timestamp", &when.to_string());
        if let Some(field) = self.typed_timestamp_mut() {
            *field = Some(when);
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

    /// Converts the asset to another release. The resulting value is `None` if that release does
    /// not have this type of asset.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Input`] if the asset's raw content is nested more deeply than the limit.
    pub fn convert(&self, release: Release) -> Result<Conversion<Option<Self>>, Error> {
        rt::convert_item::<Document>(self, release)
    }
}

/// Reads a bare asset, or a document that has exactly one asset. The findings are discarded.
impl std::str::FromStr for Asset {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        rt::read_item::<Document>(text)
    }
}

macro_rules! implement_writing {
    ($asset:ident) => {
        impl $asset {
            /// Writes the asset as indented XML, without a document around it and without a
            /// namespace.
            ///
            /// # Errors
            ///
            /// Returns [`Error::Unwritable`] if the asset has a character or a name that XML cannot
            /// hold.
            pub fn to_xml(&self) -> Result<String, Error> {
                self.to_text(&WriteOptions::new())
            }

            /// Writes the asset as an adapter sends it: on one line, and in the forms that the
            /// reference agent accepts.
            ///
            /// # Errors
            ///
            /// Returns [`Error::Unwritable`] if the asset has a character or a name that such a
            /// line cannot hold.
            pub fn to_adapter_line(&self) -> Result<String, Error> {
                self.to_text(&WriteOptions::new().dialect(Dialect::Agent).one_line(true))
            }

            /// Writes the asset in any format, without a document around it. XML gets a namespace
            /// only if the options name a release.
            ///
            /// # Errors
            ///
            /// Returns [`Error::Unwritable`] if the asset has something that the format cannot
            /// hold.
            pub fn to_text(&self, options: &WriteOptions) -> Result<String, Error> {
                rt::item_to_string::<Document>(self, options)
            }

            /// Writes the asset as [`to_text`](Self::to_text) does, except that whatever the format
            /// cannot hold is left out and listed in `lost`.
            ///
            /// # Errors
            ///
            /// Returns [`Error::Unwritable`] if a raw name would split an adapter's line.
            pub fn to_text_lossy(
                &self,
                options: &WriteOptions,
            ) -> Result<Conversion<String>, Error> {
                rt::item_to_string_lossy::<Document>(self, options)
            }

            /// Returns the findings that the asset would get if it were written and then read. They
            /// have a path, but no line or column.
            pub fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
                rt::check_item::<Document>(self, options)
            }
        }
    };
}

implement_writing!(Asset);

super::schema::for_each_item!(implement_writing);
