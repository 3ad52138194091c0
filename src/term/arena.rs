//! Building terms.

use dashu_base::Sign;
use dashu_int::IBig;

use super::{
    Atom, BoxKind, Cell, Functor, Graph, Handle, Holds, Name, Number, Ratio, Tag, atoms, milestones,
};
use crate::limits::count_steps;

const GUESSES_LEN: usize = 1024;

thread_local! {
    /// For each hash of a text, the atom that this thread last interned with it. That may have been freed
    /// since, so a guess counts only if the arena holds the atom and the texts are equal.
    static GUESSES: [std::cell::Cell<Atom>; GUESSES_LEN] =
        const { [const { std::cell::Cell::new(atoms::CONS) }; GUESSES_LEN] };
}

/// A hash of the length and the two ends of a text.
#[inline(always)]
fn guess_place(text: &[u8]) -> usize {
    let ends = if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        u64::from_le_bytes(first).rotate_left(29) ^ u64::from_le_bytes(last)
    } else if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last))
    } else {
        text.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    };
    ((ends ^ text.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - GUESSES_LEN.ilog2()))
        as usize
}

/// A growing graph, with a hold on the atoms and handles in it.
///
/// Cells given to its constructors must come from this arena, or be integers or permanent atoms.
#[derive(Default)]
pub(crate) struct Arena {
    pub(crate) cells: Vec<Cell>,
    pub(crate) holds: Holds,
}

impl Arena {
    #[inline(always)]
    pub(crate) fn graph(&self) -> Graph<'_> {
        Graph(&self.cells)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub(crate) fn var(&mut self) -> Cell {
        let var = Cell::var(self.len());
        self.cells.push(var);
        var
    }

    pub(crate) fn attributed_var(&mut self, attributes: Cell) -> Cell {
        let var = Cell::pointer(Tag::AttVar, self.len());
        self.cells.extend([var, attributes]);
        var
    }

    /// The atom with this text, held by the arena. One that it holds already is mostly found with no lock.
    pub(crate) fn intern(&mut self, text: &str) -> Atom {
        if let &[code] = text.as_bytes() {
            return Atom::ascii(code);
        }
        let place = guess_place(text.as_bytes());
        let guess = GUESSES.with(|guesses| guesses[place].get());
        if self.holds.keeps(guess) && self.graph().text(guess) == text {
            return guess;
        }
        let name = Name::new(text);
        let atom = name.atom();
        self.holds.add_name(name);
        GUESSES.with(|guesses| guesses[place].set(atom));
        atom
    }

    #[inline]
    pub(crate) fn atom(&mut self, text: &str) -> Cell {
        Cell::atom(self.intern(text))
    }

    /// The cell for an atom that something else holds.
    #[inline]
    pub(crate) fn hold_atom(&mut self, atom: Atom) -> Cell {
        self.holds.add(Cell::atom(atom));
        Cell::atom(atom)
    }

    pub(crate) fn handle(&mut self, handle: &Handle) -> Cell {
        self.holds.add(handle.cell());
        handle.cell()
    }

    #[inline]
    pub(crate) fn int(&mut self, value: i64) -> Cell {
        Cell::try_int(value).unwrap_or_else(|| self.big(&value.into()))
    }

    #[inline]
    pub(crate) fn float(&mut self, value: f64) -> Cell {
        let boxed = Cell::pointer(Tag::Boxed, self.len());
        self.cells.extend([Cell::box_header(BoxKind::Float, 8), Cell::from_bits(value.to_bits())]);
        boxed
    }

