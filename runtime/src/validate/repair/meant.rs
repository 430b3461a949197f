//! Tells which name a writer meant, where that is certain. The guesses of a hint may be bolder, since
//! a person judges them.

/// The least length of a name in which a slip is mended. Shorter names are too close to each other.
const SHORTEST_WITH_SLIP: usize = 5;

/// How far a text may be from the name that it is taken for.
#[derive(Clone, Copy, PartialEq)]
pub enum Tolerance {
    /// The two may differ in case, and in what separates their words.
    Case,
    /// The two may also differ by one letter that is wrong, missing, extra or swapped with the next.
    OneSlip,
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(['_', '-', ' '])
}

fn simplified(name: &str) -> String {
    words(name).collect::<String>().to_ascii_lowercase()
}

/// Whether `found` is `name` with one slip. A digit or a further word is not a slip, since people add
/// those on purpose, as in `TEMPERATURE2` or `X_POSITION`. Neither is another first letter.
fn is_slip(found: &str, name: &str) -> bool {
    let (found, name) = (found.to_ascii_lowercase(), name.to_ascii_lowercase());
    let digits = |text: &str| {
        text.chars()
            .filter(char::is_ascii_digit)
            .collect::<String>()
    };
    found.len().max(name.len()) >= SHORTEST_WITH_SLIP
        && found.len().abs_diff(name.len()) <= 1
        && found.chars().next() == name.chars().next()
        && words(&found).count() == words(&name).count()
        && digits(&found) == digits(&name)
        && strsim::osa_distance(&found, &name) == 1
}

/// The one of `allowed` that `found` stands for. Returns `None` if none fits, or if two fit equally well.
pub fn meant(found: &str, allowed: &[&'static str], tolerance: Tolerance) -> Option<&'static str> {
    let simple = simplified(found);
    let tests: [&dyn Fn(&str) -> bool; 3] = [
        &|name| name.eq_ignore_ascii_case(found),
        &|name| simplified(name) == simple,
        &|name| tolerance == Tolerance::OneSlip && is_slip(found, name),
    ];
    for fits in tests {
        let mut fitting = allowed.iter().copied().filter(|name| fits(name));
        if let Some(first) = fitting.next() {
            return (first != found && fitting.all(|other| other == first)).then_some(first);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALLOWED: [&str; 6] = ["FEED_RATE", "CELSIUS", "PH", "LOADS", "LOADED", "X_AXIS"];

    #[test]
    fn a_certain_name_is_found() {
        for (found, expected) in [
            ("feed rate", "FEED_RATE"),
            ("FeedRate", "FEED_RATE"),
            ("Celcius", "CELSIUS"),
        ] {
            assert_eq!(meant(found, &ALLOWED, Tolerance::OneSlip), Some(expected));
        }
    }

    #[test]
    fn a_name_that_could_be_another_or_the_writers_own_is_not() {
        for found in ["LOADE", "PK", "CELSIUS2", "A_AXIS", "CELSIUS", ""] {
            assert_eq!(meant(found, &ALLOWED, Tolerance::OneSlip), None, "{found}");
        }
        assert_eq!(meant("CELCIUS", &ALLOWED, Tolerance::Case), None);
    }
}
