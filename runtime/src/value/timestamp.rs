//! Points in time, in XML Schema's `dateTime` spelling.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Sub};
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::error::ParseError;

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// A point in time, to the nanosecond, in the years 1 to 9999. Text without a zone is UTC.
///
/// A timestamp remembers its offset and its number of decimals for writing. Comparisons ignore
/// both.
#[derive(Clone, Copy)]
pub struct Timestamp {
    /// The local time, as it is written. Converted to UTC, the first and the last day could lie
    /// outside the range of years.
    local: DateTime,
    zone: Zone,
    decimals: u8,
}

#[derive(Clone, Copy)]
enum Zone {
    Unstated,
    Utc,
    Minutes(i16),
}

impl Timestamp {
    pub(super) const EPOCH: Self = Self {
        local: EPOCH,
        zone: Zone::Utc,
        decimals: 0,
    };

    /// The system clock's time.
    pub fn now() -> Self {
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let seconds = i64::try_from(since_epoch.as_secs()).unwrap_or_default();
        Self::from_unix(seconds, since_epoch.subsec_micros() * 1000).unwrap_or(Self::EPOCH)
    }

    /// The time that is `seconds` and `nanoseconds` after the start of 1970, if it is within range.
    pub fn from_unix(seconds: i64, nanoseconds: u32) -> Option<Self> {
        let fraction = i32::try_from(nanoseconds)
            .ok()
            .filter(|fraction| *fraction < 1_000_000_000)?;
        let whole = EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok()?;
        let local = whole.with().subsec_nanosecond(fraction).build().ok()?;
        (local.year() >= 1).then_some(Self {
            local,
            zone: Zone::Utc,
            decimals: decimals_of(nanoseconds),
        })
    }

    /// Whole seconds since the start of 1970, rounded down.
    pub fn unix_seconds(self) -> i64 {
        self.since_epoch().as_nanos().div_euclid(1_000_000_000) as i64
    }

    /// Nanoseconds past [`unix_seconds`](Self::unix_seconds).
    pub fn nanoseconds(self) -> u32 {
        self.local.subsec_nanosecond().unsigned_abs()
    }

    /// The offset from UTC, in minutes, that the timestamp was written with.
    pub fn offset_minutes(self) -> i16 {
        if let Zone::Minutes(minutes) = self.zone {
            minutes
        } else {
            0
        }
    }

    /// Returns the timestamp in UTC, with a `Z`. A timestamp whose year in UTC would be 0 or 10000
    /// keeps its offset.
    #[must_use]
    pub fn to_utc(self) -> Self {
        match self.local.checked_sub(self.offset()) {
            Ok(local) if local.year() >= 1 => Self {
                local,
                zone: Zone::Utc,
                ..self
            },
            _ => self,
        }
    }

    /// The time from `earlier` to this one. Returns `None` if `earlier` is in fact later, which happens
    /// when a machine's clock is set back.
    pub fn checked_duration_since(self, earlier: Self) -> Option<Duration> {
        Duration::try_from(self.since_epoch() - earlier.since_epoch()).ok()
    }

    /// The time that is `duration` later, in the same zone, if it is within range.
    pub fn checked_add(self, duration: Duration) -> Option<Self> {
        self.shifted(SignedDuration::try_from(duration).ok()?)
    }

    /// The time that is `duration` earlier, in the same zone, if it is within range.
    pub fn checked_sub(self, duration: Duration) -> Option<Self> {
        self.shifted(-SignedDuration::try_from(duration).ok()?)
    }

    fn shifted(self, by: SignedDuration) -> Option<Self> {
        let local = self.local.checked_add(by).ok()?;
        let decimals = self
            .decimals
            .max(decimals_of(local.subsec_nanosecond().unsigned_abs()));
        (local.year() >= 1).then_some(Self {
            local,
            decimals,
            ..self
        })
    }

    fn offset(self) -> SignedDuration {
        SignedDuration::from_mins(self.offset_minutes().into())
    }

    fn since_epoch(self) -> SignedDuration {
        self.local.duration_since(EPOCH) - self.offset()
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::parse_bytes(text.as_bytes())
    }

