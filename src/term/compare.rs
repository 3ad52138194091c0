//! The standard order of terms (ISO 7.2).

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Atom, Cell, Graph, PairGuard, Tag, View, atoms};

impl Atom {
    /// Alphabetical order. The empty list, which is no atom in Prolog, comes first.
    #[inline]
    pub(crate) fn standard_order(self, other: Self) -> Ordering {
        (self != atoms::NIL, self.text()).cmp(&(other != atoms::NIL, other.text()))
    }
}

impl View<'_> {
    /// The place of the term's type in the standard order.
    pub(crate) fn rank(self) -> u8 {
        match self {
            Self::Var(_) => 0,
            Self::Int(_) | Self::Big | Self::Float(_) => 1,
            Self::String(_) => 2,
            Self::Handle(_) => 3,
            Self::Atom(_) => 4,
            Self::Compound(..) => 5,
        }
    }
}

impl Graph<'_> {
    /// Orders two terms by their roots alone: compounds by arity and name.
    pub(crate) fn compare_roots(self, left: Cell, right: Cell) -> Ordering {
        match (self.view(left), self.view(right)) {
            (View::Int(a), View::Int(b)) => a.cmp(&b),
            (View::Var(a), View::Var(b)) => a.cmp(&b),
            (View::Atom(a), View::Atom(b)) => a.standard_order(b),
            (View::String(a), View::String(b)) => a.cmp(b),
            (View::Handle(a), View::Handle(b)) => a.serial().cmp(&b.serial()),
            (View::Compound(a, _), View::Compound(b, _)) if a == b => Ordering::Equal,
            (View::Compound(a, _), View::Compound(b, _)) => {
                a.arity().cmp(&b.arity()).then_with(|| a.name().standard_order(b.name()))
            }
            (a, b) => match (self.number(left), self.number(right)) {
                (Some(a), Some(b)) => a.standard_order(&b),
                _ => a.rank().cmp(&b.rank()),
            },
        }
    }

    /// On cyclic terms this ends and is `Equal` exactly for equal trees, but it is not transitive.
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

    fn compare_deep(self, left: Cell, right: Cell) -> Ordering {
        let roots = ([left], [right]);
        let mut guard = PairGuard::new();
        let mut pending: SmallVec<[(&[Cell], &[Cell]); 8]> = SmallVec::new();
        let (mut lefts, mut rights) = (&roots.0[..], &roots.1[..]);
        loop {
            let (Some(&left), Some(&right)) = (lefts.split_off_first(), rights.split_off_first()) else {
                let Some(next) = pending.pop() else { return Ordering::Equal };
                (lefts, rights) = next;
                continue;
            };
            let (left, right) = (self.deref(left), self.deref(right));
            if left == right {
                continue;
            }
            let both_compound = left.is(Tag::Compound) && right.is(Tag::Compound);
            if !both_compound || self.0[left.offset()] != self.0[right.offset()] {
                match self.compare_roots(left, right) {
                    Ordering::Equal => continue,
                    order => return order,
                }
            }
            if guard.enter(left.offset(), right.offset()) {
                if !lefts.is_empty() {
                    pending.push((lefts, rights));
                }
                lefts = self.compound_at(left.offset()).1;
                rights = self.compound_at(right.offset()).1;
            }
        }
    }
}
