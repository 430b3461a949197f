//! Tells which tool is in each spindle, how much life it has left, and whether the speed is within its limits.
//!
//! Usage: spindle URL

use std::error::Error;

use mtconnect::assets::Tolerance;
use mtconnect::{ActiveTool, Agent, Event, FollowOptions, printable};

fn main() -> Result<(), Box<dyn Error>> {
    let url = std::env::args().nth(1).ok_or("usage: spindle URL")?;
    let mut following = Agent::new(&url)?.follow(FollowOptions::new().probe(true));

    // The follower fetches the probe, then the present values, and last the assets.
    for event in &mut following {
        match event {
            Event::Assets(_) | Event::Mirror(_) => break,
            Event::Disconnected(cause) => return Err(cause.to_string().into()),
            _ => {}
        }
    }

    for machine in following.machines().ok_or("the agent gives no probe")? {
        let name = machine.device().name.as_deref().unwrap_or("a machine");
        for active in machine.active_tools() {
            println!("{}: tool {}", printable(name), active.tool);
            print_life_and_speed(&active);
        }
    }
    Ok(())
}

fn print_life_and_speed(active: &ActiveTool) {
    match active.tool.found().and_then(|tool| tool.life_remaining()) {
        Some(fraction) => println!("  {:.0}% of its life is left", fraction * 100.0),
        None => println!("  its life is not known"),
    }
    let Some(speed) = active.speed else {
        return println!("  the speed is not known");
    };
    let verdict = match speed.tolerance {
        Tolerance::Within => "is within its limits",
        Tolerance::Above => "is too fast",
        Tolerance::Below => "is too slow",
        _ => "cannot be checked",
    };
    println!("  {} rpm {verdict}", speed.value);
}
