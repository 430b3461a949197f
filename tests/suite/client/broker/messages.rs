//! Messages of our own, in the form in which the reference agent publishes them.

use serde_json::{Value, json};

/// A topic and a payload.
pub type Message = (String, String);

/// An agent with one machine.
#[derive(Clone, Copy)]
pub struct Publisher {
    pub agent: &'static str,
    pub machine: &'static str,
    pub instance: u64,
    pub asset_buffer: u64,
    /// The agent's clock, in seconds of one minute.
    pub second: u32,
}

pub const CELL: Publisher = Publisher {
    agent: "cell",
    machine: "mill",
    instance: 1,
    asset_buffer: 8,
    second: 0,
};

/// An observation as its sequence, the id of its data item and its value. The id tells the type.
pub type Item<'a> = (u64, &'a str, &'a str);

impl Publisher {
    pub fn at(self, second: u32) -> Self {
        Self { second, ..self }
    }

    fn time(self) -> String {
        format!("2026-03-01T08:00:{:02}Z", self.second)
    }

    fn header(self, further: Value) -> Value {
        let mut header = json!({
            "version": "2.7", "sender": "localhost", "instanceId": self.instance, "creationTime": self.time(),
            "deviceModelChangeTime": "",
        });
        header
            .as_object_mut()
            .unwrap()
            .extend(further.as_object().unwrap().clone());
        header
    }

    pub fn availability(self, word: &str) -> Message {
        (
            format!("MTConnect/Probe/Agent_{}/Availability", self.agent),
            word.to_owned(),
        )
    }

    pub fn probe(self) -> Message {
        let items = json!([
            {"id": "x", "category": "SAMPLE", "type": "POSITION", "units": "MILLIMETER"},
            {"id": "tool", "category": "EVENT", "type": "TOOL_ASSET_ID"},
        ]);
        let name = self.machine.to_uppercase();
        let device = json!({"Device": {"id": "d", "name": name, "uuid": self.machine, "DataItems": {"DataItem": items}}});
        (
            format!("MTConnect/Probe/{}", self.machine),
            device.to_string(),
        )
    }

    fn streams(self, uuid: &str, next: u64, items: &[Item]) -> String {
        let mut component = json!({"component": "Device", "componentId": "d"});
        for &(sequence, id, text) in items {
            let mut observation = json!({"dataItemId": id, "sequence": sequence, "timestamp": self.time(), "value": text});
            let (group, name) = match id {
                "x" => ("Samples", "Position"),
                "tool" => ("Events", "ToolAssetId"),
                "added" => ("Events", "AssetAdded"),
                "removed" => ("Events", "AssetRemoved"),
                "count" => {
                    observation["value"] = json!({"CuttingTool": text.parse::<u64>().unwrap()});
                    observation["count"] = json!(1);
                    ("Events", "AssetCountDataSet")
                }
                _ => {
                    let (state, code) = text.split_once(' ').unwrap();
                    observation["type"] = json!("SYSTEM");
                    observation["nativeCode"] = json!(code);
                    ("Condition", state)
                }
            };
            match &mut component[group][name] {
                Value::Array(list) => list.push(observation),
                absent => *absent = json!([observation]),
            }
        }
        let header = self.header(json!({"bufferSize": 1024, "firstSequence": 1, "lastSequence": next - 1, "nextSequence": next}));
        let stream =
            json!({"name": uuid.to_uppercase(), "uuid": uuid, "ComponentStream": [component]});
        json!({"MTConnectStreams": {"jsonVersion": 2, "schemaVersion": "2.7", "Header": header, "Streams": {"DeviceStream": [stream]}}}).to_string()
    }

    /// The currents of the agent and of its machine.
    pub fn currents(self, next: u64, items: &[Item]) -> Vec<Message> {
        vec![
            (
                format!("MTConnect/Current/Agent_{}", self.agent),
                self.streams(self.agent, next, &[]),
            ),
            (
                format!("MTConnect/Current/{}", self.machine),
                self.streams(self.machine, next, items),
            ),
        ]
    }

    pub fn sample(self, items: &[Item]) -> Message {
        let next = items.iter().map(|item| item.0 + 1).max().unwrap();
        (
            format!("MTConnect/Sample/{}", self.machine),
            self.streams(self.machine, next, items),
        )
    }

    pub fn tool(self, id: &str) -> Message {
        let tool = json!({
            "assetId": id, "toolId": id, "serialNumber": "1", "deviceUuid": self.machine, "timestamp": self.time(),
            "CuttingToolLifeCycle": {"CutterStatus": {"Status": [{"value": "NEW"}]}},
        });
        let header = self.header(json!({"assetBufferSize": self.asset_buffer, "assetCount": 1}));
        let document = json!({"MTConnectAssets": {"jsonVersion": 2, "schemaVersion": "2.7", "Header": header, "Assets": {"CuttingTool": [tool]}}});
        (
            format!("MTConnect/Asset/{}/{id}", self.machine),
            document.to_string(),
        )
    }

    /// What the agent publishes on connecting, if it stored the `tools` at the start of the minute.
    pub fn connecting(self, tools: &[&str], next: u64, items: &[Item]) -> Vec<Message> {
        let mut all = vec![self.availability("AVAILABLE"), self.probe()];
        all.extend(tools.iter().map(|id| self.at(0).tool(id)));
        all.extend(self.currents(next, items));
        all
    }
}
