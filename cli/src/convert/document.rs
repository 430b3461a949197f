//! Converts one document of any kind to XML or JSON.

use std::path::Path;

use mtconnect::{
    ConvertedText, DocumentConverter, Error, Kind, Profile, ReadOptions, Timestamp, TypedDocument,
    assets, devices, errors, streams,
};

use super::notices::{Notices, warn_of_xsd};
use super::{Arguments, ChangeTime};
use crate::inputs::Input;
use crate::messages::say;
use crate::spool::Spool;

/// A function that returns a document's `deviceModelChangeTime` and its `creationTime`, if it has a
/// header.
type HeaderTimes<D> = fn(&mut D) -> Option<(&mut Option<Timestamp>, Option<Timestamp>)>;

/// Makes the [`HeaderTimes`] for a document's module. Each document has its own type of header.
macro_rules! header_times {
    ($module:ident) => {
        |document: &mut $module::Document| {
            let header = document.header.as_mut()?;
            Some((
                &mut header.device_model_change_time,
                header.creation_time.into(),
            ))
        }
    };
}

/// One input to convert to another format, release or dialect.
pub struct DocumentJob<'a> {
    pub file: &'a Path,
    pub input: Input,
    pub arguments: &'a Arguments,
    pub scratch: Spool,
}

impl DocumentJob<'_> {
    /// Converts the input. Returns `None` if the conversion is refused, after printing the reason.
    pub fn run(self) -> Result<Option<ConvertedText<Spool>>, Error> {
        match self.input.kind {
            Kind::Devices => self.convert(header_times!(devices)),
            Kind::Streams => self.convert(header_times!(streams)),
            Kind::Errors => self.convert(header_times!(errors)),
            _ => self.convert(header_times!(assets)),
        }
    }

    fn convert<D: TypedDocument>(
        self,
        header_times: HeaderTimes<D>,
    ) -> Result<Option<ConvertedText<Spool>>, Error> {
        let Self {
            file,
            input,
            arguments,
            scratch,
        } = self;
        let options = arguments.convert_options();
        let mut of_items = Notices::default();
        let mut converter =
            DocumentConverter::<D, Spool>::read(input.bytes, scratch, &options, |notice| {
                of_items.add(notice)
            })?;
        supply_change_time(converter.document_mut(), header_times, arguments)?;
        let parsed = converter.input();
        let is_bare_asset = parsed.is_bare && input.kind == Kind::Assets;
        of_items.in_input.warn(
            file,
            parsed,
            arguments.release.unwrap_or(parsed.value.release()),
        );

        // The header is converted last, but its notices are printed first.
        let mut notices = Notices::default();
        let mut text = converter.finish(|notice| notices.add(notice))?;
        notices.append(of_items);
        arguments.note_format_written(text.format());
        if !notices.accept(file, arguments.allow_loss) {
            return Ok(None);
        }
        if text.is_empty() {
            let holder = match arguments.release {
                Some(release) if notices.not_in_format.is_empty() => format!("release {release}"),
                _ => "the format".to_owned(),
            };
            say("error", format!("{holder} can hold nothing of this asset"));
            return Ok(None);
        }
        if arguments.aims_at_xsd(text.format()) && !is_bare_asset {
            let by_xsd = ReadOptions::new().profile(Profile::Xsd).forget_ids(true);
            warn_of_xsd(D::validate_input(text.reader(), &by_xsd).flatten());
        }
        Ok(Some(text))
    }
}

/// Applies `--device-model-change-time` to a header that lacks the attribute.
fn supply_change_time<D: TypedDocument>(
    document: &mut D,
    header_times: HeaderTimes<D>,
    arguments: &Arguments,
) -> Result<(), Error> {
    let release = arguments.release.unwrap_or(document.release());
    let Some((change_time @ None, creation_time)) = header_times(document) else {
        return Ok(());
    };
    *change_time = match arguments.device_model_change_time {
        Some(ChangeTime::At(time)) => Some(time),
        Some(ChangeTime::Created) => creation_time,
        None => return Ok(()),
    };
    // If the release lacks the attribute, it is taken out again, or it would be reported as lost.
    let mut trial = document.convert(release)?.value;
    if let Some((Some(_), _)) = header_times(&mut trial) {
        arguments.used.change_time.set(true);
    } else if let Some((change_time, _)) = header_times(document) {
        *change_time = None;
    }
    Ok(())
}
