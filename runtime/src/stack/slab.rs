//! Stacks on Linux, carved from slabs so that they do not use up the process's mappings.
//!
//! ```text
//! slab:  | guard | stack 0 | guard | stack 1 | ... |      addresses rise, stacks grow down
//! ```
//!
//! A slot gets its guard before its first use and keeps it until the slab is
//! unmapped, which happens when all its slots are free. `MADV_GUARD_INSTALL`
//! (Linux 6.13) guards without splitting the mapping. The fallback, `mprotect`,
//! costs two mappings a stack, so those stay under a quarter of
//! `vm.max_map_count`: past the limit the host could not even start a thread.
//! Setting `HORNPIPE_STACK_GUARD=mprotect` forces the fallback. So does a system that accepts the
//! advice and installs nothing, as qemu-user does.
#![allow(unsafe_code)]

use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs, io, ptr};

use corosensei::stack::StackPointer;

const MADV_POPULATE_READ: libc::c_int = 22;
const MADV_GUARD_INSTALL: libc::c_int = 102;
const SLAB_BYTES: usize = 16 << 20;
const USUAL_MAX_MAP_COUNT: usize = 65_530;

/// The exclusive use of one slot. Dropping it leaks the slot.
pub(crate) struct Stack {
    slab: usize,
    guard: StackPointer,
    top: StackPointer,
}

// SAFETY: `Source::allocate` gives out page-aligned slots that begin with a guard
// page, and a slab stays mapped while any of its slots is out.
unsafe impl corosensei::stack::Stack for Stack {
    #[inline]
    fn base(&self) -> StackPointer {
        self.top
    }

    #[inline]
    fn limit(&self) -> StackPointer {
        self.guard
    }
}

struct Slab {
    slots: usize,
    /// How many slots have a guard page. The slots after those have never been used.
    guarded: usize,
    /// How many guards were made with `mprotect`.
    protected: usize,
    /// Addresses of guarded slots that are not in use.
    free: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Guards {
    Untried,
    Advised,
    Protected { left: usize },
}

/// Where stacks come from and go back to.
pub(super) struct Source {
    slabs: BTreeMap<usize, Slab>,
    /// The stride and address of each slab with a slot to spare.
    open: BTreeSet<(usize, usize)>,
    guards: Guards,
}

impl Source {
    pub(super) const fn new() -> Self {
        Self { slabs: BTreeMap::new(), open: BTreeSet::new(), guards: Guards::Untried }
    }

    /// `size` must be a whole number of pages.
    pub(super) fn allocate(&mut self, size: usize) -> io::Result<Stack> {
        let stride = size + page_size();
        let address = match self.open.range((stride, 0)..(stride + 1, 0)).next() {
            Some(&(_, address)) => address,
            None => self.map_slab(stride)?,
        };
        let slab = self.slabs.get_mut(&address).expect("an open slab is mapped");
        let slot = match slab.free.pop() {
            Some(slot) => slot,
            None => {
                let slot = address + slab.guarded * stride;
                self.guards.install(slot)?;
                slab.guarded += 1;
                slab.protected += usize::from(matches!(self.guards, Guards::Protected { .. }));
                slot
            }
        };
        if slab.free.is_empty() && slab.guarded == slab.slots {
            self.open.remove(&(stride, address));
        }
        let pointer = |address| StackPointer::new(address).expect("nothing is mapped at zero");
        Ok(Stack { slab: address, guard: pointer(slot), top: pointer(slot + stride) })
    }

    pub(super) fn free(&mut self, stack: Stack) {
        let slot = stack.guard.get();
        let stride = stack.top.get() - slot;
        let slab = self.slabs.get_mut(&stack.slab).expect("a stack keeps its slab mapped");
        slab.free.push(slot);
        if slab.free.len() < slab.guarded {
            let guard = page_size();
            // SAFETY: the range is this slot's stack, whose only owner has given it up.
            unsafe { libc::madvise((slot + guard) as _, stride - guard, libc::MADV_DONTNEED) };
            self.open.insert((stride, stack.slab));
            return;
        }
        // SAFETY: the range is the slab, and none of its slots is in use.
        unsafe { libc::munmap(stack.slab as _, slab.slots * stride) };
        if let Guards::Protected { left } = &mut self.guards {
            *left += slab.protected;
        }
        self.slabs.remove(&stack.slab);
        self.open.remove(&(stride, stack.slab));
    }

