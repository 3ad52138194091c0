//! The standard order of terms (ISO 7.2).

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Atom, Cell, Graph, PairGuard, Tag, View, atoms};

impl View<'_> {
    /// The place of the term's type in the standard order.
    pub(crate) fn rank(self) -> u8 {
        match self {
            Self::Var(_) => 0,
            Self::Int(_) | Self::Big | Self::Ratio | Self::Float(_) => 1,
            Self::String(_) => 2,
            Self::Handle(_) => 3,
            Self::Atom(_) => 4,
            Self::Compound(..) => 5,
        }
    }
}

impl Graph<'_> {
    /// Alphabetical order. The empty list, which is no atom in Prolog, comes first.
    #[inline]
    fn compare_atoms(self, a: Atom, b: Atom) -> Ordering {
        let key = |atom| {
            let text = self.text(atom).as_bytes();
            // Most texts differ in their first bytes, which spares a call of memcmp.
            (atom != atoms::NIL, text.first().copied(), text)
        };
        key(a).cmp(&key(b))
    }

    /// Orders two terms by their roots alone: compounds by arity and name.
    pub(crate) fn compare_roots(self, left: Cell, right: Cell) -> Ordering {
        match (self.view(left), self.view(right)) {
            (View::Int(a), View::Int(b)) => a.cmp(&b),
            (View::Var(a), View::Var(b)) => a.cmp(&b),
            (View::Atom(a), View::Atom(b)) => self.compare_atoms(a, b),
            (View::String(a), View::String(b)) => a.cmp(b),
            (View::Handle(a), View::Handle(b)) => a.serial().cmp(&b.serial()),
            (View::Compound(a, _), View::Compound(b, _)) if a == b => Ordering::Equal,
            (View::Compound(a, _), View::Compound(b, _)) => {
                a.arity().cmp(&b.arity()).then_with(|| self.compare_atoms(a.name(), b.name()))
            }
            (a, b) => match (self.number(left), self.number(right)) {
                (Some(a), Some(b)) => a.standard_order(&b),
                _ => a.rank().cmp(&b.rank()),
            },
        }
    }

    /// The standard order. On cyclic terms it ends, and is `Equal` exactly for equal trees,
    /// but is not transitive.
    #[inline]
    pub(crate) fn compare(self, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.deref(left), self.deref(right));
        match (left.as_int(), right.as_int()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if left == right => Ordering::Equal,
            _ if left.is(Tag::Compound) && right.is(Tag::Compound) => self.compare_deep(left, right),
            _ => self.compare_roots(left, right),
        }
    }

    /// Whether two terms are `==`.
    #[inline]
    pub(crate) fn identical(self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.deref(left), self.deref(right));
        left == right
            || left.tag() == right.tag()
                && match left.tag() {
                    Tag::Compound => self.compare_deep(left, right).is_eq(),
                    Tag::Boxed => self.box_cells(left) == self.box_cells(right),
                    _ => false,
                }
    }

    /// Orders two dereferenced compounds.
    fn compare_deep(self, mut a: Cell, mut b: Cell) -> Ordering {
        let mut guard = PairGuard::new();
        // The cells of `left` are still to be compared with those from the offset `right` on.
        let (mut left, mut right): (&[Cell], usize) = (&[], 0);
        let mut pending: SmallVec<[(&[Cell], usize); 8]> = SmallVec::new();
        loop {
            let (functor, args) = self.compound_at(a.offset());
            if functor.cell() != self.0[b.offset()] {
                return self.compare_roots(a, b);
            }
            if guard.enter(a.offset(), b.offset(), args.len()) {
                if !left.is_empty() {
                    pending.push((left, right));
                }
                (left, right) = (args, b.offset() + 1);
            }
            loop {
                let Some(&next) = left.split_off_first() else {
                    let Some(outer) = pending.pop() else { return Ordering::Equal };
                    (left, right) = outer;
                    continue;
                };
                (a, b, right) = (next, self.0[right], right + 1);
                if a == b {
                    continue;
                }
                (a, b) = (self.deref(a), self.deref(b));
                if a == b {
                    continue;
                } else if a.is(Tag::Compound) && b.is(Tag::Compound) {
                    break;
                } else if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
                    return a.cmp(&b);
                } else if !guard.has_met_boxes(self, a, b)
                    && let order @ (Ordering::Less | Ordering::Greater) = self.compare_roots(a, b)
                {
                    return order;
                }
            }
        }
    }
}
