//! Encodings, and the one place where bytes become text.
//!
//! Text is UTF-8 unless a byte-order mark or the caller says otherwise. Unmarked text that turns out
//! not to be UTF-8 is Windows-1252. CRLF is read as one newline.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
    Latin1,
    Ascii,
    /// Each byte is the character with that code.
    Octet,
}

/// The first name of an encoding is the one it reports.
const NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::Utf8),
    ("utf-8", Encoding::Utf8),
    ("text", Encoding::Utf8),
    ("utf16le", Encoding::Utf16Le),
    ("utf-16le", Encoding::Utf16Le),
    ("unicode_le", Encoding::Utf16Le),
    ("utf16be", Encoding::Utf16Be),
    ("utf-16be", Encoding::Utf16Be),
    ("unicode_be", Encoding::Utf16Be),
    ("windows_1252", Encoding::Windows1252),
    ("windows-1252", Encoding::Windows1252),
    ("cp1252", Encoding::Windows1252),
    ("iso_latin_1", Encoding::Latin1),
    ("iso-8859-1", Encoding::Latin1),
    ("ascii", Encoding::Ascii),
    ("octet", Encoding::Octet),
];

const MARKS: [(&[u8], Encoding); 3] =
    [(b"\xef\xbb\xbf", Encoding::Utf8), (b"\xff\xfe", Encoding::Utf16Le), (b"\xfe\xff", Encoding::Utf16Be)];

/// The character of each byte in Windows-1252.
static WINDOWS_1252: LazyLock<Vec<char>> = LazyLock::new(|| {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.chars().collect()
});

impl Encoding {
    pub(crate) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, encoding)| encoding)
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|&&(_, encoding)| encoding == self).map_or("utf8", |(name, _)| name)
    }

    /// The byte-order mark, which only the Unicode encodings have.
    pub(super) fn mark(self) -> Option<&'static [u8]> {
        MARKS.iter().find(|&&(_, encoding)| encoding == self).map(|&(mark, _)| mark)
    }

    /// Appends the bytes of `c`, unless this encoding has none for it.
    pub(crate) fn encode(self, c: char, bytes: &mut Vec<u8>) -> Option<()> {
        let mut units = [0; 2];
        match self {
            Self::Utf8 => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            Self::Utf16Le => bytes.extend(c.encode_utf16(&mut units).iter().flat_map(|u| u.to_le_bytes())),
            Self::Utf16Be => bytes.extend(c.encode_utf16(&mut units).iter().flat_map(|u| u.to_be_bytes())),
            _ if c.is_ascii() => bytes.push(c as u8),
            Self::Ascii => return None,
            Self::Windows1252 => bytes.push(WINDOWS_1252.iter().position(|&known| known == c)? as u8),
            Self::Latin1 | Self::Octet => bytes.push(u8::try_from(c).ok()?),
        }
        Some(())
    }

    /// The text of these bytes, unless some are malformed. Marks and line ends stay as they are.
    pub(crate) fn decode_exactly(self, mut bytes: &[u8]) -> Option<String> {
        let mut text = String::new();
        while !bytes.is_empty() {
            let (c, length) = self.first_char(bytes)?;
            text.push(c?);
            bytes = &bytes[length..];
        }
        Some(text)
    }

    /// The first character (`None` if it is malformed) and its length, or `None` if it is cut short.
    #[inline]
    fn first_char(self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let first = *bytes.first()?;
        match self {
            Self::Utf16Le => first_of_utf16(bytes, u16::from_le_bytes),
            Self::Utf16Be => first_of_utf16(bytes, u16::from_be_bytes),
            _ if first.is_ascii() => Some((Some(first.into()), 1)),
            Self::Latin1 | Self::Octet => Some((Some(first.into()), 1)),
            Self::Windows1252 => Some((Some(WINDOWS_1252[usize::from(first)]), 1)),
            Self::Ascii => Some((None, 1)),
            Self::Utf8 => {
                let length = first.leading_ones().min(4) as usize;
                match str::from_utf8(&bytes[..length.min(bytes.len())]) {
                    Ok(text) => Some((text.chars().next(), length)),
                    Err(error) => Some((None, error.error_len()?)),
                }
            }
        }
    }
}

