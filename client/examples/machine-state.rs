//! Prints the execution state and the spindle speed from an agent's answer to `/current`.

use mtconnect::devices::DataItemType;

fn main() -> Result<(), mtconnect::Error> {
    let current = mtconnect::streams::read(std::io::stdin())?.value;

    for observation in current.observations() {
        let machine = &observation.device.name;
        match observation.r#type {
            DataItemType::Execution => println!("{machine} is {}", observation.value),
            DataItemType::RotaryVelocity => println!("{machine} turns at {}", observation.value),
            _ => {}
        }
    }
    Ok(())
}
