//! The length of text, and its parts by position (ISO 8.16.1, 8.16.3).
//!
//! Text is UTF-8, so a position takes a scan to find. ASCII text is spared that: a string knows
//! whether it is ASCII. An engine also remembers the length of the last long atom that it measured, and the
//! last place that it found there, so that walking along one takes linear time.

use super::classes::to_lower;
use super::{BYTES_PER_INFERENCE, Form, any_text, as_code, require_atomic};
use crate::builtins::arguments::{Argument, Natural, Out, take, unify};
use crate::error::{Outcome, Part, Throw};
use crate::machine::{Attempt, Machine};
use crate::term::{Cell, Name, Number, View};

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

#[derive(Default)]
pub(crate) struct MeasuredAtom(Option<(Name, usize, Place)>);

fn is_long_atom(m: &Machine, term: Cell) -> bool {
    m.graph().atom_text(term).is_some_and(|text| text.len() > BYTES_PER_INFERENCE)
}

fn measure(m: &mut Machine, text: Cell) -> Result<usize, Throw> {
    match m.graph().view(text) {
        View::String(string) if m.graph().box_cells(text)[0].is_ascii_header() => Ok(string.len()),
        View::Atom(atom) if is_long_atom(m, text) => {
            let MeasuredAtom(last) = &mut m.state().measured_atom;
            last.take_if(|(name, ..)| name.atom() != atom);
            Ok(last.get_or_insert_with(|| (atom.into(), atom.text().chars().count(), Place::default())).1)
        }
        _ => {
            let length = any_text(m.graph(), text, "text")?.chars().count();
            m.spend(length / BYTES_PER_INFERENCE);
            Ok(length)
        }
    }
}

/// The place after `chars` characters if `text` is the atom last measured, and else the start of the text.
fn approach(m: &mut Machine, text: Cell, chars: Option<usize>) -> Place {
    let (Some(atom), Some(chars)) = (m.graph().as_atom(text), chars) else { return Place::default() };
    if is_long_atom(m, text)
        && let MeasuredAtom(Some((name, length, place))) = &mut m.state().measured_atom
        && name.atom() == atom
        && let Some(found) = Whole(&atom.text(), *length).seek(*place, chars)
    {
        *place = found;
        return found;
    }
    Place::default()
}

/// A place between two characters.
#[derive(Clone, Copy, Default)]
struct Place {
    chars: usize,
    bytes: usize,
}

/// Text and its length in characters.
#[derive(Clone, Copy)]
struct Whole<'a>(&'a str, usize);

impl Whole<'_> {
    fn advance(self, from: Place, chars: usize) -> Option<Place> {
        let Self(text, length) = self;
        let to = from.chars.checked_add(chars).filter(|&to| to <= length)?;
        if text.len() == length {
            return Some(Place { chars: to, bytes: to });
        }
        let mut rest = text[from.bytes..].chars();
        chars.checked_sub(1).and_then(|last| rest.nth(last));
        Some(Place { chars: to, bytes: text.len() - rest.as_str().len() })
    }

    /// The place after `chars` characters, found from `near` or from the start.
    fn seek(self, near: Place, chars: usize) -> Option<Place> {
        match near.chars.checked_sub(chars) {
            None | Some(0) => self.advance(near, chars - near.chars),
            Some(back) if back < chars && self.0.len() != self.1 => {
                let (bytes, _) = self.0[..near.bytes].char_indices().nth_back(back - 1)?;
                Some(Place { chars, bytes })
            }
            Some(_) => self.advance(Place::default(), chars),
        }
    }

    fn span(self, from: Place, before: usize, length: usize) -> Option<[Place; 2]> {
        let start = self.advance(from, before)?;
        Some([start, self.advance(start, length)?])
    }

    fn occurrence(self, from: Place, part: &str, length: usize) -> Option<[Place; 2]> {
        let rest = &self.0[from.bytes..];
        self.span(from, rest[..rest.find(part)?].chars().count(), length)
    }
}

/// What is known of a part of some text.
struct Wanted {
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    text: Option<String>,
}

