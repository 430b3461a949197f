//! The state of a reading, and the loop that advances it.

use std::borrow::Cow;
use std::io::Read;

use super::ids::Ids;
use super::lists::{Ancestors, Beginning, List};
use super::ordinals::Ordinals;
use crate::input::json::scanner::JsonScanner;
use crate::input::resolver::Resolver;
use crate::input::stop::{Progress, Stop};
use crate::input::tape::Tape;
use crate::input::window::Window;
use crate::input::xml::scanner::XmlScanner;
use crate::schema::agent::AgentFacts;
use crate::schema::document::{Level, Schema};
use crate::schema::inspection::Inspection;
use crate::validate::bind::BindOutput;
use crate::validate::inspect::Inspector;
use crate::validate::observations::inspector::ObservationInspector;
use crate::validate::observations::probe::Probe;
use crate::validate::record::{Entry, Records};
use crate::validate::report::{Item, Reporter};
use crate::validate::tree::inspector::TreeInspector;
use crate::validate::xsd::memory::Memory;
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::options::{Format, Profile, ReadOptions, Role};
use crate::value::release::{Release, Releases};

/// A part of the document that has been validated, and can now be typed.
#[derive(Clone, Copy)]
pub enum Segment {
    /// The document without its items. It comes once before the first item, and once at the end.
    Envelope(Entry),
    Item(usize, Option<Entry>),
}

pub enum Scanner {
    Undecided,
    Xml(XmlScanner),
    Json(JsonScanner),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Scanning,
    /// A bare item is on the tape, and its empty envelope has been handed on.
    BareItem,
    Finished,
}

/// What the caller does with the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// No value is built.
    Findings,
    /// Each item is typed and handed on, and then forgotten.
    ItemByItem,
    /// The whole document is typed and kept.
    Whole,
    /// The values are built without what the release lacks.
    Conversion,
}

/// The release that an input is validated as. It is settled once the root has been scanned.
pub struct ReleaseChoice {
    /// The release that the input names.
    pub declared: Option<Release>,
    /// The known release that the input is validated as.
    pub known: Option<Release>,
    /// The known release as a set, or all releases if the input names none.
    pub candidates: Releases,
}

/// Where a reading is among the document's lists of items.
#[derive(Default)]
pub struct ListPosition {
    /// The elements that lead from the root to the lists.
    pub levels: Vec<Level>,
    /// The part of the envelope that came before the first list, once that has been validated.
    pub beginning: Option<Beginning>,
    /// The list that is open, or else the last one that was.
    pub list: Option<List>,
    pub ancestors: Ancestors,
    /// How many items of each name the list has had.
    pub ordinals: Ordinals,
}

/// Reads one input. The files of this folder each add the methods for one step of that.
pub struct Engine {
    pub(super) schema: &'static Schema,
    pub(super) options: ReadOptions,
    pub(super) purpose: Purpose,

    // The input, and what has been scanned of it.
    pub(super) window: Window,
    pub(super) tape: Tape,
    pub(super) scanner: Scanner,
    pub(super) resolver: Resolver,
    stage: Stage,
    pub position: ListPosition,
    /// Whether the input is one item or device, with no document around it.
    pub is_bare: bool,
    pub release_choice: ReleaseChoice,

    // What the rules remember from one segment to the next.
    pub(super) ids: Ids,
    pub(super) xsd_memory: Memory,
    pub(super) inspector: Option<Box<dyn Inspector>>,

    // The results for the current segment.
    pub(super) bound: BindOutput,
    pub findings: Vec<Finding>,
}

