//! Builds a tool as a presetter has measured it, checks it and prints it.

use mtconnect_assets::{
    CountDirection, CutterStatus, CuttingItem, CuttingTool, CuttingToolLifeCycle, Life, LifeType,
    Location, LocationType, ReadOptions, ToolMeasurement, ToolMeasurementKind,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let life = Life::new(CountDirection::Up, LifeType::Minutes).with_limit(90);
    let length = ToolMeasurement::new(ToolMeasurementKind::OverallToolLength)
        .with_value(101.6)
        .with_minimum(101.5)
        .with_maximum(101.7);
    let life_cycle = CuttingToolLifeCycle::new()
        .with_cutter_status([CutterStatus::New, CutterStatus::Measured])
        .with_tool_life([life.with_value(0)])
        .with_location(Location::new(LocationType::Pot).with_value("12"))
        .with_measurements([length])
        .with_cutting_items([CuttingItem::new(1), CuttingItem::new(2)]);
    let tool = CuttingTool::new("EM10")
        .with_serial_number("1")
        .with_life_cycle(life_cycle);

    if let Some(finding) = tool.validate(&ReadOptions::new()).pop() {
        return Err(finding.into());
    }
    print!("{}", tool.to_xml()?);
    Ok(())
}
