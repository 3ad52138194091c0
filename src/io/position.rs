//! Where a stream stands.

/// The counts of all that a stream has read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) chars: u64,
    /// The first line is 1.
    pub(crate) line: u64,
    /// The first column is 0, and tab stops are 8 apart.
    pub(crate) column: u64,
    pub(crate) bytes: u64,
}

impl Default for Position {
    fn default() -> Self {
        Self { chars: 0, line: 1, column: 0, bytes: 0 }
    }
}

impl Position {
    /// Moves past `text`. The bytes depend on the encoding, so the caller counts those.
    #[inline]
    pub(crate) fn advance(&mut self, text: &str) {
        /// Below this length one plain loop beats the vectorised searches.
        const SHORT: usize = 64;
        let mut rest = text;
        if text.len() > SHORT
            && let Some(last) = memchr::memrchr(b'\n', text.as_bytes())
        {
            let lines;
            (lines, rest) = text.split_at(last);
            self.chars += lines.chars().count() as u64;
            self.line += memchr::memchr_iter(b'\n', lines.as_bytes()).count() as u64;
        }
        for byte in rest.bytes() {
            match byte {
                0x80..0xc0 => continue,
                b' '.. => self.column += 1,
                b'\n' => (self.line, self.column) = (self.line + 1, 0),
                b'\r' => self.column = 0,
                b'\t' => self.column = (self.column | 7) + 1,
                0x08 => self.column = self.column.saturating_sub(1),
                _ => self.column += 1,
            }
            self.chars += 1;
        }
    }
}
