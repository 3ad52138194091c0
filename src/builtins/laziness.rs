//! What generators, lazy lists and suspensions need of the machine, chiefly state that outlives
//! backtracking without being copied.
//!
//! The open end of a lazy list is a variable with the attribute `tail(Producer, Cells, Variable)` of
//! `lazy_lists`. Cells is `pending` until Producer has been called.

use super::arguments::Natural;
use super::attributes::{attributes, rewrite};
use super::mutation::place;
use crate::error::Throw;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor, Tag, atoms};

const CELLS: usize = 2;
const VARIABLE: usize = 3;

#[inline(always)]
fn keep(m: &mut Machine, place: usize, value: Cell) {
    if value.is_pointer() {
        m.forget_new_changes();
    }
    m.assign_permanently(place, value);
}

/// Builds an open end: the variable, its `att/3` chain and the `tail/3` attribute, with one
/// write to the heap.
#[inline(always)]
fn open_end(m: &mut Machine, producer: Cell) -> Cell {
    let start = m.heap.len();
    let end = Cell::pointer(Tag::AttVar, start);
    let (chain, attribute) = (Cell::compound(start + 2), Cell::compound(start + 6));
    let (att, tail) = (Functor::new(atoms::ATT, 3).cell(), Functor::new(atoms::TAIL, 3).cell());
    let (module, pending) = (Cell::atom(atoms::LAZY_LISTS), Cell::atom(atoms::PENDING));
    m.heap.cells.extend_from_slice(&[
        end,
        chain,
        att,
        module,
        attribute,
        Cell::NIL,
        tail,
        producer,
        pending,
        end,
    ]);
    end
}

/// The offset of the attribute of an open end.
#[inline(always)]
fn attribute_offset(m: &Machine, attribute: Cell) -> Result<usize, Throw> {
    let parts = m.graph().unpack::<3>(attribute, atoms::TAIL);
    parts.map(|_| attribute.offset()).ok_or_else(|| Throw::expected("lazy_list", attribute))
}

builtins! {
    // `get_attr/3` and then `del_attr/2`, which is how a suspension is taken for evaluation.
    #[name = "$take_attr"]
    fn take_attr(m: &mut Machine, var: Cell, module: Atom, value: Cell) -> Outcome {
        let found = attributes(m.graph(), var).find(|(own, _)| *own == Cell::atom(module));
        let Some((_, found)) = found else { return Ok(false) };
        rewrite(m, var, module, None);
        m.unify(value, found)
    }

    // As `nb_linkarg/3`, and bindings of variables newer than the newest choicepoint stay too.
    #[name = "$nb_keep"]
    fn nb_keep(m: &mut Machine, index: Natural, term: Cell, value: Cell) -> Outcome {
        Ok(place(m, index, term)?.map(|place| keep(m, place, value)).is_some())
    }

    #[name = "$lazy_tail"]
    fn lazy_tail(m: &mut Machine, producer: Cell, list: Cell) -> Outcome {
        let end = open_end(m, producer);
        m.unify(list, end)
    }

    // Sets the cells of an open end to `head` followed by a new open end.
    #[name = "$lazy_extend"]
    fn lazy_extend(m: &mut Machine, attribute: Cell, head: Cell, producer: Cell) -> Outcome {
        let offset = attribute_offset(m, attribute)?;
        let end = open_end(m, producer);
        let cells = m.heap.compound(atoms::CONS, &[head, end]);
        keep(m, offset + CELLS, cells);
        Ok(true)
    }

    // Unifies the cells of an open end with the `value` that it was bound to. Other readers must
    // find the list's own cells there, since backtracking empties `value`.
    #[name = "$lazy_deliver"]
    fn lazy_deliver(m: &mut Machine, attribute: Cell, value: Cell) -> Outcome {
        let offset = attribute_offset(m, attribute)?;
        let cells = m.graph().deref(m.heap.cells[offset + CELLS]);
        m.rebind_attributed(m.heap.cells[offset + VARIABLE], cells);
        match (m.graph().uncons(value), m.graph().uncons(cells)) {
            (Some([head, tail]), Some([first, rest])) => Ok(m.unify(head, first)? && m.unify(tail, rest)?),
            _ => m.unify(value, cells),
        }
    }
}
