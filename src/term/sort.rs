//! Sorting by the standard order of terms.

use crate::limits::{Interrupted, poll};

/// The length of the runs that are sorted by insertion.
const RUN: usize = 8;

/// A stable merge sort that, unlike the standard library's, can be interrupted, and does not panic on an
/// order that is not total. The standard order is not total on cyclic terms.
pub(crate) fn merge_sort<T: Copy>(
    entries: &mut [T],
    is_after: impl Fn(&T, &T) -> bool,
) -> Result<(), Interrupted> {
    for run in entries.chunks_mut(RUN) {
        for next in 1..run.len() {
            let (entry, mut place) = (run[next], next);
            while place > 0 && poll().map(|()| is_after(&run[place - 1], &entry))? {
                (run[place], place) = (run[place - 1], place - 1);
            }
            run[place] = entry;
        }
    }
    // The left half of each merge is moved out, and the merge fills its place.
    let (mut moved, mut width) = (Vec::new(), RUN);
    while width < entries.len() {
        for both in entries.chunks_mut(2 * width) {
            poll()?;
            if both.len() <= width || !is_after(&both[width - 1], &both[width]) {
                continue;
            }
            moved.clear();
            moved.extend_from_slice(&both[..width]);
            let (mut left, mut right) = (0, width);
            while left < width && right < both.len() {
                poll()?;
                let takes_right = is_after(&moved[left], &both[right]);
                both[left + right - width] = *if takes_right { &both[right] } else { &moved[left] };
                (left, right) = (left + usize::from(!takes_right), right + usize::from(takes_right));
            }
            both[left + right - width..right].copy_from_slice(&moved[left..]);
        }
        width *= 2;
    }
    Ok(())
}
