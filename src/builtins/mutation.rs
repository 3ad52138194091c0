//! Changing the arguments of a term in place.

use super::arguments::{Natural, Out};
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::term::{Cell, Tag};

/// The offset of argument `index`, if the compound has one.
#[inline(always)]
pub(super) fn place(m: &Machine, index: Natural, term: Cell) -> Result<Option<usize>, Throw> {
    if !term.is(Tag::Compound) {
        return Err(Throw::expected("compound", term));
    }
    let (functor, _) = m.graph().compound_at(term.offset());
    Ok((1..=functor.arity()).contains(&index.0).then(|| term.offset() + index.0))
}

#[inline]
fn replace(
    m: &mut Machine,
    index: Natural,
    term: Cell,
    value: Cell,
    assign: fn(&mut Machine, usize, Cell),
) -> Outcome {
    Ok(place(m, index, term)?.map(|place| assign(m, place, value)).is_some())
}

builtins! {
    /// `setarg(+Index, +Term, +Value)`: replaces an argument of Term, until backtracking.
    fn setarg(m: &mut Machine, index: Natural, term: Cell, value: Cell) -> Outcome {
        replace(m, index, term, value, Machine::assign)
    }

    /// `nb_setarg(+Index, +Term, +Value)`: replaces an argument of Term by a copy of Value, for good.
    fn nb_setarg(m: &mut Machine, index: Natural, term: Cell, value: Cell) -> Outcome {
        let copy = if value.is_pointer() { m.heap.duplicate(value) } else { value };
        replace(m, index, term, copy, Machine::assign_permanently)
    }

    /// `nb_linkarg(+Index, +Term, +Value)`: as `nb_setarg/3` with no copy. Backtracking still undoes
    /// bindings of Value's older variables.
    fn nb_linkarg(m: &mut Machine, index: Natural, term: Cell, value: Cell) -> Outcome {
        replace(m, index, term, value, Machine::assign_permanently)
    }

    /// `duplicate_term(+Term, -Copy)`: as `copy_term/2`, but the ground parts are copied too.
    fn duplicate_term(m: &mut Machine, term: Cell, copy: Out) -> Outcome {
        let duplicate = m.heap.duplicate(term);
        copy.unify(m, duplicate)
    }
}
