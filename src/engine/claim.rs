//! An engine, and the exclusive right to run it.
//!
//! A pull must cost little, so this is not a mutex and a count: one compare-and-swap takes the engine
//! for a chain, and one store gives it back. Nor does a claim count as a reference. Whoever asked for
//! the pull holds the handle, and cannot collect until the claim is given back.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::num::NonZeroU64;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use hornpipe_runtime::Fiber;

use super::Registry;
use crate::compile::Ptr;
use crate::machine::Machine;
use crate::term::{Blob, Handle, Shared};

pub(crate) struct Engine {
    /// The number of the chain that has claimed it, or 0.
    owner: AtomicU64,
    is_destroyed: AtomicBool,
    program: u64,
    /// `None` once the engine is over.
    fiber: UnsafeCell<Option<Fiber<Machine>>>,
}

// SAFETY: the fiber is `Send`, and only the holder of the one claim touches it.
unsafe impl Sync for Engine {}

impl Blob for Engine {
    fn kind(&self) -> &'static str {
        "engine"
    }

    /// Less than an engine takes, so that one default memory limit has room for a million of them.
    fn weight(&self) -> usize {
        640
    }
}

impl Engine {
    /// An engine for a machine that has been started.
    pub(crate) fn create(machine: Machine) -> Handle {
        let stack_size = machine.program().service::<Registry>().stack_size();
        Self::around(Fiber::new(machine, stack_size))
    }

    pub(super) fn around(fiber: Fiber<Machine>) -> Handle {
        let program = fiber.task().program().serial();
        let (owner, is_destroyed) = (AtomicU64::new(0), AtomicBool::new(false));
        Handle::new(Self { owner, is_destroyed, program, fiber: UnsafeCell::new(Some(fiber)) })
    }

    /// Whether `machine` can use this engine: it is of the same program, and has not been destroyed.
    #[inline]
    pub(crate) fn exists_for(&self, machine: &Machine) -> bool {
        self.program == machine.program().serial() && !self.is_destroyed.load(Ordering::Relaxed)
    }
}

/// Cleanup handlers cannot run here, in the middle of whatever dropped the last reference.
impl Drop for Engine {
    fn drop(&mut self) {
        if let Some(fiber) = self.fiber.get_mut().take_if(|fiber| fiber.task().needs_stopping()) {
            let program = fiber.task().session().program().clone();
            program.service::<Registry>().adopt(fiber);
        }
    }
}

pub(super) struct Claim {
    handle: Ptr<Shared>,
    engine: Ptr<Engine>,
}

impl Claim {
    /// Claims an engine for a chain, or gives the chain that has it. The handle must outlive the claim.
    #[inline]
    pub(super) fn take(handle: &Shared, chain: NonZeroU64) -> Result<Self, u64> {
        let engine = handle.get::<Engine>().expect("only engines are visited");
        engine.owner.compare_exchange(0, chain.get(), Ordering::Acquire, Ordering::Relaxed)?;
        Ok(Self { handle: Ptr::to(handle), engine: Ptr::to(engine) })
    }

    #[inline]
    pub(super) fn handle<'claimed>(&self) -> &'claimed Shared {
        self.handle.get()
    }

    #[inline]
    pub(super) fn fiber(&mut self) -> &mut Option<Fiber<Machine>> {
        // SAFETY: there is one claim at a time, and it is borrowed exclusively.
        unsafe { &mut *self.engine.get().fiber.get() }
    }

    /// Frees the engine unless it has cleanup to run. Gives its machine if it has.
    pub(super) fn free_unless_it_needs_stopping(&mut self) -> Option<&mut Machine> {
        self.fiber().take_if(|fiber| !fiber.task().needs_stopping());
        self.fiber().as_mut().map(Fiber::task_mut)
    }

    /// If so, it runs only to clean up.
    #[inline]
    pub(super) fn is_destroyed(&self) -> bool {
        self.engine.get().is_destroyed.load(Ordering::Relaxed)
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
        self.engine.get().is_destroyed.store(true, Ordering::Relaxed);
    }
}

impl Drop for Claim {
    #[inline]
    fn drop(&mut self) {
        self.engine.get().owner.store(0, Ordering::Release);
    }
}
