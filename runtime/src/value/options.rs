//! Settings for reading and writing.

use super::release::Release;

/// Declares a setter for each field, since callers cannot build a `#[non_exhaustive]` struct.
#[macro_export]
#[doc(hidden)]
macro_rules! setters {
    ($options:ident { $($field:ident: $type:ty),* }) => {
        impl $options {
            /// The defaults.
            pub fn new() -> Self {
                Self::default()
            }
            $(
                #[doc = concat!("Sets `", stringify!($field), "`.")]
                #[must_use]
                pub fn $field(mut self, value: $type) -> Self {
                    self.$field = value.into();
                    self
                }
            )*
        }
    };
}

/// Bounds on the input. Past one, reading stops with `limit-exceeded`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Levels of XML or JSON nesting: 256. Each takes stack, so thousands need a larger thread.
    pub depth: usize,
    /// Bytes in one item or one token: 64 MiB. Values above 512 MiB count as 512 MiB. An item is an
    /// asset, an observation, or a whole Devices or Error document.
    pub asset_bytes: usize,
    /// Bytes in a document that is read whole: 1 GiB. Streaming has no such limit.
    pub document_bytes: u64,
    /// Each raw name holds a copy of its namespace. Beyond 16 MiB, those may take this many times
    /// the bytes of the input: 32. Validating makes no copies, and has no such limit.
    pub namespace_copies: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 256,
            asset_bytes: 64 << 20,
            document_bytes: 1 << 30,
            namespace_copies: 32,
        }
    }
}

setters!(Limits {
    depth: usize,
    asset_bytes: usize,
    document_bytes: u64,
    namespace_copies: u64
});

impl Limits {
    /// Sets `asset_bytes`, under a name that fits every kind of document.
    #[must_use]
    pub fn item_bytes(self, bytes: usize) -> Self {
        self.asset_bytes(bytes)
    }
}

/// The rules that a document is judged by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Profile {
    /// What the standard means, with its sources reconciled.
    #[default]
    Standard,
    /// What the release's official XSD accepts, its faults included.
    Xsd,
    /// `Standard`, and a warning for what the reference agent refuses or drops.
    Agent,
}

/// What a document is for, which nothing in it says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An agent's description of its devices.
    Probe,
    /// The file that an agent is configured with, which lacks what the agent adds.
    DeviceFile,
    /// The present value of each data item.
    Current,
    /// A run of changes.
    Sample,
}

/// How to read and validate.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The rules to apply.
    pub profile: Profile,
    /// The release of input that names none. With `None`, what any release allows is accepted.
    pub release: Option<Release>,
    /// Bounds on the input.
    pub limits: Limits,
    /// Whether findings carry a piece of their source line.
    pub excerpts: bool,
    /// Skips `duplicate-asset-id` and `duplicate-sequence`, whose memory grows with the input. For
    /// endless streams.
    pub forget_ids: bool,
    /// Turns on the rules that hold only for a document in this role.
    pub role: Option<Role>,
}

setters!(ReadOptions {
    profile: Profile,
    release: impl Into<Option<Release>>,
    limits: Limits,
    excerpts: bool,
    forget_ids: bool,
 role: impl Into<Option<Role>> });

/// A wire format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Format {
    /// XML.
    #[default]
    Xml,
    /// The reference agent's JSON, version 1, which keeps the order of lists.
    JsonV1,
    /// The reference agent's JSON, version 2, which groups list members by name.
    JsonV2,
}

/// Which XML form to write where the XSD and the reference agent differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Dialect {
    /// The forms of the release's XSD.
    #[default]
    Xsd,
    /// The forms that the reference agent accepts. JSON always uses these.
    Agent,
}

/// How to write.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// XML or JSON.
    pub format: Format,
    /// The XML forms to use.
    pub dialect: Dialect,
    /// The release of a bare item. A document is written in its own.
    pub release: Option<Release>,
    /// Writes no line break and no indentation.
    pub one_line: bool,
}

setters!(WriteOptions {
    format: Format,
    dialect: Dialect,
    release: impl Into<Option<Release>>,
    one_line: bool
});

/// How to convert a document.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// The release to write. With `None`, it is that of the input.
    pub release: Option<Release>,
    /// The format to write. With `None`, it is that of the input.
    pub format: Option<Format>,
    /// The XML forms to use.
    pub dialect: Dialect,
    /// Writes no line break and no indentation.
    pub one_line: bool,
    /// How to read the input.
    pub read: ReadOptions,
}

setters!(ConvertOptions {
    release: impl Into<Option<Release>>,
    format: impl Into<Option<Format>>,
    dialect: Dialect,
    one_line: bool,
    read: ReadOptions
});
