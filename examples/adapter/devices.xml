<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:2.7">
  <Devices>
    <Device id="drill" name="Drill" uuid="drill-1">
      <DataItems>
        <DataItem id="avail" type="AVAILABILITY" category="EVENT"/>
      </DataItems>
      <Components>
        <Controller id="controller">
          <DataItems>
            <DataItem id="execution" type="EXECUTION" category="EVENT"/>
            <DataItem id="parts" type="PART_COUNT" category="EVENT"/>
            <DataItem id="tool" type="TOOL_ASSET_ID" category="EVENT"/>
            <DataItem id="system" type="SYSTEM" category="CONDITION"/>
          </DataItems>
        </Controller>
      </Components>
    </Device>
  </Devices>
</MTConnectDevices>
