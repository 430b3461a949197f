//! A small chart of a number over time, in a fixed amount of memory.

use mtconnect::Timestamp;

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const WIDTH: usize = 12;

/// When the time needs more buckets than this, each two neighbours are merged.
const MOST_BUCKETS: usize = 8 * WIDTH;

/// The numbers in one stretch of time.
#[derive(Clone, Copy, Default)]
struct Bucket {
    sum: f64,
    count: u64,
    /// The value at the end of the stretch. It is `None` if that is unavailable.
    last: Option<f64>,
}

impl Bucket {
    /// Merges neighbouring buckets.
    fn of_all(buckets: &[Self]) -> Self {
        Self {
            sum: buckets.iter().map(|bucket| bucket.sum).sum(),
            count: buckets.iter().map(|bucket| bucket.count).sum(),
            last: buckets.last().and_then(|bucket| bucket.last),
        }
    }

    /// The mean of the numbers. A stretch without any has the value that was reported before it.
    fn height(self) -> Option<f64> {
        if self.count == 0 {
            self.last
        } else {
            Some(self.sum / self.count as f64)
        }
    }
}

#[derive(Default)]
pub struct Sparkline {
    /// The time of the first number.
    start: Option<Timestamp>,
    /// How often the buckets have been merged. A bucket lasts for two to this power, in microseconds.
    merges: u32,
    buckets: Vec<Bucket>,
}

impl Sparkline {
    /// Adds the next value. `None` stands for one that is no number. A time that goes back counts as the latest.
    pub fn add(&mut self, time: Timestamp, number: Option<f64>) {
        if self.start.is_none() && number.is_none() {
            return;
        }
        let start = *self.start.get_or_insert(time);
        let microseconds = time
            .checked_duration_since(start)
            .unwrap_or_default()
            .as_micros();
        while microseconds >> self.merges >= MOST_BUCKETS as u128 {
            self.buckets = self.buckets.chunks(2).map(Bucket::of_all).collect();
            self.merges += 1;
        }
        let empty = Bucket {
            last: self.buckets.last().and_then(|bucket| bucket.last),
            ..Bucket::default()
        };
        let length = self
            .buckets
            .len()
            .max((microseconds >> self.merges) as usize + 1);
        self.buckets.resize(length, empty);
        let bucket = &mut self.buckets[length - 1];
        bucket.last = number;
        if let Some(number) = number {
            bucket.sum += number;
            bucket.count += 1;
        }
    }

    /// Draws the time from the first number to the last value, between the `least` and the `greatest` number. A
    /// blank stands for a time without a number. The chart is empty if all values have the same time.
    pub fn draw(&self, least: f64, greatest: f64) -> String {
        if self.buckets.len() < 2 {
            return String::new();
        }
        let bar = |column: usize| {
            let first = column * self.buckets.len() / WIDTH;
            let end = ((column + 1) * self.buckets.len() / WIDTH).max(first + 1);
            let Some(height) = Bucket::of_all(&self.buckets[first..end]).height() else {
                return ' ';
            };
            let fraction = if greatest > least {
                (height - least) / (greatest - least)
            } else {
                0.0
            };
            BARS[((fraction * BARS.len() as f64) as usize).min(BARS.len() - 1)]
        };
        (0..WIDTH).map(bar).collect()
    }
}
