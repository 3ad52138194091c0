//! Keeping the clauses of a reloaded file in their place among those from elsewhere.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Clause, Predicate, Program};
use crate::term::{Atom, Name};

/// Stands for a place after all the clauses of the file, however many it comes to have.
const LAST: usize = usize::MAX;

/// The order that a predicate's clauses had before a file that gave some of them was unloaded.
pub(crate) struct ClauseOrder {
    predicate: Arc<Predicate>,
    file: Name,
    /// Each clause from elsewhere, by its address, and how many of the file's came before it.
    places: HashMap<usize, (usize, Arc<Clause>)>,
    /// The generation of the store when it was last put in order.
    ordered_in: u64,
}

/// Each clause, and how many of `file`'s clauses come before it.
fn places(predicate: &Predicate, file: Atom) -> Vec<(usize, Arc<Clause>)> {
    let clauses = predicate.clauses.snapshot();
    let (all, mut before) = (clauses.iter().filter(|clause| clause.is_from(file)).count(), 0);
    let place = |clause: Arc<Clause>| {
        let place = if before == all && all > 0 { LAST } else { before };
        before += usize::from(clause.is_from(file));
        (place, clause)
    };
    clauses.into_iter().map(place).collect()
}

impl ClauseOrder {
    /// `None` unless the predicate has clauses from `file` that come before others.
    pub(super) fn of(predicate: &Arc<Predicate>, file: Atom) -> Option<Self> {
        let others = places(predicate, file).into_iter().filter(|(_, clause)| !clause.is_from(file));
        let places: HashMap<_, _> = others.map(|placed| (Arc::as_ptr(&placed.1).addr(), placed)).collect();
        let is_followed = places.values().any(|&(place, _)| place > 0);
        is_followed.then(|| Self { predicate: predicate.clone(), file: file.into(), places, ordered_in: 0 })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.places.allocation_size()
    }

    /// Moves the clauses that the file has added since to where its old ones stood.
    pub(crate) fn restore(&mut self, program: &Program) {
        let store = &self.predicate.clauses;
        if store.generation() == self.ordered_in {
            return;
        }
        let rank = |(place, clause): (usize, Arc<Clause>)| {
            let address = Arc::as_ptr(&clause).addr();
            let place = self.places.get(&address).map_or(place, |known| known.0);
            (address, (place, clause.is_from(self.file.atom())))
        };
        let ranks: HashMap<_, _> = places(&self.predicate, self.file.atom()).into_iter().map(rank).collect();
        store.sort_by_key(|clause| ranks.get(&Arc::as_ptr(clause).addr()).copied().unwrap_or((LAST, true)));
        self.ordered_in = store.generation();
        program.note_change(&self.predicate);
    }
}
