//! What native code keeps on the native stack, from its entry until the machine stops.

use super::ops::{Address, Register::Locals};
use crate::compile::{REGISTERS, Reg};

/// The address of the routine that calls the interpreter, from which gates measure their native code.
pub(super) const ORIGIN: Address = Locals.at(0);
/// The address of this thread's cache of predicates.
pub(super) const RECENT: Address = Locals.at(8);
/// Two words for any one operation to use.
pub(super) const SPARE: [Address; 2] = [Locals.at(16), Locals.at(24)];

/// Where the registers of the bytecode start. Those that are pinned are here only while Rust code runs.
pub(crate) const REGISTERS_OFFSET: usize = 32;

pub(super) const fn register(reg: Reg) -> Address {
    Locals.at(REGISTERS_OFFSET as i32 + 8 * reg as i32)
}

/// How many cells of two terms the routine of unification looks at before it gives up.
pub(super) const UNIFY_BUDGET: usize = 256;
/// The work that unification has put off: three words for each compound of two arguments or more.
pub(super) const PENDING: Address = register(REGISTERS as Reg);

/// A multiple of 16.
pub(super) const BYTES: i32 = PENDING.offset + 24 * (UNIFY_BUDGET as i32 / 2 + 2);
