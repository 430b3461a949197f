//! Searches text eight bytes at a time.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// Eight bytes, with the first in the lowest bits. Each test returns *marks*: the high bit is set
/// in the first byte that passes the test, and in none before it. Marks are joined with `|`.
#[derive(Clone, Copy)]
pub struct Word(u64);

impl Word {
    #[inline(always)]
    pub fn equal(self, byte: u8) -> u64 {
        let differences = self.0 ^ (ONES * byte as u64);
        // An ASCII byte leaves the high bits as they are. All such tests then share one mask, which saves time.
        let mask = if byte.is_ascii() {
            !self.0
        } else {
            !differences
        };
        differences.wrapping_sub(ONES) & (mask & HIGH_BITS)
    }

    /// Marks `"` and `&`. They differ in one bit, so one test finds both.
    #[inline(always)]
    pub fn quote_or_ampersand(self) -> u64 {
        Self(self.0 | (ONES * (b'"' ^ b'&') as u64)).equal(b'&')
    }

    /// Marks the bytes below `limit`, which may be at most 0x80.
    #[inline(always)]
    pub fn below(self, limit: u8) -> u64 {
        self.0.wrapping_sub(ONES * limit as u64) & (!self.0 & HIGH_BITS)
    }

    /// Marks the bytes that are control characters, or are not ASCII.
    #[inline(always)]
    pub fn no_printable_ascii(self) -> u64 {
        self.below(b' ') | self.equal(0x7f) | (self.0 & HIGH_BITS)
    }

    /// Marks the bytes that are not ASCII letters.
    #[inline(always)]
    pub fn no_letter(self) -> u64 {
        let lower = (self.0 | (ONES * 0x20)) & !HIGH_BITS;
        let from_a = lower + ONES * (0x80 - b'a' as u64);
        let past_z = lower + ONES * (0x7f - b'z' as u64);
        (!from_a | past_z | self.0) & HIGH_BITS
    }
}

/// The position of the first byte from `position` on that `test` marks, or else the end.
#[inline(always)]
pub fn find_byte(bytes: &[u8], mut position: usize, test: impl Fn(Word) -> u64) -> usize {
    while let Some(word) = bytes[position..].first_chunk() {
        let marks = test(Word(u64::from_le_bytes(*word)));
        if marks != 0 {
            return position + marks.trailing_zeros() as usize / 8;
        }
        position += 8;
    }
    let marks = test(last_word(bytes, position));
    bytes
        .len()
        .min(position + marks.trailing_zeros() as usize / 8)
}

/// The fewer than eight bytes from `position` on, followed by zeros.
#[inline]
fn last_word(bytes: &[u8], position: usize) -> Word {
    let rest = &bytes[position..];
    Word(match bytes.last_chunk() {
        Some(_) if rest.is_empty() => 0,
        Some(last) => u64::from_le_bytes(*last) >> (64 - 8 * rest.len()),
        None => rest
            .iter()
            .rfold(0, |word, byte| word << 8 | u64::from(*byte)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(filler: &[u8], test: impl Fn(Word) -> u64, passes: impl Fn(u8) -> bool) {
        for byte in 0..=u8::MAX {
            for (offset, length) in (0..20).flat_map(|offset| [(offset, offset + 1), (offset, 24)])
            {
                let mut bytes: Vec<u8> = filler.iter().copied().cycle().take(length).collect();
                bytes[offset] = byte;
                let expected = if passes(byte) { offset } else { length };
                assert_eq!(find_byte(&bytes, 0, &test), expected, "{bytes:?}");
            }
        }
    }

    #[test]
    fn each_test_finds_its_bytes_at_any_place() {
        check(b" ~a", Word::no_printable_ascii, |byte| {
            !matches!(byte, b' '..=b'~')
        });
        check(b"a$'\xa6", Word::quote_or_ampersand, |byte| {
            matches!(byte, b'"' | b'&')
        });
        check(b"aZzA", Word::no_letter, |byte| !byte.is_ascii_alphabetic());
        check(
            b" =\xee\xff\x80",
            |word| word.equal(b'<') | word.equal(0xef) | word.below(b' '),
            |byte| matches!(byte, b'<' | 0xef | ..b' '),
        );
    }
}