impl Engine {
    pub fn new(schema: &'static Schema, options: &ReadOptions, purpose: Purpose) -> Self {
        let levels = schema.levels();
        let mut window = Window::new(options.limits, schema.noun, purpose == Purpose::Whole);
        window.has_many_lists = levels.len() > 1;
        Self {
            schema,
            options: options.clone(),
            purpose,
            window,
            tape: Tape::with_room(),
            scanner: Scanner::Undecided,
            resolver: Resolver::default(),
            bound: BindOutput::with_room(),
            stage: Stage::Scanning,
            position: ListPosition {
                levels,
                ..ListPosition::default()
            },
            ids: Ids::default(),
            xsd_memory: Memory::default(),
            inspector: inspector_of(schema, options, None),
            is_bare: false,
            release_choice: ReleaseChoice {
                declared: None,
                known: None,
                candidates: schema.releases,
            },
            findings: Vec::new(),
        }
    }

    /// Also checks each observation against a probe.
    pub fn compare_with(&mut self, probe: Probe) {
        self.inspector = inspector_of(self.schema, &self.options, Some(probe));
    }

    pub fn format(&self) -> Format {
        if let Scanner::Json(scanner) = &self.scanner {
            scanner.format
        } else {
            Format::Xml
        }
    }

    /// Whether findings get fixes. Those are edits of XML.
    pub(super) fn wants_fixes(&self) -> bool {
        self.options.fixes && self.format() == Format::Xml
    }

    /// The release that the input is validated by, if there is one.
    pub fn release(&self) -> Option<Release> {
        self.release_choice.declared.or(self.options.release)
    }

