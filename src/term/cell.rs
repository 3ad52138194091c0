//! The 64-bit tagged cell.
//!
//! ```text
//! Ref       offset:61                      000   an unbound variable points at itself
//! Compound  offset:61                      001   -> [functor, argument...]
//! Int       value:61                       010
//! Atom      index:32  0:29                 011
//! AttVar    offset:61                      100   -> [itself while unbound, attributes]
//! Boxed     offset:61                      101   -> [box header, raw word...]
//! Handle    address                        110
//! Header    name:32   arity:28           0 111   a functor
//!           bytes:56  0 kind:3           1 111   a box header, or a copier's forwarding mark
//! ```
//!
//! Offsets count cells from the start of a graph, so a graph can move. Numbers have one form each:
//! an integer that fits in a cell is never boxed, and a rational is in its lowest terms.

use super::{Atom, atoms};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub(crate) struct Cell(u64);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Tag {
    Ref,
    Compound,
    Int,
    Atom,
    AttVar,
    Boxed,
    Handle,
    Header,
}

/// What the raw words after a box header mean.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum BoxKind {
    Float,
    String,
    Positive,
    Negative,
    /// A word with twice the length of the numerator, plus one if that is negative. Then the words of the
    /// numerator and of the denominator.
    Ratio,
}

impl BoxKind {
    /// The bits of a header that tell its kind.
    pub(crate) const MASK: i64 = 0x70;
    /// What those bits are for each kind. Strings have two patterns: the second is for all ASCII.
    pub(crate) const PATTERNS: [(Self, i64); 6] = [
        (Self::Float, 0x00),
        (Self::String, 0x10),
        (Self::String, 0x50),
        (Self::Positive, 0x20),
        (Self::Negative, 0x30),
        (Self::Ratio, 0x40),
    ];
}

const BOX_HEADER: u64 = 0x0f;
const ASCII: u64 = 0x40;
const FORWARD: u64 = 0x7f;

impl Cell {
    pub(crate) const NIL: Self = Self::atom(atoms::NIL);
    /// An atom cell that no atom has, since a bit is set between its tag and its index.
    pub(crate) const UNUSED: Self = Self(Self::NIL.0 | 8);
    pub(crate) const MAX_INT: i64 = i64::MAX >> 3;
    pub(crate) const MIN_INT: i64 = i64::MIN >> 3;

    #[inline(always)]
    pub(crate) const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(crate) const fn pointer(tag: Tag, offset: usize) -> Self {
        Self((offset as u64) << 3 | tag as u64)
    }

    #[inline(always)]
    pub(crate) const fn var(offset: usize) -> Self {
        Self::pointer(Tag::Ref, offset)
    }

    #[inline(always)]
    pub(crate) const fn compound(offset: usize) -> Self {
        Self::pointer(Tag::Compound, offset)
    }

