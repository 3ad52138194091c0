//! An engine, and the exclusive right to run it.
//!
//! A pull must cost little, so an engine has no mutex: one compare-and-swap takes it for a chain, and
//! one store gives it back. Nor does a guard take a hold on the engine's handle.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::num::NonZeroU64;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use hornpipe_runtime::Fiber;

use crate::machine::Machine;
use crate::term::{Blob, Handle, Shared};

pub(crate) struct Engine {
    /// The number of the chain that holds its guard, or 0.
    owner: AtomicU64,
    is_destroyed: AtomicBool,
    program: u64,
    /// `None` once the engine is over.
    fiber: UnsafeCell<Option<Fiber<Machine>>>,
}

// SAFETY: the fiber is `Send`, and only the holder of the one guard touches it.
unsafe impl Sync for Engine {}

impl Blob for Engine {
    fn kind(&self) -> &'static str {
        "engine"
    }
}

impl Engine {
    /// An engine for a machine that has been started.
    pub(crate) fn create(machine: Machine) -> Handle {
        let stack_size = machine.program().state.engines.stack_size();
        Self::around(Fiber::new(machine, stack_size))
    }

    pub(super) fn around(fiber: Fiber<Machine>) -> Handle {
        let program = fiber.task().program().serial();
        let (owner, is_destroyed) = (AtomicU64::new(0), AtomicBool::new(false));
        Handle::owning(
            Self { owner, is_destroyed, program, fiber: UnsafeCell::new(Some(fiber)) },
            size_of::<Machine>(),
        )
    }

    /// Whether `machine` can use this engine: it is of the same program, and has not been destroyed.
    #[inline]
    pub(crate) fn exists_for(&self, machine: &Machine) -> bool {
        self.program == machine.program().serial() && !self.is_destroyed.load(Ordering::Relaxed)
    }
}

/// An engine with cleanup to run becomes an orphan, to be stopped later: its handlers cannot run here,
/// in the middle of whatever dropped the last reference.
impl Drop for Engine {
    fn drop(&mut self) {
        if let Some(fiber) = self.fiber.get_mut().take_if(|fiber| fiber.task().needs_stopping()) {
            let program = fiber.task().session().program().clone();
            program.state.engines.adopt(fiber);
        }
    }
}

/// The exclusive right to run an engine, until it is dropped.
pub(super) struct EngineGuard {
    handle: NonNull<Shared>,
    engine: NonNull<Engine>,
}

// SAFETY: a guard stands for a `&Shared` and an `&Engine`, which are both `Send`.
unsafe impl Send for EngineGuard {}
// SAFETY: a shared guard gives only those references.
unsafe impl Sync for EngineGuard {}

impl EngineGuard {
    /// Takes an engine for a chain, or gives the number of the chain that has it.
    ///
    /// # Safety
    ///
    /// Something must hold a count of `handle` until the guard is dropped.
    #[inline]
    pub(super) unsafe fn take(handle: &Shared, chain: NonZeroU64) -> Result<Self, u64> {
        // SAFETY: the caller's promise.
        unsafe { Self::take_engine(handle, handle.get().expect("the handle is an engine's"), chain) }
    }

    /// As `take`, given the engine of the handle.
    ///
    /// # Safety
    ///
    /// As for `take`.
    #[inline(always)]
    pub(super) unsafe fn take_engine(
        handle: &Shared,
        engine: &Engine,
        chain: NonZeroU64,
    ) -> Result<Self, u64> {
        engine.owner.compare_exchange(0, chain.get(), Ordering::Acquire, Ordering::Relaxed)?;
        Ok(Self { handle: handle.into(), engine: engine.into() })
    }

    #[inline]
    pub(super) fn handle(&self) -> &Shared {
        // SAFETY: the promise of the caller of `take`.
        unsafe { self.handle.as_ref() }
    }

    #[inline]
    fn engine(&self) -> &Engine {
        // SAFETY: the handle owns the engine.
        unsafe { self.engine.as_ref() }
    }

    /// `None` once the engine is over.
    #[inline]
    pub(super) fn fiber(&mut self) -> &mut Option<Fiber<Machine>> {
        // SAFETY: there is one guard at a time, and it is borrowed exclusively.
        unsafe { &mut *self.engine().fiber.get() }
    }

    /// The fiber of an engine that is not over, with no borrow of the guard.
    #[inline(always)]
    pub(super) fn fiber_pointer(&mut self) -> NonNull<Fiber<Machine>> {
        self.live_fiber().into()
    }

    pub(super) fn handle_and_machine(&mut self) -> (&Shared, &mut Machine) {
        // SAFETY: as in `handle`. The machine is in a cell, which a `&Shared` does not give access to.
        (unsafe { self.handle.as_ref() }, self.machine())
    }

    /// Frees the engine, unless it has cleanup to run: then it gives the engine's machine.
    pub(super) fn free_unless_it_needs_stopping(&mut self) -> Option<&mut Machine> {
        if self.fiber().as_ref().is_some_and(|fiber| !fiber.task().needs_stopping()) {
            self.free();
        }
        self.fiber().as_mut().map(Fiber::task_mut)
    }

    /// Drops the machine. Its handle may be kept for long, and no longer pays for it.
    pub(super) fn free(&mut self) {
        *self.fiber() = None;
        self.handle().shrink();
    }

    /// Whether the engine has been destroyed. From then on it runs only its cleanup handlers.
    #[inline]
    pub(super) fn is_destroyed(&self) -> bool {
        self.engine().is_destroyed.load(Ordering::Relaxed)
    }

    #[inline]
    pub(super) fn live_fiber(&mut self) -> &mut Fiber<Machine> {
        self.fiber().as_mut().expect("an engine that is over leaves the chain")
    }

    #[inline]
    pub(super) fn machine(&mut self) -> &mut Machine {
        self.live_fiber().task_mut()
    }

    pub(super) fn mark_destroyed(&self) {
        self.engine().is_destroyed.store(true, Ordering::Relaxed);
    }
}

impl Drop for EngineGuard {
    #[inline]
    fn drop(&mut self) {
        self.engine().owner.store(0, Ordering::Release);
    }
}
