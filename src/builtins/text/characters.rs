//! Asking what kind a character is, and which characters are of a kind.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::classes::{CLASSES, Class, decimal_weight};
use super::{Form, as_char, as_code, char_cell};
use crate::error::{Outcome, Throw};
use crate::machine::{Attempt, Machine};
use crate::term::{Cell, Functor, Graph, Name, View, atoms};

/// Each class with the functor of its term, in the order of enumeration.
static NAMED: LazyLock<Vec<(Name, Functor, Class)>> = LazyLock::new(|| {
    let named = CLASSES.iter().map(|&(name, class)| (Name::permanent(name), class));
    let arity = |class| usize::from(!matches!(class, Class::Plain(_)));
    named.map(|(name, class)| (name.clone(), Functor::new(name.atom(), arity(class)), class)).collect()
});

static BY_FUNCTOR: LazyLock<HashMap<Functor, Class>> =
    LazyLock::new(|| NAMED.iter().map(|&(_, functor, class)| (functor, class)).collect());

/// What a class says of one of its members.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Nothing,
    Weight(u32),
    Partner(char),
}

#[inline]
fn classify(class: Class, c: char) -> Option<Detail> {
    match class {
        Class::Plain(has) => has(c).then_some(Detail::Nothing),
        Class::Digit { radix } => c.to_digit(radix).map(Detail::Weight),
        Class::Decimal => decimal_weight(c).map(Detail::Weight),
        Class::Partner { of, .. } => of(c).map(Detail::Partner),
    }
}

/// A character may be given as an atom, a code or a string.
#[inline]
fn character(graph: Graph<'_>, cell: Cell) -> Result<char, Throw> {
    let from_string = || if let View::String(text) = graph.view(cell) { text.parse().ok() } else { None };
    as_code(cell)
        .or_else(|| as_char(cell))
        .or_else(from_string)
        .ok_or_else(|| Throw::expected("character", cell))
}

fn build(m: &mut Machine, c: char, form: Form) -> Cell {
    if form == Form::Chars { char_cell(m, c) } else { Cell::int(c as i64) }
}

/// Unifies the argument of a class's term. A partner may be given in any form.
fn give_detail(m: &mut Machine, argument: Cell, detail: Detail, form: Form) -> Outcome {
    let argument = m.graph().deref(argument);
    let value = match detail {
        Detail::Nothing => return Ok(true),
        Detail::Partner(partner) if !argument.is_var() => {
            return Ok(character(m.graph(), argument)? == partner);
        }
        Detail::Partner(partner) => build(m, partner, form),
        Detail::Weight(weight) => Cell::int(weight.into()),
    };
    m.unify(argument, value)
}

fn relate(m: &mut Machine, subject: Cell, kind: Cell, form: Form) -> Outcome {
    let end = if form == Form::Chars { Cell::atom(atoms::END_OF_FILE) } else { Cell::int(-1) };
    let is_end = subject == Cell::int(-1) || subject == Cell::atom(atoms::END_OF_FILE);
    if kind.is_var() {
        return if is_end {
            m.unify(kind, Cell::atom(atoms::END_OF_FILE))
        } else {
            classes_of(m, subject, kind, form)
        };
    }
    let found = m.graph().callable(kind).and_then(|(functor, args)| Some((*BY_FUNCTOR.get(&functor)?, args)));
    let (class, args) = found.ok_or_else(|| Throw::wrong_type("char_type", kind))?;
    let argument = args.first().map_or(Cell::NIL, |&argument| m.graph().deref(argument));
    if kind == Cell::atom(atoms::END_OF_FILE) && (is_end || subject.is_var()) {
        return Ok(is_end || m.unify(subject, end)?);
    }
    if subject.is_var() {
        return members(m, class, [subject, argument], form);
    }
    if is_end {
        return Ok(false);
    }
    let c = character(m.graph(), subject)?;
    // Every character that the partner leads back to must pass the test too.
    if let Class::Partner { back, .. } = class
        && !argument.is_var()
        && back(character(m.graph(), argument)?) == Some(c)
    {
        return Ok(true);
    }
    classify(class, c).map_or(Ok(false), |detail| give_detail(m, argument, detail, form))
}

fn classes_of(m: &mut Machine, subject: Cell, kind: Cell, form: Form) -> Outcome {
    let c = character(m.graph(), subject)?;
    let found = NAMED.iter().filter_map(move |&(_, functor, class)| Some((functor, classify(class, c)?)));
    m.each(&[kind], Vec::from_iter(found), move |m, cells, (functor, detail)| {
        let argument = m.heap.var();
        let term = m.heap.callable(functor.name(), &[argument][..functor.arity()]);
        Ok(give_detail(m, argument, detail, form)? && m.unify(cells[0], term)?)
    })
}

fn members(m: &mut Machine, class: Class, cells @ [subject, argument]: [Cell; 2], form: Form) -> Outcome {
    let last = match class {
        Class::Partner { back, .. } if !argument.is_var() => {
            let Some(c) = back(character(m.graph(), argument)?) else { return Ok(false) };
            let member = build(m, c, form);
            return m.unify(subject, member);
        }
        Class::Digit { radix } if let Some(weight) = argument.as_int() => {
            let Some(c) = weight.try_into().ok().and_then(|w| char::from_digit(w, radix)) else {
                return Ok(false);
            };
            let member = build(m, c, form);
            return m.unify(subject, member);
        }
        Class::Digit { .. } => 'f',
        _ => char::MAX,
    };
    let mut found = ('\0'..=last).filter_map(move |c| Some((c, classify(class, c)?)));
    // This uses `solutions` and not `each`, whose look-ahead could search all of Unicode.
    m.solutions(&cells, move |m, cells| {
        let Some((c, detail)) = found.next() else { return Ok(Attempt::EXHAUSTED) };
        let member = build(m, c, form);
        Ok(Attempt {
            succeeded: give_detail(m, cells[1], detail, form)? && m.unify(cells[0], member)?,
            is_last: false,
        })
    })
}

builtins! {
    /// `char_type(?Char, ?Type)`: Char is of Type, one of `alnum`, `alpha`, `csym`, `csymf`, `ascii`, `white`,
    /// `cntrl`, `digit`, `decimal`, `space`, `lower`, `upper`, `punct`, `graph`, `print`, `end_of_file`,
    /// `end_of_line`, `newline`, `period`, `quote`, `digit(Weight)`, `xdigit(Weight)`, `decimal(Weight)`,
    /// `lower(Upper)`, `upper(Lower)`, `to_lower(Upper)`, `to_upper(Lower)`, `paren(Close)`,
    /// `prolog_var_start`, `prolog_atom_start`, `prolog_identifier_continue` and `prolog_symbol`.
    fn char_type(m: &mut Machine, character: Cell, kind: Cell) -> Outcome {
        relate(m, character, kind, Form::Chars)
    }

    /// `code_type(?Code, ?Type)`: as `char_type/2`, giving codes.
    fn code_type(m: &mut Machine, code: Cell, kind: Cell) -> Outcome {
        relate(m, code, kind, Form::Codes)
    }
}
