//! What the fuzz targets `xml` and `json` do with an input.

use std::io::Cursor;
use std::sync::LazyLock;

use mtconnect::{
    AnyDocument, ConversionNotice, ConvertOptions, Kind, Role, devices, errors, streams,
};
use mtconnect_assets::{
    Conversion, Document, Error, Format, Limits, Profile, RELEASES, ReadOptions, Release,
    WriteOptions,
};

static PROBE: LazyLock<devices::Document> = LazyLock::new(|| {
    include_str!("../tests/fixtures/machine/probe.xml")
        .parse()
        .expect("the fixture is sound")
});

/// Validates, reads, writes and converts a document of the `$module`, and returns it if it can be read.
macro_rules! round_trip {
    ($module:ident, $input:expr, $options:expr) => {{
        $module::validate($input, &$options.clone().profile(Profile::Xsd)).for_each(drop);
        let document = $module::read_with($input, $options)
            .ok()
            .map(|parsed| parsed.value);
        if let Some(document) = &document {
            for format in [Format::Xml, Format::JsonV1, Format::JsonV2] {
                let options = WriteOptions::new().format(format);
                let text = document
                    .to_text_lossy(&options)
                    .expect("losses are listed")
                    .value;
                if let Err(error) = $module::read(text.as_bytes()) {
                    panic!("{error}\n{text}");
                }
            }
            let release = $module::RELEASES[$input.len() % $module::RELEASES.len()];
            let converted = document.convert(release);
            assert!(!matches!(converted, Err(Error::Input(_))), "{converted:?}");
        }
        document
    }};
}

/// No input may cause a panic, and whatever is written must be readable.
pub fn exercise(input: &[u8]) {
    // Writing may add levels, which the default limit then has room for.
    let options = ReadOptions::new()
        .excerpts(true)
        .limits(Limits::new().depth(64));
    match Kind::of(input).expect("a slice cannot fail").0 {
        Kind::Devices => {
            round_trip!(devices, input, &options.clone().role(Role::Probe));
        }
        Kind::Streams => exercise_streams(input, &options.role(Role::Current)),
        Kind::Errors => {
            round_trip!(errors, input, &options)
                .as_ref()
                .map(ToString::to_string);
        }
        _ => exercise_assets(input, options),
    }
}

fn exercise_streams(input: &[u8], options: &ReadOptions) {
    streams::validate_against(input, &PROBE, options).for_each(drop);
    let Some(document) = round_trip!(streams, input, options) else {
        return;
    };
    assert!(streams::State::from(&document).iter().count() <= document.observations().count());
}

fn exercise_assets(input: &[u8], options: ReadOptions) {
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
    let release = RELEASES[input.len() % RELEASES.len()];
    let converted = document.convert(release);
    assert!(!matches!(converted, Err(Error::Input(_))), "{converted:?}");
    if let (Ok(whole), false) = (converted, parsed.is_bare) {
        compare_conversions(input, release, &whole);
    }
}

/// Checks that converting one asset at a time agrees with converting the whole document: either
/// both lose something or neither does, and both keep the same number of assets.
fn compare_conversions(input: &[u8], release: Release, whole: &Conversion<Document>) {
    let options = ConvertOptions::new().release(release);
    let mut loses_content = false;
    let converted =
        AnyDocument::convert_input(input, Cursor::new(Vec::new()), &options, |notice| {
            loses_content |= matches!(notice, ConversionNotice::NotInRelease(_));
        });
    let mut text = converted.expect("the input has been read once already");
    assert_eq!(loses_content, !whole.lost.is_empty(), "{:?}", whole.lost);
    let again = mtconnect_assets::read(text.reader()).expect("what is written is readable");
    assert_eq!(again.value.assets.len(), whole.value.assets.len());
}
