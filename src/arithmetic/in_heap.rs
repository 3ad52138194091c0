//! Sums, and products with a short factor, worked on the words of big integers where they lie in a heap.
//!
//! These take linear time, so copying the operands out and the result back would be most of their cost.

use super::Binary;
use super::integer::check_size;
use crate::term::{Arena, BoxKind, Cell, Tag};

/// The words of the longest short factor. With more, the library's multiplication is quicker.
const SHORT: usize = 4;

/// An integer's sign, and the offset and the number of its words. A small one has no offset, and one word.
#[derive(Clone, Copy)]
struct Operand {
    is_negative: bool,
    offset: Option<usize>,
    len: usize,
    word: Cell,
}

impl Operand {
    #[inline(always)]
    fn of(heap: &Arena, cell: Cell) -> Option<Self> {
        if let Some(value) = cell.as_int() {
            let word = Cell::from_bits(value.unsigned_abs());
            return Some(Self { is_negative: value < 0, offset: None, len: 1, word });
        }
        let header = cell.is(Tag::Boxed).then(|| heap.cells[cell.offset()])?;
        let is_negative = header.box_kind() == BoxKind::Negative;
        let (offset, len) = (Some(cell.offset() + 1), header.box_len() - 1);
        (is_negative || header.box_kind() == BoxKind::Positive).then_some(Self {
            is_negative,
            offset,
            len,
            word: cell,
        })
    }

    #[inline(always)]
    fn words<'a>(&'a self, cells: &'a [Cell]) -> &'a [Cell] {
        self.offset.map_or(std::slice::from_ref(&self.word), |offset| &cells[offset..][..self.len])
    }
}

/// The result for two dereferenced integers. `None` leaves the operation to the evaluator.
#[inline]
pub(crate) fn in_heap(heap: &mut Arena, function: Binary, a: Cell, b: Cell) -> Option<Cell> {
    let (a, mut b) = (Operand::of(heap, a)?, Operand::of(heap, b)?);
    let len = match function {
        Binary::Add | Binary::Subtract => a.len.max(b.len) + 1,
        Binary::Multiply if a.len.min(b.len) <= SHORT => a.len + b.len,
        _ => return None,
    };
    check_size(64 * len).ok()?;
    b.is_negative ^= function == Binary::Subtract;
    let start = heap.len();
    heap.cells.resize(start + 1 + len, Cell::from_bits(0));
    let (cells, result) = heap.cells.split_at_mut(start + 1);
    let (x, y) = (a.words(cells), b.words(cells));
    let is_less = x.len() < y.len()
        || x.len() == y.len()
            && x.iter().rev().map(|word| word.bits()).lt(y.iter().rev().map(|word| word.bits()));
    let (large, small, mut is_negative) = if is_less { (y, x, b.is_negative) } else { (x, y, a.is_negative) };
    if function == Binary::Multiply {
        is_negative = a.is_negative != b.is_negative;
        for (place, factor) in small.iter().enumerate() {
            add_product(&mut result[place..], large, factor.bits());
        }
    } else if a.is_negative == b.is_negative {
        combine(result, large, small, u64::carrying_add);
    } else {
        combine(result, large, small, u64::borrowing_sub);
    }
    let len = result.iter().rposition(|word| word.bits() != 0).map_or(1, |last| last + 1);
    let low = i128::from(result[0].bits());
    let small =
        i64::try_from(if is_negative { -low } else { low }).ok().and_then(Cell::try_int).filter(|_| len == 1);
    cells[start] = Cell::box_header(if is_negative { BoxKind::Negative } else { BoxKind::Positive }, 8 * len);
    heap.cells.truncate(if small.is_some() { start } else { start + 1 + len });
    small.or(Some(Cell::pointer(Tag::Boxed, start)))
}

/// `result` has one word more than `large`.
#[inline(always)]
fn combine(
    result: &mut [Cell],
    large: &[Cell],
    small: &[Cell],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) {
    let mut carry = false;
    let mut next = |a: &Cell, b| {
        let word;
        (word, carry) = step(a.bits(), b, carry);
        Cell::from_bits(word)
    };
    result.iter_mut().zip(large).zip(small).for_each(|((place, a), b)| *place = next(a, b.bits()));
    result[small.len()..].iter_mut().zip(&large[small.len()..]).for_each(|(place, a)| *place = next(a, 0));
    result[large.len()] = Cell::from_bits(carry.into());
}

/// Adds `words` times `factor` to `result`, whose word after that many is zero.
#[inline(always)]
fn add_product(result: &mut [Cell], words: &[Cell], factor: u64) {
    let mut carry = 0;
    for (place, word) in result.iter_mut().zip(words) {
        let low;
        (low, carry) = word.bits().carrying_mul_add(factor, place.bits(), carry);
        *place = Cell::from_bits(low);
    }
    result[words.len()] = Cell::from_bits(carry);
}
