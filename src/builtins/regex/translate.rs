//! Rewrites a pattern from the syntax of PCRE to that of the `regex` crate.
//!
//! The two mostly look alike, but many things that look alike differ: `\w` and `$`, a brace or `&&`, `a++`.
//! So every literal that is not a letter or a digit is written as an escape, and all else is mapped or refused.

use std::fmt::Write;

pub(super) enum Refusal {
    Malformed(&'static str),
    /// What only a backtracking engine can do.
    Unsupported(&'static str),
}

use Refusal::{Malformed, Unsupported};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Newline {
    Lf,
    Cr,
    Nul,
    AnyCrLf,
}

impl Newline {
    pub(super) fn terminator(self) -> u8 {
        match self {
            Self::Lf | Self::AnyCrLf => b'\n',
            Self::Cr => b'\r',
            Self::Nul => 0,
        }
    }

    fn pattern(self) -> &'static str {
        match self {
            Self::Lf => r"\n",
            Self::Cr => r"\r",
            Self::Nul => r"\x00",
            Self::AnyCrLf => r"(?:\r\n|\r|\n)",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Syntax {
    pub(super) extended: bool,
    pub(super) multiline: bool,
    pub(super) literal: bool,
    pub(super) unicode_classes: bool,
    pub(super) dollar_only_at_end: bool,
    pub(super) plain_groups_capture: bool,
    pub(super) newline: Newline,
}

pub(super) enum Group {
    Numbered,
    Named(Box<str>),
    /// `$` matches before a final newline. The translation takes that newline, and this group marks where
    /// the match really ends.
    Dollar,
}

impl Group {
    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + if let Self::Named(name) = self { name.len() } else { 0 }
    }
}

pub(super) fn translate(pattern: &str, syntax: Syntax) -> Result<(String, Vec<Group>), Refusal> {
    let mut translator =
        Translator { rest: pattern, out: String::new(), groups: Vec::new(), syntax, outer: Vec::new() };
    if syntax.literal {
        pattern.chars().for_each(|c| translator.literal(c));
    } else {
        translator.pattern()?;
    }
    Ok((translator.out, translator.groups))
}

struct Translator<'a> {
    rest: &'a str,
    out: String,
    groups: Vec<Group>,
    syntax: Syntax,
    /// The syntax to go back to at the end of each open group.
    outer: Vec<Syntax>,
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Takes at most `limit` ASCII characters.
    fn take_while(&mut self, limit: usize, belongs: impl Fn(&u8) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.bytes().take(limit).take_while(belongs).count());
        self.rest = rest;
        taken
    }

    /// Takes the text before `end`, and `end`.
    fn until(&mut self, end: &str) -> Option<&'a str> {
        let (taken, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(taken)
    }

    fn until_or_all(&mut self, end: &str) -> &'a str {
        self.until(end).unwrap_or_else(|| std::mem::take(&mut self.rest))
    }

    fn literal(&mut self, c: char) {
        if c.is_ascii_alphanumeric() || !c.is_ascii() {
            self.out.push(c);
        } else {
            let _ = write!(self.out, r"\x{:02x}", u32::from(c));
        }
    }

    fn pattern(&mut self) -> Result<(), Refusal> {
        while let Some(c) = self.next() {
            match c {
                '\\' => self.escape()?,
                '[' => self.class()?,
                '(' => self.group()?,
                ')' => {
                    self.syntax = self.outer.pop().ok_or(Malformed("unmatched closing parenthesis"))?;
                    self.out.push(c);
                }
                '*' | '+' | '?' => self.quantifier(c.encode_utf8(&mut [0]))?,
                '{' if let Some(counts) = self.counts() => self.quantifier(&format!("{{{counts}}}"))?,
                '$' if !self.syntax.multiline && !self.syntax.dollar_only_at_end => self.end_of_last_line(),
                '$' | '^' | '.' | '|' => self.out.push(c),
                '#' if self.syntax.extended => _ = self.until_or_all("\n"),
                ' ' | '\t'..='\r' if self.syntax.extended => {}
                _ => self.literal(c),
            }
        }
        if self.outer.is_empty() { Ok(()) } else { Err(Malformed("missing closing parenthesis")) }
    }

