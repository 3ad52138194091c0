//! The length of text, and its parts by position (ISO 8.16.1, 8.16.3).

use super::classes::to_lower;
use super::{Form, any_text, as_code, require_atomic};
use crate::builtins::arguments::{Argument, Natural, Out, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::limits::Reserved;
use crate::machine::{Attempt, Machine};
use crate::term::{Cell, IndexedText, Number};

/// A count of characters.
#[derive(Clone, Copy)]
struct Count(usize);

impl Argument for Count {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        take(m, cell).map(|Natural(count)| Self(count)).map_err(|wrong| match m.graph().number(cell) {
            Some(Number::Int(_) | Number::Big(_)) => Throw::domain("not_less_than_zero", cell),
            _ => wrong,
        })
    }
}

/// Gives `action` any text, in a form whose characters can be found by position.
#[inline]
fn with_text<T>(m: &Machine, text: Cell, action: impl FnOnce(IndexedText<'_>) -> T) -> Result<T, Throw> {
    match m.graph().indexed_text(text).filter(|_| text != Cell::NIL) {
        Some(indexed) => Ok(action(indexed)),
        None => Ok(action(IndexedText::scanned(&any_text(m.graph(), text, "text")?))),
    }
}

/// As `with_text`, for an atom, a string or a number.
#[inline]
fn with_atomic<T>(
    m: &Machine,
    text: Cell,
    expected: &str,
    action: impl FnOnce(Whole<'_>) -> T,
) -> Result<T, Throw> {
    match m.graph().indexed_text(text) {
        Some(indexed) => Ok(action(Whole(indexed))),
        None => Ok(action(Whole(IndexedText::scanned(&require_atomic(m.graph(), text, expected)?)))),
    }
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
    fn advance(self, from: Place, chars: usize) -> Option<Place> {
        const NEAR: usize = 16;
        let to = from.chars.checked_add(chars).filter(|&to| to <= self.0.length)?;
        if chars > NEAR || self.0.length == self.0.text.len() {
            return Some(Place { chars: to, bytes: self.0.offset(to)? });
        }
        let passed = self.0.text[from.bytes..].chars().take(chars).map(char::len_utf8);
        Some(Place { chars: to, bytes: from.bytes + passed.sum::<usize>() })
    }

    fn span(self, from: Place, before: usize, length: usize) -> Option<[Place; 2]> {
        let start = self.advance(from, before)?;
        Some([start, self.advance(start, length)?])
    }

    fn occurrence(self, from: Place, part: &str, length: usize) -> Option<[Place; 2]> {
        let rest = &self.0.text[from.bytes..];
        let before = &rest[..rest.find(part)?];
        let start = Place { chars: from.chars + before.chars().count(), bytes: from.bytes + before.len() };
        Some([start, Place { chars: start.chars + length, bytes: start.bytes + part.len() }])
    }
}

/// What is known of a part of some text.
struct Wanted {
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    text: Option<Reserved<String>>,
}

impl Wanted {
    fn with_text(self, text: String) -> Self {
        let (length, bytes) = (text.chars().count(), text.len());
        Self { length: Some(length), text: Some(Reserved::owning(text, bytes)), ..self }
    }

    fn first(&self, whole: Whole<'_>) -> Option<[Place; 2]> {
        let rest = |a: usize, b: usize| whole.0.length.checked_sub(a.checked_add(b)?);
        let (before, length) = match (self.before, self.length, self.after, &self.text) {
            (None, Some(length), None, Some(text)) => {
                return whole.occurrence(Place::default(), text, length);
            }
            (None, Some(length), Some(after), _) => (rest(length, after)?, length),
            (before, None, Some(after), _) => (before.unwrap_or(0), rest(before.unwrap_or(0), after)?),
            (before, length, _, _) => (before.unwrap_or(0), length.unwrap_or(0)),
        };
        let span @ [start, end] = whole.span(Place::default(), before, length)?;
        self.text.as_ref().is_none_or(|text| whole.0.text[start.bytes..end.bytes] == **text).then_some(span)
    }

    fn next(&self, whole: Whole<'_>, [start, end]: [Place; 2]) -> Option<[Place; 2]> {
        let longer = || Some([start, whole.advance(end, 1)?]);
        match (self.before, self.length, self.after, &self.text) {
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

fn find_parts(m: &mut Machine, text: Cell, counts: [Out<Count>; 3], part: Cell, form: Form) -> Outcome {
    let expected = if form == Form::Atom { "atom" } else { "string" };
    let cells = [text, counts[0].cell, counts[1].cell, counts[2].cell, part];
    let [before, length, after] = counts.map(|count| count.given.map(|Count(count)| count));
    let mut wanted = Wanted { before, length, after, text: None };
    let total = with_atomic(m, text, expected, |whole| whole.0.length)?;
    if !part.is_var() {
        wanted = wanted.with_text(require_atomic(m.graph(), part, expected)?.into_owned());
    }
    let first_two = |whole: Whole<'_>| wanted.first(whole).map(|first| (first, wanted.next(whole, first)));
    let Some((mut span, mut next)) = with_atomic(m, text, expected, first_two)? else { return Ok(false) };
    let is_only = next.is_none();
    let mut attempt = move |m: &mut Machine, cells: &[Cell]| {
        let ([start, end], is_last) = (span, next.is_none());
        let found = with_atomic(m, cells[0], expected, |whole| {
            if let Some(following) = next {
                (span, next) = (following, wanted.next(whole, following));
            }
            wanted.text.is_none().then(|| whole.0.text[start.bytes..end.bytes].to_owned())
        })?;
        let counts = [start.chars, end.chars - start.chars, total - end.chars].map(|n| Cell::int(n as i64));
        let succeeded = m.unify_all(cells[1..].iter().copied().zip(counts))?
            && found.map_or(Ok(true), |found| form.give(m, cells[4], &found))?;
        Ok(Attempt { succeeded, is_last })
    };
    if is_only { attempt(m, &cells).map(|only| only.succeeded) } else { m.solutions(&cells, attempt) }
}

/// The character at a position that counts from one.
fn char_at(m: &Machine, text: Cell, position: usize) -> Result<Option<char>, Throw> {
    with_text(m, text, |text| text.text[text.offset(position.checked_sub(1)?)?..].chars().next())
}

fn measure(m: &Machine, text: Cell) -> Result<usize, Throw> {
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
        let wanted = Wanted { before: before.given.map(|Count(count)| count), length: None, after: None, text: None };
        let wanted = wanted.with_text(part.into_owned());
        let places = [&*text, &lowered].into_iter().filter_map(|text| wanted.first(Whole(IndexedText::scanned(text))));
        places.map(|[start, _]| start.chars).min().map_or(Ok(false), |first| before.unify(m, first))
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
