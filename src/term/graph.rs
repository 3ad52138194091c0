//! Reading terms.
#![allow(unsafe_code)]

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Atom, BoxKind, Cell, Functor, IndexedText, Number, Ratio, Shared, Tag, handle, milestones};
use crate::limits::count_steps;

/// The cells that a term points into. Every method dereferences the cell it is given.
#[derive(Clone, Copy)]
pub(crate) struct Graph<'a>(pub(super) &'a [Cell]);

/// What a cell stands for. Arguments still need dereferencing.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    /// An unbound variable, plain or attributed, by its offset.
    Var(usize),
    /// An integer that fits in a cell.
    Int(i64),
    /// Any other integer: [`Graph::number`] gives its value.
    Big,
    /// A rational that is no integer, whose value is found likewise.
    Ratio,
    Float(f64),
    Atom(Atom),
    String(&'a str),
    Handle(&'a Shared),
    Compound(Functor, &'a [Cell]),
}

impl<'a> Graph<'a> {
    #[inline(always)]
    pub(crate) fn cells(self) -> &'a [Cell] {
        self.0
    }

    /// Follows bindings to a value or an unbound variable.
    #[inline(always)]
    pub(crate) fn deref(self, mut cell: Cell) -> Cell {
        count_steps!(1);
        while cell.is_var() {
            count_steps!(1);
            let next = self.0[cell.offset()];
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    #[inline(always)]
    pub(crate) fn view(self, cell: Cell) -> View<'a> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Ref | Tag::AttVar => View::Var(cell.offset()),
            Tag::Int => View::Int(cell.bits() as i64 >> 3),
            Tag::Atom => View::Atom(cell.name()),
            Tag::Compound => {
                let (functor, args) = self.compound_at(cell.offset());
                View::Compound(functor, args)
            }
            Tag::Boxed => match self.0[cell.offset()].box_kind() {
                BoxKind::Float => View::Float(f64::from_bits(self.0[cell.offset() + 1].bits())),
                BoxKind::String => View::String(self.string(cell).0),
                BoxKind::Positive | BoxKind::Negative => View::Big,
                BoxKind::Ratio => View::Ratio,
            },
            // SAFETY: a graph holds its handles.
            Tag::Handle => View::Handle(unsafe { handle::borrow(cell) }),
            Tag::Header => unreachable!("a header is not a term"),
        }
    }

    #[inline(always)]
    pub(crate) fn compound_at(self, offset: usize) -> (Functor, &'a [Cell]) {
        let functor = Functor::from_cell(self.0[offset]);
        (functor, &self.0[offset + 1..][..functor.arity()])
    }

    /// A box's header and words. Two boxes are the same term exactly when these are equal.
    #[inline]
    pub(crate) fn box_cells(self, boxed: Cell) -> &'a [Cell] {
        let cells = &self.0[boxed.offset()..];
        count_steps!(cells[0].box_len());
        &cells[..cells[0].box_len()]
    }

    /// The text and the milestones in the box of a string.
    #[inline(always)]
    fn string(self, boxed: Cell) -> (&'a str, &'a [Cell]) {
        let (header, words) = self.box_cells(boxed).split_first().expect("a box has a header");
        let (len, milestones) = match words.split_last() {
            Some((len, rest)) if milestones::is_long(header.box_bytes()) && !header.is_ascii_header() => {
                (len.bits() as usize, &rest[(len.bits() as usize).div_ceil(8)..])
            }
            _ => (header.box_bytes(), &[][..]),
        };
        // SAFETY: only `Arena::string` makes such a box, and its words start with a `str` of this length.
        (
            unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(words.as_ptr().cast(), len)) },
            milestones,
        )
    }

    /// The text of an atom or a string, ready to be searched by position.
    #[inline(always)]
    pub(crate) fn indexed_text(self, cell: Cell) -> Option<IndexedText<'a>> {
        let (text, milestones) = match self.view(cell) {
            // SAFETY: a graph holds its atoms.
            View::Atom(atom) => (self.text(atom), unsafe { atom.milestones() }),
            View::String(_) => self.string(self.deref(cell)),
            _ => return None,
        };
        Some(IndexedText::stored(text, milestones))
    }

    #[inline]
    pub(crate) fn number(self, cell: Cell) -> Option<Number> {
        match self.view(cell) {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big | View::Ratio => Some(self.big(self.deref(cell))),
            _ => None,
        }
    }

    fn big(self, boxed: Cell) -> Number {
        let cells = &self.box_cells(boxed)[1..];
        // SAFETY: a `Cell` is a transparent `u64`.
        let words = unsafe { std::slice::from_raw_parts(cells.as_ptr().cast::<u64>(), cells.len()) };
        let integer =
            |is_negative: bool, words| IBig::from_parts(Sign::from(is_negative), UBig::from_words(words));
        match self.0[boxed.offset()].box_kind() {
            BoxKind::Ratio => {
                let (top, bottom) = words[1..].split_at(words[0] as usize / 2);
                Ratio { numerator: integer(words[0] % 2 == 1, top), denominator: integer(false, bottom) }
                    .into()
            }
            kind => integer(kind == BoxKind::Negative, words).into(),
        }
    }

    #[inline]
    pub(crate) fn is_unbound(self, cell: Cell) -> bool {
        self.deref(cell).is_var()
    }

    #[inline]
    pub(crate) fn as_atom(self, cell: Cell) -> Option<Atom> {
        self.deref(cell).as_atom()
    }

    #[inline]
    pub(crate) fn as_int(self, cell: Cell) -> Option<i64> {
        self.deref(cell).as_int()
    }

    #[inline(always)]
    pub(crate) fn handle(self, cell: Cell) -> Option<&'a Shared> {
        let cell = self.deref(cell);
        // SAFETY: a graph holds its handles.
        cell.is(Tag::Handle).then(|| unsafe { handle::borrow(cell) })
    }

    /// The text of `cell`, if it is an atom.
    #[inline]
    pub(crate) fn atom_text(self, cell: Cell) -> Option<&'a str> {
        self.as_atom(cell).map(|atom| self.text(atom))
    }

    /// The text of `cell`, if it is an atom or a string.
    #[inline(always)]
    pub(crate) fn stored_text(self, cell: Cell) -> Option<&'a str> {
        match self.view(cell) {
            View::Atom(atom) => Some(self.text(atom)),
            View::String(text) => Some(text),
            _ => None,
        }
    }

    /// The text of the name of an atom or a compound.
    #[inline]
    pub(crate) fn name_text(self, cell: Cell) -> Option<&'a str> {
        self.callable(cell).map(|(functor, _)| self.text(functor.name()))
    }

    /// The text of an atom that this module has read from the graph.
    #[inline]
    pub(super) fn text(self, atom: Atom) -> &'a str {
        // SAFETY: a graph holds its atoms.
        unsafe { atom.text_unchecked() }
    }

    /// The functor and arguments of a compound, or of an atom taken as having none.
    #[inline]
    pub(crate) fn callable(self, cell: Cell) -> Option<(Functor, &'a [Cell])> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Atom => Some((Functor::new(cell.name(), 0), &[])),
            Tag::Compound => Some(self.compound_at(cell.offset())),
            _ => None,
        }
    }

    /// The arguments, if `cell` is a compound with this name and `N` of them.
    #[inline(always)]
    pub(crate) fn unpack<const N: usize>(self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let cell = self.deref(cell);
        if !cell.is(Tag::Compound) {
            return None;
        }
        let (header, args) = self.0.get(cell.offset()..cell.offset() + 1 + N)?.split_first()?;
        args.try_into().ok().filter(|_| *header == Functor::new(name, N).cell())
    }

    /// The head and tail of a list cell.
    #[inline(always)]
    pub(crate) fn uncons(self, cell: Cell) -> Option<[Cell; 2]> {
        self.unpack(cell, Functor::LIST.name())
    }

    /// Counts list cells and gives what follows them, dereferenced: `[]` for a proper list, a
    /// variable for a partial one, a list cell for a cyclic one.
    #[inline]
    pub(crate) fn skip_list(self, list: Cell) -> (usize, Cell) {
        let mut rest = self.deref(list);
        let mut landmark = rest;
        let (mut length, mut jumps) = (0, 0usize);
        while rest.is(Tag::Compound) {
            // Most lists lie in order. Guessing so spares the processor the wait for each tail.
            let (mut offset, mut tail) = (rest.offset(), None);
            while let Some(&[header, _, next]) = self.0.get(offset..offset + 3)
                && header == Functor::LIST.cell()
            {
                count_steps!(1);
                (length, offset) = (length + 1, offset + 3);
                if next != Cell::compound(offset) {
                    tail = Some(next);
                    break;
                }
            }
            let Some(tail) = tail else { return (length, Cell::compound(offset)) };
            (rest, jumps) = (self.deref(tail), jumps + 1);
            if rest == landmark {
                break;
            }
            if jumps & (jumps - 1) == 0 {
                landmark = rest;
            }
        }
        (length, rest)
    }

    /// The dereferenced elements of a list. Endless on a cyclic one: check with `skip_list` first.
    pub(crate) fn elements(self, mut list: Cell) -> impl Iterator<Item = Cell> + 'a {
        std::iter::from_fn(move || {
            let [head, tail] = self.uncons(list)?;
            list = tail;
            Some(self.deref(head))
        })
    }

    /// The `att(Module, Value, More)` chain of an attributed variable.
    pub(crate) fn attributes(self, cell: Cell) -> Option<Cell> {
        let cell = self.deref(cell);
        cell.is(Tag::AttVar).then(|| self.0[cell.offset() + 1])
    }
}
