//! What some code has learnt by running: the operands of its arithmetic, and its native forms.
//!
//! Native code is specialised for the operands seen so far. When others keep turning up, the gates go back
//! to the interpreter, and are compiled again later. Another thread may still be in the old native code,
//! so all of it is kept as long as the bytecode.

use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use parking_lot::{Mutex, MutexGuard};

use crate::limits::Reservation;

/// How many slow steps after a surprise make it worth compiling again.
const MISSES: u32 = 64;
/// Bounds the native code that one `Code` can have.
const RECOMPILATIONS: u8 = 3;

/// The kinds of operand that an arithmetic instruction has met. Small integers that gave a small result
/// leave no mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Seen(u8);

impl Seen {
    pub(crate) const NOTHING: Self = Self(0);
    /// Anything but floats, or a float beside a small integer.
    pub(crate) const OTHER: Self = Self(16);

    /// Operand 0 or 1 was a float.
    pub(crate) const fn float(operand: u8) -> Self {
        Self(1 << operand)
    }

    /// Operand 0 or 1 was a small integer, and the other a float.
    pub(crate) const fn integer(operand: u8) -> Self {
        Self(4 << operand)
    }

    pub(crate) const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// Executable pages, with their type erased, and what is charged for them.
pub(crate) type NativeCode = (Box<dyn Send + Sync>, Reservation);

pub(crate) struct Profile {
    /// For each instruction, the bits of a [`Seen`].
    seen: Box<[AtomicU8]>,
    /// The slow steps since one met something that the native code was not made for. Zero if none has.
    misses: AtomicU32,
    recompilations: AtomicU8,
    native: Mutex<Vec<NativeCode>>,
}

impl Profile {
    pub(super) fn new(len: usize) -> Self {
        let seen = (0..len).map(|_| AtomicU8::new(0)).collect();
        Self { seen, misses: 0.into(), recompilations: 0.into(), native: Mutex::default() }
    }

    pub(crate) fn seen(&self, index: usize) -> Seen {
        Seen(self.seen[index].load(Relaxed))
    }

    /// Whether code that is compiled now will not be replaced, and so should be ready for anything.
    pub(crate) fn is_final(&self) -> bool {
        self.recompilations.load(Relaxed) >= RECOMPILATIONS
    }

    /// Records a slow step, and says whether the native code should be given up.
    pub(super) fn note(&self, index: usize, seen: Seen) -> bool {
        if !self.seen(index).includes(seen) {
            self.seen[index].fetch_or(seen.0, Relaxed);
            if !self.is_final() && !self.native.lock().is_empty() {
                self.misses.fetch_max(1, Relaxed);
            }
        }
        let is_due = self.misses.load(Relaxed) != 0 && self.misses.fetch_add(1, Relaxed) == MISSES;
        if is_due {
            self.misses.store(0, Relaxed);
            self.recompilations.fetch_add(1, Relaxed);
        }
        is_due
    }

    /// The native code made so far. Whoever compiles more holds this meanwhile.
    pub(crate) fn native(&self) -> MutexGuard<'_, Vec<NativeCode>> {
        self.native.lock()
    }
}
