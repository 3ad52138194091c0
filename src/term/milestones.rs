//! Finding a character of UTF-8 text by its position, without a scan from the start.
//!
//! Text that is long and not all ASCII is stored with *milestones*: for each stretch of bytes, the number
//! of characters that start before its end. The last is the length of the text.

use super::Cell;

const STRETCH: usize = 256;

fn count_starts(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| is_start(byte)).count()
}

/// Whether a character starts with this byte.
#[inline]
fn is_start(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

/// Whether text of this many bytes has milestones, unless it is all ASCII.
#[inline(always)]
pub(super) fn is_long(bytes: usize) -> bool {
    bytes > STRETCH
}

/// The milestones that `text` is stored with, if it needs any.
pub(super) fn of(text: &str) -> Option<impl Iterator<Item = Cell>> {
    let passed = |chars: &mut usize, stretch| {
        *chars += count_starts(stretch);
        Some(Cell::from_bits(*chars as u64))
    };
    (is_long(text.len()) && !text.is_ascii()).then(|| text.as_bytes().chunks(STRETCH).scan(0, passed))
}

/// Text whose characters can be found by position.
#[derive(Clone, Copy)]
pub(crate) struct IndexedText<'a> {
    pub(crate) text: &'a str,
    /// The length in characters.
    pub(crate) length: usize,
    milestones: &'a [Cell],
}

impl<'a> IndexedText<'a> {
    /// For text that was stored with these milestones.
    #[inline(always)]
    pub(super) fn stored(text: &'a str, milestones: &'a [Cell]) -> Self {
        match milestones.last() {
            Some(last) => Self { text, length: last.bits() as usize, milestones },
            None if is_long(text.len()) => Self { text, length: text.len(), milestones },
            None => Self::scanned(text),
        }
    }

    /// For any text. It takes a scan, and so does each position that is looked for.
    #[inline(always)]
    pub(crate) fn scanned(text: &'a str) -> Self {
        Self {
            text,
            length: if text.is_ascii() { text.len() } else { text.chars().count() },
            milestones: &[],
        }
    }

    /// The offset in bytes of the place after `chars` characters.
    #[inline(always)]
    pub(crate) fn offset(self, chars: usize) -> Option<usize> {
        if chars >= self.length {
            return (chars == self.length).then_some(self.text.len());
        } else if self.length == self.text.len() {
            return Some(chars);
        }
        self.search(chars)
    }

    #[inline(never)]
    fn search(self, chars: usize) -> Option<usize> {
        let stretch = self.milestones.partition_point(|passed| passed.bits() as usize <= chars);
        let passed = stretch.checked_sub(1).map_or(0, |last| self.milestones[last].bits() as usize);
        let bytes = (stretch * STRETCH..).zip(&self.text.as_bytes()[stretch * STRETCH..]);
        bytes.filter(|(_, byte)| is_start(**byte)).nth(chars - passed).map(|(offset, _)| offset)
    }
}
