//! Serde for the types that are written as one text.

/// Implements serde's traits through `Display` and `FromStr`.
#[cfg(feature = "serde")]
#[macro_export]
#[doc(hidden)]
macro_rules! serde_as_text {
    ($type:ty) => {
        impl $crate::support::serde::Serialize for $type {
            fn serialize<S: $crate::support::serde::Serializer>(
                &self,
                serializer: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> $crate::support::serde::Deserialize<'de> for $type {
            fn deserialize<D: $crate::support::serde::Deserializer<'de>>(
                deserializer: D,
            ) -> ::core::result::Result<Self, D::Error> {
                let text: ::std::string::String =
                    $crate::support::serde::Deserialize::deserialize(deserializer)?;
                text.parse()
                    .map_err($crate::support::serde::de::Error::custom)
            }
        }
    };
}

/// Does nothing without the feature `serde`.
#[cfg(not(feature = "serde"))]
#[macro_export]
#[doc(hidden)]
macro_rules! serde_as_text {
    ($type:ty) => {};
}

/// Reads the id of a rule. Each is kept once for the life of the program, so their number is bounded.
#[cfg(feature = "serde")]
pub fn rule_id<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> Result<&'static str, D::Error> {
    use std::collections::BTreeSet;
    use std::sync::{Mutex, PoisonError};

    const MOST_IDS: usize = 4096;
    const LONGEST_ID: usize = 256;
    static KNOWN: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());

    let id: String = serde::Deserialize::deserialize(deserializer)?;
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(kept) = known.get(id.as_str()) {
        return Ok(kept);
    } else if known.len() >= MOST_IDS || id.len() > LONGEST_ID {
        return Err(serde::de::Error::custom(format!(
            "findings may name at most {MOST_IDS} rules, by ids of at most {LONGEST_ID} bytes"
        )));
    }
    let kept: &str = id.leak();
    known.insert(kept);
    Ok(kept)
}
