//! Joining text and splitting it (ISO 8.16.2).

use smallvec::SmallVec;

use super::{CharSet, Form, any_text, require_atomic};
use crate::builtins::arguments::proper_length;
use crate::error::{Outcome, Throw};
use crate::io::Scratch;
use crate::limits::{Reserved, poll};
use crate::machine::{Attempt, Machine};
use crate::term::{Cell, Graph, atom};

#[inline(always)]
fn append_atomic(m: &Machine, text: &mut String, part: Cell, expected: &str) -> Result<(), Throw> {
    if let Some(value) = part.as_int() {
        text.push_str(itoa::Buffer::new().format(value));
        return Ok(());
    }
    let part = require_atomic(m.graph(), part, expected)?;
    if text.len() + part.len() > text.capacity() {
        m.ensure_room(text.len() + part.len())?;
    }
    text.push_str(&part);
    Ok(())
}

fn concatenate(m: &mut Machine, [front, back, whole]: [Cell; 3], form: Form) -> Outcome {
    if !front.is_var() && !back.is_var() {
        let mut joined = Scratch::default();
        append_atomic(m, &mut joined, front, "atomic")?;
        append_atomic(m, &mut joined, back, "atomic")?;
        if !whole.is_var() {
            require_atomic(m.graph(), whole, "atomic")?;
        }
        return form.give(m, whole, &joined);
    }
    let (given, target) = if front.is_var() { (back, front) } else { (front, back) };
    if given.is_var() {
        let whole = require_atomic(m.graph(), whole, "atomic")?.into_owned();
        let (bytes, mut split) = (whole.len(), 0);
        let whole = Reserved::owning(whole, bytes);
        return m.solutions(&[front, back], move |m, cells| {
            let (front, back) = whole.split_at(split);
            split += back.chars().next().map_or(0, char::len_utf8);
            let succeeded = form.give(m, cells[0], front)? && form.give(m, cells[1], back)?;
            Ok(Attempt { succeeded, is_last: back.is_empty() })
        });
    }
    let rest = {
        let (end, whole) =
            (require_atomic(m.graph(), given, "atomic")?, require_atomic(m.graph(), whole, "atomic")?);
        let Some(rest) = (if front.is_var() { whole.strip_suffix(&*end) } else { whole.strip_prefix(&*end) })
        else {
            return Ok(false);
        };
        Scratch::from(rest)
    };
    form.give(m, target, &rest)
}

fn join(m: &mut Machine, list: Cell, separator: &str, whole: Cell, form: Form) -> Outcome {
    proper_length(m.graph(), list)?;
    let mut joined = Scratch::default();
    for (index, part) in m.graph().elements(list).enumerate() {
        poll()?;
        if index > 0 && !separator.is_empty() {
            m.ensure_room(joined.len() + separator.len())?;
            joined.push_str(separator);
        }
        append_atomic(m, &mut joined, part, "text")?;
    }
    let joined = form.build(m, &joined)?;
    m.unify(whole, joined)
}

fn has_holes(graph: Graph<'_>, list: Cell) -> bool {
    let (length, tail) = graph.skip_list(list);
    tail.is_var() || graph.elements(list).take(length).any(Cell::is_var)
}

fn give_each<'a>(m: &mut Machine, list: Cell, parts: impl Iterator<Item = &'a str>, form: Form) -> Outcome {
    let (start, mut built) = (m.heap.len(), SmallVec::<[Cell; 16]>::new());
    for part in parts {
        poll()?;
        m.ensure_room((m.heap.len() - start + 4 * built.len()) * size_of::<Cell>())?;
        built.push(form.build(m, part)?);
    }
    let built = m.heap.list_of(&built, |part| part, Cell::NIL);
    m.unify(list, built)
}

/// A field skips its leading padding before it looks for its end, so separators that pad merge.
/// The exception is a separator that comes straight after one that does not pad.
fn fields<'a>(text: &'a str, separators: &'a CharSet, padding: &'a CharSet) -> impl Iterator<Item = &'a str> {
    let pads = move |c| padding.contains(c);
    let separates = move |c| separators.contains(c);
    let (mut rest, mut follows_padding) = (Some(text.trim_matches(pads)), false);
    std::iter::from_fn(move || {
        let mut text = rest?;
        if follows_padding || !text.starts_with(separates) {
            text = text.trim_start_matches(pads);
        }
        let (field, after) = text.split_at(text.find(separates).unwrap_or(text.len()));
        let mut after = after.chars();
        rest = after.next().map(|separator| {
            follows_padding = pads(separator);
            after.as_str()
        });
        Some(field.trim_end_matches(pads))
    })
}

