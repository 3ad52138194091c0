//! The settings that text is read under.

use super::operators::Operators;

/// What quoted text reads as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotes {
    String,
    Codes,
    Chars,
    Atom,
    /// The backquote is no quote.
    SymbolChar,
}

impl Quotes {
    const ALL: [Self; 5] = [Self::String, Self::Codes, Self::Chars, Self::Atom, Self::SymbolChar];

    fn name(self) -> &'static str {
        ["string", "codes", "chars", "atom", "symbol_char"][self as usize]
    }
}

/// The flags that belong to a module, and say how its text is read.
#[derive(Clone, Copy)]
pub(crate) struct SyntaxFlags {
    pub(crate) double_quotes: Quotes,
    pub(crate) back_quotes: Quotes,
    pub(crate) character_escapes: bool,
    /// Only a name that starts with `_` is a variable.
    pub(crate) var_prefix: bool,
    pub(crate) variable_functors: bool,
    /// `1/3` is a number.
    pub(crate) natural_rationals: bool,
}

impl Default for SyntaxFlags {
    fn default() -> Self {
        Self {
            double_quotes: Quotes::String,
            back_quotes: Quotes::Codes,
            character_escapes: true,
            var_prefix: false,
            variable_functors: false,
            natural_rationals: false,
        }
    }
}

impl SyntaxFlags {
    /// A flag that has two values, and their names.
    fn switch(&mut self, name: &str) -> Option<(&mut bool, [&'static str; 2])> {
        Some(match name {
            "character_escapes" => (&mut self.character_escapes, ["false", "true"]),
            "var_prefix" => (&mut self.var_prefix, ["false", "true"]),
            "allow_variable_name_as_functor" => (&mut self.variable_functors, ["false", "true"]),
            "rational_syntax" => (&mut self.natural_rationals, ["compatibility", "natural"]),
            _ => return None,
        })
    }

    /// The value of the Prolog flag `name`, if it is one of these.
    pub(crate) fn get(mut self, name: &str) -> Option<&'static str> {
        match name {
            "double_quotes" => Some(self.double_quotes.name()),
            "back_quotes" => Some(self.back_quotes.name()),
            _ => self.switch(name).map(|(is_on, values)| values[usize::from(*is_on)]),
        }
    }

    /// Gives nothing if there is no such flag or value.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Option<()> {
        let quotes = Quotes::ALL.into_iter().find(|quotes| quotes.name() == value);
        match name {
            "double_quotes" => self.double_quotes = quotes.filter(|&quotes| quotes != Quotes::SymbolChar)?,
            "back_quotes" => self.back_quotes = quotes?,
            _ => {
                let (is_on, values) = self.switch(name)?;
                *is_on = values.iter().position(|&known| known == value)? == 1;
            }
        }
        Some(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ReadOptions<'a> {
    /// Operator tables, nearest first.
    pub(crate) operators: &'a [&'a Operators],
    pub(crate) flags: SyntaxFlags,
    /// Reads `.(Head, Tail)` as a list.
    pub(crate) dotlists: bool,
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        Self { operators: Operators::standard(), flags: SyntaxFlags::default(), dotlists: false }
    }
}
