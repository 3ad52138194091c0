//! What an operation on big integers will take. Nothing can interrupt one, so it is refused beforehand if
//! it would run well past the query's time limit, or work in more memory than its limit.
//!
//! Times are in nanoseconds of an optimised build on one processor. The first large operation under a time
//! limit measures how this build and this processor compare.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use dashu_int::UBig;

use crate::error::Throw;
use crate::limits::{OutOfMemory, fits, has_time_for, poll};
use crate::term::Number;

/// A cost that is too small to be worth a look at the clock, even in an unoptimised build.
const SLIGHT: f64 = 500_000.0;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    time: f64,
    /// The working memory, in bytes.
    memory: usize,
}

fn words(bits: usize) -> f64 {
    (bits / 64 + 1) as f64
}

/// Every size is in bits.
impl Cost {
    pub(crate) fn product(a: usize, b: usize) -> Self {
        let (long, short) = (words(a.max(b)), words(a.min(b)));
        let time = long * (30.0 * f64::from((short as u64).ilog2() + 1)).min(short);
        // Long operands are transformed, which takes several times their size.
        Self { time, memory: a.min(b) / 8 * 6 }
    }

    pub(crate) fn quotient(dividend: usize, divisor: usize) -> Self {
        Self::product(dividend.saturating_sub(divisor), divisor).times(6)
    }

    pub(super) fn gcd(a: usize, b: usize) -> Self {
        let first_step = Self::quotient(a.max(b), a.min(b));
        Self { time: first_step.time + 1.2 * words(a.min(b)).powi(2), ..first_step }
    }

    /// Of turning digits into an integer.
    pub(crate) fn reading(bits: usize) -> Self {
        Self::product(bits, bits).times(4)
    }

    pub(crate) fn times(self, count: usize) -> Self {
        Self { time: self.time * count as f64, ..self }
    }

    #[inline]
    pub(crate) fn afford(self) -> Result<(), Throw> {
        poll()?;
        if self.time > SLIGHT && !fits(self.memory) {
            return Err(OutOfMemory.into());
        }
        if self.time <= SLIGHT
            || has_time_for(|| Duration::from_secs_f64((self.time * *SLOWNESS / 1e9).min(1e9)))?
        {
            return Ok(());
        }
        Err(out_of_time())
    }
}

#[cold]
pub(crate) fn out_of_time() -> Throw {
    Throw::resource("integer_size").because("the integers are too large for the time or the memory left")
}

/// Call before turning a number into digits.
#[inline]
pub(crate) fn afford_digits(number: &Number) -> Result<(), Throw> {
    match number.owned_bytes() * 8 {
        0 => Ok(()),
        bits => Cost::product(bits, bits).times(8).afford(),
    }
}

/// Call before comparing numbers: with a rational that takes two products.
#[inline]
pub(crate) fn afford_comparison(x: &Number, y: &Number) -> Result<(), Throw> {
    if !matches!((x, y), (Number::Ratio(_), _) | (_, Number::Ratio(_))) {
        return Ok(());
    }
    Cost::product(8 * x.owned_bytes(), 8 * y.owned_bytes()).afford()
}

/// The time that an operation takes here, over its cost.
static SLOWNESS: LazyLock<f64> = LazyLock::new(|| {
    const BITS: usize = 1 << 17;
    let [a, b] = [3u8, 5].map(|divisor| (UBig::ONE << BITS) / divisor);
    let time = |_| {
        let start = Instant::now();
        black_box(black_box(&a) * black_box(&b));
        start.elapsed()
    };
    (0..3).map(time).min().unwrap_or_default().as_nanos() as f64 / Cost::product(BITS, BITS).time
});
