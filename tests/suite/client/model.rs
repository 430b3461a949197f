//! An agent as plain data, with the habits of the reference agent. It shares no code with the client.

use std::collections::{BTreeMap, VecDeque};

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
    has_failed: bool,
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
    /// By data item, or by the code of an active fault.
    present: BTreeMap<String, Logged>,
    pub speed: Option<u32>,
    pub variables: BTreeMap<String, u32>,
    pub faults: Vec<String>,
    capacity: usize,
    /// The newest first.
    pub tools: Vec<Tool>,
    pub refuses_streams: bool,
    pub refuses_negative_counts: bool,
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

    pub fn restart(&mut self) {
        *self = Self {
            instance_id: self.instance_id + 1,
            next: 1,
            buffer_size: self.buffer_size,
            capacity: self.capacity,
            refuses_streams: self.refuses_streams,
            refuses_negative_counts: self.refuses_negative_counts,
            ..Self::default()
        };
        self.log("Availability", "up", "", "AVAILABLE");
    }

    fn log(&mut self, element: &str, id: &'static str, attributes: &str, content: &str) {
        let group = match id {
            "speed" => "Samples",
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
        self.faults.retain(|own| own != code);
        self.faults.extend(is_active.then(|| code.to_owned()));
        let attributes = format!("type='SYSTEM' nativeCode='{code}' conditionId='{code}'");
        self.log(
            if is_active { "Fault" } else { "Normal" },
            "system",
            &attributes,
            "",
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
        self.log(element, item, "assetType='CuttingTool'", id);
    }

    pub fn remove(&mut self, id: &str) {
        if let Some(tool) = self
            .tools
            .iter_mut()
            .find(|tool| tool.id == id && !tool.is_removed)
        {
            tool.is_removed = true;
            self.log("AssetRemoved", "removed", "assetType='CuttingTool'", id);
        }
    }

    fn document(&self, root: &str, header: &str, body: &str) -> String {
        let times =
            "creationTime='2026-03-01T08:00:00Z' deviceModelChangeTime='2026-03-01T06:00:00Z'";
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
        all.sort_by_key(|own| (own.id, std::cmp::Reverse(own.sequence)));
        let list = |group: &str| {
            let members: String = all
                .iter()
                .filter(|own| own.group == group)
                .map(|own| own.xml.as_str())
                .collect();
            if members.is_empty() {
                members
            } else {
                format!("<{group}>{members}</{group}>")
            }
        };
        let lists = ["Samples", "Events", "Condition"].map(list).concat();
        let device = format!(
            "<DeviceStream name='Mill' uuid='mill-1'><ComponentStream component='Device' componentId='mill'>{lists}</ComponentStream></DeviceStream>"
        );
        let header = format!(
            "bufferSize='{}' firstSequence='{}' lastSequence='{}' nextSequence='{next}'",
            self.buffer_size,
            self.buffer[0].sequence,
            self.next - 1
        );
        self.document(
            "Streams",
            &header,
            &format!(
                "<Streams>{}</Streams>",
                if all.is_empty() { "" } else { &device }
            ),
        )
    }

    /// The document, and where to go on.
    fn sample(&self, from: u64, count: usize) -> Option<(String, u64)> {
        if !(self.buffer[0].sequence..=self.next).contains(&from)
            || !(1..=self.buffer_size).contains(&count)
        {
            return None;
        }
        let some: Vec<_> = self
            .buffer
            .iter()
            .filter(|own| own.sequence >= from)
            .take(count)
            .collect();
        let next = from + some.len() as u64;
        Some((self.streams(some, next), next))
    }

    /// `None` once the stream is closed.
    pub fn next_part(&self, stream: &mut Stream) -> Option<String> {
        if stream.run != self.instance_id || stream.has_failed {
            return None;
        }
        let Some((document, next)) = self.sample(stream.from, stream.count) else {
            stream.has_failed = true;
            return Some(self.error("InternalError", "too far behind"));
        };
        stream.from = next;
        Some(document)
    }

    fn counts(&self) -> String {
        format!(
            "assetBufferSize='{}' assetCount='{}'",
            self.capacity,
            self.tools.iter().filter(|tool| !tool.is_removed).count()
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
        let body = format!(
            "<Devices><Device id='mill' name='Mill' uuid='mill-1'><DataItems>{items}</DataItems></Device></Devices>"
        );
        self.document(
            "Devices",
            &format!("bufferSize='{}' {}", self.buffer_size, self.counts()),
            &body,
        )
    }

    pub fn answer(&mut self, method: &str, target: &str, body: &str) -> Answer {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let parameter = |name: &str| {
            query
                .split('&')
                .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
        };
        let count: i64 = parameter("count").map_or(100, |count| count.parse().unwrap());
        let path = decoded(path);
        match (method, &path.split('/').collect::<Vec<_>>()[1..]) {
            ("GET", ["probe"]) => Answer::Whole(200, self.probe()),
            ("GET", ["current"]) => Answer::Whole(
                200,
                self.streams(self.present.values().collect(), self.next),
            ),
            ("GET", ["sample"]) => {
                let from =
                    parameter("from").map_or(self.buffer[0].sequence, |from| from.parse().unwrap());
                match (self.sample(from, count as usize), parameter("interval")) {
                    (None, _) => Answer::Whole(400, self.error("OutOfRange", "not in the buffer")),
                    (Some((document, _)), None) => Answer::Whole(200, document),
                    _ if self.refuses_streams => {
                        Answer::Whole(400, self.error("Unsupported", "no streams"))
                    }
                    _ => Answer::Stream(Stream {
                        run: self.instance_id,
                        from,
                        count: count as usize,
                        has_failed: false,
                    }),
                }
            }
            ("GET", ["assets"]) if count < 0 && self.refuses_negative_counts => {
                Answer::Whole(400, self.error("OutOfRange", "count"))
            }
            ("GET", ["assets"]) => self.assets(
                self.tools
                    .iter()
                    .filter(|tool| !tool.is_removed || parameter("removed") == Some("true"))
                    .take(count as usize),
            ),
            ("GET" | "DELETE", ["asset", ids]) => self.by_id(ids, method == "DELETE"),
            ("PUT", ["asset", ..]) => self.store(body),
            _ => Answer::Whole(404, self.error("InvalidURI", "no such request")),
        }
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
        self.put(id, status);
        if status == "UNALLOCATED" {
            return Answer::Whole(
                400,
                self.error("InvalidRequest", "Asset parsed with errors."),
            );
        }
        self.assets(self.tools.iter().take(1))
    }
}
