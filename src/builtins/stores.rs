//! Mutable handles for the libraries: a box that holds one term, and a private store of facts.
//! Copying a handle keeps its identity, and it is freed when nothing refers to it.

use std::sync::Arc;

use parking_lot::Mutex;

use super::arguments::{Held, Kind, Out};
use super::clauses::each_clause;
use crate::error::Throw;
use crate::machine::Machine;
use crate::program::{End, Store};
use crate::term::{Attributes, Blob, Cell, Handle, Record, View, atom, atoms};

struct Holder(Mutex<Arc<Record>>);

impl Blob for Holder {
    fn kind(&self) -> &'static str {
        "box"
    }

    fn weight(&self) -> usize {
        128 + self.0.lock().bytes()
    }
}

impl Kind for Holder {
    const NAME: &'static str = "box";
}

struct Facts(Store);

impl Blob for Facts {
    fn kind(&self) -> &'static str {
        "database"
    }

    fn weight(&self) -> usize {
        256 * (1 + self.0.len())
    }
}

impl Kind for Facts {
    const NAME: &'static str = "database";
}

/// Any term as a fact. A store can index on the arguments of an argument.
fn fact(m: &mut Machine, term: Cell) -> [Cell; 2] {
    [m.heap.compound(atom!("fact"), &[term]), Cell::atom(atoms::TRUE)]
}

fn copy_out(m: &mut Machine, term: Cell, attributes: Attributes) -> Result<Record, Throw> {
    let record = m.heap.record(term, attributes);
    m.reserve_bytes(record.bytes())?;
    m.note_off_heap(record.bytes());
    Ok(record)
}

builtins! {
    #[name = "$box"]
    fn new_box(m: &mut Machine, value: Cell, holder: Out) -> Outcome {
        let record = copy_out(m, value, Attributes::Keep)?;
        holder.unify(m, Handle::new(Holder(Mutex::new(Arc::new(record)))))
    }

    #[name = "$is_box"]
    fn is_box(m: &mut Machine, term: Cell) -> Outcome {
        Ok(matches!(m.graph().view(term), View::Handle(handle) if handle.get::<Holder>().is_some()))
    }

    #[name = "$box_get"]
    fn box_get(m: &mut Machine, holder: Held<Holder>, value: Cell) -> Outcome {
        let record = holder.0.lock().clone();
        let copy = m.heap.load(&record);
        m.unify(value, copy)
    }

    #[name = "$box_set"]
    fn box_set(m: &mut Machine, holder: Held<Holder>, value: Cell) -> Outcome {
        let record = Arc::new(copy_out(m, value, Attributes::Keep)?);
        let _dropped_unlocked = std::mem::replace(&mut *holder.0.lock(), record);
        Ok(true)
    }

    #[name = "$db_new"]
    fn db_new(m: &mut Machine, facts: Out) -> Outcome {
        facts.unify(m, Handle::new(Facts(Store::default())))
    }

    #[name = "$db_add"]
    fn db_add(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let [head, _] = fact(m, term);
        facts.0.add(copy_out(m, head, Attributes::Drop)?, None, End::Back);
        Ok(true)
    }

    #[name = "$db_match"]
    fn db_match(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let cells = fact(m, term);
        each_clause(m, &facts.0, &cells, |_, _, _| Ok(true))
    }

    #[name = "$db_remove"]
    fn db_remove(m: &mut Machine, facts: Held<Facts>, term: Cell) -> Outcome {
        let (cells, owner) = (fact(m, term), facts.clone());
        each_clause(m, &facts.0, &cells, move |_, _, clause| Ok(owner.0.erase(clause)))
    }
}