    fn map_slab(&mut self, stride: usize) -> io::Result<usize> {
        let slots = (SLAB_BYTES / stride).max(1);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
        // SAFETY: a new anonymous mapping at an address of the kernel's choice overlaps nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), slots * stride, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        // A huge page would make each barely used stack cost its whole size.
        // SAFETY: the advice changes no contents, and the range is the new mapping.
        unsafe { libc::madvise(start, slots * stride, libc::MADV_NOHUGEPAGE) };
        let address = start as usize;
        self.slabs.insert(address, Slab { slots, guarded: 0, protected: 0, free: Vec::new() });
        self.open.insert((stride, address));
        Ok(address)
    }
}

impl Guards {
    /// Makes the first page of an unused slot fault on access.
    fn install(&mut self, slot: usize) -> io::Result<()> {
        if matches!(self, Self::Untried) {
            let is_forced = env::var_os("HORNPIPE_STACK_GUARD").is_some_and(|way| way == "mprotect");
            let can_advise = !is_forced && advice_guards(MADV_GUARD_INSTALL, slot);
            *self = if can_advise { Self::Advised } else { Self::fallback() };
        }
        let status = match self {
            Self::Protected { left: 0 } => {
                let cause = "too many fiber stacks: raise vm.max_map_count, or use Linux 6.13 or later";
                return Err(io::Error::new(io::ErrorKind::OutOfMemory, cause));
            }
            // SAFETY: the page belongs to a slot that nothing uses.
            Self::Protected { .. } => unsafe { libc::mprotect(slot as _, page_size(), libc::PROT_NONE) },
            // SAFETY: as above.
            _ => unsafe { libc::madvise(slot as _, page_size(), MADV_GUARD_INSTALL) },
        };
        match (self, status) {
            (Self::Protected { left }, 0) => *left -= 1,
            (Self::Protected { .. }, _) => return Err(io::Error::last_os_error()),
            (_, 0) => {}
            (guards, _) => {
                *guards = Self::fallback();
                return guards.install(slot);
            }
        }
        Ok(())
    }

    fn fallback() -> Self {
        let setting = fs::read_to_string("/proc/sys/vm/max_map_count").ok();
        let mappings = setting.and_then(|text| text.trim().parse().ok());
        Self::Protected { left: mappings.unwrap_or(USUAL_MAX_MAP_COUNT) / 4 / 2 }
    }
}

/// Gives `advice` for the first page of an unused slot, and says whether the page then faults.
fn advice_guards(advice: libc::c_int, slot: usize) -> bool {
    // SAFETY: nothing uses the page. The second advice has the kernel read it, and report a fault as an error.
    let advise = |advice| unsafe { libc::madvise(slot as _, page_size(), advice) } == 0;
    advise(advice)
        && !advise(MADV_POPULATE_READ)
        && io::Error::last_os_error().raw_os_error() == Some(libc::EFAULT)
}

fn page_size() -> usize {
    // SAFETY: `sysconf` only reads a setting.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: usize = 256 << 10;

    #[test]
    fn slots_do_not_overlap_and_free_slabs_are_unmapped() {
        let mut source = Source::new();
        let sizes = [SIZE, SIZE * 2].into_iter().cycle().take(300);
        let mut stacks: Vec<_> = sizes.map(|size| source.allocate(size).unwrap()).collect();
        stacks.sort_by_key(|stack| stack.guard);
        assert!(stacks.windows(2).all(|pair| pair[0].top <= pair[1].guard));
        stacks.into_iter().for_each(|stack| source.free(stack));
        assert!(source.slabs.is_empty() && source.open.is_empty());
    }

    #[test]
    fn advice_that_succeeds_and_installs_nothing_is_not_trusted() {
        let slot = Source::new().map_slab(SIZE).unwrap();
        assert!(!advice_guards(libc::MADV_NORMAL, slot));
    }

    #[test]
    fn protected_guards_are_capped_and_come_back() {
        let mut source = Source { guards: Guards::Protected { left: 2 }, ..Source::new() };
        let first = source.allocate(SIZE).unwrap();
        let second = source.allocate(SIZE).unwrap();
        assert_eq!(source.allocate(SIZE).err().unwrap().kind(), io::ErrorKind::OutOfMemory);
        source.free(second);
        let reused = source.allocate(SIZE).unwrap();
        source.free(reused);
        source.free(first);
        assert!(matches!(source.guards, Guards::Protected { left: 2 }));
    }
}
