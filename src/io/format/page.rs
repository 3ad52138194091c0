//! The text that one call of `format/2` makes, with its column stops.
//!
//! Text since the last stop is a column. The next stop pads it to width at its fill points, or at
//! its end if it has none. Text that is too wide pushes the stop along.

use smallvec::SmallVec;

use crate::error::Throw;
use crate::io::{Position, Scratch};

pub(crate) struct Page {
    pub(crate) text: Scratch,
    limit: usize,
    /// Where the stream would stand after `text[..measured]`.
    position: Position,
    measured: usize,
    last_stop: u64,
    fills: SmallVec<[(usize, char); 4]>,
}

impl Page {
    /// The text will follow `column` on its stream, and may take `limit` bytes.
    pub(crate) fn new(column: u64, limit: usize) -> Self {
        let position = Position { column, ..Position::default() };
        Self { text: Scratch::default(), limit, position, measured: 0, last_stop: 0, fills: SmallVec::new() }
    }

    /// Fails unless `bytes` more would fit.
    #[inline]
    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), Throw> {
        if (self.text.len() + size_of_val(&*self.fills)).saturating_add(bytes) > self.limit {
            Err(Throw::resource("memory"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn repeat(&mut self, c: char, count: usize) -> Result<(), Throw> {
        self.check_room(count.saturating_mul(c.len_utf8()))?;
        if count == 1 {
            self.text.push(c)
        } else {
            self.text.extend(std::iter::repeat_n(c, count))
        }
        Ok(())
    }

    pub(crate) fn column(&mut self) -> u64 {
        let line = self.position.line;
        self.position.advance(&self.text[self.measured..]);
        if self.position.line != line {
            let newline = self.text.rfind('\n').unwrap_or(0);
            self.fills.retain(|&mut (offset, _)| offset > newline);
            self.last_stop = 0;
        }
        self.measured = self.text.len();
        self.position.column
    }

    /// `~t`.
    pub(crate) fn fill_point(&mut self, fill: char) -> Result<(), Throw> {
        self.fills.push((self.text.len(), fill));
        self.check_room(0)
    }

    /// `~N+`: a stop `width` past the last.
    pub(crate) fn stop_after(&mut self, width: usize) -> Result<(), Throw> {
        self.column();
        self.stop_at(self.last_stop.saturating_add(width as u64))
    }

    /// `~N|`.
    pub(crate) fn stop_at(&mut self, column: u64) -> Result<(), Throw> {
        let padding = usize::try_from(column.saturating_sub(self.column())).unwrap_or(usize::MAX);
        if self.fills.is_empty() {
            self.fill_point(' ')?;
        }
        let fills = std::mem::take(&mut self.fills);
        let start = fills[0].0;
        let unpadded = self.text.split_off(start);
        let (each, spare) = (padding / fills.len(), padding % fills.len());
        for (index, &(offset, fill)) in fills.iter().enumerate() {
            self.repeat(fill, each + usize::from(turn_for_spare(index, fills.len()) < spare))?;
            let end = fills.get(index + 1).map_or(unpadded.len(), |&(next, _)| next - start);
            self.text.push_str(&unpadded[offset - start..end]);
        }
        self.position.column += padding as u64;
        (self.measured, self.last_stop) = (self.text.len(), self.position.column);
        Ok(())
    }
}

/// When the fill point at `index` of `count` gets one of the characters that do not divide evenly. The
/// order is SWI-Prolog's: the middle, one right of it, two left, three right and so on. The rest follow.
fn turn_for_spare(index: usize, count: usize) -> usize {
    let middle = count / 2;
    let zigzag = |index: usize| index.abs_diff(middle).is_multiple_of(2) == (index <= middle);
    // The points of the zigzag that are nearer to the middle than `reach`.
    let nearer = |reach: usize| reach.min(middle + 1).div_ceil(2) + reach.min(count - middle) / 2;
    match index {
        _ if zigzag(index) => nearer(index.abs_diff(middle)),
        _ if index < middle => nearer(count) + index / 2,
        _ => nearer(count) + middle.div_ceil(2) + (index - middle) / 2 - 1,
    }
}
