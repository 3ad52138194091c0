//! Writing terms (ISO 7.10.5).
//!
//! The work still to do is a stack of [`Step`]s. A space goes between two tokens only where they
//! would otherwise read as something else.

mod dicts;

use std::borrow::Cow;
use std::fmt::{self, Write};

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::characters::{is_alphanumeric, is_symbol, is_variable_name, needs_quotes};
use super::escapes::{Escapes, write_quoted};
use super::numbers::format_float;
use super::operators::{Fixity, Meanings, Operator, Operators};
use crate::arithmetic::afford_digits;
use crate::limits::poll;
use crate::term::{Atom, Cell, Dict, Functor, Graph, Number, Tag, View, atoms};

/// The bytes of the longest term that a message shows.
pub(crate) const MESSAGE_BYTES: usize = 1 << 20;
/// The bytes of the longest integer that a message shows.
const LONG_INTEGER: usize = 8 << 10;

/// The options of `write_term/2`. The default is as that predicate's: all off.
#[derive(Clone, Copy)]
pub(crate) struct WriteOptions<'a> {
    /// Operator tables, nearest first.
    pub(crate) operators: &'a [&'a Operators],
    pub(crate) quoted: bool,
    pub(crate) ignore_ops: bool,
    /// Writes `'$VAR'(N)` as a variable.
    pub(crate) numbervars: bool,
    /// Writes lists as `'[|]'(Head, Tail)`.
    pub(crate) no_lists: bool,
    /// Writes lists as `.(Head, Tail)`.
    pub(crate) dotlists: bool,
    /// Writes `{x}`, and not `{}(x)`.
    pub(crate) brace_terms: bool,
    pub(crate) escapes: Escapes,
    /// Quotes the atoms that go beyond Latin-1, which is what SWI-Prolog's option of this name does.
    pub(crate) quotes_non_ascii: bool,
    /// With `quoted`, writes nothing but ASCII.
    pub(crate) is_ascii: bool,
    pub(crate) string_quote: char,
    /// The character that was written last, if the term is a part of something longer.
    pub(crate) follows: Option<char>,
    /// Puts a space after each comma: `spacing(next_argument)`.
    pub(crate) spacing: bool,
    /// Writes `...` for what lies deeper. 0 is no limit.
    pub(crate) max_depth: usize,
    /// A term of a higher priority gets parentheses.
    pub(crate) priority: u16,
    pub(crate) full_stop: bool,
    /// Writes `...` for an integer of many thousands of digits, which would be slow to write.
    pub(crate) cuts_integers: bool,
    /// The text to write for these variables. The first entry for a variable counts.
    pub(crate) variable_names: &'a [(Cell, &'a str)],
}

impl Default for WriteOptions<'_> {
    fn default() -> Self {
        Self {
            operators: Operators::standard(),
            quoted: false,
            ignore_ops: false,
            numbervars: false,
            no_lists: false,
            dotlists: false,
            brace_terms: true,
            escapes: Escapes::default(),
            quotes_non_ascii: false,
            is_ascii: false,
            string_quote: '"',
            follows: None,
            spacing: false,
            max_depth: 0,
            priority: 1200,
            full_stop: false,
            cuts_integers: false,
            variable_names: &[],
        }
    }
}

impl WriteOptions<'_> {
    /// As `write/1`.
    pub(crate) fn plain() -> Self {
        Self { numbervars: true, ..Self::default() }
    }

    /// As `writeq/1`.
    pub(crate) fn quoted() -> Self {
        Self { quoted: true, ..Self::plain() }
    }
}

