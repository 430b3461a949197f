//! Gives a data line its time, as the reference agent does.

use std::time::Duration;

use mtconnect_assets::Timestamp;
use mtconnect_runtime::support::quote;

use super::numbers::leading_number;

/// The time of a line.
#[derive(Clone, Copy)]
pub struct LineTime {
    pub timestamp: Timestamp,
    /// The seconds after the `@`, which every observation of the line gets.
    pub duration: Option<f64>,
}

#[derive(Default)]
pub struct Clock {
    /// Whether timestamps count from the first one, as `* relativeTime: yes` asks.
    pub is_relative: bool,
    /// The agent's time at the first line with a relative time, and that line's own time in milliseconds.
    origin: Option<(Timestamp, f64)>,
}

impl Clock {
    /// Reads the first field of a line. `parsed` is its timestamp, if it has a well-formed one. Returns `None` if
    /// the agent drops the line. `misread` is told if the result is not what the field means.
    pub fn read(
        &mut self,
        field: &str,
        parsed: Option<Timestamp>,
        mut misread: impl FnMut(String),
    ) -> Option<LineTime> {
        let (text, duration) = match field.split_once('@') {
            Some((text, duration)) => (text, leading_number(duration).map(|(seconds, _)| seconds)),
            None => (field, None),
        };
        let timestamp = if text.is_empty() {
            Timestamp::now()
        } else if text.contains('T') {
            self.of_timestamp(text, parsed, misread)
        } else if let Some((milliseconds, rest)) = leading_number(text) {
            if !rest.is_empty() {
                misread(format!(
                    "the time {} has no `T`, so the agent would take it as {milliseconds} milliseconds",
                    quote(text)
                ));
            }
            self.of_milliseconds(milliseconds)
        } else {
            misread(format!(
                "the agent would drop this line, since its first field {} is no time; a line without one starts with `|`",
                quote(text)
            ));
            return None;
        };
        Some(LineTime {
            timestamp,
            duration,
        })
    }

    fn of_timestamp(
        &mut self,
        text: &str,
        parsed: Option<Timestamp>,
        mut misread: impl FnMut(String),
    ) -> Timestamp {
        const DATE_LENGTH: usize = "2026-03-01".len();
        let has_zone = || {
            text.ends_with('Z')
                || text
                    .get(DATE_LENGTH..)
                    .is_some_and(|time| time.contains(['+', '-']))
        };
        let stated = match parsed {
            Some(stated) if has_zone() => stated,
            Some(_) => {
                misread("the time has no `Z`, so the agent would use its own clock".to_owned());
                return Timestamp::now();
            }
            None => {
                misread(format!(
                    "{} is no timestamp, so the agent would use its own clock",
                    quote(text)
                ));
                return Timestamp::now();
            }
        };
        if stated.offset_minutes() != 0 {
            misread(
                "the agent would drop the offset of this time, and take the local time for UTC"
                    .to_owned(),
            );
        }
        let timestamp = as_the_agent_reads(stated, text);
        if self.is_relative {
            return self.of_milliseconds(
                timestamp.unix_seconds() as f64 * 1e3 + f64::from(timestamp.nanoseconds()) / 1e6,
            );
        }
        timestamp
    }

    fn of_milliseconds(&mut self, milliseconds: f64) -> Timestamp {
        let (start, first) = *self
            .origin
            .get_or_insert_with(|| (Timestamp::now(), milliseconds));
        let distance = Duration::from_micros(((milliseconds - first).abs() * 1e3).round() as u64);
        let moved = if milliseconds < first {
            start.checked_sub(distance)
        } else {
            start.checked_add(distance)
        };
        moved.unwrap_or(start)
    }
}

/// Drops the offset of a timestamp without applying it, and cuts the digits after the microseconds.
fn as_the_agent_reads(stated: Timestamp, text: &str) -> Timestamp {
    let nanoseconds = stated.nanoseconds();
    if text.ends_with('Z') && nanoseconds.is_multiple_of(1000) && !text.ends_with("0Z") {
        return stated;
    }
    let seconds = stated.unix_seconds() + i64::from(stated.offset_minutes()) * 60;
    Timestamp::from_unix(seconds, nanoseconds - nanoseconds % 1000).unwrap_or(stated)
}
