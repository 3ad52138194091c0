//! Copying owned terms into an arena, so that what they share stays shared.

use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::{Built, Repr, Term};
use crate::term::{Arena, Cell, Functor, Record};

/// Where a record's cells have gone.
enum Placed {
    /// All of them, by this distance.
    Whole(usize),
    /// Some of them, each by its offset.
    Parts(HashMap<usize, usize>),
}

/// Copies terms into one arena, which must not be collected or backtracked in between.
#[derive(Default)]
pub(crate) struct Loader<'t> {
    /// Kept out of the table, since most loads meet one record at most.
    first: Option<(&'t Record, Placed)>,
    records: Option<HashMap<*const Record, Placed>>,
    compounds: Option<HashMap<*const Built, Cell>>,
}

impl<'t> Loader<'t> {
    #[inline]
    pub(crate) fn load(&mut self, term: &'t Term, arena: &mut Arena) -> Cell {
        match &term.0 {
            Repr::Int(cell) => *cell,
            Repr::Atom(name) => arena.hold_atom(name.atom()),
            Repr::Stored(record, cell) => self.load_stored(record, *cell, arena),
            Repr::Built(built) => self.load_built(built, arena),
        }
    }

    fn load_stored(&mut self, record: &'t Record, cell: Cell, arena: &mut Arena) -> Cell {
        let mut place = || match cell == record.root() {
            true => Placed::Whole(arena.append(record.graph())),
            false => Placed::Parts(HashMap::new()),
        };
        let placed = match self.first.get_or_insert_with(|| (record, place())) {
            (first, placed) if std::ptr::eq(*first, record) => placed,
            _ => self.records.get_or_insert_default().entry(record).or_insert_with(place),
        };
        arena.holds.add(cell);
        match placed {
            Placed::Whole(distance) => cell.shifted(*distance),
            Placed::Parts(marks) => arena.import_more(record.graph(), cell, marks),
        }
    }

    fn load_built(&mut self, built: &'t Arc<Built>, arena: &mut Arena) -> Cell {
        let mut pending = smallvec![];
        let root = open(built, arena, &mut pending);
        while let Some((start, args)) = pending.pop() {
            for (offset, arg) in (start..).zip(args) {
                let cell = match &arg.0 {
                    Repr::Built(inner) if Arc::strong_count(inner) == 1 => open(inner, arena, &mut pending),
                    Repr::Built(inner) => self.open_shared(inner, arena, &mut pending),
                    _ => self.load(arg, arena),
                };
                arena.cells[offset] = cell;
            }
        }
        root
    }

    fn open_shared(&mut self, built: &'t Built, arena: &mut Arena, pending: &mut Pending<'t>) -> Cell {
        *self.compounds.get_or_insert_default().entry(built).or_insert_with(|| open(built, arena, pending))
    }
}

/// Arguments that are still to be copied, and the offset that the first is to have.
type Pending<'t> = SmallVec<[(usize, &'t [Term]); 8]>;

fn open<'t>(built: &'t Built, arena: &mut Arena, pending: &mut Pending<'t>) -> Cell {
    arena.hold_atom(built.name.atom());
    let compound = arena.skeleton(Functor::new(built.name.atom(), built.args.len()));
    pending.push((compound.offset() + 1, &built.args));
    compound
}
