//! The one place where bytes become text.
//!
//! Text is UTF-8 unless a byte-order mark or the caller says otherwise. A line of unmarked text that
//! turns out not to be UTF-8 is Windows-1252. CRLF is read as one newline.

use std::fmt;

use super::encoding::{Encoding, MARKS};

/// Text, and for each of its bytes the number of source bytes that end there.
#[derive(Default)]
pub(super) struct Decoded {
    pub(super) text: String,
    pub(super) widths: Vec<u8>,
}

impl Decoded {
    fn push(&mut self, c: char, width: usize) {
        self.text.push(c);
        self.widths.resize(self.text.len() - 1, 0);
        self.widths.push(width as u8);
    }

    fn push_verbatim(&mut self, text: &str) {
        self.text.push_str(text);
        self.widths.resize(self.text.len(), 1);
    }
}

/// Why the text may not be what its author meant. It prints as the rest of a sentence about the file.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    line: u64,
    is_guess: bool,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line;
        if self.is_guess {
            write!(f, "is not valid UTF-8 at line {line}; such lines are read as Windows-1252")
        } else {
            write!(f, "has bytes that are not valid in its encoding at line {line}; they are read as U+FFFD")
        }
    }
}

/// The state of a decoder for an [`Encoding::Other`], which is fed a byte at a time to learn the widths.
struct Conversion {
    decoder: encoding_rs::Decoder,
    /// The bytes that it has taken since its last character.
    taken: usize,
}

/// Turns the bytes of one source into text, a piece at a time.
pub(super) struct Decoder {
    pub(super) encoding: Encoding,
    /// Whether nobody named the encoding, so that the bytes may still overrule it.
    pub(super) guessed: bool,
    pub(super) joins_crlf: bool,
    pub(super) awaits_mark: bool,
    pub(super) found_mark: bool,
    /// Whether some of the text was read as Windows-1252 for not being UTF-8.
    has_fallen_back: bool,
    /// The offset in the decoded text of the first doubtful character, until that is taken.
    doubtful: Option<usize>,
    conversion: Option<Box<Conversion>>,
}

impl Decoder {
    pub(super) fn new(encoding: Option<Encoding>) -> Self {
        Self {
            encoding: encoding.unwrap_or(Encoding::Utf8),
            guessed: encoding.is_none(),
            joins_crlf: encoding != Some(Encoding::Octet),
            awaits_mark: encoding != Some(Encoding::Octet),
            found_mark: false,
            has_fallen_back: false,
            doubtful: None,
            conversion: None,
        }
    }

    /// The encoding that the text so far appears to have.
    pub(super) fn apparent_encoding(&self) -> Encoding {
        if self.guessed && self.has_fallen_back { Encoding::Windows1252 } else { self.encoding }
    }

    /// Forgets a character that has been begun, because its bytes will be given again.
    pub(super) fn restart(&mut self) {
        self.conversion = None;
    }

    /// The doubt about what has been added to `decoded`, which starts on `first_line`.
    pub(super) fn take_doubt(&mut self, decoded: &Decoded, first_line: u64) -> Option<Doubt> {
        let before = &decoded.text.as_bytes()[..self.doubtful.take()?];
        Some(Doubt {
            line: first_line + memchr::memchr_iter(b'\n', before).count() as u64,
            is_guess: self.guessed,
        })
    }

