//! Executable memory. Pages are written, and then made executable and never written again.

use std::sync::atomic::{AtomicUsize, Ordering};

use dynasmrt::cache_control::synchronize_icache;
use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use super::emitter::Emitter;
use super::ops::Label;
use super::target;

/// Systems with larger pages round up further by themselves.
const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;

/// Machine code, in pages of its own so that it can be freed alone.
pub(super) struct Pages {
    buffer: ExecutableBuffer,
    start: usize,
}

/// The address of each label that has been placed.
pub(super) struct Addresses(Vec<usize>);

impl Addresses {
    pub(super) fn of(&self, label: Label) -> usize {
        self.0[label.0 as usize]
    }
}

impl Pages {
    /// `None` if a jump is too far for the processor, or the system refuses the memory.
    pub(super) fn assemble(emitter: Emitter) -> Option<(Self, Addresses)> {
        static TURN: AtomicUsize = AtomicUsize::new(0);
        let (ops, labels) = emitter.finish();
        let (bytes, mut places) = target::assemble(&ops, labels)?;
        let size = bytes.len().next_multiple_of(PAGE);
        // If all code began at the start of a page, it would compete for a few sets of the instruction cache.
        let spare_lines = (size - bytes.len()) / CACHE_LINE;
        let start = CACHE_LINE * (TURN.fetch_add(23, Ordering::Relaxed) % 1009 % (spare_lines + 1));
        let mut buffer = MutableBuffer::new(size).ok()?;
        buffer.set_len(start + bytes.len());
        buffer[start..].copy_from_slice(&bytes);
        synchronize_icache(&buffer[start..]);
        let pages = Self { buffer: buffer.make_exec().ok()?, start };
        target::synchronize_threads();
        places.iter_mut().for_each(|place| *place += pages.code().as_ptr().expose_provenance());
        Some((pages, Addresses(places)))
    }

    pub(super) fn code(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub(super) fn bytes(&self) -> usize {
        self.buffer.size().next_multiple_of(target::page_size())
    }
}
