//! Numbers outside a graph, as arithmetic works on them.

use std::cmp::Ordering;

use dashu_int::IBig;

/// `Big` is only for integers that do not fit in `Int`: make it with `Number::from`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(IBig),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(big: IBig) -> Self {
        i64::try_from(&big).map_or(Self::Big(big), Self::Int)
    }
}

impl Number {
    /// The memory that a big integer has allocated.
    pub(crate) fn owned_bytes(&self) -> usize {
        if let Self::Big(value) = self { size_of_val(value.as_sign_words().1) } else { 0 }
    }

    /// Compares exact values, with no rounding between integers and floats. NaN has no order.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Big(a), Self::Big(b)) => Some(a.cmp(b)),
            (Self::Int(a), Self::Big(b)) => Some(IBig::from(*a).cmp(b)),
            (Self::Int(a), Self::Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (Self::Int(a), Self::Float(b)) => compare_with_float(&IBig::from(*a), *b),
            (Self::Big(a), Self::Float(b)) => compare_with_float(a, *b),
            _ => other.compare(self).map(Ordering::reverse),
        }
    }

    /// The standard order of terms: by value, NaN first, and a float before an equal integer.
    pub(crate) fn standard_order(&self, other: &Self) -> Ordering {
        let is_nan = |number: &Self| matches!(number, Self::Float(x) if x.is_nan());
        let by_value = self.compare(other).unwrap_or_else(|| is_nan(other).cmp(&is_nan(self)));
        by_value.then_with(|| match (self, other) {
            (Self::Float(a), Self::Float(b)) => a.total_cmp(b),
            (Self::Float(_), _) => Ordering::Less,
            (_, Self::Float(_)) => Ordering::Greater,
            _ => Ordering::Equal,
        })
    }
}

/// Compares with the float's whole part: callers give only integers too large for a fraction to matter.
fn compare_with_float(integer: &IBig, float: f64) -> Option<Ordering> {
    match IBig::try_from(float.trunc()) {
        Ok(whole) => Some(integer.cmp(&whole)),
        Err(_) => 0.0.partial_cmp(&float),
    }
}
