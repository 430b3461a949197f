//! An agent as plain data, with the habits of the reference agent or other manners. It shares no
//! code with the client.

use std::collections::{BTreeMap, VecDeque};

use super::manners::Manner;
use super::wire::BAD_BYTE;

/// The only data item of the second device, `Robot`. All others are the mill's.
const ROBOTS_ITEM: &str = "reach";

#[derive(Clone)]
struct Logged {
    sequence: u64,
    id: &'static str,
    /// The list that it belongs in.
    group: &'static str,
    xml: String,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Tool {
    pub id: String,
    pub status: String,
    pub is_removed: bool,
}

pub struct Stream {
    run: u64,
    from: u64,
    count: usize,
    device: Option<Device>,
    model_changes: u32,
    pub parts: u64,
    pub is_closed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Device {
    Mill,
    Robot,
}

impl Logged {
    fn is_of(&self, device: Option<Device>) -> bool {
        device.is_none_or(|device| (device == Device::Robot) == (self.id == ROBOTS_ITEM))
    }
}

pub enum Answer {
    Whole(u16, String),
    Stream(Stream),
}

#[derive(Default)]
pub struct Model {
    pub instance_id: u64,
    pub next: u64,
    buffer_size: usize,
    buffer: VecDeque<Logged>,
    /// The present observations, keyed by data item or by the code of an active fault.
    present: BTreeMap<String, Logged>,
    pub speed: Option<u32>,
    pub variables: BTreeMap<String, u32>,
    pub faults: Vec<String>,
    capacity: usize,
    /// The newest first.
    pub tools: Vec<Tool>,
    pub manners: Vec<Manner>,
    model_changes: u32,
}

fn decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap().replace('+', " ").into_bytes();
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].replace('+', " ").bytes());
    }
    String::from_utf8(bytes).unwrap()
}

pub fn parameter<'a>(query: &'a str, name: &str) -> Option<&'a str> {
    query
        .split(['?', '&'])
        .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}

