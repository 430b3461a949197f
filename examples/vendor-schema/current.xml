<MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:2.7" xmlns:x="urn:example:acme:streams">
  <Header creationTime="2026-03-01T08:00:00Z" sender="cell" instanceId="1" version="2.7" bufferSize="64" firstSequence="1" lastSequence="2" nextSequence="3"/>
  <Streams>
    <DeviceStream name="washer" uuid="washer-1">
      <ComponentStream component="Device" componentId="washer">
        <Events>
          <x:WasherMode dataItemId="left" sequence="1" timestamp="2026-03-01T07:59:00Z">RINSE</x:WasherMode>
          <x:WasherMode dataItemId="right" sequence="2" timestamp="2026-03-01T07:59:00Z">SPIN</x:WasherMode>
        </Events>
      </ComponentStream>
    </DeviceStream>
  </Streams>
</MTConnectStreams>
