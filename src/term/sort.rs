//! Sorting by the standard order of terms.

use crate::limits::{Interrupted, poll};

/// A stable merge sort that, unlike the standard library's, can be interrupted, and does not panic on an
/// order that is not total. The standard order is not total on cyclic terms.
pub(crate) fn merge_sort<T: Copy>(
    entries: &mut Vec<T>,
    is_after: impl Fn(&T, &T) -> bool,
) -> Result<(), Interrupted> {
    let is_after = |a: &T, b: &T| poll().map(|()| is_after(a, b));
    let mut merged = Vec::with_capacity(entries.len());
    let mut width = 1;
    while width < entries.len() {
        for both in entries.chunks(2 * width) {
            let (mut left, mut right) = both.split_at(width.min(both.len()));
            let is_in_order = right.is_empty() || !is_after(&left[left.len() - 1], &right[0])?;
            while let (false, [a, ..], [b, ..]) = (is_in_order, left, right) {
                merged.extend(if is_after(a, b)? { right.split_off_first() } else { left.split_off_first() });
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        std::mem::swap(entries, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(())
}