impl Wanted {
    fn first(&self, whole: Whole<'_>, near: Place) -> Option<[Place; 2]> {
        let rest = |a: usize, b: usize| whole.1.checked_sub(a.checked_add(b)?);
        let (before, length) = match (self.before, self.length, self.after, &self.text) {
            (None, Some(length), None, Some(text)) => {
                return whole.occurrence(Place::default(), text, length);
            }
            (None, Some(length), Some(after), _) => (rest(length, after)?, length),
            (before, None, Some(after), _) => (before.unwrap_or(0), rest(before.unwrap_or(0), after)?),
            (before, length, _, _) => (before.unwrap_or(0), length.unwrap_or(0)),
        };
        let span @ [start, end] = whole.span(whole.seek(near, before)?, 0, length)?;
        self.text.as_ref().is_none_or(|text| whole.0[start.bytes..end.bytes] == *text).then_some(span)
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
    let total = if text == Cell::NIL {
        "[]".len()
    } else {
        require_atomic(m.graph(), text, expected)?;
        measure(m, text)?
    };
    if !part.is_var() {
        let known = wanted.text.insert(require_atomic(m.graph(), part, expected)?.into_owned());
        wanted.length = Some(known.chars().count());
    }
    let near = approach(m, text, wanted.before);
    let whole = require_atomic(m.graph(), text, expected)?;
    let Some(mut span) = wanted.first(Whole(&whole, total), near) else { return Ok(false) };
    let mut next = wanted.next(Whole(&whole, total), span);
    let is_only = next.is_none();
    let mut attempt = move |m: &mut Machine, cells: &[Cell]| {
        let whole = require_atomic(m.graph(), cells[0], expected)?;
        let ([start, end], is_last) = (span, next.is_none());
        if let Some(following) = next {
            (span, next) = (following, wanted.next(Whole(&whole, total), following));
        }
        let found = wanted.text.is_none().then(|| whole[start.bytes..end.bytes].to_owned());
        let counts = [start.chars, end.chars - start.chars, total - end.chars].map(|n| Cell::int(n as i64));
        let succeeded = m.unify_all(cells[1..].iter().copied().zip(counts))?
            && found.map_or(Ok(true), |found| form.give(m, cells[4], &found))?;
        Ok(Attempt { succeeded, is_last })
    };
    if is_only { attempt(m, &cells).map(|only| only.succeeded) } else { m.solutions(&cells, attempt) }
}

/// The character at a position that counts from one.
fn char_at(m: &mut Machine, text: Cell, position: usize) -> Result<Option<char>, Throw> {
    let total = measure(m, text)?;
    let before = position.checked_sub(1);
    let near = approach(m, text, before);
    let text = any_text(m.graph(), text, "text")?;
    let place = before.and_then(|before| Whole(&text, total).seek(near, before));
    Ok(place.and_then(|place| text[place.bytes..].chars().next()))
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
        let (before_given, length) = (before.given.map(|Count(count)| count), Some(part.chars().count()));
        let wanted = Wanted { before: before_given, length, after: None, text: Some(part.into_owned()) };
        let total = text.chars().count();
        let places = [&*text, &lowered].into_iter().filter_map(|text| wanted.first(Whole(text, total), Place::default()));
        places.map(|[start, _]| start.chars).min().map_or(Ok(false), |first| before.unify(m, first))
    }

    /// `string_code(?Position, +Text, ?Code)`: Code is the character of Text at Position, counting from 1.
    fn string_code(m: &mut Machine, position: Out<Count>, text: Cell, code: Cell) -> Outcome {
        if let Some(Count(position)) = position.given {
            return char_at(m, text, position)?.map_or(Ok(false), |c| unify(m, code, c as i64));
        }
        let (chars, wanted) = (any_text(m.graph(), text, "text")?.chars().collect::<Vec<_>>(), as_code(code));
        let found = (1..).zip(chars).filter(move |&(_, c)| wanted.is_none_or(|wanted| wanted == c));
        m.each(&[position.cell, code], found, |m, cells, (position, c)| {
            m.unify_all([(cells[0], Cell::int(position)), (cells[1], Cell::int(c as i64))])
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
