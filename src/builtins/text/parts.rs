//! The length of text, and its parts by position (ISO 8.16.1, 8.16.3).

use super::classes::to_lower;
use super::{Form, any_text, as_code, require_atomic};
use crate::arithmetic::decimal_length;
use crate::builtins::arguments::{Argument, Natural, Out, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::io::Scratch;
use crate::limits::Reserved;
use crate::machine::{Attempt, Machine};
use crate::term::{Atom, Cell, IndexedText, Number, View};

/// A count of characters.
#[derive(Clone, Copy)]
struct Count(usize);

impl Argument for Count {
    #[inline(always)]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        take(m, cell).map(|Natural(count)| Self(count)).map_err(|wrong| match m.graph().number(cell) {
            Some(Number::Int(_) | Number::Big(_)) => Throw::domain("not_less_than_zero", cell),
            _ => wrong,
        })
    }
}

/// Gives `action` any text, in a form whose characters can be found by position.
#[inline(always)]
fn with_text<T>(m: &Machine, text: Cell, action: impl FnOnce(IndexedText<'_>) -> T) -> Result<T, Throw> {
    match m.graph().indexed_text(text).filter(|_| text != Cell::NIL) {
        Some(indexed) => Ok(action(indexed)),
        None => Ok(action(IndexedText::scanned(&any_text(m.graph(), text, "text")?))),
    }
}

/// An atom, a string or a number, whose text is kept in `written`.
#[inline(always)]
fn whole<'a>(
    m: &'a Machine,
    text: Cell,
    form: Form,
    written: &'a mut Option<Scratch>,
) -> Result<Whole<'a>, Throw> {
    Ok(Whole(match m.graph().indexed_text(text) {
        Some(indexed) => indexed,
        None => {
            IndexedText::scanned(written.insert(require_atomic(m.graph(), text, expected(form))?.detached()))
        }
    }))
}

fn expected(form: Form) -> &'static str {
    if form == Form::Atom { "atom" } else { "string" }
}

/// A place between two characters.
#[derive(Clone, Copy, Default)]
struct Place {
    chars: usize,
    bytes: usize,
}

#[derive(Clone, Copy)]
struct Whole<'a>(IndexedText<'a>);

impl Whole<'_> {
    #[inline(always)]
    fn advance(self, from: Place, chars: usize) -> Option<Place> {
        const NEAR: usize = 16;
        let to = from.chars.checked_add(chars).filter(|&to| to <= self.0.length)?;
        if chars > NEAR || self.0.length == self.0.text.len() {
            return Some(Place { chars: to, bytes: self.0.offset(to)? });
        }
        let passed = self.0.text[from.bytes..].chars().take(chars).map(char::len_utf8);
        Some(Place { chars: to, bytes: from.bytes + passed.sum::<usize>() })
    }

    #[inline(always)]
    fn span(self, from: Place, before: usize, length: usize) -> Option<[Place; 2]> {
        let start = self.advance(from, before)?;
        Some([start, self.advance(start, length)?])
    }

    fn occurrence(self, from: Place, part: &str, length: usize) -> Option<[Place; 2]> {
        let rest = &self.0.text[from.bytes..];
        let before = &rest[..memchr::memmem::find(rest.as_bytes(), part.as_bytes())?];
        let start = Place {
            chars: from.chars + IndexedText::scanned(before).length,
            bytes: from.bytes + before.len(),
        };
        Some([start, Place { chars: start.chars + length, bytes: start.bytes + part.len() }])
    }
}

/// What is known of a part of some text.
#[derive(Clone, Copy)]
struct Wanted {
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
}

/// `text` is the part's own, if that is known. Its length must then be known too.
impl Wanted {
    #[inline(always)]
    fn first(self, whole: Whole<'_>, text: Option<&str>) -> Option<[Place; 2]> {
        let rest = |a: usize, b: usize| whole.0.length.checked_sub(a.checked_add(b)?);
        let (before, length) = match (self.before, self.length, self.after, text) {
            (None, Some(length), None, Some(text)) => {
                return whole.occurrence(Place::default(), text, length);
            }
            (None, Some(length), Some(after), _) => (rest(length, after)?, length),
            (before, None, Some(after), _) => (before.unwrap_or(0), rest(before.unwrap_or(0), after)?),
            (before, length, _, _) => (before.unwrap_or(0), length.unwrap_or(0)),
        };
        let span @ [start, end] = whole.span(Place::default(), before, length)?;
        text.is_none_or(|text| whole.0.text[start.bytes..end.bytes] == *text).then_some(span)
    }

