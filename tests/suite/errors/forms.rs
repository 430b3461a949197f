//! The two forms of an agent's error.

use mtconnect::Release;
use mtconnect::errors::{Document, ErrorCode, ErrorKind};

use crate::common::any_document::machine;

fn document(file: &str) -> Document {
    machine(file).parse().unwrap()
}

#[test]
fn both_forms_are_one_rust_error() {
    for file in ["error-2.5.xml", "error-2.7.xml"] {
        assert_eq!(document(file).errors[0].code(), Some(ErrorCode::OutOfRange));
        let error: Box<dyn std::error::Error> = document(file).into();
        assert_eq!(
            error.to_string(),
            "OUT_OF_RANGE: from must be below 30; NO_DEVICE: no such lathe"
        );
    }
}

#[test]
fn a_conversion_changes_the_form_and_names_what_that_cannot_hold() {
    let old = document("error-2.7.xml")
        .convert(Release::new(2, 5))
        .unwrap();
    assert_eq!(old.value.errors, document("error-2.5.xml").errors);
    let lost: Vec<_> = old
        .lost
        .iter()
        .map(|finding| finding.path.rsplit('/').next().unwrap())
        .collect();
    assert_eq!(lost, ["URI", "QueryParameter", "URI"]);

    let new = old.value.convert(Release::new(2, 7)).unwrap();
    assert!(new.lost.is_empty());
    assert_eq!(new.value.errors[1].kind, ErrorKind::NoDevice);
    assert_eq!(
        new.value.errors[1].error_message.as_deref(),
        Some("no such lathe")
    );
}
