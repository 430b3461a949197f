//! Converts the items of one list, each as it is read.

use super::new_findings::{is_loss, sort_out};
use super::reader::{typed_item, untyped_item};
use super::round_trip::RoundTrip;
use crate::output::set_aside::{ItemLayout, ListContext};
use crate::output::text_writer::{Mode, TextWriter};
use crate::schema::document::Schema;
use crate::typed::traits::{Root, Value};
use crate::validate::engine::driver::{Purpose, Segment};
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::notice::ConversionNotice;
use crate::value::options::{Dialect, Format, Profile, WriteOptions};
use crate::value::raw::Element;
use crate::value::release::Release;

pub type Notify<'a> = &'a mut dyn FnMut(ConversionNotice);

/// What a conversion goes from and to.
pub struct ConversionPlan {
    pub schema: &'static Schema,
    pub input_release: Release,
    /// The release that the caller has asked for, if any.
    pub new_release: Option<Release>,
    pub write: WriteOptions,
}

impl ConversionPlan {
    pub fn output_release(&self) -> Release {
        self.new_release.unwrap_or(self.input_release)
    }

    pub fn output_writer(&self) -> TextWriter {
        TextWriter::new(
            self.schema,
            Some(self.output_release()),
            &self.write,
            Mode::Lossy,
        )
    }

    pub fn checks_for_agent(&self) -> bool {
        self.write.dialect == Dialect::Agent
            && self.schema.rules.iter().any(|rule| rule.is_about_agent)
    }

    /// Passes on the findings that tell what the agent would refuse or drop, and no others.
    pub fn notify_for_agent(&self, findings: Vec<Finding>, notify: Notify<'_>) {
        for finding in findings {
            let mut rules = self.schema.rules.iter();
            if rules.any(|rule| rule.is_about_agent && finding.is_of(rule)) {
                notify(ConversionNotice::RefusedByAgent(finding));
            }
        }
    }
}

/// What the new release makes of an item.
enum Outcome<T> {
    Unchanged,
    Changed(T),
    /// The item has changed, and what is left of it cannot be typed.
    Raw(Element),
    Dropped,
}

pub struct ListConverter<'a> {
    plan: &'a ConversionPlan,
    list: ListContext,
    output: TextWriter,
    /// Finds what the new release cannot hold, if there is a new release.
    in_new_release: Option<RoundTrip>,
    /// Finds what was wrong already. It is made when an item first has an error.
    in_input_release: Option<RoundTrip>,
    for_agent: Option<RoundTrip>,
}

impl<'a> ListConverter<'a> {
    pub fn new(plan: &'a ConversionPlan, list: ListContext) -> Result<Self, Error> {
        let round_trip = |is_needed: bool, profile: Profile, purpose: Purpose| {
            is_needed
                .then(|| {
                    RoundTrip::new(plan.schema, &list, plan.output_release(), profile, purpose)
                })
                .transpose()
        };
        Ok(Self {
            plan,
            output: plan.output_writer().inside(&list),
            in_new_release: round_trip(
                plan.new_release.is_some(),
                Profile::Standard,
                Purpose::Conversion,
            )?,
            in_input_release: None,
            for_agent: round_trip(plan.checks_for_agent(), Profile::Agent, Purpose::Findings)?,
            list,
        })
    }

    /// The text of the converted item, or `None` if nothing is left of it.
    pub fn convert<D: Root>(
        &mut self,
        item: &D::Item,
        notify: Notify<'_>,
    ) -> Result<Option<(&str, ItemLayout)>, Error> {
        // XML in the XSD's forms is the very text that the new release must see, so writing it
        // once serves both purposes.
        let WriteOptions {
            format, dialect, ..
        } = self.plan.write;
        let mut written: Option<ItemLayout> = None;
        let mut outcome: Outcome<D::Item> = Outcome::Unchanged;
        if let Some(round_trip) = &mut self.in_new_release {
            let (segment, writer) = if format == Format::Xml && dialect == Dialect::Xsd {
                written = Some(self.output.item_alone(item.member(), item.view())?);
                let segment = round_trip.reader.validate_supplied_item(&self.output.out)?;
                (segment, &mut self.output)
            } else {
                (round_trip.item(item)?, &mut round_trip.writer)
            };
            let mut lost: Vec<Finding> = std::mem::take(&mut writer.lost);
            let findings = round_trip.take_findings();
            outcome = Self::outcome::<D>(round_trip, item, segment, &lost, &findings);
            let (not_in_release, lacking) = sort_out(findings, || self.findings_before(item))?;
            lost.extend(not_in_release);
            lost.into_iter()
                .map(ConversionNotice::NotInRelease)
                .for_each(&mut *notify);
            lacking
                .into_iter()
                .map(ConversionNotice::Lacking)
                .for_each(&mut *notify);
        }
        let layout = match (outcome, written) {
            (Outcome::Unchanged, Some(layout)) => layout,
            (Outcome::Unchanged, None) => self.write(item, notify)?,
            (Outcome::Changed(item), _) => self.write(&item, notify)?,
            (Outcome::Raw(element), _) => self.write(&element, notify)?,
            (Outcome::Dropped, _) => return Ok(None),
        };
        let text = self.output.out.as_str();
        Ok((!text.is_empty()).then_some((text, layout)))
    }

    /// Takes the item back from a round trip, if it has lost something on the way.
    fn outcome<D: Root>(
        round_trip: &mut RoundTrip,
        original: &D::Item,
        segment: Option<Segment>,
        unwritten: &[Finding],
        findings: &[Finding],
    ) -> Outcome<D::Item> {
        if unwritten.is_empty() && !findings.iter().any(is_loss) {
            return Outcome::Unchanged;
        }
        let Some(Segment::Item(node, entry)) = segment else {
            return Outcome::Dropped;
        };
        let reader = &mut round_trip.reader;
        match typed_item::<D>(reader, entry).map_or_else(|| untyped_item::<D>(reader, node), Ok) {
            Ok(mut item) => {
                D::restore_notes(&mut item, original);
                Outcome::Changed(item)
            }
            Err(element) => Outcome::Raw(element),
        }
    }

    fn findings_before(&mut self, item: &impl Value) -> Result<Vec<Finding>, Error> {
        let round_trip = match &mut self.in_input_release {
            Some(round_trip) => round_trip,
            none => none.insert(RoundTrip::new(
                self.plan.schema,
                &self.list,
                self.plan.input_release,
                Profile::Standard,
                Purpose::Findings,
            )?),
        };
        round_trip.item(item)?;
        Ok(round_trip.take_findings())
    }

    fn write(&mut self, item: &impl Value, notify: Notify<'_>) -> Result<ItemLayout, Error> {
        if let Some(round_trip) = &mut self.for_agent {
            round_trip.item(item)?;
            self.plan
                .notify_for_agent(round_trip.take_findings(), notify);
        }
        let layout = self.output.item_alone(item.member(), item.view())?;
        self.output
            .lost
            .drain(..)
            .map(ConversionNotice::NotInFormat)
            .for_each(notify);
        Ok(layout)
    }
}
