//! Answers on the heap. An answer is a tuple with an argument for each variable of the call.

use smallvec::SmallVec;

use super::answers::Row;
use crate::error::Outcome;
use crate::machine::Machine;
use crate::term::{Arena, Cell, atom};

/// The values of an answer, on the heap.
pub(crate) type Values = SmallVec<[Cell; 6]>;

#[inline(always)]
pub(crate) fn load(heap: &mut Arena, row: Row<'_>) -> Values {
    match row {
        Row::Bare(cells) => {
            let mut values = Values::new();
            for &cell in cells {
                heap.holds.add(cell);
                values.push(cell);
            }
            values
        }
        Row::Recorded(record) => {
            let tuple = heap.load(record);
            Values::from_slice(heap.graph().compound_at(tuple.offset()).1)
        }
    }
}

/// Unifies the arguments of a tuple with an answer.
#[inline]
pub(crate) fn bind(m: &mut Machine, tuple: Cell, values: &[Cell]) -> Outcome {
    let tuple = m.graph().deref(tuple);
    let arity = m.graph().callable(tuple).map_or(0, |(functor, _)| functor.arity());
    for (position, &value) in (1..=arity).zip(values) {
        if !m.unify(m.graph().cells()[tuple.offset() + position], value)? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(crate) fn tuple_of(m: &mut Machine, variables: &[Cell]) -> Cell {
    m.heap.compound(atom!("answer"), variables)
}
