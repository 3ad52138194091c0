//! Carriers: the corosensei coroutines, each with a stack, that fibers and coroutines run on.
//!
//! A carrier loops for ever, making whatever call it is handed. Between calls it is idle and waits in
//! its thread's pool, so the next user finds its stack in the cache. It is not `Send`, because compiled
//! code keeps the addresses of thread-locals across a stack switch. Dropping a suspended corosensei
//! coroutine would unwind it, so an idle carrier is retired by telling it to return.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use corosensei::Coroutine;
use corosensei::stack::Stack as _;

use crate::stack::{self, Stack};

/// How many idle carriers a thread keeps.
const IDLE_CARRIERS: usize = 32;

/// Switches back to the resumer, and gives the next message. `None` means "return".
pub(crate) type Suspender = corosensei::Yielder<Option<NonNull<Call>>, ()>;

/// The head of a message to a carrier. Only `enter` knows what follows it.
pub(crate) struct Call {
    pub(crate) enter: unsafe fn(NonNull<Call>, &Suspender),
}

/// Dropping a carrier leaks its stack, as frames may be alive on it: `retire` frees an idle one.
pub(crate) struct Carrier {
    coroutine: ManuallyDrop<Coroutine<Option<NonNull<Call>>, (), (), Stack>>,
    size: usize,
    /// The lowest usable address of the stack.
    floor: usize,
}

/// The thread's state that every stack switch touches. It has no destructor, so access
/// needs no check that it is alive.
struct Current {
    /// The floor of the running carrier, or zero on the thread's own stack.
    floor: Cell<usize>,
    /// The idle carrier that was used last. [`Shelf`]'s destructor retires it.
    latest: ManuallyDrop<Cell<Option<Box<Carrier>>>>,
    /// Whether the thread has a [`Shelf`] that has not been destroyed.
    has_shelf: Cell<bool>,
}

/// The other idle carriers.
#[expect(clippy::vec_box, reason = "carriers move in and out as one word")]
struct Shelf(RefCell<Vec<Box<Carrier>>>);

thread_local! {
    static CURRENT: Current = const {
        Current { floor: Cell::new(0), latest: ManuallyDrop::new(Cell::new(None)), has_shelf: Cell::new(false) }
    };
    static SHELF: Shelf = {
        CURRENT.with(|current| current.has_shelf.set(true));
        Shelf(RefCell::default())
    };
}

/// The bytes left on the stack of the running fiber or coroutine, or `None` on the thread's own stack.
#[inline]
pub fn remaining_stack() -> Option<usize> {
    let marker = 0u8;
    let floor = CURRENT.with(|current| current.floor.get());
    (floor != 0).then(|| ptr::from_ref(&marker).addr().saturating_sub(floor))
}

impl Carrier {
    /// An idle carrier with `size` bytes of stack, a result of [`stack::usable_size`].
    #[inline(always)]
    pub(crate) fn take(size: usize) -> io::Result<Box<Self>> {
        match CURRENT.with(|current| current.latest.take()) {
            Some(carrier) if carrier.size == size => Ok(carrier),
            unfit => Self::find_or_make(size, unfit),
        }
    }

    #[cold]
    #[inline(never)]
    fn find_or_make(size: usize, unfit: Option<Box<Self>>) -> io::Result<Box<Self>> {
        if let Some(carrier) = unfit {
            carrier.shelve();
        }
        let found = SHELF.try_with(|shelf| {
            let mut others = shelf.0.borrow_mut();
            let index = others.iter().rposition(|carrier| carrier.size == size)?;
            Some(others.swap_remove(index))
        });
        if let Ok(Some(carrier)) = found {
            return Ok(carrier);
        }
        let stack = stack::take(size)?;
        let floor = stack.base().get() - size;
        let coroutine = ManuallyDrop::new(Coroutine::with_stack(stack, serve));
        Ok(Box::new(Self { coroutine, size, floor }))
    }

    /// Runs the carrier until it switches back.
    ///
    /// # Safety
    ///
    /// `call` must be what its receiver expects: its `enter` if the carrier is idle, or else the code
    /// that suspended the carrier.
    #[inline(always)]
    pub(crate) unsafe fn switch(&mut self, call: NonNull<Call>) {
        let outer = CURRENT.with(|current| current.floor.replace(self.floor));
        self.coroutine.resume(Some(call));
        CURRENT.with(|current| current.floor.set(outer));
    }

    /// Returns an idle carrier to the pool.
    #[inline(always)]
    pub(crate) fn release(self: Box<Self>) {
        let spare = CURRENT.with(|current| {
            if current.has_shelf.get() { current.latest.replace(Some(self)) } else { Some(self) }
        });
        if let Some(carrier) = spare {
            carrier.shelve();
        }
    }

    #[cold]
    #[inline(never)]
    fn shelve(self: Box<Self>) {
        match SHELF.try_with(|shelf| shelf.0.borrow().len()) {
            Ok(count) if count < IDLE_CARRIERS => SHELF.with(|shelf| shelf.0.borrow_mut().push(self)),
            _ => self.retire(),
        }
    }

    fn retire(self) {
        let mut coroutine = ManuallyDrop::into_inner(self.coroutine);
        coroutine.resume(None);
        stack::give_back(self.size, coroutine.into_stack());
    }
}

fn serve(suspender: &Suspender, mut message: Option<NonNull<Call>>) {
    while let Some(call) = message {
        // SAFETY: the caller of `Carrier::switch` vouches for the call.
        unsafe { (call.as_ref().enter)(call, suspender) };
        message = suspender.suspend(());
    }
}

impl Drop for Shelf {
    fn drop(&mut self) {
        let latest = CURRENT.with(|current| {
            current.has_shelf.set(false);
            current.latest.take()
        });
        latest.into_iter().chain(self.0.take()).for_each(|carrier| carrier.retire());
    }
}
