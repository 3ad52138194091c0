//! Mutable handles for the libraries: a box that holds one term, and a private store of facts.
//! Copying a handle keeps its identity, and it is freed when nothing refers to it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::arguments::{Held, Kind, Out};
use super::clauses::{candidates, each_clause};
use super::tries::Trie;
use crate::error::Throw;
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::{End, Program, Store};
use crate::term::{Attributes, Blob, Cell, Handle, Record, Term, WeakList, atom, atoms};

/// The boxes and stores that were given a handle after they were made, and so may be in a cycle.
#[derive(Default)]
pub(crate) struct PossibleCycles(WeakList);

/// Whether a box or a store is among the [`PossibleCycles`].
#[derive(Default)]
pub(super) struct CycleFlag(AtomicBool);

impl CycleFlag {
    pub(super) fn note(&self, m: &Machine, container: &Handle, content: &Record) {
        if !self.0.load(Ordering::Relaxed) && content.has_handles() {
            self.0.store(true, Ordering::Relaxed);
            m.program().state.possible_cycles.0.push(container);
        }
    }
}

/// Empties the boxes and stores that may be keeping themselves alive.
pub(crate) fn shut_down(program: &Program) {
    for suspect in program.state.possible_cycles.0.alive() {
        if let Some(holder) = suspect.get::<Holder>() {
            holder.set(Term::nil().to_record());
        } else if let Some(facts) = suspect.get::<Facts>() {
            facts.0.erase_where(|_| true);
        } else if let Some(trie) = suspect.get::<Trie>() {
            trie.clear();
        }
    }
}

struct Holder(Mutex<Arc<Record>>, CycleFlag);

impl Holder {
    fn set(&self, record: Record) {
        let _dropped_unlocked = std::mem::replace(&mut *self.0.lock(), Arc::new(record));
    }
}

impl Blob for Holder {
    fn kind(&self) -> &'static str {
        "box"
    }
}

impl Kind for Holder {
    const NAME: &'static str = "box";
}

#[derive(Default)]
struct Facts(Store, CycleFlag);

impl Blob for Facts {
    fn kind(&self) -> &'static str {
        "database"
    }
}

impl Kind for Facts {
    const NAME: &'static str = "database";
}

/// Any term as a fact. A store can index on the arguments of an argument.
fn fact(m: &mut Machine, term: Cell) -> [Cell; 2] {
    [m.heap.compound(atom!("fact"), &[term]), Cell::atom(atoms::TRUE)]
}

pub(super) fn copy_out(m: &mut Machine, term: Cell, attributes: Attributes) -> Result<Record, Throw> {
    let record = m.heap.record(term, attributes);
    admit()?;
    Ok(record)
}

builtins! {
    #[name = "$box"]
    fn new_box(m: &mut Machine, value: Cell, holder: Out) -> Outcome {
        let record = copy_out(m, value, Attributes::Keep)?;
        holder.unify(m, Handle::new(Holder(Mutex::new(Arc::new(record)), CycleFlag::default())))
    }

    #[name = "$box_get"]
    fn box_get(m: &mut Machine, holder: Held<Holder>, value: Cell) -> Outcome {
        let record = holder.0.lock().clone();
        let copy = m.heap.load(&record);
        m.unify(value, copy)
    }

    #[name = "$box_set"]
    fn box_set(m: &mut Machine, holder: Held<Holder>, value: Cell) -> Outcome {
        let record = copy_out(m, value, Attributes::Keep)?;
        holder.1.note(m, holder.handle(), &record);
        holder.set(record);
        Ok(true)
    }

    #[name = "$db_new"]
    fn db_new(m: &mut Machine, facts: Out) -> Outcome {
        facts.unify(m, Handle::new(Facts::default()))
    }

    #[name = "$db_add"]
    fn db_add(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let [head, _] = fact(m, term);
        let record = copy_out(m, head, Attributes::Drop)?;
        facts.1.note(m, facts.handle(), &record);
        facts.0.add(record, None, End::Back);
        Ok(true)
    }

    #[name = "$db_match"]
    fn db_match(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let cells = fact(m, term);
        each_clause(m, candidates(m, &facts.0, cells[0]), &cells, |_, _, _| Ok(true))
    }

    #[name = "$db_remove"]
    fn db_remove(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let (cells, owner) = (fact(m, term), facts.clone());
        each_clause(m, candidates(m, &facts.0, cells[0]), &cells, move |_, _, clause| Ok(owner.0.erase(clause)))
    }
}