builtins! {
    /// `atom_concat(?Front, ?Back, ?Whole)`: Whole is Front followed by Back. Given only Whole, it
    /// enumerates the splits.
    fn atom_concat(m: &mut Machine, front: Cell, back: Cell, whole: Cell) -> Outcome {
        concatenate(m, [front, back, whole], Form::Atom)
    }

    /// `string_concat(?Front, ?Back, ?Whole)`: as `atom_concat/3`, giving strings.
    fn string_concat(m: &mut Machine, front: Cell, back: Cell, whole: Cell) -> Outcome {
        concatenate(m, [front, back, whole], Form::String)
    }

    /// `atomic_list_concat(+Parts, -Atom)`: Atom is the atoms, strings and numbers of Parts, joined.
    fn atomic_list_concat(m: &mut Machine, parts: Cell, whole: Cell) -> Outcome {
        join(m, parts, "", whole, Form::Atom)
    }

    /// `atomic_list_concat(?Parts, +Separator, ?Atom)`: Atom is Parts joined by Separator. If Parts is
    /// not all bound, Atom is split into atoms.
    #[name = "atomic_list_concat"]
    fn join_or_split(m: &mut Machine, parts: Cell, separator: Cell, whole: Cell) -> Outcome {
        let between = require_atomic(m.graph(), separator, "text")?.detached();
        if whole.is_var() || !has_holes(m.graph(), parts) {
            return join(m, parts, &between, whole, Form::Atom);
        }
        if between.is_empty() {
            return Err(Throw::domain("non_empty_atom", separator));
        }
        let whole = require_atomic(m.graph(), whole, "atomic")?.detached();
        match between.parse::<char>() {
            Ok(only) => give_each(m, parts, whole.split([only]), Form::Atom),
            Err(_) => give_each(m, parts, whole.split(between.as_str()), Form::Atom),
        }
    }

    /// `atomics_to_string(+Parts, -String)`: as `atomic_list_concat/2`, giving a string.
    fn atomics_to_string(m: &mut Machine, parts: Cell, whole: Cell) -> Outcome {
        join(m, parts, "", whole, Form::String)
    }

    /// `atomics_to_string(+Parts, +Separator, -String)`: String is Parts joined by Separator.
    #[name = "atomics_to_string"]
    fn join_to_string(m: &mut Machine, parts: Cell, separator: Cell, whole: Cell) -> Outcome {
        let between = require_atomic(m.graph(), separator, "text")?.detached();
        join(m, parts, &between, whole, Form::String)
    }

    /// `split_string(+Text, +Separators, +Padding, -Fields)`: splits Text at each character of Separators,
    /// and strips the characters of Padding from each field. Separators that are also padding merge.
    fn split_string(m: &mut Machine, text: Cell, separators: Cell, padding: Cell, found: Cell) -> Outcome {
        let set = |cell| any_text(m.graph(), cell, "text").map(|text| CharSet::of(&text));
        let (text, separators, padding) = (any_text(m.graph(), text, "text")?.detached(), set(separators)?, set(padding)?);
        give_each(m, found, fields(&text, &separators, &padding), Form::String)
    }

    /// `string_lines(?String, ?Lines)`: String is Lines, each ended by a newline. The last may lack it.
    fn string_lines(m: &mut Machine, string: Cell, lines: Cell) -> Outcome {
        if !string.is_var() {
            let text = any_text(m.graph(), string, "text")?.detached();
            // The lines may be given with the empty one that follows a last newline.
            let has_last = m.graph().skip_list(lines) == (text.split('\n').count(), Cell::NIL) && text.ends_with('\n');
            return give_each(m, lines, text.split_terminator('\n').chain(has_last.then_some("")), Form::String);
        }
        proper_length(m.graph(), lines)?;
        let ended: Vec<Cell> = m.graph().elements(lines).chain([Cell::atom(atom!(""))]).collect();
        let ended = m.heap.list(ended);
        join(m, ended, "\n", string, Form::String)
    }

    #[name = "$normalize_space"]
    fn normalize_space(m: &mut Machine, text: Cell, normal: Cell) -> Outcome {
        let words = any_text(m.graph(), text, "atomic")?;
        let joined = words.split_whitespace().collect::<Vec<_>>().join(" ");
        Form::String.give(m, normal, &joined)
    }
}