    /// Takes the rest of `{N}`, `{N,}` or `{N,M}`. Any other brace is a literal.
    fn counts(&mut self) -> Option<&'a str> {
        let start = self.rest;
        let has_minimum = !self.take_while(usize::MAX, u8::is_ascii_digit).is_empty();
        if self.eat(",") {
            self.take_while(usize::MAX, u8::is_ascii_digit);
        }
        let counts = &start[..start.len() - self.rest.len()];
        if has_minimum && self.eat("}") {
            return Some(counts);
        }
        self.rest = start;
        None
    }

    fn quantifier(&mut self, text: &str) -> Result<(), Refusal> {
        // No literal ends like this, since those are escaped.
        if self.out.is_empty() || self.out.ends_with(['(', '|', ':', '*', '+', '?', '^']) {
            return Err(Malformed("quantifier does not follow a repeatable item"));
        }
        if self.eat("+") {
            return Err(Unsupported("possessive_quantifier"));
        }
        self.out.push_str(text);
        if self.eat("?") {
            self.out.push('?');
        }
        Ok(())
    }

    fn end_of_last_line(&mut self) {
        self.groups.push(Group::Dollar);
        let _ = write!(self.out, r"(?:\z|(){}\z)", self.syntax.newline.pattern());
    }

    fn group(&mut self) -> Result<(), Refusal> {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| self.rest.starts_with(prefix));
        let refused = [
            (starts(&["?=", "?!", "?<=", "?<!"]), "look_around"),
            (starts(&["?P="]), "back_reference"),
            (starts(&["?>"]), "atomic_group"),
            (starts(&["?("]), "conditional_group"),
            (starts(&["?|"]), "branch_reset"),
            (starts(&["?C"]), "callout"),
            (starts(&["*"]), "verb"),
            (starts(&["?R", "?&", "?P>", "?+"]) || self.calls_a_number(), "recursion"),
        ];
        if let Some((_, feature)) = refused.into_iter().find(|(applies, _)| *applies) {
            return Err(Unsupported(feature));
        }
        if self.eat("?#") {
            return self.until(")").map(drop).ok_or(Malformed("missing ) after (?# comment"));
        }
        self.outer.push(self.syntax);
        if self.eat("?<") || self.eat("?P<") {
            self.named_group(">")
        } else if self.eat("?'") {
            self.named_group("'")
        } else if self.eat("?") {
            self.flags()
        } else {
            self.groups.extend(self.syntax.plain_groups_capture.then_some(Group::Numbered));
            self.out.push_str(if self.syntax.plain_groups_capture { "(" } else { "(?:" });
            Ok(())
        }
    }

    fn calls_a_number(&self) -> bool {
        let number = self.rest.strip_prefix("?-").or_else(|| self.rest.strip_prefix('?'));
        number.is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
    }

    fn named_group(&mut self, end: &str) -> Result<(), Refusal> {
        let name =
            self.until(end).ok_or(Malformed("syntax error in subpattern name (missing terminator?)"))?;
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(Malformed("subpattern name must start with a non-digit"));
        }
        if name.is_empty() || !name.chars().all(|c| c == '_' || c.is_alphanumeric()) {
            return Err(Malformed("subpattern name expected"));
        }
        self.groups.push(Group::Named(name.into()));
        self.out.push('(');
        Ok(())
    }

    /// The rest of `(?on-off)` or `(?on-off:`.
    fn flags(&mut self) -> Result<(), Refusal> {
        let (mut is_on, mut passed) = (true, String::new());
        let end = loop {
            match self.next() {
                Some(end @ (':' | ')')) => break end,
                Some('-') if is_on => is_on = false,
                Some('x') => self.syntax.extended = is_on,
                Some('n') => self.syntax.plain_groups_capture = !is_on,
                Some(flag @ ('i' | 'm' | 's' | 'U')) => {
                    self.syntax.multiline = if flag == 'm' { is_on } else { self.syntax.multiline };
                    let _ = write!(passed, "(?{}{flag})", if is_on { "" } else { "-" });
                }
                _ => return Err(Malformed("unrecognized character after (? or (?-")),
            }
        };
        if end == ':' {
            self.out.push_str("(?:");
        } else {
            self.outer.pop();
        }
        self.out.push_str(&passed);
        Ok(())
    }

    fn escape(&mut self) -> Result<(), Refusal> {
        let c = self.next().ok_or(Malformed(r"\ at end of pattern"))?;
        match c {
            'b' | 'B' if !self.syntax.unicode_classes => self.out.push_str(&format!(r"(?-u:\{c})")),
            'b' | 'B' | 'A' | 'z' => self.out.extend(['\\', c]),
            'Z' => self.end_of_last_line(),
            'N' => self.out.push_str("(?-s:.)"),
            'R' => self.out.push_str(r"(?:\r\n|[\n-\r\x85\x{2028}\x{2029}])"),
            '1'..='9' | 'g' | 'k' => return Err(Unsupported("back_reference")),
            'G' | 'K' => return Err(Unsupported("look_around")),
            'X' | 'C' => return Err(Unsupported("grapheme_or_byte")),
            _ => self.set_or_literal(c)?,
        }
        Ok(())
    }

    /// An escape that means the same inside a class and outside.
    fn set_or_literal(&mut self, c: char) -> Result<(), Refusal> {
        let set = match c.to_ascii_lowercase() {
            'd' | 'w' | 's' if self.syntax.unicode_classes => format!(r"\{}", c.to_ascii_lowercase()),
            'd' => "0-9".into(),
            'w' => "0-9A-Za-z_".into(),
            's' => r"\t-\r\x20".into(),
            'h' => r"\t\p{Zs}\x{180e}".into(),
            'v' => r"\n-\r\x85\x{2028}\x{2029}".into(),
            'p' => self.property()?,
            _ if c == 'Q' => {
                self.until_or_all(r"\E").chars().for_each(|c| self.literal(c));
                return Ok(());
            }
            _ if c == 'E' => return Ok(()),
            _ => return self.character(c).map(|c| self.literal(c)),
        };
        let _ = write!(self.out, "[{}{set}]", if c.is_ascii_uppercase() { "^" } else { "" });
        Ok(())
    }

    fn property(&mut self) -> Result<String, Refusal> {
        let name =
            if self.eat("{") { self.until("}") } else { Some(self.take_while(1, u8::is_ascii_alphabetic)) };
        let name = name.ok_or(Malformed(r"malformed \P or \p sequence"))?;
        let (letter, name) = name.strip_prefix('^').map_or(('p', name), |name| ('P', name));
        Ok(format!(r"\{letter}{{{}}}", if name == "L&" { "LC" } else { name }))
    }

    /// The character that an escape stands for.
    fn character(&mut self, c: char) -> Result<char, Refusal> {
        let is_octal = |digit: &u8| matches!(digit, b'0'..=b'7');
        let number = |digits: &str, radix| {
            if digits.is_empty() { Some(0) } else { u32::from_str_radix(digits, radix).ok() }
        };
        let code = match c {
            'a' => Some(7),
            'b' => Some(8),
            't' => Some(9),
            'n' => Some(10),
            'f' => Some(12),
            'r' => Some(13),
            'e' => Some(27),
            'c' => self.next().filter(char::is_ascii).map(|c| u32::from(c.to_ascii_uppercase()) ^ 0x40),
            'x' if self.eat("{") => self.until("}").and_then(|digits| number(digits, 16)),
            'x' => number(self.take_while(2, u8::is_ascii_hexdigit), 16),
            'o' if self.eat("{") => self.until("}").and_then(|digits| number(digits, 8)),
            '0'..='7' => number(&format!("{c}{}", self.take_while(2, is_octal)), 8),
            _ if c.is_ascii_alphabetic() => return Err(Malformed(r"unrecognized character follows \")),
            _ => return Ok(c),
        };
        code.and_then(char::from_u32).ok_or(Malformed("an escape names no character"))
    }

    fn class(&mut self) -> Result<(), Refusal> {
        const UNCLOSED: Refusal = Malformed("missing terminating ] for character class");
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.out.push_str(opening);
        let (mut is_first, mut may_start_range, mut is_in_range) = (true, false, false);
        loop {
            let c = self.next().ok_or(UNCLOSED)?;
            match c {
                ']' if !is_first => break,
                '-' if may_start_range && !self.rest.starts_with(']') => {
                    self.out.push(c);
                    (may_start_range, is_in_range) = (false, true);
                    continue;
                }
                '[' if self.posix_class()? => {}
                '\\' => self.next().ok_or(UNCLOSED).and_then(|c| self.set_or_literal(c))?,
                _ => self.literal(c),
            }
            let is_set = self.out.ends_with(']');
            if is_set && is_in_range {
                return Err(Malformed("invalid range in character class"));
            }
            (is_first, may_start_range, is_in_range) = (false, !is_set && !is_in_range, false);
        }
        self.out.push(']');
        Ok(())
    }

    /// Takes the rest of `[:name:]`, if that is what follows.
    fn posix_class(&mut self) -> Result<bool, Refusal> {
        let start = self.rest;
        let (is_open, negation) = (self.eat(":"), if self.eat("^") { "^" } else { "" });
        let name = self.take_while(usize::MAX, u8::is_ascii_alphabetic);
        if !is_open || !self.eat(":]") {
            self.rest = start;
            return Ok(false);
        }
        let wide = match name {
            "alpha" => Some(r"\pL"),
            "alnum" => Some(r"\pL\pN"),
            "digit" => Some(r"\d"),
            "lower" => Some(r"\p{Ll}"),
            "upper" => Some(r"\p{Lu}"),
            "space" => Some(r"\s"),
            "word" => Some(r"\w"),
            "ascii" | "blank" | "cntrl" | "graph" | "print" | "punct" | "xdigit" => None,
            _ => return Err(Malformed("unknown POSIX class name")),
        };
        let _ = match wide.filter(|_| self.syntax.unicode_classes) {
            Some(set) => write!(self.out, "[{negation}{set}]"),
            None => write!(self.out, "[:{negation}{name}:]"),
        };
        Ok(true)
    }
}
