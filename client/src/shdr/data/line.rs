//! Goes through the keys of a data line as the reference agent does.

use std::borrow::Cow;

use mtconnect_assets::devices::DataItemType;
use mtconnect_assets::printable;
use mtconnect_assets::streams::Value;
use mtconnect_assets::{Finding, Timestamp};
use mtconnect_runtime::support::{is_xml_char, quote};

use super::clock::{Clock, LineTime};
use super::guess::likely_width;
use super::item::Layout;
use super::model::Model;
use super::output::Output;
use super::sent::Arrival;
use super::unknown_keys::UnknownKeys;
use super::values::ItemFields;
use crate::rules::{NEVER_SENT, finding};
use crate::shdr::fields::{Field, split};
use crate::shdr::lines::Line;

/// The greatest number of data items that the finding `adapter-never-sent` names.
const MOST_NAMED: usize = 40;

/// The agent's state for one adapter. What the commands have set outlives a connection.
pub struct DataLines {
    pub model: Model,
    /// The index of the device that the adapter is configured for.
    adapters_device: Option<usize>,
    /// The index of the device that keys without a prefix are for.
    pub(super) device: Option<usize>,
    pub(super) is_version_2: bool,
    pub(super) converts: bool,
    pub(super) clock: Clock,
    /// The indices of the slots that have a period filter.
    periodic: Vec<usize>,
    /// The time of the last data line.
    last_time: Option<Timestamp>,
    unknown_keys: UnknownKeys,
    /// Whether an unknown key is reported when it first comes, and not with its count at the end.
    pub reports_keys_at_once: bool,
}

/// One data line that is being read.
struct Cursor<'a> {
    line: &'a Line,
    fields: Vec<Field<'a>>,
    time: LineTime,
    /// The index of the field that the agent takes as the next key.
    key: usize,
    /// The index of the field that the adapter is likely to mean as the next key. It differs from `key` after an unknown
    /// key, whose fields the agent cannot count.
    meant_key: usize,
}

impl Cursor<'_> {
    fn column(&self, field: usize) -> u64 {
        let before = &self.line.text[..self.fields[field].start];
        (if before.is_ascii() {
            before.len()
        } else {
            before.chars().count()
        }) as u64
            + 1
    }
}

impl DataLines {
    pub fn new(model: Model) -> Self {
        let device = (!model.devices.is_empty()).then_some(0);
        Self {
            periodic: (0..model.slots.len())
                .filter(|index| model.slots[*index].period.is_some())
                .collect(),
            model,
            adapters_device: device,
            device,
            is_version_2: false,
            converts: true,
            clock: Clock::default(),
            last_time: None,
            unknown_keys: UnknownKeys::default(),
            reports_keys_at_once: false,
        }
    }

    pub fn set_adapters_device(&mut self, device: usize) {
        (self.adapters_device, self.device) = (Some(device), Some(device));
    }

    /// Reads the data items of a line, up to any asset command. `stated_time` is the timestamp at its start.
    pub fn read(&mut self, mut line: Line, stated_time: Option<Timestamp>, output: &mut Output) {
        mend_characters(&mut line, output);
        let fields = split(&line.text);
        // The reader of asset commands tells the faults of a line that has nothing else.
        if fields.len() < 2
            || fields[..2]
                .iter()
                .any(|field| field.text.starts_with('@') && field.text.ends_with('@'))
        {
            return;
        }
        let Some(time) = self.clock.read(&fields[0].text, stated_time, |message| {
            output.misread(line.number, 1, message)
        }) else {
            return;
        };
        self.last_time = Some(time.timestamp);
        self.release_held_values(self.last_time, output);
        let mut cursor = Cursor {
            line: &line,
            fields,
            time,
            key: 1,
            meant_key: 1,
        };
        while let Some(key) = cursor.fields.get(cursor.key)
            && !key.text.starts_with('@')
        {
            match self.model.find(&key.text, self.device) {
                Some(index) => self.take_item(index, &mut cursor, output),
                None => self.skip_unknown_key(&mut cursor, output),
            }
        }
    }

    fn take_item(&mut self, index: usize, cursor: &mut Cursor<'_>, output: &mut Output) {
        let (line, column) = (cursor.line.number, cursor.column(cursor.key));
        let key = &cursor.fields[cursor.key].text;
        let slot = &mut self.model.slots[index];
        let end = cursor
            .fields
            .len()
            .min(cursor.key + 1 + slot.layout.width());
        let mut fields = ItemFields {
            item: &slot.item,
            layout: slot.layout,
            fields: &cursor.fields[cursor.key + 1..end],
            misreading: None,
        };
        let sent = fields.read();
        if let Some(misreading) = fields.misreading {
            output.misread(
                line,
                column,
                format!("for {}, the agent would {misreading}", quote(key)),
            );
        }
        let ends_line = fields.fields.len() > 1 && !self.is_version_2;
        slot.is_fed = true;
        if let Some(sent) = sent
            && !slot.is_constant
        {
            output.offer(
                &mut self.model,
                index,
                Arrival {
                    sent,
                    time: cursor.time,
                    line,
                    column,
                },
                self.converts,
            );
        }
        if ends_line
            && let Some(lost) =
                (end..cursor.fields.len()).find(|field| !cursor.fields[*field].text.is_empty())
        {
            let message = format!(
                "the agent would drop the rest of the line from {} on, since {} has several fields; send it on a line of its own",
                quote(&cursor.fields[lost].text),
                quote(key)
            );
            output.misread(line, cursor.column(lost), message);
        }
        cursor.key = if ends_line { cursor.fields.len() } else { end };
        cursor.meant_key = cursor.meant_key.max(end);
    }