    /// An attribute of the `element` that is around the current list.
    pub fn enclosing_attribute(&self, element: &str, name: &str) -> Option<Cow<'_, str>> {
        let mut around = self.tape.ancestry(self.position.list?.wrapper);
        let owner = around.find(|node| self.tape.local(*node) == element)?;
        Some(self.tape.value(self.tape.attribute(owner, name)?))
    }

    /// The path of the current list's wrapper, with local names.
    pub fn list_path(&self) -> String {
        let mut path = String::new();
        for node in self
            .position
            .list
            .iter()
            .flat_map(|list| self.tape.ancestry(list.wrapper))
        {
            let name = self.tape.local(node);
            path = match self
                .position
                .ancestors
                .0
                .iter()
                .find(|(other, _)| *other == node)
            {
                Some((_, ordinal)) => format!("/{name}[{ordinal}]{path}"),
                None => format!("/{name}{path}"),
            };
        }
        path
    }

    /// The nodes of the elements that can have lists of items, in the order of their typed values.
    /// `root` is the entry of the envelope that has just been validated.
    pub fn list_owners(&self, root: Entry) -> Vec<usize> {
        let records = &self.bound.records;
        let mut entries: Vec<Entry> = vec![root];
        for step in self
            .schema
            .item_lists
            .iter()
            .flat_map(|item_lists| item_lists.path)
        {
            entries = entries
                .iter()
                .flat_map(|entry| records.entries_in_place(entry.record(), *step))
                .filter(|entry| entry.is_typed)
                .copied()
                .collect();
        }
        entries.iter().map(|entry| entry.node()).collect()
    }

    /// Counts an item that stays in memory against the limit for a whole document.
    pub fn charge_kept_item(&mut self, node: usize) -> Result<(), Error> {
        let charged = self.window.charge_kept_item(&self.tape, node);
        charged.map_err(|stop| self.describe(stop))
    }

    /// The tape and its records, as typing needs them.
    pub fn bound(&mut self) -> (&Tape, &Records) {
        self.bound.records.sort_leftovers();
        (&self.tape, &self.bound.records)
    }

    /// The local name of the root. No more of the input is read than that takes.
    pub fn root_name(mut self, input: &mut dyn Read) -> Result<String, Error> {
        match self.scan(input) {
            Ok(_) => Ok(self.tape.local(0).to_owned()),
            Err(stop) => Err(self.describe(stop)),
        }
    }

    /// Validates the next segment, and adds its findings to `findings`. After an error there is no
    /// further segment.
    pub fn advance(&mut self, input: &mut dyn Read) -> Result<Option<Segment>, Error> {
        self.next_segment(input).map_err(|stop| {
            self.stage = Stage::Finished;
            self.describe(stop)
        })
    }

    /// Appends XML to the input. The text is not checked for forbidden characters.
    pub fn supply(&mut self, text: &str) {
        self.tape.source.push_str(text);
    }

    /// Validates the XML of one item, and reads no further. Returns `None` if the text is empty or
    /// the item is cut.
    pub fn validate_supplied_item(&mut self, text: &str) -> Result<Option<Segment>, Error> {
        if text.is_empty() {
            return Ok(None);
        }
        self.supply(text);
        let segment = match self.scan(&mut std::io::empty()) {
            Ok(Progress::Item(node)) => self.validate_item(node),
            other => other.map(|_| None),
        };
        segment.map_err(|stop| self.describe(stop))
    }

    fn next_segment(&mut self, input: &mut dyn Read) -> Result<Option<Segment>, Stop> {
        loop {
            let segment = match self.stage {
                Stage::Finished => return Ok(None),
                Stage::BareItem => {
                    self.stage = Stage::Finished;
                    self.validate_item(0)?
                }
                Stage::Scanning => match self.scan(input)? {
                    Progress::Root => self.admit_root().map(|()| None)?,
                    Progress::Opened(wrapper) if !self.admit_wrapper(wrapper)? => None,
                    Progress::Opened(_) if self.position.beginning.is_some() => None,
                    Progress::Opened(wrapper) => Some(self.validate_envelope(Some(wrapper))?),
                    Progress::Item(node) => self.validate_item(node)?,
                    // A bare device is no item, so it is read as part of its envelope.
                    Progress::End if self.is_bare && self.schema.bare.is_some() => {
                        self.admit_bare_item()?;
                        self.stage = Stage::Finished;
                        Some(self.validate_envelope(None)?)
                    }
                    Progress::End if self.is_bare => {
                        self.admit_bare_item()?;
                        self.stage = Stage::BareItem;
                        Some(self.empty_envelope())
                    }
                    Progress::End => {
                        self.stage = Stage::Finished;
                        Some(self.validate_envelope(None)?)
                    }
                },
            };
            if segment.is_some() {
                return Ok(segment);
            }
        }
    }

    pub(super) fn reporter(&mut self, item: Option<Item>) -> Reporter<'_> {
        let reporter = Reporter::new(&self.tape, &mut self.window.lines, self.options.excerpts);
        match item.zip(self.schema.item_lists.as_ref()) {
            Some((item, item_lists)) => {
                reporter.in_item(item, item_lists.id, &self.position.ancestors.0)
            }
            None => reporter,
        }
    }
}

/// Returns what the reference agent accepts, if the input is to be checked as its device file. A probe
/// is what an agent has made of such a file, so it is not checked again.
pub(super) fn agent_to_predict(
    schema: &Schema,
    options: &ReadOptions,
) -> Option<&'static AgentFacts> {
    let Inspection::Tree(facts) = schema.inspection else {
        return None;
    };
    let is_wanted = options.profile == Profile::Agent && options.role != Some(Role::Probe);
    if is_wanted { facts.agent } else { None }
}

fn inspector_of(
    schema: &'static Schema,
    options: &ReadOptions,
    probe: Option<Probe>,
) -> Option<Box<dyn Inspector>> {
    match schema.inspection {
        Inspection::None => None,
        Inspection::Tree(facts) => Some(Box::new(TreeInspector {
            schema,
            facts,
            is_probe: options.role == Some(Role::Probe),
            agent: agent_to_predict(schema, options),
        })),
        Inspection::Observations(facts) => Some(Box::new(ObservationInspector::new(
            facts,
            schema.item_class(),
            options,
            probe,
        ))),
    }
}

/// What is being validated: the envelope, or the item at a node.
#[derive(Clone, Copy)]
pub enum Part {
    Envelope,
    Item(usize),
}
