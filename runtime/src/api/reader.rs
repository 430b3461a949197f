//! Reads a document whole, one item at a time, or for its findings alone.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::io::{self, Read};

use crate::schema::document::Schema;
use crate::typed::capture;
use crate::typed::cell::{Cell, Source};
use crate::typed::notes::BARE_NOTE;
use crate::typed::streamed::Streamed;
use crate::typed::traits::{Root, Value};
use crate::validate::engine::driver::{Engine, Purpose, Segment};
use crate::validate::observations::probe::Probe;
use crate::validate::record::Entry;
use crate::value::error::Error;
use crate::value::finding::{Finding, id};
use crate::value::options::{Format, ReadOptions};
use crate::value::raw::Element;
use crate::value::release::Release;

/// A value that was read, and what was found on the way.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The value. It is there even if there are errors.
    pub value: T,
    /// The findings, in the order of the input.
    pub findings: Vec<Finding>,
    /// The format of the input. A bare item in JSON counts as version 1.
    pub format: Format,
    /// The release that the input names, if it names one.
    pub release: Option<Release>,
    /// Whether the input was one item with no document around it.
    pub is_bare: bool,
}

impl<T> Parsed<T> {
    fn new(value: T, findings: Vec<Finding>, engine: &Engine) -> Self {
        Self {
            value,
            findings,
            format: engine.format(),
            release: engine.release_choice.declared,
            is_bare: engine.is_bare,
        }
    }

    /// Replaces the value with what `change` makes of it, and keeps the findings.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed {
            value: change(self.value),
            findings: self.findings,
            format: self.format,
            release: self.release,
            is_bare: self.is_bare,
        }
    }

    /// The findings that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_error())
    }
}

/// Reads the items of a document one at a time, holding only the current one.
pub struct Reader<R, D> {
    input: R,
    engine: Engine,
    envelope: Parsed<D>,
    /// Whether the items that came with the envelope are being handed out. They are then in reverse
    /// order.
    is_draining: bool,
    /// The nodes of the elements that can have lists of items. It is complete at the end of the input.
    list_owners: Vec<usize>,
    /// The number of items that the iterator has left out, because they cannot be typed.
    skipped: u64,
}

impl<R, D: fmt::Debug> fmt::Debug for Reader<R, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("document", &self.envelope)
            .finish_non_exhaustive()
    }
}