    #[inline(always)]
    pub(crate) fn parse_bytes(text: &[u8]) -> Option<Self> {
        let (head, rest) = text.split_first_chunk::<19>()?;
        if !has_form_of_time(head) {
            return None;
        }
        let pair = |at: usize| ((head[at] - b'0') * 10 + (head[at + 1] - b'0')).cast_signed();
        let (nanoseconds, decimals, rest) = match rest {
            [b'.', rest @ ..] => parse_fraction(rest)?,
            _ => (0, 0, rest),
        };
        let hour = pair(11);
        let minute = pair(14);
        let second = pair(17);
        let is_end_of_day = (hour, minute, second, nanoseconds) == (24, 0, 0, 0);
        let hour = if is_end_of_day { 0 } else { hour };
        let mut local = DateTime::new(
            i16::from(pair(0)) * 100 + i16::from(pair(2)),
            pair(5),
            pair(8),
            hour,
            minute,
            second,
            nanoseconds,
        )
        .ok()?;
        if is_end_of_day {
            local = local.tomorrow().ok()?;
        }
        let stamp = Self {
            local,
            zone: parse_zone(rest)?,
            decimals,
        };
        (local.year() >= 1).then_some(stamp)
    }
}

/// The number of decimals that it takes to write a fraction of a second.
fn decimals_of(nanoseconds: u32) -> u8 {
    let suffices = |decimals: &u8| nanoseconds.is_multiple_of(10_u32.pow(9 - u32::from(*decimals)));
    (0..9).find(suffices).unwrap_or(9)
}

/// The time between two timestamps. As with [`Instant`](std::time::Instant), it is zero if the second is
/// the later one. [`Timestamp::checked_duration_since`] tells that case apart.
impl Sub for Timestamp {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.checked_duration_since(earlier).unwrap_or_default()
    }
}

/// Panics if the result is after the year 9999. [`Timestamp::checked_add`] does not.
impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        self.checked_add(duration)
            .expect("a timestamp ends with the year 9999")
    }
}

/// Panics if the result is before the year 1. [`Timestamp::checked_sub`] does not.
impl Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        self.checked_sub(duration)
            .expect("a timestamp begins with the year 1")
    }
}

/// Whether the bytes have the form of a date and a time. The loop has no early exit, so that it is
/// vectorised.
#[inline]
fn has_form_of_time(head: &[u8; 19]) -> bool {
    const LEAST: &[u8; 19] = b"0000-00-00T00:00:00";
    const MOST: &[u8; 19] = b"9999-99-99T99:99:99";
    let mut is_within = true;
    for index in 0..19 {
        is_within &= head[index].wrapping_sub(LEAST[index]) <= MOST[index] - LEAST[index];
    }
    is_within
}

/// The nanoseconds, how many decimals they have, and what follows the digits.
#[inline(always)]
fn parse_fraction(mut text: &[u8]) -> Option<(i32, u8, &[u8])> {
    const LAST_DECIMAL: [i32; 10] = [
        0,
        100_000_000,
        10_000_000,
        1_000_000,
        100_000,
        10_000,
        1000,
        100,
        10,
        1,
    ];
    // A fast path for microseconds, which is what agents write.
    if let Some((micros, rest @ [b'Z'])) = text.split_first_chunk::<6>()
        && micros.iter().all(u8::is_ascii_digit)
    {
        let digits = micros
            .iter()
            .fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
        return Some((digits * LAST_DECIMAL[6], 6, rest));
    }
    let mut digits = 0;
    let mut decimals = 0_u8;
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        if decimals < 9 {
            digits = digits * 10 + i32::from(digit - b'0');
            decimals += 1;
        }
        text = rest;
    }
    (decimals > 0).then(|| (digits * LAST_DECIMAL[usize::from(decimals)], decimals, text))
}

fn number(digits: &[u8]) -> Option<i32> {
    digits.iter().try_fold(0, |sum, byte| {
        byte.is_ascii_digit()
            .then(|| sum * 10 + i32::from(byte - b'0'))
    })
}

#[inline(always)]
fn parse_zone(text: &[u8]) -> Option<Zone> {
    match text {
        [] => Some(Zone::Unstated),
        b"Z" => Some(Zone::Utc),
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let minutes =
                number(&text[1..3])? * 60 + number(&text[4..]).filter(|minutes| *minutes < 60)?;
            (minutes <= 14 * 60).then_some(Zone::Minutes(if *sign == b'-' {
                -minutes
            } else {
                minutes
            } as i16))
        }
        _ => None,
    }
}

impl FromStr for Timestamp {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text)
            .ok_or_else(|| ParseError::new(text, "a timestamp such as 2026-03-01T08:00:00Z"))
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Every observation has a timestamp, and filling in a template is several times as fast as `write!`.
        let mut text: [u8; 29] = *b"0000-00-00T00:00:00.000000000";
        let local = self.local;
        fill_with_digits(&mut text[0..4], local.year().into());
        fill_with_digits(&mut text[5..7], local.month().into());
        fill_with_digits(&mut text[8..10], local.day().into());
        fill_with_digits(&mut text[11..13], local.hour().into());
        fill_with_digits(&mut text[14..16], local.minute().into());
        fill_with_digits(&mut text[17..19], local.second().into());
        fill_with_digits(&mut text[20..], local.subsec_nanosecond());
        let length = if self.decimals == 0 {
            19
        } else {
            20 + usize::from(self.decimals)
        };
        f.write_str(str::from_utf8(&text[..length]).map_err(|_| fmt::Error)?)?;
        match self.zone {
            Zone::Unstated => Ok(()),
            Zone::Utc => f.write_str("Z"),
            Zone::Minutes(minutes) => {
                write!(
                    f,
                    "{}{:02}:{:02}",
                    if minutes < 0 { '-' } else { '+' },
                    minutes.abs() / 60,
                    minutes.abs() % 60
                )
            }
        }
    }
}

