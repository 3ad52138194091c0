//! The settings that text is read under.

use super::operators::Operators;

/// What quoted text reads as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quotes {
    #[default]
    String,
    Codes,
    Chars,
    Atom,
}

impl Quotes {
    /// The meaning of a value of the flag `double_quotes`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::String, Self::Codes, Self::Chars, Self::Atom].into_iter().find(|quotes| quotes.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        ["string", "codes", "chars", "atom"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ReadOptions<'a> {
    /// Operator tables, nearest first.
    pub(crate) operators: &'a [&'a Operators],
    pub(crate) double_quotes: Quotes,
    pub(crate) back_quotes: Quotes,
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        Self { operators: Operators::standard(), double_quotes: Quotes::String, back_quotes: Quotes::Codes }
    }
}