impl<R: Read, D: Root> Reader<R, D> {
    /// Reads up to the first item.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the input fails, and [`Error::Input`] if it is malformed, is another kind
    /// of document, or is past a limit. The iterator gives the same errors for a later part of the
    /// input, and then ends.
    pub fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        Self::start(input, options, Purpose::ItemByItem)
    }

    /// As [`new`](Self::new), for a caller who keeps every item: the limit on a whole document
    /// applies.
    #[doc(hidden)]
    pub fn whole(input: R, options: &ReadOptions) -> Result<Self, Error> {
        Self::start(input, options, Purpose::Whole)
    }

    fn start(mut input: R, options: &ReadOptions, purpose: Purpose) -> Result<Self, Error> {
        let mut engine = Engine::new(D::schema(), options, purpose);
        let mut list_owners: Vec<usize> = Vec::new();
        let envelope = match engine.advance(&mut input)? {
            Some(Segment::Envelope(entry)) => {
                // A document in which no list opens has only this one envelope.
                list_owners = engine.list_owners(entry);
                <D as Value>::from_cell(Cell::new(&source::<D>(&mut engine, None), &entry))
            }
            _ => None,
        };
        // Every field of a document type is optional, so it is always typed.
        let mut envelope: D = envelope
            .ok_or_else(|| io::Error::other("the document type does not match its tables"))?;
        if engine.is_bare {
            let assumed = engine
                .release()
                .is_none()
                .then(|| envelope.own_release().to_string());
            envelope
                .extras_mut()
                .set_note(BARE_NOTE, Some(assumed.unwrap_or_default()));
        }
        let findings = std::mem::take(&mut engine.findings);
        Ok(Self {
            envelope: Parsed::new(envelope, findings, &engine),
            input,
            engine,
            is_draining: false,
            list_owners,
            skipped: 0,
        })
    }

    /// The document without its items, and the findings outside them. It is complete once the
    /// last item has been read.
    pub fn document(&self) -> &Parsed<D> {
        &self.envelope
    }

    /// The next item that was read as part of the envelope, as an item under a prefixed key of JSON
    /// is.
    fn enclosed_item(&mut self) -> Option<D::Item> {
        let mut items = self.envelope.value.set_items(Vec::new());
        if !std::mem::replace(&mut self.is_draining, true) {
            items.reverse();
        }
        let item = items.pop();
        self.envelope.value.set_items(items);
        item
    }

    /// Validates the next item. At the end of the input, this completes the envelope with the items
    /// that were `kept`.
    fn next_segment(
        &mut self,
        mut kept: Option<&mut Kept<D::Item>>,
    ) -> Result<Option<(usize, Option<Entry>)>, Error> {
        loop {
            match self.engine.advance(&mut self.input)? {
                None => return Ok(None),
                Some(Segment::Item(node, entry)) => return Ok(Some((node, entry))),
                Some(Segment::Envelope(entry)) => {
                    self.list_owners = self.engine.list_owners(entry);
                    let streamed = kept.as_deref_mut().map(Kept::finish);
                    let source = source::<D>(&mut self.engine, streamed);
                    if let Some(document) = <D as Value>::from_cell(Cell::new(&source, &entry)) {
                        self.envelope.value = document;
                    }
                    self.envelope.findings.append(&mut self.engine.findings);
                }
            }
        }
    }

    /// Reads the rest of the document, and offers each typed item to `take`, which gives back those
    /// that are to stay in the document. An item that cannot be typed always stays.
    ///
    /// The map that comes with the document has the index of each owner of lists, by its node.
    pub(super) fn finish(
        mut self,
        mut take: impl FnMut(&mut Engine, D::Item) -> Result<Option<D::Item>, Error>,
    ) -> Result<(Parsed<D>, HashMap<usize, usize>), Error> {
        let mut kept: Kept<D::Item> = Kept {
            streamed: Streamed::default(),
            wrapper: None,
            current: Vec::new(),
        };
        while let Some((node, entry)) = self.next_segment(Some(&mut kept))? {
            let engine = &mut self.engine;
            let nested_list = engine
                .position
                .list
                .filter(|list| list.owner.fields[list.field].is_streamed);
            kept.turn_to(nested_list.map(|list| list.wrapper));
            let item = match typed_item::<D>(engine, entry) {
                Some(item) => Ok(item),
                None => untyped_item::<D>(engine, node),
            };
            match item {
                Ok(item) => kept.current.extend(take(engine, item)?),
                Err(element) => {
                    engine.charge_kept_item(node)?;
                    kept.streamed.add_raw(kept.wrapper.unwrap_or(0), element);
                }
            }
        }
        let mut items = kept.current;
        let mut parsed = self.envelope;
        items.append(&mut parsed.value.set_items(Vec::new()));
        parsed.value.set_items(items);
        parsed.findings.append(&mut self.engine.findings);
        sort_by_position(&mut parsed.findings);
        Ok((parsed, self.list_owners.into_iter().zip(0..).collect()))
    }

    /// Takes the findings that have come with the envelope so far.
    pub(super) fn take_envelope_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.envelope.findings)
    }

    /// Reads the rest of the document, and keeps of each typed item only what `reduce` makes of it.
    /// The results come in one list for each element that can own items. For generated code.
    #[doc(hidden)]
    pub fn reduce_by_owner<T>(
        self,
        mut reduce: impl FnMut(D::Item, Vec<Finding>) -> T,
    ) -> Result<(Parsed<D>, Vec<Vec<T>>), Error> {
        let mut by_node: foldhash::HashMap<usize, Vec<T>> = foldhash::HashMap::default();
        let (document, owner_indices) = self.finish(|engine, item| {
            let reduced = reduce(item, std::mem::take(&mut engine.findings));
            let owner = engine.position.list.map_or(0, |list| list.owner_node);
            by_node.entry(owner).or_default().push(reduced);
            Ok(None)
        })?;
        let mut by_owner: Vec<Vec<T>> = owner_indices.iter().map(|_| Vec::new()).collect();
        for (node, index) in owner_indices {
            by_owner[index] = by_node.remove(&node).unwrap_or_default();
        }
        Ok((document, by_owner))
    }

    #[inline(always)]
    fn with_findings(&mut self, item: D::Item) -> Parsed<D::Item> {
        let findings = std::mem::take(&mut self.engine.findings);
        Parsed::new(item, findings, &self.engine)
    }

    /// The number of items that have been left out so far, because they cannot be typed. For generated code.
    #[doc(hidden)]
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// An attribute of the `element` that is around the last item. For generated code.
    #[doc(hidden)]
    pub fn enclosing_attribute(&self, element: &str, name: &str) -> Option<Cow<'_, str>> {
        self.engine.enclosing_attribute(element, name)
    }
}

/// The items that stay in a document, until the values that own them are built.
struct Kept<T> {
    /// The items of the lists below the root that have ended.
    streamed: Streamed,
    /// The wrapper of the current list. It is `None` for a list of the root, which needs no owner.
    wrapper: Option<usize>,
    current: Vec<T>,
}

impl<T: Value> Kept<T> {
    /// Makes `current` the list of that wrapper.
    fn turn_to(&mut self, wrapper: Option<usize>) {
        if wrapper != self.wrapper {
            self.finish();
            self.wrapper = wrapper;
        }
    }

    fn finish(&mut self) -> &Streamed {
        if let Some(wrapper) = self.wrapper {
            self.streamed
                .add(wrapper, std::mem::take(&mut self.current));
        }
        &self.streamed
    }
}

