//! Splits a template into plain text and `~` directives.

use crate::error::Throw;

/// What stands between the tilde and the letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Absent,
    /// Digits, or the code of the character after a backquote.
    Given(usize),
    /// `*`: the next argument.
    FromArgument,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    Text(&'a str),
    Directive(Count, char),
    /// A directive with a colon, which asks for the locale's way of writing numbers.
    Localized(Count, char),
}

pub(crate) struct Template<'a>(pub(crate) &'a str);

impl<'a> Iterator for Template<'a> {
    type Item = Result<Piece<'a>, Throw>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(rest) = self.0.strip_prefix('~') {
            self.0 = rest;
            let cut_short = || Throw::format("the template ends in the middle of a ~ directive");
            return Some(self.directive().ok_or_else(cut_short));
        }
        let text;
        (text, self.0) = self.0.split_at(self.0.bytes().position(|b| b == b'~').unwrap_or(self.0.len()));
        (!text.is_empty()).then_some(Ok(Piece::Text(text)))
    }
}

impl<'a> Template<'a> {
    fn char(&mut self) -> Option<char> {
        let mut chars = self.0.chars();
        let c = chars.next();
        self.0 = chars.as_str();
        c
    }

    fn directive(&mut self) -> Option<Piece<'a>> {
        let (count, letter) = match self.char()? {
            '*' => (Count::FromArgument, self.char()?),
            '`' => (Count::Given(self.char()? as usize), self.char()?),
            mut c @ '0'..='9' => {
                let mut count = 0usize;
                while let Some(digit) = c.to_digit(10) {
                    count = count.saturating_mul(10).saturating_add(digit as usize);
                    c = self.char()?;
                }
                (Count::Given(count), c)
            }
            letter => (Count::Absent, letter),
        };
        Some(if letter == ':' {
            Piece::Localized(count, self.char()?)
        } else {
            Piece::Directive(count, letter)
        })
    }
}