fn first_of_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<(Option<char>, usize)> {
    let first = unit(*bytes.first_chunk()?);
    if !(0xd800..0xdc00).contains(&first) {
        return Some((char::from_u32(first.into()), 2));
    }
    let pair = char::decode_utf16([first, unit(*bytes[2..].first_chunk()?)]).next()?.ok();
    Some((pair, if pair.is_some() { 4 } else { 2 }))
}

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

/// Turns the bytes of one source into text, a piece at a time.
pub(super) struct Decoder {
    pub(super) encoding: Encoding,
    /// Whether nobody named the encoding, so that the bytes may still overrule it.
    pub(super) guessed: bool,
    pub(super) joins_crlf: bool,
    pub(super) awaits_mark: bool,
    pub(super) found_mark: bool,
    /// Why the text may not be what its author meant.
    pub(super) doubt: Option<&'static str>,
}

impl Decoder {
    pub(super) fn new(encoding: Option<Encoding>) -> Self {
        Self {
            encoding: encoding.unwrap_or(Encoding::Utf8),
            guessed: encoding.is_none(),
            joins_crlf: encoding != Some(Encoding::Octet),
            awaits_mark: encoding != Some(Encoding::Octet),
            found_mark: false,
            doubt: None,
        }
    }

    /// Looks at the start of the source. Gives the length of its mark, or `None` if it is too soon to say.
    pub(super) fn skip_mark(&mut self, bytes: &[u8], is_last: bool) -> Option<usize> {
        if !is_last && MARKS.iter().any(|(mark, _)| bytes.len() < mark.len() && mark.starts_with(bytes)) {
            return None;
        }
        self.awaits_mark = false;
        let (mark, encoding) = match (MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)), bytes) {
            (Some(&marked), _) => marked,
            (None, [1..0x80, 0, 1..0x80, 0, ..]) if self.guessed => (&[][..], Encoding::Utf16Le),
            (None, [0, 1..0x80, 0, 1..0x80, ..]) if self.guessed => (&[][..], Encoding::Utf16Be),
            _ => return Some(0),
        };
        (self.encoding, self.guessed, self.found_mark) = (encoding, false, !mark.is_empty());
        Some(mark.len())
    }

    /// Decodes all that does not depend on bytes yet to come, and says how many bytes that was.
    pub(super) fn decode(&mut self, bytes: &[u8], is_last: bool, out: &mut Decoded) -> usize {
        if self.encoding == Encoding::Utf8 {
            match str::from_utf8(bytes) {
                Ok(text) => return self.copy(text, is_last, out),
                Err(error) if error.error_len().is_none() && !is_last => {
                    return self.decode(&bytes[..error.valid_up_to()], false, out);
                }
                Err(_) if self.guessed => {
                    self.encoding = Encoding::Windows1252;
                    self.doubt = Some("is not valid UTF-8, so it is read as Windows-1252");
                }
                Err(_) => {}
            }
        }
        self.convert(bytes, is_last, out)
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

    fn convert(&mut self, bytes: &[u8], is_last: bool, out: &mut Decoded) -> usize {
        let mut used = 0;
        while used < bytes.len() {
            let (mut c, mut width) = match self.encoding.first_char(&bytes[used..]) {
                Some(first) => first,
                None if is_last => (None, bytes.len() - used),
                None => break,
            };
            if c == Some('\r') && self.joins_crlf {
                match self.encoding.first_char(&bytes[used + width..]) {
                    Some((Some('\n'), more)) => (c, width) = (Some('\n'), width + more),
                    None if !is_last => break,
                    _ => {}
                }
            }
            if c.is_none() {
                self.doubt = Some("has bytes that are not valid in its encoding; they are read as U+FFFD");
            }
            out.push(c.unwrap_or(char::REPLACEMENT_CHARACTER), width);
            used += width;
        }
        used
    }
}

/// The text of a whole file.
pub(crate) struct SourceText {
    pub(crate) text: String,
    /// The rest of a warning that starts with the file's name: "is not valid UTF-8, so ...".
    pub(crate) warning: Option<&'static str>,
}

/// Decodes a file as people save them. The text has no byte-order mark and no CRLF.
pub(crate) fn decode_source(bytes: &[u8], encoding: Option<Encoding>) -> SourceText {
    let mut decoder = Decoder::new(encoding);
    let mark = decoder.skip_mark(bytes, true).unwrap_or(0);
    let mut decoded = Decoded::default();
    decoder.decode(&bytes[mark..], true, &mut decoded);
    SourceText { text: decoded.text, warning: decoder.doubt }
}