impl<R: Read, D: Root> Iterator for Reader<R, D> {
    type Item = Result<Parsed<D::Item>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (node, entry) = match self.next_segment(None) {
                Ok(Some(segment)) => segment,
                Ok(None) => {
                    return self
                        .enclosed_item()
                        .map(|item| Ok(self.with_findings(item)));
                }
                Err(error) => return Some(Err(error)),
            };
            // An item is large, so each branch moves it straight into the result.
            if let Some(item) = typed_item::<D>(&mut self.engine, entry) {
                return Some(Ok(self.with_findings(item)));
            } else if let Ok(item) = untyped_item::<D>(&mut self.engine, node) {
                return Some(Ok(self.with_findings(item)));
            }
            self.skipped += 1;
        }
    }
}

/// Reads a whole document, or a bare item into a document.
pub fn read<D: Root>(input: &mut dyn Read, options: &ReadOptions) -> Result<Parsed<D>, Error> {
    read_for(input, options, Purpose::Whole)
}

/// Reads the one item of a text, which is bare or in a document.
pub fn read_item<D: Root>(text: &str) -> Result<D::Item, Error> {
    let mut document: D = read(&mut text.as_bytes(), &ReadOptions::new())?.value;
    let mut items = document.set_items(Vec::new());
    let count = items.len();
    if count == 1
        && let Some(item) = items.pop()
    {
        return Ok(item);
    }
    let message = format!(
        "the document has {count} {}, not one",
        D::schema().noun.several
    );
    Err(Error::Input(Box::new(Finding::unplaced(
        id::WRONG_DOCUMENT,
        message,
    ))))
}

pub(crate) fn read_for<D: Root>(
    input: &mut dyn Read,
    options: &ReadOptions,
    purpose: Purpose,
) -> Result<Parsed<D>, Error> {
    let reader = Reader::<_, D>::start(input, options, purpose)?;
    Ok(reader.finish(|_, item| Ok(Some(item)))?.0)
}

fn sort_by_position(findings: &mut [Finding]) {
    findings.sort_by_key(|finding| finding.position);
}

/// The findings of an input, which is read as they are asked for. No value is built.
///
/// A fault that ends reading is the last finding; only a failure to read is an `Err`.
pub struct Findings<R> {
    input: R,
    engine: Engine,
    ready: std::vec::IntoIter<Finding>,
}

impl<R> Findings<R> {
    /// The release that the input names, once that much of it has been read.
    pub fn stated_release(&self) -> Option<Release> {
        self.engine.release_choice.declared
    }
}

impl<R> fmt::Debug for Findings<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Findings")
            .field("ready", &self.ready.as_slice())
            .finish_non_exhaustive()
    }
}

/// Begins validating, perhaps against a `probe`. Nothing is read until a finding is asked for.
pub fn validate<R: Read>(
    schema: &'static Schema,
    probe: Option<Probe>,
    input: R,
    options: &ReadOptions,
) -> Findings<R> {
    let mut engine = Engine::new(schema, options, Purpose::Findings);
    if let Some(probe) = probe {
        engine.compare_with(probe);
    }
    Findings {
        input,
        engine,
        ready: Vec::new().into_iter(),
    }
}

/// The local name of the input's root. No more of the input is read than that takes.
pub fn root_name<D: Root>(input: &mut dyn Read, options: &ReadOptions) -> Result<String, Error> {
    Engine::new(D::schema(), options, Purpose::Findings).root_name(input)
}

impl<R: Read> Iterator for Findings<R> {
    type Item = io::Result<Finding>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(finding) = self.ready.next() {
                return Some(Ok(finding));
            }
            match self.engine.advance(&mut self.input) {
                Ok(segment) => {
                    segment?;
                }
                Err(Error::Input(finding)) => self.engine.add_fatal(*finding),
                Err(Error::Io(error)) => return Some(Err(error)),
                Err(error) => return Some(Err(io::Error::other(error))),
            }
            if !self.engine.findings.is_empty() {
                self.ready = std::mem::take(&mut self.engine.findings).into_iter();
            }
        }
    }
}

/// The item that has just been validated, if it can be typed.
#[inline(always)]
pub(super) fn typed_item<D: Root>(engine: &mut Engine, entry: Option<Entry>) -> Option<D::Item> {
    let entry = entry.filter(|entry| entry.is_typed)?;
    <D::Item as Value>::from_cell(Cell::new(&source::<D>(engine, None), &entry))
}

/// The item that has just been validated and cannot be typed. It becomes an unknown item if the
/// document has such a variant, and is otherwise returned as a raw element.
#[cold]
pub(super) fn untyped_item<D: Root>(engine: &mut Engine, node: usize) -> Result<D::Item, Element> {
    D::unknown_item(capture::element(engine.bound().0, node))
}

#[inline]
fn source<'a, D: Root>(engine: &'a mut Engine, streamed: Option<&'a Streamed>) -> Source<'a> {
    let release = engine.release().unwrap_or_else(|| D::schema().newest());
    let (tape, records) = engine.bound();
    Source {
        tape,
        records,
        release,
        streamed,
    }
}