    #[inline(always)]
    fn next(self, whole: Whole<'_>, text: Option<&str>, [start, end]: [Place; 2]) -> Option<[Place; 2]> {
        let longer = || Some([start, whole.advance(end, 1)?]);
        match (self.before, self.length, self.after, text) {
            (None, Some(length), None, Some(text)) => {
                whole.occurrence(whole.advance(start, 1)?, text, length)
            }
            (None, Some(_), None, None) => Some([whole.advance(start, 1)?, whole.advance(end, 1)?]),
            (None, None, Some(_), _) if start.chars < end.chars => Some([whole.advance(start, 1)?, end]),
            (Some(_), None, None, _) => longer(),
            (None, None, None, _) => longer().or_else(|| whole.span(start, 1, 0)),
            _ => None,
        }
    }
}

/// Unifies the arguments of `sub_atom/5` with a part of a text that has `total` characters.
#[inline(always)]
fn give_part(
    m: &mut Machine,
    cells: &[Cell],
    [start, end]: [Place; 2],
    total: usize,
    form: Form,
    is_known: bool,
) -> Outcome {
    let count = |count: usize| Cell::int(count as i64);
    let has_counts = m.unify_const(cells[1], count(start.chars))
        && m.unify_const(cells[2], count(end.chars - start.chars))
        && m.unify_const(cells[3], count(total - end.chars));
    if !has_counts || is_known {
        return Ok(has_counts);
    }
    let part = match &require_atomic(m.graph(), cells[0], expected(form))?[start.bytes..end.bytes] {
        part if part.len() == 1 && form == Form::Atom && m.graph().is_unbound(cells[4]) => {
            Err(part.as_bytes()[0])
        }
        part => Ok(Scratch::from(part)),
    };
    match part {
        Ok(part) => form.give(m, cells[4], &part),
        Err(code) => Ok(m.unify_const(cells[4], Cell::atom(Atom::ascii(code)))),
    }
}

fn find_parts(m: &mut Machine, text: Cell, counts: [Out<Count>; 3], part: Cell, form: Form) -> Outcome {
    let (cells, is_known) = ([text, counts[0].cell, counts[1].cell, counts[2].cell, part], !part.is_var());
    let given = |index: usize| counts[index].given.map(|Count(count)| count);
    let mut wanted = Wanted { before: given(0), length: given(1), after: given(2) };
    let (mut span, mut next, total) = {
        let (mut written, mut known) = (None, None);
        let spelling;
        let whole = whole(m, text, form, &mut written)?;
        if is_known {
            spelling = require_atomic(m.graph(), part, expected(form))?;
            (known, wanted.length) = (Some(&*spelling), Some(IndexedText::scanned(&spelling).length));
        }
        let Some(first) = wanted.first(whole, known) else { return Ok(false) };
        (first, wanted.next(whole, known, first), whole.0.length)
    };
    if next.is_none() {
        return give_part(m, &cells, span, total, form, is_known);
    }
    m.solutions(&cells, move |m, cells| {
        let (found, is_last) = (span, next.is_none());
        if let Some(following) = next {
            let (mut written, mut known) = (None, None);
            let spelling;
            if is_known {
                spelling = require_atomic(m.graph(), cells[4], expected(form))?;
                known = Some(&*spelling);
            }
            (span, next) =
                (following, wanted.next(whole(m, cells[0], form, &mut written)?, known, following));
        }
        Ok(Attempt { succeeded: give_part(m, cells, found, total, form, is_known)?, is_last })
    })
}

/// The character at a position that counts from one.
fn char_at(m: &Machine, text: Cell, position: usize) -> Result<Option<char>, Throw> {
    with_text(m, text, |text| text.text[text.offset(position.checked_sub(1)?)?..].chars().next())
}

