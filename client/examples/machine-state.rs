//! Prints the execution state and the spindle speed in a current.

use mtconnect::devices::DataItemType::{Execution, RotaryVelocity};

fn main() -> Result<(), mtconnect::Error> {
    let current = mtconnect::streams::read(std::io::stdin())?.value;
    let all = current.observations();
    for it in all.filter(|it| matches!(it.r#type, Execution | RotaryVelocity)) {
        println!("{} {}: {}", it.device.name, it.r#type, it.value);
    }
    Ok(())
}
