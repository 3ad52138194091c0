//! How full memory may get before more is refused.

use std::sync::atomic::{AtomicU8, Ordering};

/// A threshold below a memory limit, at first seven eighths of it. Each refusal raises it a little,
/// short of the limit, so that there is room to handle the error even if what filled the memory is
/// still there.
#[derive(Default)]
pub(crate) struct SoftLimit {
    refusals: AtomicU8,
}

impl SoftLimit {
    const STEPS: usize = 32;
    const FIRST: usize = 28;

    /// Whether `used` bytes of `limit` are more than fifteen sixteenths, with nothing refused so far.
    pub(crate) fn warns(&self, used: usize, limit: usize) -> bool {
        if used < limit / 2 {
            self.refusals.store(0, Ordering::Relaxed);
        }
        used > limit / 16 * 15 && self.refusals.load(Ordering::Relaxed) == 0
    }

    /// Notes a refusal that may have come late. The first one moves the threshold past `used`.
    pub(crate) fn note_refusal(&self, used: usize, limit: usize) {
        let step = (limit / Self::STEPS).max(1);
        let height = used.saturating_add(step / 2).div_ceil(step).clamp(Self::FIRST + 1, Self::STEPS);
        let refusals = (height - Self::FIRST) as u8;
        let _ = self.refusals.compare_exchange(0, refusals, Ordering::Relaxed, Ordering::Relaxed);
    }

    /// Whether `used` bytes of `limit` are too many.
    #[inline]
    pub(crate) fn refuses(&self, used: usize, limit: usize) -> bool {
        let refusals = self.refusals.load(Ordering::Relaxed);
        let height = Self::FIRST + usize::from(refusals);
        let is_over = used > limit / Self::STEPS * height;
        if is_over && used <= limit && refusals == 0 {
            self.note_refusal(used, limit);
        } else if is_over && used <= limit && height + 1 < Self::STEPS {
            self.refusals.store(refusals + 1, Ordering::Relaxed);
        } else if refusals > 0 && used < limit / 2 {
            self.refusals.store(0, Ordering::Relaxed);
        }
        is_over
    }
}
