//! Numbers outside a graph, as arithmetic works on them.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::Ratio;

/// `Big` is only for integers that do not fit in `Int`, and `Ratio` for no integers: make them with `Number::from`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(IBig),
    Ratio(Box<Ratio>),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(big: IBig) -> Self {
        i64::try_from(&big).map_or(Self::Big(big), Self::Int)
    }
}

impl From<Ratio> for Number {
    fn from(ratio: Ratio) -> Self {
        if ratio.denominator.is_one() { ratio.numerator.into() } else { Self::Ratio(Box::new(ratio)) }
    }
}

impl Number {
    pub(crate) fn is_integer(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Big(_))
    }

    /// An integer or a rational as a fraction. A float is given back.
    pub(crate) fn into_ratio(self) -> Result<Ratio, Self> {
        match self {
            Self::Int(value) => Ok(Ratio::whole(value.into())),
            Self::Big(value) => Ok(Ratio::whole(value)),
            Self::Ratio(value) => Ok(*value),
            Self::Float(_) => Err(self),
        }
    }

    /// An infinity, if the number is beyond all floats.
    pub(crate) fn nearest_float(&self) -> f64 {
        match self {
            Self::Int(value) => *value as f64,
            Self::Big(value) => value.to_f64().value(),
            Self::Ratio(value) => value.to_float(),
            Self::Float(value) => *value,
        }
    }

    /// The memory that a big integer or a rational has allocated.
    pub(crate) fn owned_bytes(&self) -> usize {
        let bytes = |value: &IBig| size_of_val(value.as_sign_words().1);
        match self {
            Self::Big(value) => bytes(value),
            Self::Ratio(value) => bytes(&value.numerator) + bytes(&value.denominator),
            _ => 0,
        }
    }

    /// Compares as arithmetic does: exactly, except that a rational equals the float that it rounds to.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Ratio(a), Self::Float(b)) | (Self::Float(b), Self::Ratio(a))
                if b.is_finite() && *b != 0.0 && a.to_float() == *b =>
            {
                Some(Ordering::Equal)
            }
            _ => self.compare_exactly(other),
        }
    }

    /// Compares exact values, with no rounding. NaN has no order.
    pub(crate) fn compare_exactly(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Big(a), Self::Big(b)) => Some(a.cmp(b)),
            (Self::Int(a), Self::Big(b)) => Some(IBig::from(*a).cmp(b)),
            (Self::Int(a), Self::Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (Self::Int(a), Self::Float(b)) => compare_with_float(&IBig::from(*a), *b),
            (Self::Big(a), Self::Float(b)) => compare_with_float(a, *b),
            (Self::Ratio(a), Self::Ratio(b)) => Some(a.compare(b)),
            (Self::Ratio(a), Self::Float(b)) => {
                Ratio::of_float(*b).map(|b| a.compare(&b)).or(0.0.partial_cmp(b))
            }
            (Self::Ratio(a), integer) => Some(a.compare(&integer.clone().into_ratio().ok()?)),
            _ => other.compare_exactly(self).map(Ordering::reverse),
        }
    }

    /// The standard order of terms: by value, NaN first, and a float before an equal exact number.
    pub(crate) fn standard_order(&self, other: &Self) -> Ordering {
        let is_nan = |number: &Self| matches!(number, Self::Float(x) if x.is_nan());
        let by_value = self.compare_exactly(other).unwrap_or_else(|| is_nan(other).cmp(&is_nan(self)));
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