    fn skip_unknown_key(&mut self, cursor: &mut Cursor<'_>, output: &mut Output) {
        // At version 1 the agent skips one more field, which is a key if the unknown data item has several fields.
        let skipped = if self.is_version_2 { 1 } else { 2 };
        for field in cursor.key..cursor.fields.len().min(cursor.key + skipped) {
            if field != cursor.meant_key {
                continue;
            }
            let key = &cursor.fields[field].text;
            if key.is_empty() {
                cursor.meant_key += 1;
                continue;
            } else if self.is_known(key) {
                let message = format!(
                    "the agent would lose {}, since an unknown key before it has shifted the fields",
                    quote(key)
                );
                output.misread(cursor.line.number, cursor.column(field), message);
            } else {
                self.count_unknown_key(cursor, field, output);
            }
            cursor.meant_key += 1 + self.meant_width(&cursor.fields[field + 1..]);
        }
        cursor.key += skipped;
    }

    fn is_known(&self, key: &str) -> bool {
        self.model.find(key, self.device).is_some()
    }

    /// Guesses how many fields a key has that the agent skips. A known key after two fields shows a message.
    fn meant_width(&self, after_key: &[Field<'_>]) -> usize {
        match (likely_width(after_key), after_key) {
            (1, [_, second, third, ..])
                if !self.is_known(&second.text) && self.is_known(&third.text) =>
            {
                2
            }
            (width, _) => width,
        }
    }

    fn count_unknown_key(&mut self, cursor: &Cursor<'_>, field: usize, output: &mut Output) {
        let place = (cursor.line.number, cursor.column(field));
        let first =
            self.unknown_keys
                .add(&cursor.fields[field].text, place, &self.model, self.device);
        if self.reports_keys_at_once
            && let Some(finding) = first
        {
            output.report(finding.clone());
        }
    }

    /// Observes the values that period filters hold, if their periods have ended by `now`.
    fn release_held_values(&mut self, now: Option<Timestamp>, output: &mut Output) {
        for index in &self.periodic {
            if let Some(held) = self.model.slots[*index]
                .period
                .as_mut()
                .and_then(|period| period.release(now))
            {
                output.observe(&mut self.model, *index, held);
            }
        }
    }

    /// Lets time pass without a line. The adapter's clock is taken to have gone on from its last line by `waited`.
    pub fn wait(&mut self, waited: std::time::Duration, output: &mut Output) {
        self.last_time = self.last_time.and_then(|time| time.checked_add(waited));
        if self.last_time.is_some() {
            self.release_held_values(self.last_time, output);
        }
    }

    /// Makes the data items unavailable that the adapter has fed, as the agent does when the connection closes. Those of
    /// other devices keep their values.
    pub fn disconnect(&mut self, output: &mut Output) {
        for index in 0..self.model.slots.len() {
            let slot = &self.model.slots[index];
            if slot.is_fed
                && Some(slot.device) == self.adapters_device
                && slot.layout != Layout::AssetEvent
            {
                let time = LineTime {
                    timestamp: Timestamp::now(),
                    duration: None,
                };
                output.offer(
                    &mut self.model,
                    index,
                    Arrival {
                        sent: Value::Unavailable.into(),
                        time,
                        line: 0,
                        column: 0,
                    },
                    false,
                );
            }
        }
    }

    /// Ends a log: observes what the filters still hold, and reports what only the whole log shows.
    pub fn finish(&mut self, output: &mut Output) {
        self.release_held_values(None, output);
        let unknown_keys = std::mem::take(&mut self.unknown_keys).into_findings();
        for finding in unknown_keys.into_iter().chain(self.never_sent()) {
            output.report(finding);
        }
    }

    /// Returns the finding about the data items of the adapter's device that no line has fed. A log with only assets
    /// gets none.
    fn never_sent(&self) -> Option<Finding> {
        self.last_time?;
        let device = self.adapters_device?;
        let is_fed_by_agent = |layout: Layout, r#type: &DataItemType| {
            layout == Layout::AssetEvent || *r#type == DataItemType::AssetCount
        };
        let unfed = self.model.slots.iter().filter(|slot| {
            slot.device == device
                && !slot.is_fed
                && !slot.is_constant
                && !is_fed_by_agent(slot.layout, &slot.item.r#type)
        });
        let mut names: Vec<String> = unfed.map(|slot| quote(&slot.item.id)).collect();
        let count = names.len();
        if count > MOST_NAMED {
            names.splice(MOST_NAMED.., [format!("and {} more", count - MOST_NAMED)]);
        }
        let message = format!(
            "no line feeds {count} data item{} of {}: {}",
            if count == 1 { "" } else { "s" },
            quote(&self.model.devices[device].name),
            names.join(", ")
        );
        (count > 0).then(|| finding(&NEVER_SENT, message))
    }
}

/// Cuts a line at a NUL, as the agent does. Any other character that XML forbids is replaced, where the agent would write
/// a document that no client can read.
fn mend_characters(line: &mut Line, output: &mut Output) {
    // `printable` is a fast search for control characters. 0xEF is the first byte of U+FFFE and U+FFFF.
    if matches!(printable(&line.text), Cow::Borrowed(_))
        && memchr::memchr(0xef, line.text.as_bytes()).is_none()
    {
        return;
    }
    if let Some(end) = line.text.find('\0') {
        line.text.truncate(end);
        let column = line.text.chars().count() as u64 + 1;
        output.misread(
            line.number,
            column,
            "the agent would drop the rest of the line after a NUL character".to_owned(),
        );
    }
    if !line.is_utf8 || !line.text.chars().all(is_xml_char) {
        line.text = line
            .text
            .replace(|character: char| !is_xml_char(character), "\u{fffd}");
        let message = "the line has a control character or is not UTF-8, so the agent's XML may become unreadable";
        output.misread(line.number, 1, message.to_owned());
    }
}
