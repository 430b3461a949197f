//! Validates the envelope or one item by the chosen profile.

use super::driver::{Engine, Part, Purpose, Segment};
use super::lists::Beginning;
use crate::input::stop::Stop;
use crate::input::tape::Kind;
use crate::schema::inspection::Inspection;
use crate::validate::bind::Binder;
use crate::validate::fault::Fault;
use crate::validate::inspect::{BoundFields, Diagnostics, Inspector, NodeRef};
use crate::validate::record::Entry;
use crate::validate::repair::meant::Tolerance;
use crate::validate::report::Item;
use crate::value::finding::{id, quote};
use crate::value::options::{Format, Profile, Role};

impl Engine {
    #[inline(always)]
    fn binder(&mut self) -> Binder<'_> {
        let is_json = self.format() != Format::Xml;
        self.bound.records.clear();
        self.bound.dotnet_quirks.clear();
        let checks_for_agent = self.options.profile == Profile::Agent;
        // An asset in a document has been served by an agent. Of the other documents, only the role
        // `Probe` tells that.
        let may_omit_supplied = self.is_bare
            || (self.schema.root_list().is_none() && self.options.role != Some(Role::Probe));
        // A conversion copies raw content as it is, so it must not cut anything out of that.
        let looks_into_misplaced = self.is_tree() && self.purpose != Purpose::Conversion;
        // A device file is typed by hand, so it has slips. Other documents come from programs, which mean
        // what they write.
        let tolerance = if self.is_tree() {
            Tolerance::OneSlip
        } else {
            Tolerance::Case
        };
        Binder {
            respells: self.wants_fixes().then_some(tolerance),
            looks_into_misplaced,
            tape: &self.tape,
            schema: self.schema,
            releases: self.release_choice.candidates,
            is_json,
            may_omit_supplied,
            checks_for_agent,
            out: &mut self.bound,
        }
    }

    /// Matches the nodes of a part with the fields of the model's classes.
    fn bind(&mut self, part: Part) -> Option<Entry> {
        match part {
            Part::Envelope => Some(match &self.schema.bare {
                Some(bare) if self.is_bare => self.binder().root_around_member(bare.list),
                _ => self.binder().root(),
            }),
            Part::Item(node) => self.bind_item(node),
        }
    }

    #[inline(always)]
    fn bind_item(&mut self, node: usize) -> Option<Entry> {
        let (owner, field) = match self.position.list {
            Some(list) => (list.owner, list.field),
            None => (self.schema.root, self.schema.root_list()?),
        };
        self.binder().item(node, owner, field)
    }

    /// Returns the envelope for an input that has no document around its items.
    pub(super) fn empty_envelope(&mut self) -> Segment {
        let fault = self.settle_release();
        self.report(fault.into_iter().collect(), None);
        Segment::Envelope(self.binder().empty_root())
    }

    /// Validates the document without its items: once when the first wrapper has `opened`, and
    /// again at the end.
    pub(super) fn validate_envelope(&mut self, opened: Option<usize>) -> Result<Segment, Stop> {
        let unbound = self.resolve(0)?;
        self.charge_namespaces(0)?;
        if self.position.beginning.is_none() {
            let mut faults = self
                .settle_release()
                .into_iter()
                .chain(self.leniencies())
                .chain(self.strictness_of_agent())
                .collect();
            if self.options.profile != Profile::Xsd {
                self.inspect(0, &mut faults, |inspector, root, diagnostics| {
                    inspector.begin(root, diagnostics)
                });
            }
            self.report(faults, None);
        }
        let beginning = opened
            .map(|wrapper| Beginning::new(&self.tape, wrapper))
            .or(self.position.beginning.take());
        // The envelope is validated twice, and each of its faults must be reported only once.
        let is_due = |fault: &Fault| {
            beginning
                .as_ref()
                .is_none_or(|beginning| beginning.settles(fault.node) == opened.is_some())
        };
        let entry = self.validate_part(Part::Envelope, unbound, None, &is_due);
        if opened.is_none() && self.options.profile != Profile::Xsd && !self.is_tree() {
            let mut faults: Vec<Fault> = Vec::new();
            self.inspect(0, &mut faults, |inspector, root, diagnostics| {
                inspector.end(root, diagnostics)
            });
            self.report(faults, None);
        }
        self.position.beginning = beginning;
        Ok(Segment::Envelope(
            entry.unwrap_or_else(|| self.binder().empty_root()),
        ))
    }

    /// Validates the item at `node`. Returns `None` if a conversion has dropped the whole item.
    pub(super) fn validate_item(&mut self, node: usize) -> Result<Option<Segment>, Stop> {
        let mut faults: Vec<Fault> = Vec::new();
        if self.tape.nodes.needs_resolving || self.is_bare {
            faults = self.resolve(node)?;
            self.charge_namespaces(node)?;
        } else if self.tape.node(node).is_foreign {
            self.charge_namespaces(node)?;
        }
        faults.extend(self.repeated_id(node));
        if let Some(list) = self
            .position
            .list
            .filter(|list| list.owner.fields[list.field].is_streamed)
        {
            self.bound.note_streamed(list.wrapper);
        }
        let name = self.tape.bytes(self.tape.node(node).name);
        let ordinal = self.position.ordinals.count_another(name);
        let item = Some(Item {
            node,
            ordinal: (!self.is_bare).then_some(ordinal),
        });
        let entry = if faults.is_empty() && self.is_plain_reading() {
            self.validate_plainly(node, item)
        } else {
            self.validate_part(Part::Item(node), faults, item, &|_| true)
        };
        Ok((self.tape.node(node).kind != Kind::Cut).then_some(Segment::Item(node, entry)))
    }

    /// Whether the steps of [`Self::validate_part`] for JSON, for the profile `xsd` and for a conversion all have
    /// nothing to do.
    fn is_plain_reading(&self) -> bool {
        self.format() == Format::Xml
            && self.options.profile != Profile::Xsd
            && self.purpose != Purpose::Conversion
    }

    /// Validates an item as [`Self::validate_part`] does, without those steps. An observation is so small that even
    /// finding out that they do not apply is a cost.
    #[inline(always)]
    fn validate_plainly(&mut self, node: usize, item: Option<Item>) -> Option<Entry> {
        let entry = self.bind_item(node);
        self.inspect_item(node, entry);
        if !self.bound.faults.is_empty() {
            let faults = std::mem::take(&mut self.bound.faults);
            self.report(faults, item);
        }
        entry
    }

    /// Whether the document is a tree of components. It has no items and is on the tape as a whole,
    /// so all its faults are found and reported together.
    fn is_tree(&self) -> bool {
        matches!(self.schema.inspection, Inspection::Tree(_))
    }

    /// Calls the inspector, if the document has one, and adds what it finds to `faults`.
    #[inline]
    fn inspect(
        &mut self,
        node: usize,
        faults: &mut Vec<Fault>,
        look: impl Fn(&mut dyn Inspector, NodeRef<'_>, &mut Diagnostics<'_>),
    ) {
        let wants_fixes = self.wants_fixes();
        if let Some(inspector) = &mut self.inspector {
            let mut diagnostics = Diagnostics {
                wants_fixes,
                faults,
                rules: self.schema.rules,
                release: self.release_choice.known,
            };
            look(
                &mut **inspector,
                NodeRef::new(&self.tape, node),
                &mut diagnostics,
            );
        }
    }

    /// Shows an item to the inspector, if the document has one. Its faults join those of binding.
    #[inline(always)]
    fn inspect_item(&mut self, node: usize, entry: Option<Entry>) {
        let wants_fixes = self.wants_fixes();
        let Some(inspector) = &mut self.inspector else {
            return;
        };
        let bound = entry
            .filter(|entry| entry.is_typed)
            .map(|entry| BoundFields {
                records: &self.bound.records,
                record: entry.record(),
            });
        let mut diagnostics = Diagnostics {
            wants_fixes,
            faults: &mut self.bound.faults,
            rules: self.schema.rules,
            release: self.release_choice.known,
        };
        inspector.item(NodeRef::new(&self.tape, node), bound, &mut diagnostics);
    }

    /// Counts the namespaces of the raw names from node `first` on against the limit
    /// `namespace_copies`. Validating alone makes no copies of them.
    fn charge_namespaces(&mut self, first: usize) -> Result<(), Stop> {
        if self.purpose == Purpose::Findings {
            Ok(())
        } else {
            self.window.charge_namespaces(&self.tape, first)
        }
    }

    /// Records the item's id, and returns a fault if an earlier item had the same id.
    fn repeated_id(&mut self, item: usize) -> Option<Fault> {
        let id_attribute = self.schema.item_lists.as_ref()?.id;
        if id_attribute.is_empty() || self.options.forget_ids {
            return None;
        }
        let node = self.tape.attribute(item, id_attribute)?;
        let text = self.tape.value(node);
        let digest = self.ids.digester.digest(&text);
        (!self.ids.items.insert(digest)).then(|| {
            let message = format!(
                "an earlier {} has the id {} too",
                self.schema.noun.one,
                quote(&text)
            );
            Fault::error(node, id::DUPLICATE_ASSET_ID, message)
        })
    }

    /// Binds a part to the tables, and reports its faults together with the given `faults`. Only
    /// those for which `is_due` holds are reported now. A step that changes the tape binds the part
    /// again.
    fn validate_part(
        &mut self,
        part: Part,
        mut faults: Vec<Fault>,
        item: Option<Item>,
        is_due: &dyn Fn(&Fault) -> bool,
    ) -> Option<Entry> {
        let early = self.early_faults_by_xsd(part);
        if early.as_ref().is_some_and(Vec::is_empty) {
            return None;
        }
        let mut entry = self.bind(part);
        if let Part::Item(node) = part
            && self.normalize_dotnet(node)
        {
            entry = self.bind(part);
        }
        if let Part::Item(node) = part {
            self.inspect_item(node, entry);
        }
        if self.purpose == Purpose::Conversion && self.cut(item) {
            entry = self.bind(part);
        }
        if self.format() != Format::Xml {
            self.adjust_for_json(&mut faults);
        }
        faults.append(&mut self.bound.faults);
        if self.is_tree() {
            self.inspect(0, &mut faults, |inspector, root, diagnostics| {
                inspector.end(root, diagnostics)
            });
        }
        if self.options.profile == Profile::Xsd {
            faults = self.faults_by_xsd(part, early, &faults);
        }
        if !faults.is_empty() {
            faults.retain(is_due);
            self.report(faults, item);
        }
        entry
    }

    /// Turns faults into findings, each with its place in the input.
    pub(super) fn report(&mut self, mut faults: Vec<Fault>, item: Option<Item>) {
        if faults.is_empty() {
            return;
        }
        let mut findings = std::mem::take(&mut self.findings);
        self.reporter(item).report(&mut faults, &mut findings);
        self.findings = findings;
    }
}
