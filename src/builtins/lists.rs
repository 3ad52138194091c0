//! Lengths of lists, membership, and counting.

use super::arguments::{Natural, Out, unify};
use crate::compile::roots_clash;
use crate::error::{Outcome, Throw};
use crate::limits::{Reserved, poll};
use crate::machine::{Attempt, Machine};
use crate::term::{Cell, Functor, Graph, Number, Tag, View, atoms, system};

/// The most elements that one call of `'$skip_elements'/4` passes, so that it polls even on a cyclic list.
const LONGEST_SKIP: usize = 1 << 16;

/// A list of `length` new variables.
fn fresh_list(m: &mut Machine, length: usize) -> Result<Cell, Throw> {
    m.reserve(length.saturating_mul(3))?;
    m.spend(length / 64);
    let start = m.heap.len();
    Ok(m.heap.list((0..length).map(|index| Cell::var(start + 3 * index + 1))))
}

/// Whether two dereferenced terms cannot unify, judged by their roots and those of their first arguments.
#[inline(always)]
fn differs_near_root(graph: Graph<'_>, a: Cell, b: Cell) -> bool {
    let first = |compound: Cell| graph.compound_at(compound.offset()).1.first().copied();
    roots_clash((graph, a), (graph, b))
        || a.is(Tag::Compound)
            && b.is(Tag::Compound)
            && first(a).zip(first(b)).is_some_and(|(a, b)| roots_clash((graph, graph.deref(a)), (graph, b)))
}

fn integer(m: &Machine, cell: Cell) -> Result<Number, Throw> {
    m.graph().number(cell).filter(Number::is_integer).ok_or_else(|| Throw::expected("integer", cell))
}

/// `between/3` for integers of any size. There is no `last` if the range is endless.
#[cold]
fn count_slowly(m: &mut Machine, next: Number, last: Option<Number>, var: Cell) -> Outcome {
    let bytes = next.owned_bytes() + last.as_ref().map_or(0, Number::owned_bytes);
    let is_past = move |number: &Number| {
        last.as_ref().is_some_and(|last| number.compare(last).is_some_and(|order| order.is_gt()))
    };
    if is_past(&next) {
        return Ok(false);
    }
    let mut next = Reserved::owning(next, bytes);
    m.solutions(&[var], move |m, cells| {
        let after =
            m.evaluator.binary(crate::arithmetic::Binary::Add, Number::clone(&next), Number::Int(1))?;
        let succeeded = unify(m, cells[0], std::mem::replace(&mut *next, after))?;
        Ok(Attempt { succeeded, is_last: is_past(&next) })
    })
}

/// An endless `between/3` that starts below this counts in small integers, which would last for centuries.
const FAR: i64 = Cell::MAX_INT / 2;