    /// Looks at the start of the source. Gives the length of its mark, or `None` if it is too soon to say.
    pub(super) fn skip_mark(&mut self, bytes: &[u8], is_last: bool) -> Option<usize> {
        if !is_last && MARKS.iter().any(|(mark, _)| bytes.len() < mark.len() && mark.starts_with(bytes)) {
            return None;
        }
        self.awaits_mark = false;
        let (mark, encoding) = match MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
            Some(&marked) => marked,
            None if self.guessed && seems_utf16(bytes, u16::from_le_bytes) => (&[][..], Encoding::Utf16Le),
            None if self.guessed && seems_utf16(bytes, u16::from_be_bytes) => (&[][..], Encoding::Utf16Be),
            None => return Some(0),
        };
        (self.encoding, self.guessed, self.found_mark) = (encoding, false, !mark.is_empty());
        Some(mark.len())
    }

    /// Decodes all that does not depend on bytes yet to come, and says how many bytes that was.
    pub(super) fn decode(&mut self, bytes: &[u8], is_last: bool, out: &mut Decoded) -> usize {
        match self.encoding {
            Encoding::Utf8 => match str::from_utf8(bytes) {
                Ok(text) => self.copy(text, is_last, out),
                Err(error) if error.error_len().is_none() && !is_last => {
                    self.decode(&bytes[..error.valid_up_to()], false, out)
                }
                Err(_) if self.guessed => self.decode_by_line(bytes, is_last, out),
                Err(_) => self.convert(Encoding::Utf8, bytes, is_last, out),
            },
            Encoding::Other(other) => self.convert_other(other, bytes, is_last, out),
            encoding => self.convert(encoding, bytes, is_last, out),
        }
    }

    /// Files get joined and edited by different programs, so each line has an encoding of its own.
    fn decode_by_line(&mut self, bytes: &[u8], is_last: bool, out: &mut Decoded) -> usize {
        let mut used = 0;
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            match str::from_utf8(line) {
                Err(error) if error.error_len().is_some() || is_last => {
                    self.doubtful.get_or_insert(out.text.len());
                    self.has_fallen_back = true;
                    let encoding = if is_mostly_utf8(line) { Encoding::Utf8 } else { Encoding::Windows1252 };
                    used += self.convert(encoding, line, is_last, out);
                }
                _ => used += self.decode(line, is_last, out),
            }
        }
        used
    }

    fn copy(&self, text: &str, is_last: bool, out: &mut Decoded) -> usize {
        if !self.joins_crlf {
            out.push_verbatim(text);
            return text.len();
        }
        let text = text.strip_suffix('\r').filter(|_| !is_last).unwrap_or(text);
        let mut start = 0;
        for cr in memchr::memchr_iter(b'\r', text.as_bytes()) {
            if text.as_bytes().get(cr + 1) == Some(&b'\n') {
                out.push_verbatim(&text[start..cr]);
                out.push('\n', 2);
                start = cr + 2;
            }
        }
        out.push_verbatim(&text[start..]);
        text.len()
    }

    fn convert(&mut self, encoding: Encoding, bytes: &[u8], is_last: bool, out: &mut Decoded) -> usize {
        let mut used = 0;
        while used < bytes.len() {
            let (mut c, mut width) = match encoding.first_char(&bytes[used..]) {
                Some(first) => first,
                None if is_last => (None, bytes.len() - used),
                None => break,
            };
            if c == Some('\r') && self.joins_crlf {
                match encoding.first_char(&bytes[used + width..]) {
                    Some((Some('\n'), more)) => (c, width) = (Some('\n'), width + more),
                    None if !is_last => break,
                    _ => {}
                }
            }
            if c.is_none() {
                self.doubtful.get_or_insert(out.text.len());
                if self.guessed {
                    (c, width) = Encoding::Windows1252.first_char(&bytes[used..]).unwrap_or((None, 1));
                }
            }
            out.push(c.unwrap_or(char::REPLACEMENT_CHARACTER), width);
            used += width;
        }
        used
    }

    fn convert_other(
        &mut self,
        encoding: &'static encoding_rs::Encoding,
        bytes: &[u8],
        is_last: bool,
        out: &mut Decoded,
    ) -> usize {
        let Conversion { decoder, taken } = &mut **self.conversion.get_or_insert_with(|| {
            Box::new(Conversion { decoder: encoding.new_decoder_without_bom_handling(), taken: 0 })
        });
        // In none of these encodings is a CR part of another character.
        let bytes = bytes.strip_suffix(b"\r").filter(|_| self.joins_crlf && !is_last).unwrap_or(bytes);
        let mut text = String::with_capacity(32);
        for offset in 0..bytes.len() + usize::from(is_last) {
            let byte = bytes.get(offset..=offset).unwrap_or_default();
            *taken += byte.len();
            if self.joins_crlf && bytes[offset..].starts_with(b"\r\n") {
                continue;
            }
            text.clear();
            if decoder.decode_to_string(byte, &mut text, byte.is_empty()).2 {
                self.doubtful.get_or_insert(out.text.len());
            }
            text.chars().for_each(|c| out.push(c, std::mem::take(taken)));
        }
        if is_last {
            self.restart();
        }
        bytes.len()
    }
}

/// Whether a line with invalid bytes is UTF-8 apart from those. Windows-1252 makes a valid sequence
/// only by chance, and hardly ever that of an accented letter.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let weight = |c| match c {
        '\0'..='\x7f' => 0,
        '\u{80}'..='ÿ' => 2,
        _ => 1,
    };
    let valid: usize = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).map(weight).sum();
    valid > line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Whether text without a mark is UTF-16: its ASCII characters then have a zero byte on one side only.
fn seems_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    /// The code units that are looked at.
    const SAMPLE: usize = 2048;
    let units = || bytes.as_chunks().0.iter().take(SAMPLE).map(|&pair| unit(pair));
    if !bytes[..bytes.len().min(2 * SAMPLE)].contains(&0) {
        return false;
    }
    let is_ascii = |unit: &u16| (1..0x80).contains(unit);
    let (ascii, swapped) =
        (units().filter(is_ascii).count(), units().map(u16::swap_bytes).filter(is_ascii).count());
    units().take(2).filter(is_ascii).count() == 2
        || (ascii >= 2
            && ascii > 2 * swapped
            && units().all(|unit| unit != 0)
            && (3 * ascii >= 2 * units().count() || units().any(|unit| unit == u16::from(b'\n'))))
}

/// The text of a whole file.
pub(crate) struct SourceText {
    pub(crate) text: String,
    pub(crate) warning: Option<Doubt>,
}

/// Decodes a file as people save them. The text has no byte-order mark and no CRLF.
pub(crate) fn decode_source(bytes: &[u8], encoding: Option<Encoding>) -> SourceText {
    let mut decoder = Decoder::new(encoding);
    let mark = decoder.skip_mark(bytes, true).unwrap_or(0);
    let mut decoded = Decoded::default();
    decoder.decode(&bytes[mark..], true, &mut decoded);
    SourceText { warning: decoder.take_doubt(&decoded, 1), text: decoded.text }
}
