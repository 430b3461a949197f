//! Samples of any length, as an agent sends them.

/// A Streams document with `count` positions of fifty data items, whose sequences start at `first`.
pub fn positions(first: u64, count: u64) -> String {
    let next = first + count;
    let observation = |sequence: u64| {
        format!(
            "<Position dataItemId='x{}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'>{sequence}.5</Position>",
            sequence % 50
        )
    };
    format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:2.7'><Header version='2.7' sender='cell' instanceId='1' bufferSize='1024' \
         creationTime='2026-03-01T08:00:00Z' firstSequence='{first}' lastSequence='{}' nextSequence='{next}'/><Streams><DeviceStream name='Mill' \
         uuid='mill-1'><ComponentStream component='Linear' componentId='x'><Samples>{}</Samples></ComponentStream></DeviceStream></Streams></MTConnectStreams>",
        next - 1,
        (first..next).map(observation).collect::<String>()
    )
}
