//! Converts a Devices, Streams or Error document.

use std::io::Read;
use std::path::Path;

use mtconnect::{AnyDocument, Error, Profile, ReadOptions, Timestamp};

use super::Arguments;
use super::notices::{InputFindings, accept, warn_of_input, warn_of_xsd};

/// The header's `deviceModelChangeTime` to be changed, and its `creationTime`.
fn header_times(document: &mut AnyDocument) -> Option<(&mut Option<Timestamp>, Option<Timestamp>)> {
    match document {
        AnyDocument::Devices(document) => document
            .header
            .as_mut()
            .map(|header| (&mut header.device_model_change_time, header.creation_time)),
        AnyDocument::Streams(document) => document.header.as_mut().map(|header| {
            (
                &mut header.device_model_change_time,
                Some(header.creation_time),
            )
        }),
        AnyDocument::Errors(document) => document.header.as_mut().map(|header| {
            (
                &mut header.device_model_change_time,
                Some(header.creation_time),
            )
        }),
        _ => None,
    }
}

/// `None` if the conversion is refused, which has then been explained.
pub fn convert(
    file: &Path,
    input: impl Read,
    arguments: &Arguments,
) -> Result<Option<String>, Error> {
    let mut parsed = AnyDocument::read(input, &ReadOptions::new())?;
    let stated = parsed.value.release();
    if let Some((change_time @ None, created)) = header_times(&mut parsed.value) {
        *change_time = arguments.change_time(stated, created);
    }
    warn_of_input(
        file,
        &parsed,
        InputFindings::default(),
        arguments.release.unwrap_or(stated),
    );
    let options = arguments.write_options(parsed.format);
    let mut document = parsed.value;
    if let Some(release) = arguments.release {
        let Some(converted) = accept(file, document.convert(release)?, arguments.allow_loss) else {
            return Ok(None);
        };
        document = converted;
    }
    let text = accept(
        file,
        document.to_text_lossy(&options)?,
        arguments.allow_loss,
    );
    if let Some(text) = &text
        && arguments.aims_at_xsd(&options)
    {
        let by_xsd = ReadOptions::new().profile(Profile::Xsd);
        warn_of_xsd(AnyDocument::validate_input(text.as_bytes(), &by_xsd)?.flatten());
    }
    Ok(text)
}
