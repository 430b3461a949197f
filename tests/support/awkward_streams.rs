//! Streams documents of shapes whose cost could grow faster than their size.

/// A shape, with the command that it is hard for.
pub struct AwkwardStream {
    pub title: &'static str,
    pub command: &'static str,
    pub exit_status: i32,
    /// The lists of the document's one component.
    lists: fn(usize) -> String,
    has_long_name: bool,
    /// The data items of the probe that the command needs.
    data_items: Option<fn(usize) -> String>,
}

/// The size at which a cost of the wrong order is plain to see.
pub const SIZE: usize = 100_000;

const SHOWN: AwkwardStream = AwkwardStream {
    title: "",
    command: "show",
    exit_status: 0,
    lists: faults,
    has_long_name: false,
    data_items: None,
};

pub const SHAPES: [AwkwardStream; 6] = [
    AwkwardStream {
        title: "faults that are all active",
        ..SHOWN
    },
    AwkwardStream {
        title: "entries that are then removed",
        lists: removed_entries,
        ..SHOWN
    },
    AwkwardStream {
        title: "entries, and as many between them",
        lists: interleaved_entries,
        ..SHOWN
    },
    AwkwardStream {
        title: "a long name of a device, and as many observations",
        lists: programs,
        has_long_name: true,
        ..SHOWN
    },
    AwkwardStream {
        title: "values of a constraint, and as many observations",
        command: "validate",
        lists: programs,
        data_items: Some(constrained_program),
        ..SHOWN
    },
    AwkwardStream {
        title: "one unknown observation, repeated",
        command: "validate",
        lists: unknown_events,
        ..SHOWN
    },
];

const HEADER: &str = r#"version="2.7" instanceId="1" sender="cell-3" bufferSize="1048576" creationTime="2026-04-02T06:00:00Z" deviceModelChangeTime="2026-04-01T06:00:00Z""#;

impl AwkwardStream {
    pub fn text(&self, size: usize) -> String {
        let stream = |name: &str, uuid: &str, lists: &str| {
            format!(
                r#"<DeviceStream name="{name}" uuid="{uuid}"><ComponentStream component="Device" componentId="mill">{lists}</ComponentStream></DeviceStream>"#
            )
        };
        let lists = (self.lists)(size);
        // With a second device, each row of the table names its device.
        let streams = if self.has_long_name {
            stream(&"M".repeat(size), "mill-1", &lists)
                + r#"<DeviceStream name="Saw" uuid="saw-1"/>"#
        } else {
            stream("Mill", "mill-1", &lists)
        };
        format!(
            r#"<MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:2.7"><Header {HEADER} firstSequence="1" lastSequence="{size}" nextSequence="{}"/><Streams>{streams}</Streams></MTConnectStreams>"#,
            size + 1
        )
    }

    /// What `--probe` is to name, if the shape needs that.
    pub fn probe(&self, size: usize) -> Option<String> {
        let data_items = self.data_items?(size);
        Some(format!(
            r#"<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:2.7"><Header {HEADER} assetBufferSize="1" assetCount="0"/><Devices><Device id="mill" name="Mill" uuid="mill-1"><DataItems>{data_items}</DataItems></Device></Devices></MTConnectDevices>"#
        ))
    }
}

fn each(size: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=size).map(piece).collect()
}

fn observation(element: &str, sequence: usize, attributes: &str, content: &str) -> String {
    format!(
        r#"<{element} dataItemId="item" sequence="{sequence}" timestamp="2026-04-02T05:00:00Z" {attributes}>{content}</{element}>"#
    ) + "\n"
}

fn faults(size: usize) -> String {
    let fault = |number: usize| {
        observation(
            "Fault",
            number,
            &format!(r#"type="SYSTEM" conditionId="F{number}" nativeCode="F{number}""#),
            "hot",
        )
    };
    format!("<Condition>{}</Condition>", each(size, fault))
}

/// Two observations of a data set, each with `size` entries.
fn data_sets(size: usize, first: fn(usize) -> String, second: fn(usize) -> String) -> String {
    let count = format!(r#"count="{size}""#);
    format!(
        "<Events>{}{}</Events>",
        observation("VariableDataSet", 1, &count, &each(size, first)),
        observation("VariableDataSet", 2, &count, &each(size, second))
    )
}

fn entry(number: usize) -> String {
    format!(r#"<Entry key="v{number:07}">1</Entry>"#)
}

fn removed_entries(size: usize) -> String {
    data_sets(size, entry, |number| {
        format!(r#"<Entry key="v{number:07}" removed="true"/>"#)
    })
}

fn interleaved_entries(size: usize) -> String {
    data_sets(
        size,
        |number| entry(2 * number),
        |number| entry(2 * number + 1),
    )
}

fn programs(size: usize) -> String {
    format!(
        "<Events>{}</Events>",
        each(size, |number| observation(
            "Program",
            number,
            "",
            &format!("P{number}")
        ))
    )
}

fn constrained_program(size: usize) -> String {
    let values = each(size, |number| format!("<Value>P{number}</Value>"));
    format!(
        r#"<DataItem id="item" type="PROGRAM" category="EVENT"><Constraints>{values}</Constraints></DataItem>"#
    )
}

fn unknown_events(size: usize) -> String {
    format!(
        "<Events>{}</Events>",
        each(size, |number| observation(
            "CoolantFlavour",
            number,
            "",
            "1"
        ))
    )
}
