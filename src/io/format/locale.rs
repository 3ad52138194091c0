//! How a locale writes numbers, for the directives that have a colon, such as `~:d`.

use crate::term::Blob;

pub(crate) struct Locale {
    pub(crate) decimal_point: String,
    pub(crate) separator: String,
    /// The sizes of the groups of digits, from the right. None is zero.
    pub(crate) groups: Vec<usize>,
    /// Whether the last size serves for all further groups.
    pub(crate) repeats: bool,
}

impl Blob for Locale {
    fn kind(&self) -> &'static str {
        "locale"
    }
}

impl Locale {
    /// The most bytes that `append` makes of a number of this length.
    pub(crate) fn most_bytes(&self, length: usize) -> usize {
        length.saturating_mul(1 + self.separator.len()).saturating_add(self.decimal_point.len())
    }

    /// `number` is an optional sign, digits, and perhaps a point and more digits.
    pub(crate) fn append(&self, out: &mut String, number: &str) {
        let unsigned = number.trim_start_matches('-');
        out.push_str(&number[..number.len() - unsigned.len()]);
        let (mut whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let repeated = self.groups.last().filter(|_| self.repeats);
        let mut sizes = self.groups.iter().chain(repeated.into_iter().cycle());
        let mut groups = Vec::new();
        while let Some(size) = sizes.next().filter(|&&size| size < whole.len()) {
            let group;
            (whole, group) = whole.split_at(whole.len() - size);
            groups.push(group);
        }
        out.push_str(whole);
        out.extend(groups.into_iter().rev().flat_map(|group| [&self.separator, group]));
        out.push_str(&rest.replacen('.', &self.decimal_point, 1));
    }
}
