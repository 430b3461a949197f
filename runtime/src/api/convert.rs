//! Validates values that were built in Rust, and converts them between releases.
//!
//! Both jobs write the value to memory and read it back. So each rule has one implementation, and
//! what is validated is exactly what would be sent.

use super::new_findings::sort_out;
use super::reader::{read_for, validate};
use super::writer::{render_document, render_item};
use crate::input::resolver::Resolver;
use crate::input::xml::scanner::XmlScanner;
use crate::output::text_writer::{Mode, TextWriter};
use crate::schema::document::Schema;
use crate::typed::capture;
use crate::typed::traits::{Root, Slot};
use crate::validate::engine::driver::Purpose;
use crate::validate::observations::probe::Probe;
use crate::value::conversion::Conversion;
use crate::value::error::Error;
use crate::value::finding::{Finding, id};
use crate::value::options::{Dialect, Limits, Profile, ReadOptions, WriteOptions};
use crate::value::raw::Element;
use crate::value::release::Release;

/// Returns the options with which a value is written to memory, to be read back under `profile`.
pub(super) fn verbatim(profile: Profile) -> WriteOptions {
    let dialect = if profile == Profile::Agent {
        Dialect::Agent
    } else {
        Dialect::Xsd
    };
    WriteOptions::new().dialect(dialect).one_line(true)
}

/// Lifts the limits on size, which are no concern for a value that is already in memory.
pub(super) fn unbounded(options: ReadOptions) -> ReadOptions {
    let limits: Limits = options
        .limits
        .asset_bytes(usize::MAX)
        .namespace_copies(u64::MAX);
    options.limits(limits).excerpts(false).fixes(false)
}

/// Validates the text that a value was written as. The findings get no position, since the caller
/// never sees that text.
fn check(
    schema: &'static Schema,
    probe: Option<Probe>,
    written: Result<TextWriter, Error>,
    options: &ReadOptions,
) -> Vec<Finding> {
    let written = match written {
        Ok(written) if written.is_blank() => return written.lost,
        Ok(written) => written,
        Err(error) => return vec![Finding::unplaced(id::INVALID_VALUE, error.to_string())],
    };
    let findings = validate(
        schema,
        probe,
        written.out.as_bytes(),
        &unbounded(options.clone()),
    )
    .flatten();
    written
        .lost
        .into_iter()
        .chain(findings.map(|finding| Finding {
            position: None,
            ..finding
        }))
        .collect()
}

/// The findings of a document, by its own release and perhaps against a `probe`.
pub fn check_document<D: Root>(
    document: &D,
    probe: Option<Probe>,
    options: &ReadOptions,
) -> Vec<Finding> {
    let written = render_document(
        document,
        document.own_release(),
        &verbatim(options.profile),
        Mode::Verbatim,
    );
    check(D::schema(), probe, written, options)
}

/// The findings of an item, validated as a bare item.
pub fn check_item<D: Root>(item: &dyn Slot, options: &ReadOptions) -> Vec<Finding> {
    let writer = TextWriter::new(
        D::schema(),
        options.release,
        &verbatim(options.profile),
        Mode::Verbatim,
    )
    .without_namespace();
    check(D::schema(), None, render_item(writer, item), options)
}

/// Reads the written text back as `release`. `before` gives the findings of the original value, so
/// that a fault which it already had is not blamed on the conversion.
fn convert<D: Root>(
    written: TextWriter,
    release: Release,
    before: &mut dyn FnMut() -> Vec<Finding>,
) -> Result<Conversion<D>, Error> {
    let parsed = read_for::<D>(
        &mut written.out.as_bytes(),
        &unbounded(ReadOptions::new().release(release)),
        Purpose::Conversion,
    )?;
    let (lost, lacking) = sort_out(parsed.findings, || Ok(before()))?;
    Ok(Conversion {
        value: parsed.value,
        lost: [written.lost, lost].concat(),
        lacking,
    })
}

/// The document as `release` can hold it.
pub fn convert_document<D: Root>(document: &D, release: Release) -> Result<Conversion<D>, Error> {
    let written = render_document(
        document,
        release,
        &verbatim(Profile::Standard),
        Mode::Verbatim,
    )?;
    convert(written, release, &mut || {
        check_document(document, None, &ReadOptions::new())
    })
}

/// The item as `release` can hold it: `None` if the release lacks its whole type.
pub fn convert_item<D: Root>(
    item: &D::Item,
    release: Release,
) -> Result<Conversion<Option<D::Item>>, Error> {
    let writer = TextWriter::new(
        D::schema(),
        Some(release),
        &verbatim(Profile::Standard),
        Mode::Verbatim,
    );
    let written = render_item(writer, item)?;
    if written.is_blank() {
        return Ok(Conversion {
            value: None,
            lost: written.lost,
            lacking: Vec::new(),
        });
    }
    let Conversion {
        mut value,
        lost,
        lacking,
    } = convert::<D>(written, release, &mut || {
        check_item::<D>(item, &ReadOptions::new())
    })?;
    Ok(Conversion {
        value: value.set_items(Vec::new()).pop(),
        lost,
        lacking,
    })
}

/// The document as raw XML. Its own elements get no namespace, so they fit any release.
pub fn document_to_element<D: Root>(document: &D) -> Result<Element, Error> {
    let options = WriteOptions::new().one_line(true);
    let text = render_document(document, document.own_release(), &options, Mode::Strict)?.out;
    let mut tape = XmlScanner::scan_all(text, unbounded(ReadOptions::new()).limits)
        .map_err(|_| Error::Unwritable("it is nested past the limit".to_owned()))?;
    Resolver::default().resolve(&mut tape, 0, &|uri| D::schema().owns(uri));
    Ok(capture::element(&tape, 0))
}
