//! Copying a small compound, with no marks in its source.
//!
//! The result is what the [general copier](super::copy) would make. This one gives up on a term that is too
//! large, shares a compound, or has a box or an attributed variable.

use super::{Cell, Graph, Tag};

const CELLS: usize = 32;
const VARIABLES: usize = 4;

/// Room for the largest copy.
pub(super) const BLANK: [Cell; CELLS] = [Cell::from_bits(0); CELLS];

/// Writes a copy that is to stand at `base`, with its root first, and gives its length. `root` is dereferenced.
/// `keep` is given each cell that may name an atom or a handle, even if the copy is then given up.
#[inline(always)]
pub(super) fn copy_small(
    graph: Graph<'_>,
    root: Cell,
    copy: &mut [Cell],
    base: usize,
    mut keep: impl FnMut(Cell),
) -> Option<usize> {
    let copy = copy.first_chunk_mut::<CELLS>()?;
    // A bit for each compound met, by its offset modulo 64, and one for each place of `copy` that
    // still points at a compound of the source.
    let (mut met, mut pending) = (0u64, 0u32);
    let (mut variables, mut count) = ([(Cell::NIL, Cell::NIL); VARIABLES], 0);
    let (mut compound, mut end) = (root.is(Tag::Compound).then_some(root.offset())?, 0);
    loop {
        let (functor, args) = graph.compound_at(compound);
        let bit = 1 << (compound % 64);
        let (header, places) =
            copy.get_mut(end..end + 1 + args.len()).filter(|_| met & bit == 0)?.split_first_mut()?;
        (met, *header) = (met | bit, functor.cell());
        keep(functor.cell());
        for (place, &arg) in places.iter_mut().zip(args) {
            end += 1;
            *place = graph.deref(arg);
            if !place.is_pointer() {
                keep(*place);
            } else if place.is(Tag::Compound) {
                pending |= 1 << end;
            } else if !place.is(Tag::Ref) {
                return None;
            } else if let Some(&(_, fresh)) = variables[..count].iter().find(|(old, _)| old == place) {
                *place = fresh;
            } else {
                *variables.get_mut(count)? = (*place, Cell::var(base + end));
                (*place, count) = (Cell::var(base + end), count + 1);
            }
        }
        end += 1;
        if pending == 0 {
            return Some(end);
        }
        let place = &mut copy[pending.trailing_zeros() as usize];
        pending &= pending - 1;
        compound = std::mem::replace(place, Cell::compound(base + end)).offset();
    }
}
