//! Carriers: the coroutines that fibers borrow while they run.
//!
//! A carrier loops for ever, making whatever call it is handed. Between calls
//! it is idle and waits in its thread's pool, so the next fiber finds it warm.
//! A carrier never runs on another thread than the one that made it, because
//! compiled code keeps the addresses of thread-locals across a switch. It is
//! never dropped while suspended, which would unwind: an idle one is told to
//! return.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};
use std::thread::{self, ThreadId};

use corosensei::Coroutine;
use corosensei::stack::Stack as _;

use crate::stack::{self, Stack};

/// How many idle carriers a thread keeps.
const IDLE_CARRIERS: usize = 32;

/// Switches back to the resumer, and gives the next message. `None` means "stop".
pub(crate) type Switch = corosensei::Yielder<Option<NonNull<Call>>, ()>;

/// The head of a message to a carrier. Only `enter` knows what follows it.
pub(crate) struct Call {
    pub(crate) enter: unsafe fn(NonNull<Call>, &Switch),
}

/// A coroutine with its stack. Dropping it leaks both, as frames may be alive.
pub(crate) struct Carrier {
    coroutine: ManuallyDrop<Coroutine<Option<NonNull<Call>>, (), (), Stack>>,
    size: usize,
    /// The lowest usable address of the stack.
    floor: usize,
    thread: ThreadId,
}

struct Idle {
    /// The carrier used last, apart from the others so that it is quick to reach.
    latest: Cell<Option<Box<Carrier>>>,
    #[expect(clippy::vec_box, reason = "carriers move in and out as one word")]
    others: RefCell<Vec<Box<Carrier>>>,
}

thread_local! {
    static IDLE: Idle = const { Idle { latest: Cell::new(None), others: RefCell::new(Vec::new()) } };
    /// The floor of the running carrier, or zero on the thread's own stack.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    static THREAD: ThreadId = thread::current().id();
}

/// The bytes left on the current fiber's stack, or `None` when no fiber is running.
#[inline]
pub fn remaining_stack() -> Option<usize> {
    let marker = 0u8;
    let floor = FLOOR.get();
    (floor != 0).then(|| ptr::from_ref(&marker).addr().saturating_sub(floor))
}

impl Carrier {
    /// An idle carrier with `size` bytes of stack, a result of [`stack::usable_size`].
    #[inline]
    pub(crate) fn take(size: usize) -> io::Result<Box<Self>> {
        match IDLE.try_with(|idle| idle.latest.take()) {
            Ok(Some(carrier)) if carrier.size == size => Ok(carrier),
            unfit => Self::find_or_make(size, unfit.unwrap_or(None)),
        }
    }

    #[inline(never)]
    fn find_or_make(size: usize, unfit: Option<Box<Self>>) -> io::Result<Box<Self>> {
        if let Some(carrier) = unfit {
            carrier.shelve();
        }
        let found = IDLE.try_with(|idle| {
            let mut others = idle.others.borrow_mut();
            let index = others.iter().rposition(|carrier| carrier.size == size)?;
            Some(others.swap_remove(index))
        });
        if let Ok(Some(carrier)) = found {
            return Ok(carrier);
        }
        let stack = stack::take(size)?;
        let floor = stack.base().get() - size;
        let coroutine = ManuallyDrop::new(Coroutine::with_stack(stack, serve));
        Ok(Box::new(Self { coroutine, size, floor, thread: THREAD.with(|id| *id) }))
    }

    /// Whether this is the only thread on which the carrier may run.
    #[inline]
    pub(crate) fn is_at_home(&self) -> bool {
        THREAD.with(|id| *id == self.thread)
    }

    /// Runs the carrier until it switches back.
    ///
    /// # Safety
    ///
    /// The carrier must be at home, and `call` must be what its receiver expects:
    /// `enter` if the carrier is idle, or else the code that suspended it.
    #[inline]
    pub(crate) unsafe fn switch(&mut self, call: NonNull<Call>) {
        let outer = FLOOR.replace(self.floor);
        self.coroutine.resume(Some(call));
        FLOOR.set(outer);
    }

    /// Returns an idle carrier, on its own thread, to the pool.
    #[inline]
    pub(crate) fn release(self: Box<Self>) {
        let mut spare = Some(self);
        // While the thread is ending there is no pool, and `shelve` retires the carrier.
        let _ = IDLE.try_with(|idle| spare = idle.latest.replace(spare.take()));
        if let Some(carrier) = spare {
            carrier.shelve();
        }
    }

    #[inline(never)]
    fn shelve(self: Box<Self>) {
        match IDLE.try_with(|idle| idle.others.borrow().len()) {
            Ok(count) if count < IDLE_CARRIERS => IDLE.with(|idle| idle.others.borrow_mut().push(self)),
            _ => self.retire(),
        }
    }

    fn retire(self) {
        let mut coroutine = ManuallyDrop::into_inner(self.coroutine);
        coroutine.resume(None);
        stack::give_back(self.size, coroutine.into_stack());
    }
}

fn serve(switch: &Switch, mut message: Option<NonNull<Call>>) {
    while let Some(call) = message {
        // SAFETY: the caller of `Carrier::switch` vouches for the call.
        unsafe { (call.as_ref().enter)(call, switch) };
        message = switch.suspend(());
    }
}

impl Drop for Idle {
    fn drop(&mut self) {
        for carrier in self.latest.take().into_iter().chain(self.others.take()) {
            carrier.retire();
        }
    }
}