fn device_named(name: &str) -> Option<Device> {
    match name {
        "Mill" | "mill-1" => Some(Device::Mill),
        "Robot" | "robot-1" => Some(Device::Robot),
        _ => None,
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

impl Model {
    pub fn new(buffer_size: usize, capacity: usize) -> Self {
        let mut model = Self {
            buffer_size,
            capacity,
            ..Self::default()
        };
        model.restart();
        model
    }

    pub fn with(mut self, manners: &[Manner]) -> Self {
        self.manners = manners.to_vec();
        self
    }

    pub fn has(&self, manner: Manner) -> bool {
        self.manners.contains(&manner)
    }

    /// The oldest sequence in the buffer.
    pub fn first(&self) -> u64 {
        self.buffer[0].sequence
    }

    /// Replaces the mill's model with one that has no speed, as an adapter can.
    pub fn change_model(&mut self) {
        self.model_changes += 1;
        self.speed = None;
        self.present.remove("speed");
    }

    pub fn move_robot(&mut self) {
        self.log("Position", ROBOTS_ITEM, "", &self.next.to_string());
    }

    /// Announces a change of an asset, as far as the manners let it.
    fn log_asset_event(&mut self, element: &str, item: &'static str, id: &str) {
        let is_repeat = self
            .present
            .get(item)
            .is_some_and(|last| last.xml.contains(&format!(">{id}<")));
        if !(self.has(Manner::NoAssetEvents)
            || (is_repeat && self.has(Manner::DropsRepeatedAssetEvents)))
        {
            self.log(element, item, "assetType='CuttingTool'", id);
        }
    }

    pub fn restart(&mut self) {
        *self = Self {
            instance_id: self.instance_id + 1,
            next: 1,
            buffer_size: self.buffer_size,
            capacity: self.capacity,
            manners: self.manners.clone(),
            ..Self::default()
        };
        self.log("Availability", "up", "", "AVAILABLE");
    }

    pub fn log(&mut self, element: &str, id: &'static str, attributes: &str, content: &str) {
        let group = match id {
            "speed" | ROBOTS_ITEM => "Samples",
            "system" => "Condition",
            _ => "Events",
        };
        let xml = format!(
            "<{element} dataItemId='{id}' sequence='{}' timestamp='2026-03-01T08:00:00Z' {attributes}>{content}</{element}>",
            self.next
        );
        let logged = Logged {
            sequence: self.next,
            id,
            group,
            xml,
        };
        self.next += 1;
        self.present.insert(id.to_owned(), logged.clone());
        self.buffer.push_back(logged);
        if self.buffer.len() > self.buffer_size {
            self.buffer.pop_front();
        }
    }

    pub fn set_speed(&mut self, speed: u32) {
        self.speed = Some(speed);
        self.log("RotaryVelocity", "speed", "", &speed.to_string());
    }

    pub fn set_variable(&mut self, key: &str, value: Option<u32>) {
        let entry = |key: &str, value: &u32| format!("<Entry key='{key}'>{value}</Entry>");
        let change = value.map_or(format!("<Entry key='{key}' removed='true'/>"), |value| {
            entry(key, &value)
        });
        self.variables.remove(key);
        self.variables
            .extend(value.map(|value| (key.to_owned(), value)));
        self.log("VariableDataSet", "vars", "count='1'", &change);
        let all: String = self
            .variables
            .iter()
            .map(|(key, value)| entry(key, value))
            .collect();
        let merged = self.present.get_mut("vars").unwrap();
        merged.xml = merged
            .xml
            .replace(&change, &all)
            .replace("count='1'", &format!("count='{}'", self.variables.len()));
    }

    pub fn set_fault(&mut self, code: &str, is_active: bool) {
        self.faults.retain(|active| active != code);
        self.faults.extend(is_active.then(|| code.to_owned()));
        let attributes = format!("type='SYSTEM' nativeCode='{code}' conditionId='{code}'");
        let mut message = "T\u{fc}r".to_owned();
        if self.has(Manner::BadCharacters) {
            message.extend(['\u{1b}', BAD_BYTE]);
        }
        self.log(
            if is_active { "Fault" } else { "Normal" },
            "system",
            &attributes,
            &message,
        );
        self.present.remove(code);
        if !self.faults.is_empty() {
            let last = self.present.remove("system").filter(|_| is_active);
            self.present
                .extend(last.map(|last| (code.to_owned(), last)));
        }
    }

    pub fn put(&mut self, id: &str, status: &str) {
        let is_known = self.tools.iter().any(|tool| tool.id == id);
        self.tools.retain(|tool| tool.id != id);
        self.tools.insert(
            0,
            Tool {
                id: id.to_owned(),
                status: status.to_owned(),
                is_removed: false,
            },
        );
        self.tools.truncate(self.capacity);
        let (element, item) = if is_known {
            ("AssetChanged", "changed")
        } else {
            ("AssetAdded", "added")
        };
        self.log_asset_event(element, item, id);
    }

    pub fn remove(&mut self, id: &str) {
        if let Some(tool) = self
            .tools
            .iter_mut()
            .find(|tool| tool.id == id && !tool.is_removed)
        {
            tool.is_removed = true;
            self.log_asset_event("AssetRemoved", "removed", id);
        }
    }

    fn document(&self, root: &str, header: &str, body: &str) -> String {
        let times = format!(
            "creationTime='2026-03-01T08:00:00Z' deviceModelChangeTime='2026-03-01T06:00:00.{:03}Z'",
            self.model_changes
        );
        format!(
            "<MTConnect{root} xmlns='urn:mtconnect.org:MTConnect{root}:2.7'><Header {times} sender='cell' version='2.7' instanceId='{}' {header}/>{body}</MTConnect{root}>",
            self.instance_id
        )
    }

    fn error(&self, element: &str, message: &str) -> String {
        let body = format!(
            "<Errors><{element}><URI>/</URI><ErrorMessage>{message}</ErrorMessage></{element}></Errors>"
        );
        self.document(
            "Error",
            &format!("bufferSize='{}'", self.buffer_size),
            &body,
        )
    }

    fn streams(&self, mut all: Vec<&Logged>, next: u64) -> String {
        // The order of a document is not that of the sequence.
        all.sort_by_key(|entry| (entry.id, std::cmp::Reverse(entry.sequence)));
        let mut devices = String::new();
        for (device, name, id) in [
            (Device::Mill, "Mill", "mill"),
            (Device::Robot, "Robot", "robot"),
        ] {
            let mut lists = String::new();
            for group in ["Samples", "Events", "Condition"] {
                let is_member =
                    |logged: &&&Logged| logged.group == group && logged.is_of(Some(device));
                let members: String = all
                    .iter()
                    .filter(is_member)
                    .map(|logged| logged.xml.as_str())
                    .collect();
                if !members.is_empty() {
                    lists += &format!("<{group}>{members}</{group}>");
                }
            }
            if !lists.is_empty() {
                devices += &format!(
                    "<DeviceStream name='{name}' uuid='{id}-1'><ComponentStream component='Device' componentId='{id}'>{lists}</ComponentStream></DeviceStream>"
                );
            }
        }
        let header = format!(
            "bufferSize='{}' firstSequence='{}' lastSequence='{}' nextSequence='{next}'",
            self.buffer_size,
            self.buffer[0].sequence,
            self.next - 1
        );
        self.document("Streams", &header, &format!("<Streams>{devices}</Streams>"))
    }

    /// The document, and where a stream goes on.
    fn sample(&self, from: u64, count: usize, device: Option<Device>) -> Option<(String, u64)> {
        let is_too_old = from < self.first() && !self.has(Manner::AnswersFromOldest);
        if is_too_old || from > self.next || !(1..=self.buffer_size).contains(&count) {
            return None;
        }
        let count = if self.has(Manner::ShortSamples) {
            count.min(3)
        } else {
            count
        };
        let is_wanted = |logged: &&Logged| logged.sequence >= from && logged.is_of(device);
        let some: Vec<_> = self.buffer.iter().filter(is_wanted).take(count).collect();
        let is_cut = some.len() == count && !self.has(Manner::NextSequencePastCount);
        let next = if is_cut {
            some[count - 1].sequence + 1
        } else {
            self.next
        };
        Some((self.streams(some, next), next))
    }

    /// Whether the stream has something to send before its next heartbeat.
    pub fn has_news(&self, stream: &Stream) -> bool {
        let is_news =
            |logged: &Logged| logged.sequence >= stream.from && logged.is_of(stream.device);
        stream.run != self.instance_id || stream.is_closed || self.buffer.iter().any(is_news)
    }

    /// `None` once the stream is closed.
    pub fn next_document(&self, stream: &mut Stream) -> Option<String> {
        if stream.run != self.instance_id || stream.is_closed {
            return None;
        }
        stream.parts += 1;
        if stream.model_changes != self.model_changes && self.has(Manner::ModelChangeMutesStreams) {
            stream.from = self.next;
        }
        let Some((document, next)) = self.sample(stream.from, stream.count, stream.device) else {
            stream.is_closed = true;
            return Some(self.error("InternalError", "too far behind"));
        };
        stream.from = next;
        Some(document)
    }

    fn counts(&self) -> String {
        let is_counted = |tool: &&Tool| !tool.is_removed || self.has(Manner::CountsRemovedAssets);
        format!(
            "assetBufferSize='{}' assetCount='{}'",
            self.capacity,
            self.tools.iter().filter(is_counted).count()
        )
    }

    fn assets<'a>(&self, tools: impl Iterator<Item = &'a Tool>) -> Answer {
        let xml = |tool: &Tool| {
            let life_cycle = format!(
                "<CuttingToolLifeCycle><CutterStatus><Status>{}</Status></CutterStatus></CuttingToolLifeCycle>",
                tool.status
            );
            format!(
                "<CuttingTool assetId='{}' removed='{}' deviceUuid='mill-1' serialNumber='1' toolId='T' timestamp='2026-03-01T08:00:00Z'>{life_cycle}</CuttingTool>",
                tool.id, tool.is_removed
            )
        };
        Answer::Whole(
            200,
            self.document(
                "Assets",
                &self.counts(),
                &format!("<Assets>{}</Assets>", tools.map(xml).collect::<String>()),
            ),
        )
    }

    fn probe(&self) -> String {
        let items = [
            ("up", "AVAILABILITY"),
            ("added", "ASSET_ADDED"),
            ("changed", "ASSET_CHANGED"),
            ("removed", "ASSET_REMOVED"),
        ];
        let items = items
            .map(|(id, name)| format!("<DataItem id='{id}' type='{name}' category='EVENT'/>"))
            .concat();
        let robot = format!(
            "<Device id='robot' name='Robot' uuid='robot-1'><DataItems>{}</DataItems></Device>",
            items.replace("id='", "id='robot-")
        );
        let body = format!(
            "<Devices><Device id='mill' name='Mill' uuid='mill-1'><DataItems>{items}</DataItems></Device>{robot}</Devices>"
        );
        self.document(
            "Devices",
            &format!("bufferSize='{}' {}", self.buffer_size, self.counts()),
            &body,
        )
    }

    pub fn answer(&mut self, method: &str, target: &str, body: &str) -> Answer {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let path = decoded(path);
        let mut steps: Vec<&str> = path.split('/').skip(1).collect();
        let mut device = None;
        if steps.len() == 2 && steps[0] != "asset" {
            device = device_named(steps.remove(0));
            // The reference agent lists all assets for a device that it does not know.
            if device.is_none() && steps != ["assets"] {
                return Answer::Whole(404, self.error("NoDevice", "no such device"));
            }
        }
        match (method, &steps[..]) {
            ("GET", ["probe"]) => Answer::Whole(200, self.probe()),
            ("GET", ["current"]) => {
                let present = self.present.values().filter(|logged| logged.is_of(device));
                Answer::Whole(200, self.streams(present.collect(), self.next))
            }
            ("GET", ["sample"]) if !self.has(Manner::CurrentOnly) => {
                self.answer_sample(query, device)
            }
            (_, ["asset" | "assets", ..]) if self.has(Manner::NoAssets) => {
                Answer::Whole(404, self.error("Unsupported", "no assets"))
            }
            ("GET", ["assets"]) => self.list(query, device),
            ("GET" | "DELETE", ["asset", ids]) => self.by_id(ids, method == "DELETE"),
            ("PUT", ["asset", ..]) if self.has(Manner::PostOnly) => {
                Answer::Whole(405, String::new())
            }
            ("PUT", ["asset", ..]) => self.store(body),
            ("POST", ["asset", ..]) if parameter(query, "type").is_some() => match self.store(body)
            {
                Answer::Whole(200, _) => Answer::Whole(201, String::new()),
                refusal => refusal,
            },
            _ => Answer::Whole(404, self.error("InvalidURI", "no such request")),
        }
    }

    fn answer_sample(&self, query: &str, device: Option<Device>) -> Answer {
        let count = parameter(query, "count").map_or(100, |count| count.parse().unwrap());
        let from = parameter(query, "from").map_or(self.first(), |from| from.parse().unwrap());
        let is_past_the_end = from >= self.next && self.has(Manner::Strict);
        let (Some((document, _)), false) = (self.sample(from, count, device), is_past_the_end)
        else {
            return Answer::Whole(400, self.error("OutOfRange", "not in the buffer"));
        };
        if parameter(query, "interval").is_none() || self.has(Manner::IgnoresInterval) {
            Answer::Whole(200, document)
        } else if self.has(Manner::RefusesStreams) {
            Answer::Whole(400, self.error("Unsupported", "no streams"))
        } else {
            Answer::Stream(Stream {
                run: self.instance_id,
                from,
                count,
                device,
                model_changes: self.model_changes,
                parts: 0,
                is_closed: false,
            })
        }
    }

    fn list(&self, query: &str, device: Option<Device>) -> Answer {
        let count: i64 = parameter(query, "count").map_or(100, |count| count.parse().unwrap());
        if (count < 0 && self.has(Manner::RefusesNegativeCounts))
            || (parameter(query, "count").is_some()
                && count > self.capacity as i64
                && self.has(Manner::RefusesLargeCounts))
        {
            return Answer::Whole(400, self.error("OutOfRange", "count"));
        }
        let is_capped = self.has(Manner::GivesAtMost100Assets)
            || (count < 0 && self.has(Manner::NegativeCountMeans100));
        let device = device.or(parameter(query, "device").and_then(device_named));
        let is_wanted = |tool: &&Tool| {
            (!tool.is_removed || parameter(query, "removed") == Some("true"))
                && device != Some(Device::Robot)
                && parameter(query, "type").is_none_or(|name| name == "CuttingTool")
        };
        self.assets(self.tools.iter().filter(is_wanted).take(if is_capped {
            100
        } else {
            count as usize
        }))
    }

    fn by_id(&mut self, ids: &str, removes: bool) -> Answer {
        ids.split(';')
            .filter(|_| removes)
            .for_each(|id| self.remove(id));
        let found: Vec<_> = ids
            .split(';')
            .filter_map(|id| self.tools.iter().find(|tool| tool.id == id))
            .collect();
        if found.is_empty() {
            Answer::Whole(404, self.error("AssetNotFound", "no such asset"))
        } else {
            self.assets(found.into_iter())
        }
    }

    fn store(&mut self, body: &str) -> Answer {
        let Some((id, status)) =
            between(body, "assetId=\"", "\"").zip(between(body, "<Status>", "<"))
        else {
            return Answer::Whole(400, self.error("InvalidRequest", "Could not parse Asset."));
        };
        self.put(&id.replace('@', "mill-1"), status);
        if status == "UNALLOCATED" {
            return Answer::Whole(
                400,
                self.error("InvalidRequest", "Asset parsed with errors."),
            );
        }
        self.assets(self.tools.iter().take(1))
    }
}