/// Writes a term. Without `max_depth`, a cyclic one is written as `@(Skeleton, Equations)`.
///
/// Sharing can make the text exponentially longer than the term. To stop it, `out` can return an error.
/// It is also an error if the running query is interrupted, or has no time for an integer's digits.
pub(crate) fn write_term(
    out: &mut dyn Write,
    graph: Graph<'_>,
    term: Cell,
    options: &WriteOptions<'_>,
) -> fmt::Result {
    let named = options.variable_names.iter().rev().map(|&(var, name)| (graph.deref(var), Cow::from(name)));
    let names = named.filter(|(var, _)| var.is_var()).collect();
    let last = options.follows.unwrap_or(' ');
    // What came before might be a name, which a parenthesis must not touch.
    let after_prefix = (is_alphanumeric(last) || is_symbol(last)).then_some(atoms::PLUS);
    let is_operand = options.follows.is_some() && !matches!(options.priority, 999 | 1200);
    let role = if is_operand { Role::RightOperand } else { Role::Argument };
    let mut writer = Writer { out, graph, options, names, steps: SmallVec::new(), last, after_prefix };
    if options.max_depth == 0 && graph.deref(term).is(Tag::Compound) && graph.is_cyclic(term) {
        writer.cyclic(term)?;
    } else {
        writer.term(term, Place { priority: options.priority, depth: 1, role })?;
        writer.finish()?;
    }
    if options.full_stop { writer.token(".") } else { Ok(()) }
}

/// The text of a term, for a message.
pub(crate) fn term_to_string(graph: Graph<'_>, term: Cell, options: &WriteOptions<'_>) -> String {
    start_of_term(graph, term, options, MESSAGE_BYTES)
}

/// The text of a term without its long integers, cut off with `...` once it is longer than `bytes`.
pub(crate) fn start_of_term(
    graph: Graph<'_>,
    term: Cell,
    options: &WriteOptions<'_>,
    bytes: usize,
) -> String {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() > self.1 { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut out = Bounded(String::new(), bytes);
    if write_term(&mut out, graph, term, &WriteOptions { cuts_integers: true, ..*options }).is_err() {
        out.0.push_str("...");
    }
    out.0
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Argument,
    RightOperand,
    /// The left operand of an operator of this priority.
    LeftOperand(u16),
}

#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    depth: usize,
    role: Role,
}

impl Place {
    fn argument(depth: usize) -> Self {
        Self { priority: 999, depth, role: Role::Argument }
    }
}

