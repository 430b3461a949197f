<?xml version="1.0" encoding="UTF-8"?>
<MTConnectStreams xmlns:m="urn:mtconnect.org:MTConnectStreams:2.7" xmlns="urn:mtconnect.org:MTConnectStreams:2.7" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:mtconnect.org:MTConnectStreams:2.7 http://schemas.mtconnect.org/schemas/MTConnectStreams_2.7.xsd">
  <Header creationTime="2026-05-04T10:15:02Z" sender="bay-1" instanceId="1777800000" version="2.7.0.1" deviceModelChangeTime="2026-05-04T06:00:00.250000Z" bufferSize="131072" nextSequence="48211" firstSequence="1" lastSequence="48210"/>
  <Streams>
    <DeviceStream name="mill" uuid="mill-1">
      <ComponentStream component="Linear" name="X" componentId="x">
        <Samples>
          <Position dataItemId="x_position" name="Xact" sequence="48201" subType="ACTUAL" timestamp="2026-05-04T10:15:01.104213Z">120.5125</Position>
          <Position dataItemId="x_position" name="Xact" sequence="48206" subType="ACTUAL" timestamp="2026-05-04T10:15:01.604377Z">124.8875</Position>
          <Load dataItemId="x_load" name="Xload" sequence="48202" timestamp="2026-05-04T10:15:01.104213Z">23</Load>
        </Samples>
      </ComponentStream>
      <ComponentStream component="Rotary" name="C" componentId="c">
        <Samples>
          <RotaryVelocity dataItemId="c_speed" name="Sspeed" sequence="48203" subType="ACTUAL" timestamp="2026-05-04T10:15:01.104213Z">7998</RotaryVelocity>
          <Load dataItemId="c_load" name="Sload" sequence="48207" timestamp="2026-05-04T10:15:01.604377Z">41</Load>
        </Samples>
        <Condition>
          <Normal dataItemId="c_temperature" name="Stemp" sequence="48208" timestamp="2026-05-04T10:15:01.604377Z" type="TEMPERATURE"/>
        </Condition>
      </ComponentStream>
      <ComponentStream component="Path" name="path" componentId="p">
        <Samples>
          <PathPosition dataItemId="p_position" name="position" sequence="48204" timestamp="2026-05-04T10:15:01.104213Z">120.5125 -33.25 4.1</PathPosition>
        </Samples>
        <Events>
          <Block dataItemId="p_block" name="block" sequence="48205" timestamp="2026-05-04T10:15:01.104213Z">G01 X125. F525.</Block>
          <LineNumber dataItemId="p_line" name="line" sequence="48209" subType="ABSOLUTE" timestamp="2026-05-04T10:15:01.604377Z">212</LineNumber>
          <Execution dataItemId="p_execution" name="execution" sequence="48210" timestamp="2026-05-04T10:15:01.604377Z">ACTIVE</Execution>
        </Events>
      </ComponentStream>
    </DeviceStream>
  </Streams>
</MTConnectStreams>