#[inline]
fn measure(m: &Machine, text: Cell) -> Result<usize, Throw> {
    if let View::Big = m.graph().view(text)
        && let Some(Number::Big(value)) = m.graph().number(text)
    {
        return decimal_length(&value);
    }
    with_text(m, text, |text| text.length)
}

builtins! {
    /// `atom_length(+Text, ?Length)`: Text has Length characters.
    fn atom_length(m: &mut Machine, text: Cell, length: Cell) -> Outcome {
        let measured = measure(m, text)?;
        take::<Option<i64>>(m, length)?;
        unify(m, length, measured)
    }

    /// `string_length(+Text, ?Length)`: the same as `atom_length/2`.
    fn string_length(m: &mut Machine, text: Cell, length: Cell) -> Outcome {
        atom_length(m, text, length)
    }

    /// `sub_atom(+Text, ?Before, ?Length, ?After, ?Part)`: Part is the Length characters of Text that
    /// have Before characters before them and After after them.
    fn sub_atom(m: &mut Machine, text: Cell, before: Out<Count>, length: Out<Count>, after: Out<Count>, part: Cell) -> Outcome {
        find_parts(m, text, [before, length, after], part, Form::Atom)
    }

    /// `sub_string(+Text, ?Before, ?Length, ?After, ?Part)`: as `sub_atom/5`, giving strings.
    fn sub_string(m: &mut Machine, text: Cell, before: Out<Count>, length: Out<Count>, after: Out<Count>, part: Cell) -> Outcome {
        find_parts(m, text, [before, length, after], part, Form::String)
    }

    /// `sub_atom_icasechk(+Text, ?Before, +Lower)`: the lower-case text Lower stands in Text, in either
    /// case, after Before characters. Only the first place is found.
    fn sub_atom_icasechk(m: &mut Machine, text: Cell, before: Out<Count>, part: Cell) -> Outcome {
        let text = require_atomic(m.graph(), text, "atom")?;
        let part = require_atomic(m.graph(), part, "atom")?;
        let lowered: String = text.chars().map(to_lower).collect();
        let length = Some(part.chars().count());
        let wanted = Wanted { before: before.given.map(|Count(count)| count), length, after: None };
        let first = |text| wanted.first(Whole(IndexedText::scanned(text)), Some(&part));
        let places = [&*text, &lowered].into_iter().filter_map(first);
        let first = places.map(|[start, _]| start.chars).min();
        drop((text, part));
        first.map_or(Ok(false), |first| before.unify(m, first))
    }

    /// `string_code(?Position, +Text, ?Code)`: Code is the character of Text at Position, counting from 1.
    fn string_code(m: &mut Machine, position: Out<Count>, text: Cell, code: Cell) -> Outcome {
        if let Some(Count(position)) = position.given {
            return char_at(m, text, position)?.map_or(Ok(false), |c| unify(m, code, c as i64));
        }
        let (text, wanted) = (any_text(m.graph(), text, "text")?.into_owned(), as_code(code));
        let (bytes, mut place) = (text.len(), Place::default());
        let text = Reserved::owning(text, bytes);
        let mut found = std::iter::from_fn(move || {
            let c = text[place.bytes..].chars().next()?;
            place = Place { chars: place.chars + 1, bytes: place.bytes + c.len_utf8() };
            Some((place.chars, c))
        })
        .filter(move |&(_, c)| wanted.is_none_or(|wanted| wanted == c))
        .peekable();
        m.solutions(&[position.cell, code], move |m, cells| {
            let Some((position, c)) = found.next() else { return Ok(Attempt::EXHAUSTED) };
            let succeeded = unify(m, cells[0], position)? && unify(m, cells[1], c as i64)?;
            Ok(Attempt { succeeded, is_last: found.peek().is_none() })
        })
    }

    /// `get_string_code(+Position, +Text, -Code)`: as `string_code/3`, but Position must be in Text.
    fn get_string_code(m: &mut Machine, position: i64, text: Cell, code: Cell) -> Outcome {
        let Some(c) = char_at(m, text, position.try_into().unwrap_or(0))? else {
            let range = Part::compound("range", [1.into(), (measure(m, text)? as i64).into()]);
            return Err(Throw::error(Part::compound("domain_error", [range, position.into()])));
        };
        unify(m, code, c as i64)
    }
}
