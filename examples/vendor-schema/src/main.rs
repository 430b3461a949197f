//! Reads a document with a vendor's asset type, measurement and life-cycle element.

mod assets {
    include!(concat!(env!("OUT_DIR"), "/mtconnect_assets.rs"));
}

use assets::ToolMeasurementKind;

fn main() -> Result<(), assets::Error> {
    let parsed = assets::read(&include_bytes!("../cell.xml")[..])?;
    for tool in parsed.value.cutting_tools() {
        let runout = tool
            .measurement(ToolMeasurementKind::Runout)
            .and_then(|runout| runout.value);
        let coatings = tool
            .life_cycle
            .iter()
            .flat_map(|life_cycle| &life_cycle.coating);
        println!(
            "{}: runout {runout:?}, coatings {:?}",
            tool.tool_id,
            coatings.map(|coating| coating.value).collect::<Vec<_>>()
        );
    }
    for gauge in parsed
        .value
        .assets
        .iter()
        .filter_map(assets::Asset::as_gauge)
    {
        println!("gauge with a range of {} mm", gauge.range);
    }
    for finding in &parsed.findings {
        println!("{finding}");
    }
    Ok(())
}
