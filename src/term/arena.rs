//! Building terms.

use dashu_base::Sign;
use dashu_int::IBig;

use super::{Atom, BoxKind, Cell, Functor, Graph, Handle, Holds, Name, Number, Tag, milestones};
use crate::limits::count_steps;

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

    /// The atom with this text, held by the arena.
    pub(crate) fn intern(&mut self, text: &str) -> Atom {
        let name = Name::new(text);
        self.hold_atom(name.atom());
        name.atom()
    }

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
            Number::Float(value) => self.float(*value),
        }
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
        self.cells.extend(text.as_bytes().chunks(8).map(|chunk| {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            Cell::from_bits(u64::from_ne_bytes(word))
        }));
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
}

/// `keep` is given each cell that may name an atom or a handle.
#[inline]
pub(super) fn append(target: &mut Vec<Cell>, graph: Graph<'_>, mut keep: impl FnMut(Cell)) -> usize {
    count_steps!(graph.0.len());
    let distance = target.len();
    target.extend_from_slice(graph.0);
    let mut cells = target[distance..].iter_mut();
    while let Some(cell) = cells.next() {
        if cell.is_pointer() {
            *cell = cell.shifted(distance);
        } else if cell.is_box_header() {
            cells.by_ref().take(cell.box_len() - 1).for_each(drop);
        } else {
            keep(*cell);
        }
    }
    distance
}
