//! Conversions between a [`Timestamp`] and other types for a point in time.

use std::time::{Duration, SystemTime};

use super::timestamp::Timestamp;

const NANOSECONDS: i128 = 1_000_000_000;

/// From the start of the year 1 to the end of 9999, in nanoseconds since 1970.
const RANGE: (i128, i128) = (
    -62_135_596_800 * NANOSECONDS,
    253_402_300_800 * NANOSECONDS - 1,
);

fn from_nanoseconds(since_1970: i128) -> Timestamp {
    let within = since_1970.clamp(RANGE.0, RANGE.1);
    let seconds = within.div_euclid(NANOSECONDS) as i64;
    Timestamp::from_unix(seconds, within.rem_euclid(NANOSECONDS) as u32).unwrap_or(Timestamp::EPOCH)
}

/// A time outside the years 1 to 9999 becomes the nearest time within them.
impl From<SystemTime> for Timestamp {
    fn from(time: SystemTime) -> Self {
        from_nanoseconds(match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_nanos().cast_signed(),
            Err(before) => -before.duration().as_nanos().cast_signed(),
        })
    }
}

/// A time before the system's first time, which is in 1601 on Windows, becomes the start of 1970.
impl From<Timestamp> for SystemTime {
    fn from(stamp: Timestamp) -> Self {
        let seconds = Duration::from_secs(stamp.unix_seconds().unsigned_abs());
        let whole = if stamp.unix_seconds() < 0 {
            Self::UNIX_EPOCH.checked_sub(seconds)
        } else {
            Self::UNIX_EPOCH.checked_add(seconds)
        };
        let fraction = Duration::from_nanos(stamp.nanoseconds().into());
        whole
            .and_then(|whole| whole.checked_add(fraction))
            .unwrap_or(Self::UNIX_EPOCH)
    }
}

/// A time before the year 1 becomes the start of that year.
#[cfg(feature = "jiff")]
impl From<jiff::Timestamp> for Timestamp {
    fn from(time: jiff::Timestamp) -> Self {
        from_nanoseconds(time.as_nanosecond())
    }
}

/// A time in the last day of 9999 becomes the latest time that jiff can hold.
#[cfg(feature = "jiff")]
impl From<Timestamp> for jiff::Timestamp {
    fn from(stamp: Timestamp) -> Self {
        Self::new(stamp.unix_seconds(), stamp.nanoseconds().cast_signed()).unwrap_or(Self::MAX)
    }
}

/// The result is in UTC. A time outside the years 1 to 9999 becomes the nearest time within them.
#[cfg(feature = "chrono")]
impl<Zone: chrono::TimeZone> From<chrono::DateTime<Zone>> for Timestamp {
    fn from(time: chrono::DateTime<Zone>) -> Self {
        from_nanoseconds(
            i128::from(time.timestamp()) * NANOSECONDS + i128::from(time.timestamp_subsec_nanos()),
        )
    }
}

#[cfg(feature = "chrono")]
impl From<Timestamp> for chrono::DateTime<chrono::Utc> {
    fn from(stamp: Timestamp) -> Self {
        // This cannot fail, since chrono has the wider range.
        Self::from_timestamp(stamp.unix_seconds(), stamp.nanoseconds()).unwrap_or_default()
    }
}
