//! The flags that change what arithmetic does, packed in a word that each engine copies.

use std::cmp::Ordering;

/// The way that an inexact result goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rounding {
    Nearest,
    Positive,
    Negative,
    Zero,
}

impl Rounding {
    const ALL: [Self; 4] = [Self::Nearest, Self::Positive, Self::Negative, Self::Zero];

    pub(super) fn named(name: &str) -> Option<Self> {
        let names = ["to_nearest", "to_positive", "to_negative", "to_zero"];
        names.iter().position(|&known| known == name).map(|index| Self::ALL[index])
    }

    /// The side of the true value on which a result near `nearest` must not lie.
    pub(super) fn wrong_side(self, nearest: f64) -> Option<Ordering> {
        match self {
            Self::Nearest => None,
            Self::Positive => Some(Ordering::Less),
            Self::Negative => Some(Ordering::Greater),
            Self::Zero => nearest.partial_cmp(&0.0).filter(|order| order.is_ne()),
        }
    }
}

/// All bits are clear by default.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settings(pub(crate) u32);

const ROUNDING: u32 = 3;
/// The bits from this one on hold `max_rational_size` plus one, or zero if there is none.
const SIZE_SHIFT: u32 = 9;

impl Settings {
    pub(super) const PREFERS_RATIONALS: u32 = 1 << 2;
    pub(super) const ISO: u32 = 1 << 3;
    pub(super) const ALLOWS_OVERFLOW: u32 = 1 << 4;
    pub(super) const ALLOWS_ZERO_DIVISOR: u32 = 1 << 5;
    pub(super) const ALLOWS_NAN: u32 = 1 << 6;
    pub(super) const REFUSES_UNDERFLOW: u32 = 1 << 7;
    pub(super) const FLOATS_LARGE_RATIONALS: u32 = 1 << 8;

    /// These settings after a flag has been set to an atom or a size. Most flags change nothing.
    pub(crate) fn with_flag(self, name: &str, word: Option<&str>, size: Option<i64>) -> Self {
        let (bit, value) = match name {
            "prefer_rationals" => (Self::PREFERS_RATIONALS, "true"),
            "iso" => (Self::ISO, "true"),
            "float_overflow" => (Self::ALLOWS_OVERFLOW, "infinity"),
            "float_zero_div" => (Self::ALLOWS_ZERO_DIVISOR, "infinity"),
            "float_undefined" => (Self::ALLOWS_NAN, "nan"),
            "float_underflow" => (Self::REFUSES_UNDERFLOW, "error"),
            "max_rational_size_action" => (Self::FLOATS_LARGE_RATIONALS, "float"),
            "float_rounding" => {
                return word.and_then(Rounding::named).map_or(self, |way| self.rounding_to(way));
            }
            "max_rational_size" => {
                // No rational can be as large as a size that does not fit.
                let stored = size.map(|size| size + 1).filter(|stored| stored >> (32 - SIZE_SHIFT) == 0);
                return Self(self.0 & ((1 << SIZE_SHIFT) - 1) | (stored.unwrap_or(0) as u32) << SIZE_SHIFT);
            }
            _ => return self,
        };
        Self(if word == Some(value) { self.0 | bit } else { self.0 & !bit })
    }

    #[inline(always)]
    pub(super) fn has(self, bits: u32) -> bool {
        self.0 & bits != 0
    }

    /// Whether any finite float that the processor computes is the result.
    #[inline(always)]
    pub(crate) fn has_plain_floats(self) -> bool {
        !self.has(ROUNDING | Self::REFUSES_UNDERFLOW)
    }

    /// Whether the [short way](super::Short) gives the right results.
    #[inline(always)]
    pub(crate) fn allows_short_way(self) -> bool {
        !self.has(ROUNDING | Self::REFUSES_UNDERFLOW | Self::PREFERS_RATIONALS | Self::ISO)
    }

    #[inline]
    pub(super) fn rounding(self) -> Rounding {
        Rounding::ALL[(self.0 & ROUNDING) as usize]
    }

    pub(super) fn rounding_to(self, rounding: Rounding) -> Self {
        Self(self.0 & !ROUNDING | rounding as u32)
    }

    /// The most bytes that the two parts of a rational may take together.
    pub(super) fn max_rational_size(self) -> Option<usize> {
        ((self.0 >> SIZE_SHIFT) as usize).checked_sub(1)
    }
}