enum Step<'a> {
    Term(Cell, Place),
    /// The arguments after the first, with their depth, and the closing parenthesis.
    Arguments(&'a [Cell], usize),
    /// What follows an element of a list, with the element's depth.
    Tail(Cell, usize),
    /// The pairs of a dict from this position on, with their depth, and the closing brace.
    Pairs(Dict<'a>, usize, usize),
    Open(char),
    Infix(Atom),
    Postfix(Atom),
    Close(&'static str),
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    graph: Graph<'a>,
    options: &'a WriteOptions<'a>,
    /// Variables, and compounds that close a cycle, which are written by name.
    names: HashMap<Cell, Cow<'a, str>>,
    steps: SmallVec<[Step<'a>; 16]>,
    last: char,
    /// The prefix operator that was written last, if nothing has followed it.
    after_prefix: Option<Atom>,
}

impl<'a> Writer<'a> {
    fn finish(&mut self) -> fmt::Result {
        while let Some(step) = self.steps.pop() {
            poll().map_err(|_| fmt::Error)?;
            match step {
                Step::Term(term, place) => self.term(term, place)?,
                Step::Arguments([], _) => self.mark(')')?,
                Step::Arguments([next, rest @ ..], depth) => {
                    self.comma()?;
                    self.steps.push(Step::Arguments(rest, depth));
                    self.steps.push(Step::Term(*next, Place::argument(depth)));
                }
                Step::Tail(tail, depth) => self.tail(self.graph.deref(tail), depth)?,
                Step::Pairs(dict, position, depth) => self.pair(dict, position, depth)?,
                Step::Open(bracket) => self.mark(bracket)?,
                Step::Infix(name) => self.infix(name)?,
                Step::Postfix(name) => self.atom(name)?,
                Step::Close(bracket) => self.token(bracket)?,
            }
        }
        Ok(())
    }

    fn term(&mut self, term: Cell, place: Place) -> fmt::Result {
        let term = self.graph.deref(term);
        if self.options.max_depth > 0 && place.depth > self.options.max_depth {
            return self.token("...");
        }
        if let Some(name) = self.names.get(&term) {
            return self.token(&name.clone());
        }
        match self.graph.view(term) {
            View::Var(offset) => {
                self.separate('_', '0')?;
                self.out.write_char('_')?;
                self.out.write_str(itoa::Buffer::new().format(offset))
            }
            View::Int(value) => self.token(itoa::Buffer::new().format(value)),
            View::Big | View::Ratio => match self.graph.number(term) {
                Some(number) if self.options.cuts_integers && number.owned_bytes() > LONG_INTEGER => {
                    self.token("...")
                }
                Some(number) if afford_digits(&number).is_err() => Err(fmt::Error),
                Some(Number::Int(value)) => self.token(&value.to_string()),
                Some(Number::Big(value)) => self.token(&value.to_string()),
                Some(Number::Ratio(value)) => self.token(&value.to_string()),
                _ => unreachable!("these are exact numbers"),
            },
            View::Float(value) => self.token(&format_float(value)),
            View::String(text) if self.options.quoted => self.in_quotes(text, self.options.string_quote),
            View::String(text) => self.token(text),
            View::Handle(handle) => self.token(&format!("<{}>({})", handle.kind(), handle.serial())),
            View::Atom(name) if place.role != Role::Argument && self.meanings(name).is_operator() => {
                self.token("(")?;
                self.atom(name)?;
                self.mark(')')
            }
            View::Atom(name) => self.atom(name),
            View::Compound(..) => self.compound(term, place),
        }
    }

    fn compound(&mut self, term: Cell, place: Place) -> fmt::Result {
        let (functor, args) = self.graph.compound_at(term.offset());
        let (name, depth) = (functor.name(), place.depth + 1);
        match *args {
            [head, tail] if name == atoms::CONS && !self.options.no_lists && !self.options.dotlists => {
                self.steps.push(Step::Tail(tail, depth));
                self.steps.push(Step::Term(head, Place::argument(depth)));
                return self.mark('[');
            }
            [block, left] if let Some(operator) = self.block_operator(name, block) => {
                if operator.priority > place.priority {
                    self.token("(")?;
                    self.steps.push(Step::Close(")"));
                }
                let role = Role::LeftOperand(operator.priority);
                self.steps.push(Step::Term(block, Place::argument(depth)));
                self.steps.extend((name == atoms::CURLY).then_some(Step::Open(' ')));
                self.steps.push(Step::Term(left, Place { priority: operator.left(), depth, role }));
                return Ok(());
            }
            [inside] if name == atoms::CURLY && self.options.brace_terms => {
                let place = Place { priority: 1200, ..Place::argument(depth) };
                self.steps.push(Step::Close("}"));
                self.steps.push(Step::Term(inside, place));
                return self.token("{");
            }
            _ if name == atoms::DICT
                && let Some(dict) = self.graph.dict(term).filter(|&dict| self.has_dict_syntax(dict)) =>
            {
                // Beside an operator, such a tag would be read as one too.
                let tag = self.graph.as_atom(dict.tag).map(|tag| self.meanings(tag)).unwrap_or_default();
                if place.role != Role::Argument && tag.get(Fixity::Infix).is_some() {
                    self.token("(")?;
                    self.steps.push(Step::Close(")"));
                }
                return self.dict(dict, depth);
            }
            [number] if name == atoms::NUMBERED_VAR && self.options.numbervars => {
                match self.graph.view(number) {
                    View::Int(number @ 0..) => return self.token(&variable_letter(number.unsigned_abs())),
                    View::Atom(name) if is_variable_name(&name.text()) => {
                        return self.token(&name.text());
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        let operator = match args.len() {
            1 | 2 if self.options.ignore_ops || matches!(name, atoms::NIL | atoms::CURLY) => None,
            1 => {
                let meanings = self.meanings(name);
                meanings.get(Fixity::Prefix).or(meanings.get(Fixity::Postfix))
            }
            2 => self.meanings(name).get(Fixity::Infix),
            _ => None,
        };
        if let Some(operator) = operator {
            return self.operation(name, operator, args, place);
        }
        if functor == Functor::LIST && self.options.dotlists { self.token(".") } else { self.atom(name) }?;
        self.token("(")?;
        self.steps.push(Step::Arguments(args.get(1..).unwrap_or_default(), depth));
        if let Some(&first) = args.first() {
            self.steps.push(Step::Term(first, Place::argument(depth)));
        }
        Ok(())
    }

    /// The operator, if `name` is `[]` or `{}` as a postfix one and `block` is written in such brackets.
    #[inline]
    fn block_operator(&self, name: Atom, block: Cell) -> Option<Operator> {
        let functor = match name {
            atoms::NIL if !self.options.no_lists && !self.options.dotlists => Functor::LIST,
            atoms::CURLY if self.options.brace_terms => Functor::CURLY,
            _ => return None,
        };
        let fits =
            self.graph.callable(block)?.0 == functor && !self.names.contains_key(&self.graph.deref(block));
        self.meanings(name).get(Fixity::Postfix).filter(|_| fits && !self.options.ignore_ops)
    }

    fn operation(&mut self, name: Atom, operator: Operator, args: &[Cell], place: Place) -> fmt::Result {
        let fixity = operator.kind.fixity();
        // Parentheses are also needed if the next operator would be read as part of this term's right
        // operand, or as the start of one.
        let captures_next = match (place.role, fixity) {
            (Role::LeftOperand(_), Fixity::Postfix) => self.meanings(name).get(Fixity::Infix).is_some(),
            (Role::LeftOperand(next), _) => operator.right() >= next,
            (role, Fixity::Postfix) => {
                role == Role::RightOperand && self.meanings(name).get(Fixity::Infix).is_some()
            }
            _ => false,
        };
        if operator.priority > place.priority || captures_next {
            self.token("(")?;
            self.steps.push(Step::Close(")"));
        }
        let depth = place.depth + 1;
        let left = Place { priority: operator.left(), depth, role: Role::LeftOperand(operator.priority) };
        let right = Place { priority: operator.right(), depth, role: Role::RightOperand };
        match fixity {
            Fixity::Infix if name == atoms::DOT && self.would_join_dot(args[0], args[1]) => {
                self.steps.push(Step::Close(")"));
                self.steps.push(Step::Term(args[1], Place { priority: 1200, ..Place::argument(depth) }));
                self.steps.push(Step::Open('('));
                self.steps.push(Step::Infix(name));
                self.steps.push(Step::Term(args[0], left));
            }
            Fixity::Infix => {
                self.steps.push(Step::Term(args[1], right));
                self.steps.push(Step::Infix(name));
                self.steps.push(Step::Term(args[0], left));
            }
            Fixity::Postfix => {
                self.steps.push(Step::Postfix(name));
                self.steps.push(Step::Term(args[0], left));
            }
            Fixity::Prefix => {
                self.atom(name)?;
                self.after_prefix = Some(name);
                self.steps.push(Step::Term(args[0], right));
            }
        }
        Ok(())
    }

    fn tail(&mut self, tail: Cell, depth: usize) -> fmt::Result {
        match self.graph.uncons(tail) {
            _ if tail == Cell::NIL => self.mark(']'),
            _ if self.options.max_depth > 0 && depth >= self.options.max_depth => self.token("|...]"),
            Some([head, rest]) if !self.names.contains_key(&tail) => {
                self.steps.push(Step::Tail(rest, depth + 1));
                self.steps.push(Step::Term(head, Place::argument(depth + 1)));
                self.comma()
            }
            _ => {
                self.steps.push(Step::Close("]"));
                self.steps.push(Step::Term(tail, Place::argument(depth)));
                self.mark('|')
            }
        }
    }

    /// Writes an infix operator. One that needs a space before it gets one after it too.
    fn infix(&mut self, name: Atom) -> fmt::Result {
        match name {
            atoms::COMMA => self.comma(),
            atoms::BAR => self.mark('|'),
            atoms::DOT => self.token("."),
            _ => {
                let is_spaced = self.text(name).chars().next().is_some_and(|first| self.would_join(first));
                self.atom(name)?;
                if is_spaced { self.token(" ") } else { Ok(()) }
            }
        }
    }

    fn cyclic(&mut self, term: Cell) -> fmt::Result {
        let knots = self.graph.knots(term);
        self.names.extend(knots.iter().zip(1..).map(|(&knot, number)| (knot, format!("S_{number}").into())));
        self.token("@(")?;
        self.term(term, Place::argument(1))?;
        self.finish()?;
        for (index, &knot) in knots.iter().enumerate() {
            self.comma()?;
            self.token(if index == 0 { "[" } else { "" })?;
            self.term(knot, Place::argument(1))?;
            self.token("=")?;
            self.compound(knot, Place { priority: 699, depth: 1, role: Role::RightOperand })?;
            self.finish()?;
        }
        self.token("])")
    }

    fn meanings(&self, name: Atom) -> Meanings {
        Operators::lookup(self.options.operators, name)
    }

    fn comma(&mut self) -> fmt::Result {
        if self.options.spacing { self.token(", ") } else { self.mark(',') }
    }

    fn atom(&mut self, name: Atom) -> fmt::Result {
        let text = self.text(name);
        let is_foreign = self.options.is_ascii && !text.is_ascii()
            || self.options.quotes_non_ascii && text.contains(|c| c > '\u{ff}');
        if self.options.quoted && name != atoms::NIL && (is_foreign || needs_quotes(text)) {
            self.in_quotes(text, '\'')
        } else {
            self.token(text)
        }
    }

    fn in_quotes(&mut self, text: &str, quote: char) -> fmt::Result {
        self.separate(quote, quote)?;
        write_quoted(self.out, text, quote, self.options.escapes, self.options.is_ascii)
    }

    /// Writes a bracket, a comma or a bar, which joins no other token.
    #[inline]
    fn mark(&mut self, mark: char) -> fmt::Result {
        (self.last, self.after_prefix) = (mark, None);
        self.out.write_char(mark)
    }

    fn text(&self, name: Atom) -> &'a str {
        self.graph.atom_text(Cell::atom(name)).unwrap_or_default()
    }

    fn token(&mut self, text: &str) -> fmt::Result {
        let mut chars = text.chars();
        let Some(first) = chars.next() else { return Ok(()) };
        self.separate(first, chars.next_back().unwrap_or(first))?;
        self.out.write_str(text)
    }

    /// Writes a space if the next token, with these first and last characters, would otherwise join the last.
    #[inline]
    fn separate(&mut self, first: char, last: char) -> fmt::Result {
        if self.would_join(first) {
            self.out.write_char(' ')?;
        }
        (self.last, self.after_prefix) = (last, None);
        Ok(())
    }

    #[inline]
    fn would_join(&self, next: char) -> bool {
        match next {
            '(' => self.after_prefix.is_some(),
            '{' => self.after_prefix.is_some_and(|name| name != atoms::COLON),
            '\'' => self.last == '\'' || self.last.is_ascii_digit(),
            '0'..='9' if self.after_prefix == Some(atoms::MINUS) => true,
            _ if is_alphanumeric(next) => is_alphanumeric(self.last),
            _ => is_symbol(next) && is_symbol(self.last),
        }
    }
}

/// `A` to `Z`, then `A1` and so on.
pub(crate) fn variable_letter(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}
