//! The process-wide pool of stacks.
//!
//! Every stack has a guard page. A few returned stacks keep their memory for
//! the next taker; the rest give it back to the system.

use std::io;

use parking_lot::Mutex;

#[cfg_attr(target_os = "linux", path = "slab.rs")]
#[cfg_attr(not(target_os = "linux"), path = "system.rs")]
mod source;

use source::Source;
pub(crate) use source::Stack;

/// How many returned stacks keep their memory.
const WARM_STACKS: usize = 128;

/// Sizes are rounded up to this: whole pages everywhere, and room to raise a panic.
const GRAIN: usize = 64 << 10;

struct Pool {
    source: Source,
    warm: Vec<(usize, Stack)>,
}

static POOL: Mutex<Pool> = Mutex::new(Pool { source: Source::new(), warm: Vec::new() });

/// The usable bytes of a stack that was asked to have `size`.
#[inline]
pub(crate) fn usable_size(size: usize) -> usize {
    size.clamp(GRAIN, isize::MAX as usize / 2).next_multiple_of(GRAIN)
}

/// Takes a stack of `size` bytes, a result of [`usable_size`].
pub(crate) fn take(size: usize) -> io::Result<Stack> {
    let mut pool = POOL.lock();
    match pool.warm.iter().rposition(|(warm_size, _)| *warm_size == size) {
        Some(index) => Ok(pool.warm.swap_remove(index).1),
        None => pool.source.allocate(size),
    }
}

/// Returns a stack that was taken with `size` and that nothing runs on.
pub(crate) fn give_back(size: usize, stack: Stack) {
    let mut pool = POOL.lock();
    if pool.warm.len() < WARM_STACKS {
        pool.warm.push((size, stack));
    } else {
        pool.source.free(stack);
    }
}
