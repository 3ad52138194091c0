//! Copying a Rust predicate's arguments out of the heap, and its results back in.
//!
//! A variable of an argument that comes back in a result must be the caller's variable again. So a
//! copy that has variables comes with a [`Link`] between them and the originals.

use smallvec::SmallVec;

use crate::error::Outcome;
use crate::machine::Machine;
use crate::term::{Arena, Cell, Loader, Tag, Term, atoms};

pub(super) type Copies = SmallVec<[Term; 4]>;

/// Two lists of variables that match: in the copy, and on the heap.
pub(super) struct Link {
    pub(super) copies: Term,
    pub(super) originals: Cell,
}

#[inline]
pub(super) fn copy_out(heap: &mut Arena, cells: &[Cell]) -> (Copies, Option<Link>) {
    let is_atomic = |&cell: &Cell| {
        let cell = heap.graph().deref(cell);
        !cell.is_var() && !cell.is(Tag::Compound)
    };
    if cells.iter().all(is_atomic) {
        return (cells.iter().map(|&cell| Term::export(heap, cell)).collect(), None);
    }
    let all = heap.compound(atoms::CALL, cells);
    let originals = heap.list(heap.graph().variables(all));
    let both = heap.compound(atoms::MINUS, &[all, originals]);
    let [all, copies] = Term::export(heap, both).unpack_atom(atoms::MINUS).expect("it was just built");
    (all.args().into(), (originals != Cell::NIL).then_some(Link { copies, originals }))
}

/// Unifies `target` with a value, in which each linked variable stands for its original.
#[inline]
pub(super) fn unify_linked(m: &mut Machine, target: Cell, value: &Term, links: &[Link]) -> Outcome {
    let mut loader = Loader::default();
    let value = loader.load(value, &mut m.heap);
    for link in links.iter().filter(|_| value.is_pointer()) {
        let copies = loader.load(&link.copies, &mut m.heap);
        let pairs: Vec<_> = m.graph().elements(copies).zip(m.graph().elements(link.originals)).collect();
        for (copy, original) in pairs {
            m.heap.cells[copy.offset()] = original;
        }
    }
    m.unify(target, value)
}
