//! Adds the overlay's unit sizes to the IR, for the units that the model has.

use crate::error::{Error, Result};
use crate::ir::{Ir, UnitSize};
use crate::reconcile::context::Context;

pub fn compile(ir: &mut Ir, context: Context<'_>) -> Result<()> {
    for entry in &context.overlay.units {
        let known: Vec<String> = ir
            .enumerations
            .get(&entry.of)
            .into_iter()
            .flat_map(|units| &units.literals)
            .map(|literal| literal.text.clone())
            .collect();
        for (name, size) in &entry.sizes {
            let (numerator, denominator, pi_power) = parse_size(size).ok_or_else(|| {
                Error::input(
                    &entry.origin.place,
                    format!(
                        "the size of {name} is `{size}`, which is not like `10`, \
                        `127/5` or `180/pi`"
                    ),
                )
            })?;
            if known.contains(name) || name.contains(':') {
                ir.units.retain(|unit| unit.name != *name);
                ir.units.push(UnitSize {
                    name: name.clone(),
                    dimension: entry.dimension.clone(),
                    numerator,
                    denominator,
                    pi_power,
                    zero_hundredths: entry.zeros.get(name).copied(),
                });
            } else {
                context.unmatched(
                    &entry.origin,
                    &format!("{}.{name}", entry.of),
                    known.clone(),
                )?;
            }
        }
    }
    Ok(())
}

fn parse_size(text: &str) -> Option<(u64, u64, i32)> {
    let (fraction, pi_power) = text
        .strip_suffix("/pi")
        .map_or((text, 0), |fraction| (fraction, -1));
    let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
    let positive = |text: &str| text.parse().ok().filter(|number| *number > 0);
    Some((positive(numerator)?, positive(denominator)?, pi_power))
}
