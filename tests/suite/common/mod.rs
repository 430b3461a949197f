//! Fixtures, outside files, and the binaries.

pub mod any_document;
pub mod scratch;
pub mod tree;

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use mtconnect_assets::{
    Asset, Document, Finding, Format, Profile, ReadOptions, Release, WriteOptions,
};
pub use mtconnect_tests::root;

pub const FORMATS: [Format; 3] = [Format::Xml, Format::JsonV1, Format::JsonV2];

static BINARIES: LazyLock<PathBuf> = LazyLock::new(mtconnect_tests::build_binaries);

pub fn fixture(path: &str) -> PathBuf {
    root().join("tests/fixtures").join(path)
}

pub fn text(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

/// The files of a folder whose names end in `suffix`, sorted.
pub fn files(folder: impl AsRef<Path>, suffix: &str) -> Vec<PathBuf> {
    let mut files: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| name(path).ends_with(suffix))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// The files in a folder at any depth, sorted.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let below = |path: PathBuf| {
        if path.is_dir() {
            files_below(&path)
        } else {
            vec![path]
        }
    };
    files(folder, "").into_iter().flat_map(below).collect()
}

/// The source files of a generated crate's assets: its types and helpers, then its tables.
pub fn modules(package: &Path) -> Vec<PathBuf> {
    [
        files(package.join("src"), ".rs"),
        files(package.join("src/tables"), ".rs"),
    ]
    .concat()
}

pub fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// A path among the official files and real documents. A test that calls this must be ignored
/// unless `cfg(has_shared)` is set.
#[track_caller]
pub fn shared(path: &str) -> PathBuf {
    let path = mtconnect_tests::shared_folder().join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The XSD 1.0 form of a release, in the folder of the official XSDs.
pub fn official_xsd(folder: &Path, release: impl std::fmt::Display) -> PathBuf {
    Some(folder.join(format!("MTConnectAssets_{release}_1.0.xsd")))
        .filter(|path| path.exists())
        .unwrap_or_else(|| folder.join(format!("MTConnectAssets_{release}.xsd")))
}

/// A release that the snapshot does not have.
pub fn next_release() -> Release {
    let latest = mtconnect_assets::LATEST_RELEASE;
    Release::new(latest.major, latest.minor + 1)
}

pub struct Xmllint(PathBuf);

impl Xmllint {
    /// A test that calls this must be ignored unless `cfg(has_shared)` and `cfg(has_xmllint)` are set.
    pub fn new() -> Self {
        Self(shared("standard/xsd"))
    }

    pub fn verdicts(&self, release: Release, documents: &[String]) -> Vec<bool> {
        self.verdicts_by(&official_xsd(&self.0, release), documents)
    }

    pub fn verdicts_by(&self, xsd: &Path, documents: &[String]) -> Vec<bool> {
        let folder = tempfile::tempdir().unwrap();
        let names: Vec<_> = (0..documents.len())
            .map(|index| format!("{index}.xml"))
            .collect();
        for (name, text) in names.iter().zip(documents) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let output = Command::new("xmllint")
            .current_dir(&folder)
            .args(["--noout", "--nonet", "--schema"])
            .arg(xsd)
            .args(&names)
            .output()
            .expect("xmllint is installed");
        let report = String::from_utf8_lossy(&output.stderr);
        assert!(!report.contains("failed to compile"), "{report}");
        let valid: std::collections::HashSet<_> = report
            .lines()
            .filter_map(|line| line.strip_suffix(" validates"))
            .collect();
        names
            .iter()
            .map(|name| valid.contains(name.as_str()))
            .collect()
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command may well stop reading early.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, message: &str) -> Self {
        assert!(
            self.status == status && self.err.contains(message),
            "expected {status} and `{message}`: {self:?}"
        );
        self
    }
}

pub fn binary(name: &str) -> Command {
    let mut command = Command::new(BINARIES.join(name));
    command
        .env_remove("COLUMNS")
        .env_remove("CLICOLOR_FORCE")
        .current_dir(fixture(""));
    command
}

/// Runs `mtconnect-assets` in the folder of the fixtures.
pub fn assets(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    Outcome::of(binary("mtconnect-assets").args(arguments), input.as_ref())
}

/// Runs `mtconnect` in the folder of the fixtures.
pub fn mtconnect(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    Outcome::of(binary("mtconnect").args(arguments), input.as_ref())
}

pub fn codegen(folder: impl AsRef<Path>, arguments: &[&dyn AsRef<OsStr>]) -> Outcome {
    Outcome::of(
        binary("mtconnect-codegen")
            .current_dir(folder)
            .args(arguments),
        b"",
    )
}

#[track_caller]
pub fn read(input: impl AsRef<[u8]>) -> Document {
    mtconnect_assets::read(input.as_ref()).unwrap().value
}

pub fn asset(xml: &str) -> Asset {
    read(xml).assets.remove(0)
}

pub fn every_asset() -> Document {
    read(text(fixture("documents/every-asset.xml")))
}

pub fn write(document: &Document, format: Format) -> String {
    document
        .to_text(&WriteOptions::new().format(format))
        .unwrap()
}

pub fn findings(input: impl AsRef<[u8]>, profile: Profile) -> Vec<Finding> {
    mtconnect_assets::validate(input.as_ref(), &ReadOptions::new().profile(profile))
        .map(Result::unwrap)
        .collect()
}

pub fn rule_ids(findings: &[Finding]) -> Vec<&'static str> {
    findings.iter().map(|finding| finding.rule).collect()
}

/// A bare tool whose life cycle has `content` after a status.
pub fn tool_with(content: &str) -> String {
    format!(
        r#"<CuttingTool toolId="T" serialNumber="1"><CuttingToolLifeCycle><CutterStatus><Status>USED</Status></CutterStatus>{content}</CuttingToolLifeCycle></CuttingTool>"#
    )
}

pub fn tool(content: &str) -> mtconnect_assets::CuttingTool {
    asset(&tool_with(content))
        .as_cutting_tool()
        .unwrap()
        .clone()
}

/// The document with its lists of mixed names in the one order that JSON version 2 can give them.
pub fn grouped(document: &Document) -> Document {
    fn sort(value: &mut serde_json::Value) {
        for (key, member) in value.as_object_mut().into_iter().flatten() {
            if let (Some(list), "assets" | "measurements" | "targets") =
                (member.as_array_mut(), key.as_str())
            {
                list.sort_by_key(|item| {
                    item.get("kind").map_or_else(
                        || item.as_object().unwrap().keys().next().cloned(),
                        |kind| Some(kind.to_string()),
                    )
                });
            }
            sort(member);
        }
        value.as_array_mut().into_iter().flatten().for_each(sort);
    }
    let mut value = serde_json::to_value(document).unwrap();
    sort(&mut value);
    serde_json::from_value(value).unwrap()
}

/// Compares a text with the snapshot called `$name`. The snapshot is in the folder of
/// `tests/snapshots/` that is named after the calling test's subject, such as `assets/`.
macro_rules! snapshot {
    ($name:expr, $text:expr $(,)?) => {{
        let (name, text): (&str, &str) = (&String::from($name), &String::from($text));
        let subject = module_path!().split("::").nth(1).unwrap();
        insta::with_settings!({
            snapshot_path => format!("../../snapshots/{subject}"),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name, text);
        });
    }};
}
pub(crate) use snapshot;
