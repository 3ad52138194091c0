//! Copying a small term, with no marks in its source.
//!
//! The result is what the [general copier](super::copy) would make. This one gives up on a term that is too
//! large, shares a compound or a box, or has an attributed variable.

use super::{Cell, Functor, Graph, Tag};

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
    let copy = copy.first_chunk_mut::<CELLS>().filter(|_| !root.is_var())?;
    // A bit for each compound or box met, by its offset modulo 64, and one for each place of `copy` that
    // still points into the source.
    let (mut met, mut pending) = (0u64, 0u32);
    let (mut variables, mut count) = ([(Cell::NIL, Cell::NIL); VARIABLES], 0);
    let (mut offset, mut end) = (root.offset(), 0);
    loop {
        let (header, bit) = (graph.0[offset], 1 << (offset % 64));
        let len = if header.is_functor() { 1 + Functor::from_cell(header).arity() } else { header.box_len() };
        let (first, places) = copy.get_mut(end..end + len).filter(|_| met & bit == 0)?.split_first_mut()?;
        let inside = &graph.0[offset + 1..][..len - 1];
        (met, *first) = (met | bit, header);
        if header.is_functor() {
            keep(header);
            for (index, (place, &arg)) in (end + 1..).zip(places.iter_mut().zip(inside)) {
                *place = graph.deref(arg);
                if !place.is_pointer() {
                    keep(*place);
                } else if !place.is_var() {
                    pending |= 1 << index;
                } else if place.is(Tag::AttVar) {
                    return None;
                } else if let Some(&(_, fresh)) = variables[..count].iter().find(|(old, _)| old == place) {
                    *place = fresh;
                } else {
                    *variables.get_mut(count)? = (*place, Cell::var(base + index));
                    (*place, count) = (Cell::var(base + index), count + 1);
                }
            }
        } else if let ([place], &[word]) = (&mut *places, inside) {
            *place = word;
        } else {
            places.copy_from_slice(inside);
        }
        end += len;
        if pending == 0 {
            return Some(end);
        }
        let place = &mut copy[pending.trailing_zeros() as usize];
        pending &= pending - 1;
        (offset, *place) = (place.offset(), place.with_offset(base + end));
    }
}
