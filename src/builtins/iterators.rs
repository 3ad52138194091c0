//! Rust iterators as generators. `'$iterator'(Handle)` is a closure that gives the next item at each call.

use std::cell::RefCell;

use parking_lot::ReentrantMutex;

use super::arguments::{Held, Kind, take, unify};
use crate::error::{Error, Throw};
use crate::term::{Blob, Cell, Handle, Term, atom, system};

type Items = Box<dyn Iterator<Item = Result<Term, Error>> + Send>;

struct Source {
    /// Other threads wait for the lock. An iterator that asks itself for an item finds the `RefCell`
    /// borrowed. `None` once the iterator has ended.
    items: ReentrantMutex<RefCell<Option<Items>>>,
}

impl Blob for Source {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Source {
    const NAME: &'static str = "iterator";
}

pub(crate) fn generator(items: Items) -> Term {
    let source = Handle::new(Source { items: ReentrantMutex::new(RefCell::new(Some(items))) });
    Term::build(|arena| {
        let source = arena.handle(&source);
        arena.compound(system::ITERATOR.name(), &[source])
    })
}

builtins! {
    #[name = "$iterator"]
    fn iterator(m: &mut Machine, handle: Cell, element: Cell) -> Outcome {
        if handle.as_atom() == Some(atom!("done")) {
            return Ok(false);
        }
        let source: Held<Source> = take(m, handle)?;
        let items = source.items.lock();
        let Ok(mut items) = items.try_borrow_mut() else {
            return Err(Throw::permission("resume", "iterator", handle).because("it is already running"));
        };
        let Some(item) = items.as_mut().and_then(Iterator::next).transpose()? else {
            *items = None;
            return Ok(false);
        };
        m.reserve(item.stored_cells())?;
        unify(m, element, &item)
    }
}
