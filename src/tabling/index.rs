//! A hash index of row positions, by linear probing.
//!
//! Filling a large table waits mostly on memory. A slot holds half of a hash beside its position, so a
//! lookup touches one line of the index, and growing reads no row.

/// The upper half of a hash, and a position plus one. Zero is empty.
type Slot = u64;

const POSITION: u64 = u32::MAX as u64;

#[derive(Default)]
pub(super) struct Index {
    /// Empty, or a power of two long and at most three quarters full.
    slots: Vec<Slot>,
    len: usize,
}

impl Index {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    /// The slots in the order of probing. The top bits choose the first, so growing writes in order.
    #[inline]
    fn places(&self, hash: u64) -> impl Iterator<Item = usize> + use<> {
        let len = self.slots.len();
        let first = ((u128::from(hash & !POSITION) * len as u128) >> 64) as usize;
        (first..first + len).map(move |place| place & (len - 1))
    }

    #[inline]
    pub(super) fn find(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let slots = self.places(hash).map(|place| self.slots[place]).take_while(|&slot| slot != 0);
        let similar = slots.filter(|slot| (slot ^ hash) & !POSITION == 0);
        similar.map(|slot| (slot & POSITION) as usize - 1).find(|&position| is_wanted(position))
    }

    /// Adds the next position, which must be below `u32::MAX`.
    #[inline]
    pub(super) fn push(&mut self, hash: u64) {
        self.len += 1;
        if 4 * self.len > 3 * self.slots.len() {
            let larger = vec![0; (2 * self.slots.len()).max(4)];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|&slot| slot != 0).for_each(|slot| self.place(slot));
        }
        self.place(hash & !POSITION | self.len as u64);
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let vacant = self.places(slot).find(|&place| self.slots[place] == 0);
        self.slots[vacant.expect("the index is never full")] = slot;
    }
}
