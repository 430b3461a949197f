//! Settings for reading and writing.

use super::release::Release;

/// Declares a setter for each field, since callers cannot build a `#[non_exhaustive]` struct.
#[macro_export]
#[doc(hidden)]
macro_rules! setters {
    ($options:ident { $($field:ident: $type:ty),* }) => {
        impl $options {
            /// Creates the default options.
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

/// Bounds on the input. When one is exceeded, reading stops with `limit-exceeded`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The maximum depth of XML or JSON nesting, by default 256. Each level takes stack space, so
    /// a depth of thousands needs a thread with a larger stack.
    pub depth: usize,
    /// The maximum size in bytes of one item or one token, by default 64 MiB. An item is an asset, an
    /// observation, or a whole Devices or Error document. Values above 512 MiB count as 512 MiB.
    pub asset_bytes: usize,
    /// The maximum size in bytes of a document that is read whole, by default 1 GiB. Reading one item at a
    /// time has no such limit.
    pub document_bytes: u64,
    /// Each raw name holds a copy of its namespace. All the copies may take 16 MiB plus this many
    /// times the size of the input, by default 32. Validating makes no copies, and has no such
    /// limit.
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

/// The rules that a document is validated by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Profile {
    /// What the standard means, with its sources reconciled.
    #[default]
    Standard,
    /// What the release's official XSD accepts, its faults included.
    Xsd,
    /// `Standard`, and findings for what the reference agent refuses or drops, in an asset or in a
    /// device file.
    Agent,
}

/// What a document is for. Nothing in the document itself says that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An agent's answer to a `probe` request, which describes its devices.
    Probe,
    /// The file that an agent is configured with, which lacks what the agent adds.
    DeviceFile,
    /// An agent's answer to a `current` request, which has the present value of each data item.
    Current,
    /// An agent's answer to a `sample` request, which has every change in a range of sequence
    /// numbers.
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
    /// Whether a finding in XML carries the edit that mends it, if there is a certain one.
    pub fixes: bool,
    /// Whether to skip `duplicate-asset-id` and `duplicate-sequence`, whose memory grows with the
    /// input. Set it for an endless input.
    pub forget_ids: bool,
    /// Turns on the rules that hold only for a document in this role.
    pub role: Option<Role>,
}

setters!(ReadOptions {
    profile: Profile,
    release: impl Into<Option<Release>>,
    limits: Limits,
    excerpts: bool,
    fixes: bool,
    forget_ids: bool,
    role: impl Into<Option<Role>>
});

/// A wire format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Format {
    /// XML, which is the format that the standard's XSDs describe.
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
    /// The format to write.
    pub format: Format,
    /// The XML forms to use.
    pub dialect: Dialect,
    /// The release of a bare item. A whole document is always written in its own release.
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

/// How to fix a document.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct FixOptions {
    /// Also makes the fixes that the clients of an agent could notice.
    pub all: bool,
    /// Bounds on the input.
    pub limits: Limits,
}

setters!(FixOptions {
    all: bool,
    limits: Limits
});
