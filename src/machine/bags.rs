//! The solutions that `findall/3` has gathered, kept off the heap while it backtracks.

use super::Machine;
use crate::term::{Arena, Cell, Functor};

/// A bag that has grown to at most this many cells leaves them to the next.
const SPARE_LEN: usize = 256;

thread_local! {
    static SPARE: std::cell::Cell<Vec<Cell>> = const { std::cell::Cell::new(Vec::new()) };
}

pub(super) struct Bag {
    /// The solutions as a list. Its first cell is at offset 0.
    arena: Arena,
    /// The offset of the list's last tail.
    tail: Option<usize>,
    /// The number of choicepoints when the bag was opened.
    level: usize,
    /// The cells that it had room for at first, which count as used.
    first_room: usize,
}

impl Drop for Bag {
    #[inline]
    fn drop(&mut self) {
        if (1..=SPARE_LEN).contains(&self.arena.cells.capacity()) {
            self.arena.cells.clear();
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.arena.cells)));
        }
    }
}

/// The open bags, outermost first, and their totals.
#[derive(Default)]
pub(super) struct Bags {
    pub(super) open: Vec<Bag>,
    cells: usize,
    held_bytes: usize,
}

impl Bags {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.open) + self.cells * size_of::<Cell>()
    }

    pub(super) fn spare_bytes(&self) -> usize {
        (self.open.capacity() - self.open.len()) * size_of::<Bag>()
    }

    /// The bytes of the atoms and handles in the solutions.
    pub(super) fn held_bytes(&self) -> usize {
        self.held_bytes
    }

    pub(super) fn handles(&self) -> impl Iterator<Item = Cell> {
        self.open.iter().flat_map(|bag| bag.arena.holds.handles())
    }

    fn pop(&mut self) -> Option<Bag> {
        let bag = self.open.pop()?;
        self.cells -= bag.arena.len() + bag.first_room;
        self.held_bytes -= bag.arena.holds.bytes();
        Some(bag)
    }
}

impl Machine {
    /// Opens a new bag, and gives its number.
    pub(crate) fn open_bag(&mut self) -> usize {
        let level = self.choices.len();
        let (bags, cells) =
            (&mut self.extras().bags, SPARE.try_with(std::cell::Cell::take).unwrap_or_default());
        let first_room = cells.capacity();
        bags.cells += first_room;
        bags.open.push(Bag { arena: Arena { cells, ..Arena::default() }, tail: None, level, first_room });
        bags.open.len() - 1
    }

    /// Adds a copy of `term`, and says whether the bag is still open.
    #[inline]
    pub(crate) fn add_to_bag(&mut self, number: usize, term: Cell) -> bool {
        let Some(bags) = self.extras.as_mut().map(|extras| &mut extras.bags) else { return false };
        let Some(bag) = bags.open.get_mut(number) else { return false };
        let (start, room, held) = (bag.arena.len(), bag.arena.cells.capacity(), bag.arena.holds.bytes());
        bag.arena.cells.extend_from_slice(&[Functor::LIST.cell(), Cell::NIL, Cell::NIL]);
        bag.arena.cells[start + 1] = self.heap.copy_to(term, &mut bag.arena);
        if let Some(tail) = bag.tail.replace(start + 2) {
            bag.arena.cells[tail] = Cell::compound(start);
        }
        bags.cells += bag.arena.len() - start;
        bags.held_bytes += bag.arena.holds.bytes() - held;
        if bag.arena.cells.capacity() != room {
            self.poll_at = 0;
        }
        true
    }

    /// Closes a bag, and gives its solutions as a list that ends in `tail`.
    pub(crate) fn close_bag(&mut self, number: usize, tail: Cell) -> Option<Cell> {
        let (bags, mut bag) = (&mut self.extras().bags, None);
        while bags.open.len() > number {
            bag = bags.pop();
        }
        let bag = bag?;
        let Some(last) = bag.tail else { return Some(tail) };
        let start = self.heap.append_arena(&bag.arena);
        self.heap.cells[start + last] = tail;
        Some(Cell::compound(start))
    }

    /// Drops the bags whose choicepoints an exception has unwound.
    pub(super) fn drop_bags(&mut self) {
        let (level, bags) = (self.choices.len(), &mut self.extras().bags);
        while bags.open.last().is_some_and(|bag| bag.level >= level) {
            bags.pop();
        }
    }
}
