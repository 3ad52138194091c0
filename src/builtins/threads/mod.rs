//! The builtins of threads, message queues, mutexes and sets of tasks.

pub(super) mod lifecycle;
pub(super) mod mutexes;
pub(super) mod queues;
pub(super) mod tasks;

use super::arguments::{Argument, IntoCell, unify};
use crate::error::{Outcome, Part, Throw};
use crate::machine::Machine;
use crate::term::{Arena, Cell};
use crate::threads::{Named, Object};

impl<T: Object> Argument for Named<T> {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Self::find(m, cell).ok_or_else(|| {
            if Self::could_be(m, cell) {
                Throw::existence(T::KIND, cell)
            } else {
                Throw::expected(T::KIND, cell)
            }
        })
    }
}

impl<T: Object> IntoCell for Named<T> {
    fn into_cell(self, heap: &mut Arena) -> Cell {
        self.cell(heap)
    }
}

/// Unifies `pairs` with a list of `Object-Properties`: for the object given, or else for all.
fn describe<T: Object>(m: &mut Machine, given: Option<Named<T>>, pairs: Cell) -> Outcome {
    let objects = given.map_or_else(|| Named::all(m), |named| vec![named]);
    m.spend(objects.len());
    m.reserve(objects.len() * 32)?;
    let describe = |named: Named<T>| {
        Part::compound("-", [named.part(), named.all_properties().into_cell(&mut m.heap).into()])
    };
    let described: Vec<_> = objects.into_iter().map(describe).collect();
    unify(m, pairs, described)
}
