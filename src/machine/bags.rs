//! The solutions that `findall/3` has gathered, kept off the heap while it backtracks.

use super::Machine;
use crate::term::{Arena, Cell, Functor};

pub(super) struct Bag {
    /// The solutions as a list. Its first cell is at offset 0.
    pub(super) arena: Arena,
    /// The offset of the list's last tail.
    tail: Option<usize>,
    /// The number of choicepoints when the bag was opened.
    level: usize,
}

impl Machine {
    /// Opens a new bag, and gives its number.
    pub(crate) fn open_bag(&mut self) -> usize {
        let level = self.choices.len();
        let bags = &mut self.extras().bags;
        bags.push(Bag { arena: Arena::default(), tail: None, level });
        bags.len() - 1
    }

    /// Adds a copy of `term`, and says whether the bag is still open.
    #[inline]
    pub(crate) fn add_to_bag(&mut self, number: usize, term: Cell) -> bool {
        let Some(bag) = self.extras.as_mut().and_then(|extras| extras.bags.get_mut(number)) else {
            return false;
        };
        let (start, room) = (bag.arena.len(), bag.arena.cells.capacity());
        bag.arena.cells.extend([Functor::LIST.cell(), Cell::NIL, Cell::NIL]);
        bag.arena.cells[start + 1] = self.heap.copy_to(term, &mut bag.arena);
        if let Some(tail) = bag.tail.replace(start + 2) {
            bag.arena.cells[tail] = Cell::compound(start);
        }
        if bag.arena.cells.capacity() != room {
            self.poll_at = 0;
        }
        true
    }

    /// Closes a bag, and gives its solutions as a list that ends in `tail`.
    pub(crate) fn close_bag(&mut self, number: usize, tail: Cell) -> Option<Cell> {
        let bags = &mut self.extras().bags;
        bags.truncate(number.saturating_add(1));
        let bag = if number < bags.len() { bags.pop()? } else { return None };
        let Some(last) = bag.tail else { return Some(tail) };
        let start = self.heap.append(bag.arena.graph());
        self.heap.cells[start + last] = tail;
        Some(Cell::compound(start))
    }

    /// Drops the bags whose choicepoints an exception has unwound.
    pub(super) fn drop_bags(&mut self) {
        let level = self.choices.len();
        while self.extras().bags.pop_if(|bag| bag.level >= level).is_some() {}
    }
}
