//! The kinds of check that read the ISO 13399 data in a tool's definition.

use super::subject::{Subject, number};
use crate::input::tape::Kind;
use crate::iso13399::items::{Item, ToolData};
use crate::iso13399::part28::ROOT;
use crate::iso13399::read::{from_element, from_part_21, from_xml, read_xml};
use crate::schema::field_index::FieldIndex;
use crate::validate::bind::Binder;
use crate::validate::record::Entry;
use crate::value::error::Error;
use crate::value::finding::quote;
use crate::value::measurement::{MeasurementInfo, Scope};
use crate::value::options::Limits;

/// A size may differ from the definition's by what rounding explains, but by no more than this.
const MOST_ROUNDING: f64 = 0.05;

impl Binder<'_> {
    pub(super) fn is_part_21(&mut self, subject: Subject, field: FieldIndex) {
        let node = self.content_of(subject, field);
        if let Err(error) = from_part_21(&self.tape.value(node), &Limits::new(), true) {
            self.report_unreadable(subject, "ISO 13399 data in the form of Part 21", &error);
        }
    }

    pub(super) fn is_xml(&mut self, subject: Subject, field: FieldIndex) {
        if let Err(error) = self.read_as_xml(self.content_of(subject, field)) {
            self.report_unreadable(subject, "readable XML", &error);
        }
    }

    /// Returns the node that has a field's content. An empty field has no entry.
    fn content_of(&self, subject: Subject, field: FieldIndex) -> usize {
        self.out
            .records
            .first(subject.record, field)
            .map_or(subject.node, Entry::node)
    }

    /// Reads XML that a node has as elements or as text. The result is `None` if that is not ISO 13399 data.
    fn read_as_xml(&self, node: usize) -> Result<Option<ToolData>, Error> {
        let limits = Limits::new();
        match self.tape.children_of_kind(node, Kind::Element).next() {
            Some(root) if self.tape.local(root) == ROOT => {
                from_element((self.tape, root), &limits).map(Some)
            }
            Some(_) => Ok(None),
            None => match read_xml(self.tape.value(node).as_bytes(), &limits)? {
                document if document.tape.local(0) == ROOT => from_xml(document, &limits).map(Some),
                _ => Ok(None),
            },
        }
    }

    fn report_unreadable(&mut self, subject: Subject, expected: &str, error: &Error) {
        let cause = match error {
            Error::Input(finding) => match finding.position {
                Some(position) => format!("in its line {}, {}", position.line, finding.message),
                None => finding.message.clone(),
            },
            other => other.to_string(),
        };
        self.fail(
            subject.node,
            format!(
                "{} is not {expected}: {cause}",
                self.quoted_name(subject.node)
            ),
        );
    }

    pub(super) fn nominal_sizes(
        &mut self,
        subject: Subject,
        definition: FieldIndex,
        holder: FieldIndex,
        names: &[&str],
    ) {
        let records = &self.out.records;
        let Some((definition, holder_entry)) = records
            .first(subject.record, definition)
            .zip(records.first(subject.record, holder))
        else {
            return;
        };
        let node = definition.node();
        let data = self
            .read_as_xml(node)
            .ok()
            .flatten()
            .or_else(|| from_part_21(&self.tape.value(node), &Limits::new(), true).ok());
        let Some((data, holder)) = data.as_ref().zip(subject.child(holder, holder_entry)) else {
            return;
        };
        let Some(product) = self.product_of(subject, data) else {
            return;
        };
        for (measurement, info) in self.measurements_below(holder) {
            // A size that we have taken from a similar property says nothing certain.
            let is_exact = |id: &Option<String>| {
                id.as_deref()
                    .zip(info.property)
                    .is_some_and(|(id, property)| id.eq_ignore_ascii_case(property.id))
            };
            if let Some(defined) = data
                .size(product, info)
                .filter(|taken| is_exact(&taken.property.id))
            {
                self.compare_with_definition(measurement, names, defined.value);
            }
        }
    }

    /// Returns the product that an asset is about: the only one, or else the one whose id or name the asset has.
    fn product_of<'d>(&self, asset: Subject, data: &'d ToolData) -> Option<&'d Item> {
        let products: Vec<&Item> = data.products().collect();
        let texts: Vec<String> = self
            .tape
            .children_of_kind(asset.node, Kind::Attribute)
            .map(|node| self.tape.value(node).into_owned())
            .collect();
        let is_named = |product: &&Item| {
            [&product.id, &product.name]
                .into_iter()
                .flatten()
                .any(|name| texts.contains(name))
        };
        match products[..] {
            [only] => Some(only),
            _ => products.into_iter().find(is_named),
        }
    }

    /// Returns the measurements at any depth below an element. Those of cutting items are left out if the items differ.
    fn measurements_below(&self, holder: Subject) -> Vec<(Subject, &'static MeasurementInfo)> {
        let mut found: Vec<(Subject, &MeasurementInfo)> = Vec::new();
        let mut items: usize = 0;
        let mut pending: Vec<Subject> = vec![holder];
        while let Some(parent) = pending.pop() {
            let before = found.len();
            for field in (0..parent.class.fields.len()).map(FieldIndex::new) {
                for child in self
                    .out
                    .records
                    .entries(parent.record, field)
                    .filter_map(|entry| parent.child(field, entry))
                {
                    match child.measurement {
                        Some(info) => found.push((child, info)),
                        None => pending.push(child),
                    }
                }
            }
            items += usize::from(
                found[before..]
                    .iter()
                    .any(|(_, info)| info.scope == Scope::Item),
            );
        }
        found.retain(|(_, info)| info.scope != Scope::Item || items == 1);
        found
    }

    fn compare_with_definition(&mut self, measurement: Subject, names: &[&str], defined: f64) {
        for (index, field) in measurement
            .class
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| names.contains(&field.name))
        {
            let Some(entry) = self
                .out
                .records
                .typed(measurement.record, FieldIndex::new(index))
            else {
                continue;
            };
            let text = self.text(entry);
            let decimals = text
                .split_once('.')
                .map_or(0, |(_, decimals)| decimals.len().min(12));
            let rounding = (0.5 / 10_f64.powi(decimals as i32)).min(MOST_ROUNDING) + 1e-9;
            if number(field.ty, entry).is_some_and(|stated| (stated - defined).abs() > rounding) {
                let message = format!(
                    "{} has the {} {}, and the definition has {defined}",
                    self.quoted_name(measurement.node),
                    field.name,
                    quote(&text)
                );
                self.fail(entry.node(), message);
            }
        }
    }
}
