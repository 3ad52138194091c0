//! Encodings, and their bytes for one character.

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
    /// Any other of the WHATWG Encoding Standard, such as Windows-1251 or Shift_JIS.
    Other(&'static encoding_rs::Encoding),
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

pub(super) const MARKS: [(&[u8], Encoding); 3] =
    [(b"\xef\xbb\xbf", Encoding::Utf8), (b"\xff\xfe", Encoding::Utf16Le), (b"\xfe\xff", Encoding::Utf16Be)];

/// The character of each byte in Windows-1252.
static WINDOWS_1252: LazyLock<Vec<char>> = LazyLock::new(|| {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.chars().collect()
});

impl Encoding {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let own = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        own.map(|&(_, encoding)| encoding)
            .or_else(|| Self::labelled(name))
            .or_else(|| Self::labelled(&name.replace('_', "-")))
    }

    /// The encoding that a label stands for on the web, where `iso-8859-1` means Windows-1252.
    pub(super) fn labelled(label: &str) -> Option<Self> {
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(match found.name() {
            "UTF-8" => Self::Utf8,
            "UTF-16LE" => Self::Utf16Le,
            "UTF-16BE" => Self::Utf16Be,
            "windows-1252" => Self::Windows1252,
            _ => Self::Other(found),
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Other(other) => other.name(),
            _ => NAMES.iter().find(|&&(_, encoding)| encoding == self).map_or("utf8", |(name, _)| name),
        }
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
            // Its bytes for a character depend on those before it.
            Self::Other(other) if other == encoding_rs::ISO_2022_JP => return None,
            Self::Other(other) => match other.encode(c.encode_utf8(&mut [0; 4])) {
                (encoded, _, false) => bytes.extend_from_slice(&encoded),
                _ => return None,
            },
        }
        Some(())
    }

    /// The text of these bytes, unless some are malformed. Marks and line ends stay as they are.
    pub(crate) fn decode_exactly(self, mut bytes: &[u8]) -> Option<String> {
        if let Self::Other(other) = self {
            return other.decode_without_bom_handling_and_without_replacement(bytes).map(String::from);
        }
        let mut text = String::new();
        while !bytes.is_empty() {
            let (c, length) = self.first_char(bytes)?;
            text.push(c?);
            bytes = &bytes[length..];
        }
        Some(text)
    }

    /// The first character (`None` if it is malformed) and its length, or `None` if it is cut short.
    /// Of an [`Other`](Self::Other) encoding it knows only ASCII.
    #[inline]
    pub(super) fn first_char(self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let first = *bytes.first()?;
        match self {
            Self::Utf16Le => first_of_utf16(bytes, u16::from_le_bytes),
            Self::Utf16Be => first_of_utf16(bytes, u16::from_be_bytes),
            _ if first.is_ascii() => Some((Some(first.into()), 1)),
            Self::Latin1 | Self::Octet => Some((Some(first.into()), 1)),
            Self::Windows1252 => Some((Some(WINDOWS_1252[usize::from(first)]), 1)),
            Self::Ascii | Self::Other(_) => Some((None, 1)),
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
