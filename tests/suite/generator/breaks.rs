//! A new release that would break callers, and the patches that settle that.

use std::path::{Path, PathBuf};

use mtconnect_assets::LATEST_RELEASE;

use crate::common::scratch::{checkout, put};
use crate::common::{Outcome, codegen, fixture, next_release, root, shared, text};

/// A checkout in which a new release has been imported.
struct Revised {
    folder: PathBuf,
    document: &'static str,
    /// What `import` has printed to standard error.
    notes: String,
}

impl Revised {
    /// Imports `xsd`, which says that it is release 2.8, as the next release.
    fn new(name: &str, document: &'static str, xsd: &str) -> Self {
        let folder = checkout(name);
        let xsd = xsd.replace("s:2.8", &format!("s:{}", next_release()));
        let source = put(folder.join("next.xsd"), xsd);
        let notes = codegen(&folder, &[&"import", &source]).ok().err;
        Self {
            folder,
            document,
            notes,
        }
    }

    /// Makes `keys` the only patch of `subject` that is added to the standard overlay.
    fn patch(&self, subject: &str, keys: &str) {
        let overlay = Path::new("model").join(self.document).join("overlay.toml");
        let standard = text(root().join(&overlay));
        put(
            self.folder.join(overlay),
            format!("{standard}\n[[patch]]\nat = ['{subject}']\n{keys}\n"),
        );
    }

    fn generate(&self) -> Outcome {
        codegen(&self.folder, &[&"generate", &"--document", &self.document])
    }

    fn diff(&self) -> String {
        let [old, new] = [LATEST_RELEASE, next_release()].map(|release| release.to_string());
        codegen(
            &self.folder,
            &[&"diff", &old, &new, &"--document", &self.document],
        )
        .ok()
        .out
    }

    /// Checks each step for an enum that the new release opens to vendors' values.
    fn check_opened_enum(&self, name: &str) {
        let advice = format!("A `[[patch]]` at \"{name}\" with `extensible = false` keeps it");
        let lost_copy = format!("`{name}: Copy` is gone  [breaks Rust callers]");
        assert!(self.notes.contains(&advice), "{}", self.notes);
        self.generate().fails(1, &advice);
        for (keys, is_broken) in [
            ("extensible = false", false),
            ("extensible = true", true),
            ("unknown = 'invalid-value'", true),
        ] {
            self.patch(name, keys);
            self.generate().ok();
            assert_eq!(self.diff().contains(&lost_copy), is_broken, "{keys}");
        }
    }
}

/// Returns a simple type that takes the values of `known`, and a vendor's.
fn opened(known: &str) -> String {
    format!(
        "<xs:union>{known}<xs:simpleType><xs:restriction base='xs:string'>
        <xs:pattern value='[a-ln-z][a-z]*:[A-Z_0-9]+'/></xs:restriction></xs:simpleType></xs:union>"
    )
}

#[test]
fn an_enum_that_opens_has_a_patch_that_keeps_it_and_one_that_accepts_it() {
    let xsd = text(fixture("schemas/release-2.8.xsd"));
    let closed = xsd.lines().find(|line| line.contains("CAROUSEL")).unwrap();
    let xsd = xsd.replace(
        closed,
        &format!("<xs:simpleType>{}</xs:simpleType>", opened(closed)),
    );
    Revised::new("enum_opens", "assets", &xsd).check_opened_enum("LocationType");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn so_has_an_enum_of_the_official_xsd_of_devices() {
    let start = "<xs:simpleType name='CriticalityEnumType'>";
    let known = "<xs:simpleType><xs:restriction base='CriticalityKnown'/></xs:simpleType>";
    let xsd = text(shared("standard/devices/MTConnectDevices_2.7_1.0.xsd"))
        .replace("Devices:2.7", "Devices:2.8")
        .replace(
            start,
            &format!(
                "{start}{}</xs:simpleType><xs:simpleType name='CriticalityKnown'>",
                opened(known)
            ),
        );
    Revised::new("official_enum_opens", "devices", &xsd).check_opened_enum("Criticality");
}

#[test]
fn a_new_type_that_a_patch_accepts_is_still_listed_as_a_break() {
    let xsd = text(fixture("schemas/release-2.8.xsd"));
    let revised = Revised::new("accepted_type", "assets", &xsd);
    let keys = format!("type = 'float'\nlegal = '{}-'", next_release());
    revised.patch("Location.negativeOverlap", &keys);
    assert!(
        revised
            .diff()
            .contains("becomes `Location.negative_overlap: Option<f64>`")
    );
}