#[inline(always)]
fn fill_with_digits(digits: &mut [u8], number: i32) {
    let mut rest = number.unsigned_abs();
    for digit in digits.iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Timestamp {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Timestamp {}

impl Ord for Timestamp {
    fn cmp(&self, other: &Self) -> Ordering {
        // Nearly all timestamps are in UTC, and comparing their fields is faster than converting both.
        if self.offset_minutes() == other.offset_minutes() {
            self.local.cmp(&other.local)
        } else {
            self.since_epoch().cmp(&other.since_epoch())
        }
    }
}

impl PartialOrd for Timestamp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Timestamp {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.since_epoch().hash(state);
    }
}

crate::serde_as_text!(Timestamp);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_are_ordered_by_their_instants_whatever_their_zones() {
        let rising = [
            "2026-03-01T09:00:00+02:00",
            "2026-03-01T09:30:00+02:00",
            "2026-03-01T08:00:00",
            "2026-03-01T08:00:00.000000001Z",
            "2026-02-28T23:30:00-09:00",
        ]
        .map(|text| Timestamp::parse(text).unwrap());
        for (a, first) in rising.iter().enumerate() {
            for (b, second) in rising.iter().enumerate() {
                assert_eq!((first.cmp(second), first == second), (a.cmp(&b), a == b));
            }
        }
        assert_eq!(
            Timestamp::parse("2026-03-01T10:00:00.00+02:00"),
            Some(rising[2])
        );
    }

    #[test]
    fn offsets_are_applied_and_spellings_kept() {
        for text in [
            "2026-03-01T08:00:00",
            "2026-03-01T08:00:00.000Z",
            "2026-03-01T10:30:00+02:30",
            "2026-02-28T23:00:00-09:00",
        ] {
            let stamp: Timestamp = text.parse().unwrap();
            assert_eq!(stamp.unix_seconds(), 1_772_352_000);
            assert_eq!(stamp.to_string(), text);
        }
        assert_eq!(
            Timestamp::parse("2026-02-28T24:00:00Z"),
            Timestamp::parse("2026-03-01T00:00:00Z")
        );
        assert_eq!(
            Timestamp::from_unix(-1, 500_000_000).unwrap().to_string(),
            "1969-12-31T23:59:59.5Z"
        );
    }

    #[test]
    fn the_ends_of_dotnets_range_are_read_in_any_zone() {
        let first = "0001-01-01T00:00:00+09:00";
        let last = "9999-12-31T23:59:59.9999999-05:00";
        for text in [first, last] {
            assert_eq!(Timestamp::parse(text).unwrap().to_utc().to_string(), text);
        }
        assert!(Timestamp::parse(first) < Timestamp::parse("0001-01-01T00:00:00Z"));
        assert_eq!(
            Timestamp::parse(first).unwrap().unix_seconds(),
            -62_135_596_800 - 9 * 3600
        );
    }

    #[test]
    fn arithmetic_keeps_the_zone_and_loses_no_decimal() {
        let start: Timestamp = "2026-02-28T23:59:59+02:00".parse().unwrap();
        let step = Duration::from_millis(1250);
        assert_eq!((start + step).to_string(), "2026-03-01T00:00:00.25+02:00");
        assert_eq!(
            ((start + step).to_utc() - start, start + step - step),
            (step, start)
        );
        assert_eq!(
            (
                start - (start + step),
                start.checked_duration_since(start + step)
            ),
            (Duration::ZERO, None)
        );
        let ages = Duration::from_secs(9000 * 365 * 86_400);
        assert_eq!(
            (start.checked_add(ages), start.checked_sub(ages)),
            (None, None)
        );
    }

    #[test]
    fn impossible_times_are_refused() {
        for text in [
            "2026-02-29T08:00:00Z",
            "2026-03-01",
            "2026-03-01 08:00:00",
            "2026-03-01T08:00:60Z",
            "2026-03-01T08:00:00.Z",
            "2026-03-01T08:00:00+15:00",
            "0000-01-01T00:00:00Z",
        ] {
            assert_eq!(Timestamp::parse(text), None, "{text}");
        }
    }
}
