//! What both fuzz targets do with an input.

use mtconnect_assets::{Error, Format, Limits, Profile, RELEASES, ReadOptions, WriteOptions};

/// No input may cause a panic, and whatever is written must be readable.
pub fn exercise(input: &[u8]) {
    // Writing may add levels, which the default limit then has room for.
    let options = ReadOptions::new().excerpts(true).limits(Limits::new().depth(64));
    mtconnect_assets::validate(input, &options.clone().profile(Profile::Xsd)).for_each(drop);
    let Ok(parsed) = mtconnect_assets::read_with(input, &options.profile(Profile::Agent)) else { return };
    let document = parsed.value;
    for format in [Format::Xml, Format::JsonV1, Format::JsonV2] {
        let Ok(text) = document.to_text(&WriteOptions::new().format(format)) else { continue };
        let again = mtconnect_assets::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}")).value;
        assert_eq!(again.assets.len(), document.assets.len(), "{text}");
    }
    document.cutting_tools().for_each(|tool| drop(tool.obstacles()));
    let converted = document.convert(RELEASES[input.len() % RELEASES.len()]);
    assert!(!matches!(converted, Err(Error::Input(_))), "{converted:?}");
}
