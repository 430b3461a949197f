//! Converts one document of any kind to XML or JSON.

use std::path::Path;

use mtconnect::{
    ConvertedText, DocumentConverter, Error, Finding, Kind, Profile, ReadOptions, TypedDocument,
    assets, devices, errors, streams,
};

use super::Arguments;
use super::header::{HeaderTimes, complete_header, header_times, supply_change_time};
use super::notices::{Notices, warn_of_xsd};
use crate::inputs::Input;
use crate::messages::say;
use crate::spool::Spool;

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
            Kind::Devices => self.convert(header_times!(devices), complete_header),
            Kind::Streams => self.convert(header_times!(streams), |_, _| Ok(())),
            Kind::Errors => self.convert(header_times!(errors), |_, _| Ok(())),
            _ => self.convert(header_times!(assets), |_, _| Ok(())),
        }
    }

    /// `complete_header` applies the option of that name, if the document has it.
    fn convert<D: TypedDocument>(
        self,
        header_times: HeaderTimes<D>,
        complete_header: fn(&mut D, &Arguments) -> Result<(), Error>,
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
        complete_header(converter.document_mut(), arguments)?;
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
            let mut lacks_in_header = false;
            let findings = D::validate_input(text.reader(), &by_xsd).flatten();
            warn_of_xsd(
                findings.inspect(|finding| lacks_in_header |= is_about_incomplete_header(finding)),
            );
            if lacks_in_header && input.kind == Kind::Devices && !arguments.complete_header {
                say("help", "--complete-header supplies what the header lacks");
            }
        }
        Ok(Some(text))
    }
}

/// Whether a finding says that the header is absent, or lacks an attribute.
fn is_about_incomplete_header(finding: &Finding) -> bool {
    let lacks_attribute =
        finding.is_of(&assets::rules::MISSING_ATTRIBUTE) && finding.path.ends_with("Header");
    let lacks_header = finding.message.contains("`Header`") && !finding.path.contains("Header");
    lacks_attribute || lacks_header
}
