//! Fuzzes the reader of ISO 13399 data, in both its forms.
#![no_main]

use mtconnect::{ReadOptions, iso13399};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(data) = iso13399::read(input) else {
        return;
    };
    // Whatever a file has, its archetypes can be written and have no error.
    for made in iso13399::archetypes(&data) {
        let findings = made.archetype.validate(&ReadOptions::new());
        assert!(
            findings.iter().all(|finding| !finding.is_error()),
            "{findings:?}"
        );
    }
});