builtins! {
    /// `between(+Low, +High, ?Integer)`: Integer is from Low to High, which may be `inf`.
    fn between(m: &mut Machine, low: Cell, high: Cell, value: Cell) -> Outcome {
        let is_endless = matches!(high.as_atom(), Some(atoms::INF | atoms::INFINITE));
        match (low.as_int(), high.as_int()) {
            (Some(low), Some(high)) if value.is_var() => return Ok(m.count_through(value, low, high)),
            (Some(low), Some(high)) if let Some(value) = value.as_int() => return Ok((low..=high).contains(&value)),
            (Some(low), _) if value.is_var() && is_endless && low < FAR => {
                return Ok(m.count_through(value, low, Cell::MAX_INT));
            }
            _ => {}
        }
        let (low, high) = (integer(m, low)?, if is_endless { None } else { Some(integer(m, high)?) });
        if value.is_var() {
            return count_slowly(m, low, high, value);
        }
        let value = integer(m, value)?;
        let in_order = |a: &Number, b: &Number| a.compare(b).is_some_and(|order| order.is_le());
        Ok(in_order(&low, &value) && high.is_none_or(|high| in_order(&value, &high)))
    }

    /// `length(?List, ?Length)`: List has Length elements. With neither known, it tries longer and longer lists.
    fn length(m: &mut Machine, list: Cell, length: Cell) -> Outcome {
        let wanted = match m.graph().view(length) {
            View::Var(_) => None,
            View::Int(value) => Some(value),
            View::Big => Some(if integer(m, length)?.compare(&Number::Int(0)).is_some_and(|order| order.is_lt()) { -1 } else { i64::MAX }),
            _ => return Err(Throw::wrong_type("integer", length)),
        };
        let (known, tail) = m.graph().skip_list(list);
        m.spend(known / 64);
        match wanted {
            _ if tail != Cell::NIL && !tail.is_var() => Err(Throw::wrong_type("list", list)),
            Some(..0) => Err(Throw::domain("not_less_than_zero", length)),
            _ if tail == Cell::NIL => unify(m, length, known),
            Some(wanted) => {
                let Some(missing) = (wanted as usize).checked_sub(known) else { return Ok(false) };
                let rest = fresh_list(m, missing)?;
                m.unify(tail, rest)
            }
            None if tail == length => Err(Throw::resource("memory").because("the length is the list's own tail")),
            // A constraint may end the list, which it can do only if it sees the list grow a cell at a time.
            None if tail.is(Tag::AttVar) => {
                m.then_call_system(system::GROW_LIST, &[tail, Cell::int(known as i64), length]);
                Ok(true)
            }
            None => m.each(&[tail, length], 0.., move |m, cells, missing| {
                let rest = fresh_list(m, missing)?;
                Ok(m.unify(cells[0], rest)? && unify(m, cells[1], known + missing)?)
            }),
        }
    }

    /// `is_list(@Term)`: Term is a proper list.
    fn is_list(m: &mut Machine, term: Cell) -> Outcome {
        Ok(m.graph().skip_list(term).1 == Cell::NIL)
    }

    #[name = "$skip_list"]
    fn skip_list(m: &mut Machine, length: Out, list: Cell, tail: Out) -> Outcome {
        let (count, rest) = m.graph().skip_list(list);
        Ok(length.unify(m, count)? && tail.unify(m, rest)?)
    }

    /// `memberchk(?Element, ?List)`: Element unifies with a member of List. Only the first counts.
    fn memberchk(m: &mut Machine, element: Cell, list: Cell) -> Outcome {
        let (mut rest, mut landmark, mut steps) = (list, list, 0usize);
        while let Some([member, tail]) = m.graph().uncons(rest) {
            let member = m.graph().deref(member);
            if member == element {
                return Ok(true);
            }
            if (element.is_pointer() || member.is_var()) && !differs_near_root(m.graph(), element, member) {
                poll()?;
                let trial = m.begin_trial();
                let outcome = m.unify(element, member);
                let would_wake = m.has_woken();
                m.end_trial(trial, !would_wake && matches!(outcome, Ok(true)));
                if outcome? {
                    if would_wake {
                        break;
                    }
                    return Ok(true);
                }
            }
            (rest, steps) = (m.graph().deref(tail), steps + 1);
            if rest == landmark {
                return Err(Throw::wrong_type("list", list));
            }
            if steps & (steps - 1) == 0 {
                landmark = rest;
            }
        }
        m.spend(steps / 16);
        match m.graph().view(rest) {
            View::Atom(atoms::NIL) => Ok(false),
            // Prolog takes over: unifying would wake goals, or the list is partial.
            View::Var(_) | View::Compound(Functor::LIST, _) => {
                m.then_call_system(system::MEMBERCHK, &[rest, element]);
                Ok(true)
            }
            _ => Err(Throw::wrong_type("list", rest)),
        }
    }

    // Rest is what follows the first Count - Left elements. It stops early at anything but a list cell.
    #[name = "$skip_elements"]
    fn skip_elements(m: &mut Machine, count: Natural, list: Cell, left: Out, rest: Out) -> Outcome {
        let (mut tail, mut skipped) = (list, 0);
        while skipped < count.0.min(LONGEST_SKIP)
            && let Some([_, next]) = m.graph().uncons(tail)
        {
            (tail, skipped) = (next, skipped + 1);
        }
        m.spend(skipped / 64);
        Ok(left.unify(m, count.0 - skipped)? && rest.unify(m, tail)?)
    }
}
