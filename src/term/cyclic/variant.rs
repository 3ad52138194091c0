//! Equality up to the renaming of variables.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::term::{Cell, Graph, PairGuard, Tag};

/// The first variables, up to this many, are found by linear search and not by hashing.
const FEW: usize = 16;

/// Numbers variables in the order they are met.
#[derive(Default)]
pub(super) struct VariableNumbers {
    few: SmallVec<[Cell; FEW]>,
    many: Option<HashMap<Cell, usize>>,
}

impl VariableNumbers {
    /// The variable's number, and whether it was given just now.
    pub(super) fn number(&mut self, variable: Cell) -> (usize, bool) {
        if let Some(number) = self.few.iter().position(|&known| known == variable) {
            return (number, false);
        }
        if self.few.len() < FEW {
            self.few.push(variable);
            return (self.few.len() - 1, true);
        }
        let many = self.many.get_or_insert_with(|| HashMap::with_capacity(4 * FEW));
        let next = FEW + many.len();
        let number = *many.entry(variable).or_insert(next);
        (number, number == next)
    }
}

impl Graph<'_> {
    /// Whether `left`, in this graph, is `=@=` to `right` in `other`. Attributes must match too.
    pub(crate) fn is_variant(self, left: Cell, other: Graph<'_>, right: Cell) -> bool {
        let roots = ([left], [right]);
        let (mut left_numbers, mut right_numbers) = <(VariableNumbers, VariableNumbers)>::default();
        let mut guard = PairGuard::new();
        let mut pending: SmallVec<[(&[Cell], &[Cell]); 8]> = SmallVec::new();
        let (mut lefts, mut rights) = (&roots.0[..], &roots.1[..]);
        loop {
            let (Some(&left), Some(&right)) = (lefts.split_off_first(), rights.split_off_first()) else {
                let Some(next) = pending.pop() else { return true };
                (lefts, rights) = next;
                continue;
            };
            let (left, right) = (self.deref(left), other.deref(right));
            let (a, b) = (left.offset(), right.offset());
            let inside = match left.tag() {
                tag if tag != right.tag() => return false,
                Tag::Compound if self.0[a] != other.0[b] => return false,
                // Left offsets are made even and right ones odd: a compound that both terms share need
                // not be a variant of itself under the renaming so far.
                Tag::Compound if guard.enter(2 * a, 2 * b + 1, self.compound_at(a).1.len()) => {
                    (self.compound_at(a).1, other.compound_at(b).1)
                }
                Tag::Compound => continue,
                Tag::Ref | Tag::AttVar => match (left_numbers.number(left), right_numbers.number(right)) {
                    (left, right) if left != right => return false,
                    ((_, true), _) if left.is(Tag::AttVar) => (&self.0[a + 1..][..1], &other.0[b + 1..][..1]),
                    _ => continue,
                },
                Tag::Boxed if guard.has_met(2 * a, 2 * b + 1, self.0[a].box_len()) => continue,
                Tag::Boxed if self.box_cells(left) == other.box_cells(right) => continue,
                Tag::Boxed => return false,
                _ if left == right => continue,
                _ => return false,
            };
            if !lefts.is_empty() {
                pending.push((lefts, rights));
            }
            (lefts, rights) = inside;
        }
    }
}