    /// An integer known to fit in 61 bits, such as a length or a character code.
    #[inline(always)]
    pub(crate) const fn int(value: i64) -> Self {
        debug_assert!(Self::MIN_INT <= value && value <= Self::MAX_INT);
        Self((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub(crate) const fn try_int(value: i64) -> Option<Self> {
        if Self::MIN_INT <= value && value <= Self::MAX_INT { Some(Self::int(value)) } else { None }
    }

    /// Takes no hold on the atom: use [`Arena::hold_atom`](super::Arena::hold_atom) unless it is
    /// permanent or came from the same graph.
    #[inline(always)]
    pub(crate) const fn atom(atom: Atom) -> Self {
        Self((atom.index() as u64) << 32 | Tag::Atom as u64)
    }

    pub(crate) const fn box_header(kind: BoxKind, bytes: usize) -> Self {
        Self((bytes as u64) << 8 | (kind as u64) << 4 | BOX_HEADER)
    }

    /// A string's header also says whether it is all ASCII.
    pub(crate) fn string_header(text: &str) -> Self {
        Self(Self::box_header(BoxKind::String, text.len()).0 | if text.is_ascii() { ASCII } else { 0 })
    }

    #[inline(always)]
    pub(crate) const fn is_ascii_header(self) -> bool {
        self.0 & ASCII != 0
    }

    pub(crate) const fn forward(offset: usize) -> Self {
        Self((offset as u64) << 8 | FORWARD)
    }

    #[inline(always)]
    pub(crate) const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Ref,
            1 => Tag::Compound,
            2 => Tag::Int,
            3 => Tag::Atom,
            4 => Tag::AttVar,
            5 => Tag::Boxed,
            6 => Tag::Handle,
            _ => Tag::Header,
        }
    }

    #[inline(always)]
    pub(crate) const fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    /// Whether this is a variable, plain or attributed. Dereference first to learn if it is unbound.
    #[inline(always)]
    pub(crate) const fn is_var(self) -> bool {
        self.0 & 3 == 0
    }

    /// Whether this holds an offset: a variable, a compound or a box.
    #[inline(always)]
    pub(crate) const fn is_pointer(self) -> bool {
        self.0 & 2 == 0
    }

    #[inline(always)]
    pub(crate) const fn offset(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// The same cell in a graph that has moved up by `distance` cells.
    #[inline(always)]
    pub(crate) const fn shifted(self, distance: usize) -> Self {
        if self.is_pointer() { Self(self.0.wrapping_add((distance as u64) << 3)) } else { self }
    }

    #[inline(always)]
    pub(crate) const fn with_offset(self, offset: usize) -> Self {
        Self((offset as u64) << 3 | self.0 & 7)
    }

    #[inline(always)]
    pub(crate) const fn as_int(self) -> Option<i64> {
        if self.is(Tag::Int) { Some(self.0 as i64 >> 3) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn as_atom(self) -> Option<Atom> {
        if self.is(Tag::Atom) { Some(self.name()) } else { None }
    }

    /// The atom in an atom cell or a functor.
    #[inline(always)]
    pub(crate) const fn name(self) -> Atom {
        Atom::from_index((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub(crate) const fn is_functor(self) -> bool {
        self.0 & 0x0f == Tag::Header as u64
    }

    #[inline(always)]
    pub(crate) const fn as_forward(self) -> Option<usize> {
        if self.0 & 0xff == FORWARD { Some((self.0 >> 8) as usize) } else { None }
    }

    /// Whether raw words follow. A forwarding mark must be ruled out first.
    #[inline(always)]
    pub(crate) const fn is_box_header(self) -> bool {
        self.0 & 0x0f == BOX_HEADER
    }

    #[inline(always)]
    pub(crate) const fn box_kind(self) -> BoxKind {
        match (self.0 >> 4) & 7 {
            0 => BoxKind::Float,
            2 => BoxKind::Positive,
            3 => BoxKind::Negative,
            4 => BoxKind::Ratio,
            _ => BoxKind::String,
        }
    }

    #[inline(always)]
    pub(crate) const fn box_bytes(self) -> usize {
        (self.0 >> 8) as usize
    }

    /// The cells that a box takes, its header included.
    #[inline(always)]
    pub(crate) const fn box_len(self) -> usize {
        1 + self.box_bytes().div_ceil(8)
    }
}

/// A name and an arity. Like an [`Atom`], it does not keep the name alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub(crate) struct Functor(Cell);

impl Functor {
    pub(crate) const MAX_ARITY: usize = (1 << 28) - 1;
    pub(crate) const LIST: Self = Self::new(atoms::CONS, 2);
    pub(crate) const COMMA: Self = Self::new(atoms::COMMA, 2);
    pub(crate) const SEMICOLON: Self = Self::new(atoms::SEMICOLON, 2);
    pub(crate) const IF_THEN: Self = Self::new(atoms::ARROW, 2);
    pub(crate) const SOFT_IF: Self = Self::new(atoms::SOFT_ARROW, 2);
    pub(crate) const NOT: Self = Self::new(atoms::NOT_PROVABLE, 1);
    pub(crate) const COLON: Self = Self::new(atoms::COLON, 2);
    pub(crate) const RULE: Self = Self::new(atoms::NECK, 2);
    pub(crate) const EQUALS: Self = Self::new(atoms::EQUALS, 2);
    pub(crate) const SLASH: Self = Self::new(atoms::SLASH, 2);
    pub(crate) const CATCH: Self = Self::new(atoms::CATCH, 3);
    pub(crate) const CURLY: Self = Self::new(atoms::CURLY, 1);

    #[inline(always)]
    pub(crate) const fn new(name: Atom, arity: usize) -> Self {
        debug_assert!(arity <= Self::MAX_ARITY);
        Self(Cell((name.index() as u64) << 32 | (arity as u64) << 4 | Tag::Header as u64))
    }

    #[inline(always)]
    pub(crate) const fn from_cell(header: Cell) -> Self {
        debug_assert!(header.is_functor());
        Self(header)
    }

    #[inline(always)]
    pub(crate) const fn cell(self) -> Cell {
        self.0
    }

    #[inline(always)]
    pub(crate) const fn name(self) -> Atom {
        self.0.name()
    }

    #[inline(always)]
    pub(crate) const fn arity(self) -> usize {
        (self.0.0 as u32 >> 4) as usize
    }
}
