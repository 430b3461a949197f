//! An adapter for a drill that makes a part each second, until its tool is worn out. It reports the machine's
//! state and the tool's life. A real adapter would read these from the controller.
//!
//! Usage: adapter [ADDRESS:PORT]

use std::error::Error;
use std::thread::sleep;
use std::time::Duration;

use mtconnect::assets::{
    CountDirection, CutterStatus, CuttingTool, CuttingToolLifeCycle, Life, LifeType,
};
use mtconnect::devices::{self, Availability, Execution};
use mtconnect::{Adapter, AdapterOptions, Condition};

const TOOL_ID: &str = "D8.1";
const PARTS_FOR_ONE_TOOL: i32 = 600;

fn main() -> Result<(), Box<dyn Error>> {
    // The agent has the same device file. With it, the adapter refuses a wrong key or a wrong kind of value.
    let device_file: devices::Document = include_str!("../devices.xml").parse()?;
    let mut options = AdapterOptions::new().device(device_file.devices[0].clone());
    if let Some(address) = std::env::args().nth(1) {
        options = options.address(address.parse()?);
    }
    let adapter = Adapter::with_options(options)?;
    println!("listening on {}", adapter.address());

    adapter.set("avail", Availability::Available)?;
    adapter.set("tool", TOOL_ID)?;
    adapter.set_condition("system", Condition::normal())?;
    for parts in 0..=PARTS_FOR_ONE_TOOL {
        // A value that has not changed is not sent again.
        adapter.set("execution", Execution::Active)?;
        adapter.set("parts", parts)?;
        adapter.put(&tool_after(parts))?;
        sleep(Duration::from_secs(1));
    }

    adapter.set("execution", Execution::Stopped)?;
    adapter.set_condition("system", Condition::fault("T1", "Change the tool"))?;
    // The adapter ends when it is dropped, and the agent would then make its values unavailable.
    loop {
        std::thread::park();
    }
}

fn tool_after(parts: i32) -> CuttingTool {
    let life = Life::new(CountDirection::Up, LifeType::PartCount)
        .with_value(parts)
        .with_limit(PARTS_FOR_ONE_TOOL);
    let status = if parts < PARTS_FOR_ONE_TOOL {
        CutterStatus::Used
    } else {
        CutterStatus::Expired
    };
    let life_cycle = CuttingToolLifeCycle::new()
        .with_cutter_status([status])
        .with_tool_life([life]);
    CuttingTool::new("D8")
        .with_asset_id(TOOL_ID)
        .with_serial_number("1")
        .with_life_cycle(life_cycle)
}
