//! What both fuzz targets do with an input.

use mtconnect_assets::{Error, Format, Limits, Profile, RELEASES, ReadOptions, WriteOptions};

/// No input may cause a panic, and whatever is written must be readable.
pub fn exercise(input: &[u8]) {
    // Writing may add levels, which the default limit then has room for.
    let options = ReadOptions::new()
        .excerpts(true)
        .limits(Limits::new().depth(64));
    mtconnect_assets::validate(input, &options.clone().profile(Profile::Xsd)).for_each(drop);
    let Ok(parsed) = mtconnect_assets::read_with(input, &options.profile(Profile::Agent)) else {
        return;
    };
    let document = parsed.value;
    for format in [Format::Xml, Format::JsonV1, Format::JsonV2] {
        let written = document
            .to_text_lossy(&WriteOptions::new().format(format))
            .expect("losses are listed");
        let text = written.value;
        let again = mtconnect_assets::read(text.as_bytes())
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
            .value;
        assert!(
            again.assets.len() == document.assets.len() || !written.lost.is_empty(),
            "{text}"
        );
    }
    for tool in document.cutting_tools() {
        let resolved = document
            .archetype_of(tool)
            .map(|archetype| tool.resolve(archetype));
        assert!(tool.is_ready() || !resolved.is_some_and(|resolved| resolved.is_ready()));
    }
    let converted = document.convert(RELEASES[input.len() % RELEASES.len()]);
    assert!(!matches!(converted, Err(Error::Input(_))), "{converted:?}");
}