    #[inline]
    pub(crate) fn number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.int(*value),
            Number::Big(value) => self.big(value),
            Number::Ratio(value) => self.ratio(value),
            Number::Float(value) => self.float(*value),
        }
    }

    fn ratio(&mut self, value: &Ratio) -> Cell {
        let ((sign, top), (_, bottom)) = (value.numerator.as_sign_words(), value.denominator.as_sign_words());
        let boxed = Cell::pointer(Tag::Boxed, self.len());
        let shape = 2 * top.len() as u64 + u64::from(sign == Sign::Negative);
        self.cells.push(Cell::box_header(BoxKind::Ratio, 8 * (1 + top.len() + bottom.len())));
        self.cells.extend([shape].iter().chain(top).chain(bottom).copied().map(Cell::from_bits));
        boxed
    }

    fn big(&mut self, value: &IBig) -> Cell {
        let (sign, words) = value.as_sign_words();
        let kind = if sign == Sign::Negative { BoxKind::Negative } else { BoxKind::Positive };
        let boxed = Cell::pointer(Tag::Boxed, self.len());
        self.cells.push(Cell::box_header(kind, words.len() * 8));
        self.cells.extend(words.iter().copied().map(Cell::from_bits));
        boxed
    }

    /// A string that has milestones ends with them, and then with the length of its text in bytes.
    pub(crate) fn string(&mut self, text: &str) -> Cell {
        let boxed = Cell::pointer(Tag::Boxed, self.len());
        self.cells.push(Cell::string_header(text));
        let (words, rest) = text.as_bytes().as_chunks();
        self.cells.extend(words.iter().map(|&word| Cell::from_bits(u64::from_ne_bytes(word))));
        if !rest.is_empty() {
            let last = rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            self.cells.push(Cell::from_bits(u64::from_ne_bytes(last.to_le_bytes())));
        }
        if let Some(milestones) = milestones::of(text) {
            self.cells.extend(milestones.chain([Cell::from_bits(text.len() as u64)]));
            self.cells[boxed.offset()] =
                Cell::box_header(BoxKind::String, 8 * (self.len() - boxed.offset() - 1));
        }
        boxed
    }

    /// `name` must be permanent or held by this arena.
    #[inline(always)]
    pub(crate) fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        let compound = Cell::compound(self.len());
        self.cells.reserve(1 + args.len());
        self.cells.push(Functor::new(name, args.len()).cell());
        // Most callers pass an array, for which this unrolls where a copy would call memcpy.
        args.iter().for_each(|&arg| self.cells.push(arg));
        compound
    }

    /// A compound, or the atom itself when there are no arguments.
    pub(crate) fn callable(&mut self, name: Atom, args: &[Cell]) -> Cell {
        if args.is_empty() { Cell::atom(name) } else { self.compound(name, args) }
    }

    /// A compound whose arguments are fresh variables.
    #[inline]
    pub(crate) fn skeleton(&mut self, functor: Functor) -> Cell {
        let start = self.len();
        self.cells.push(functor.cell());
        self.cells.extend((start + 1..start + 1 + functor.arity()).map(Cell::var));
        Cell::compound(start)
    }

    #[inline]
    pub(crate) fn list(&mut self, items: impl IntoIterator<Item = Cell>) -> Cell {
        self.list_with_tail(items, Cell::NIL)
    }

    #[inline]
    pub(crate) fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.len();
        let items = items.into_iter();
        self.cells.reserve(3 * items.size_hint().0);
        for item in items {
            let next = Cell::compound(self.len() + 3);
            self.cells.extend_from_slice(&[Functor::LIST.cell(), item, next]);
        }
        self.end_list(start, tail)
    }

    /// As `list_with_tail`, and quicker.
    #[inline(always)]
    pub(crate) fn list_of<T: Copy>(&mut self, items: &[T], element: impl Fn(T) -> Cell, tail: Cell) -> Cell {
        let start = self.len();
        let link = |(index, &item): (usize, &T)| {
            [Functor::LIST.cell(), element(item), Cell::compound(start + 3 * index + 3)]
        };
        self.cells.extend(items.iter().enumerate().flat_map(link));
        self.end_list(start, tail)
    }

    #[inline(always)]
    fn end_list(&mut self, start: usize, tail: Cell) -> Cell {
        match self.cells[start..].last_mut() {
            Some(last) => *last = tail,
            None => return tail,
        }
        Cell::compound(start)
    }

    /// Appends a whole graph, and gives the distance to [shift](Cell::shifted) its roots by.
    #[inline]
    pub(crate) fn append(&mut self, graph: Graph<'_>) -> usize {
        append(&mut self.cells, graph, |cell| self.holds.add(cell))
    }

    /// As `append`, for the graph of another arena, with all its holds.
    #[inline]
    pub(crate) fn append_arena(&mut self, other: &Self) -> usize {
        other.holds.all().for_each(|held| self.holds.add(held));
        append(&mut self.cells, other.graph(), drop)
    }
}

/// `keep` is given each cell that may name an atom or a handle.
#[inline(always)]
pub(super) fn append(target: &mut Vec<Cell>, graph: Graph<'_>, mut keep: impl FnMut(Cell)) -> usize {
    count_steps!(graph.0.len());
    let distance = target.len();
    target.extend(graph.0.iter().map(|cell| cell.shifted(distance)));
    let mut offset = 0;
    while let Some(&cell) = graph.0.get(offset) {
        offset += 1;
        if cell.is_box_header() {
            // Raw words that look like pointers have been shifted too.
            let words = &graph.0[offset..][..cell.box_len() - 1];
            target[distance + offset..][..words.len()].copy_from_slice(words);
            offset += words.len();
        } else {
            keep(cell);
        }
    }
    distance
}
