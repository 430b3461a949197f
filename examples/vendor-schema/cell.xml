<?xml version="1.0" encoding="UTF-8"?>
<MTConnectAssets xmlns="urn:mtconnect.org:MTConnectAssets:2.7" xmlns:a="urn:example:acme">
  <Header version="2.7.0" creationTime="2026-03-01T08:00:00Z" instanceId="41" sender="cell-3"
      deviceModelChangeTime="2026-01-05T06:00:00Z" assetBufferSize="64" assetCount="2"/>
  <Assets>
    <CuttingTool assetId="EM10.4" toolId="EM10" timestamp="2026-03-01T07:00:00Z" deviceUuid="mill-1">
      <CuttingToolLifeCycle>
        <CutterStatus><Status>NEW</Status></CutterStatus>
        <a:Coating layers="0">DIAMOND</a:Coating>
        <Measurements><a:Runout code="TIR" maximum="0.005">0.008</a:Runout></Measurements>
      </CuttingToolLifeCycle>
    </CuttingTool>
    <a:Gauge assetId="G1" timestamp="2026-03-01T07:00:00Z" deviceUuid="bench" hash="Z2F1Z2U=">
      <a:Range>25</a:Range>
      <a:CheckedOn>2026-02-30</a:CheckedOn>
    </a:Gauge>
  </Assets>
</MTConnectAssets>
