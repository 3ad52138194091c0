//! Predicates that relate numbers, and the state of the random generator.

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::IBig;

use super::arguments::{Argument, Callable, Out, take, unify};
use crate::arithmetic::{Binary, Cost, evaluable_functors};
use crate::error::{Outcome, Throw};
use crate::machine::Machine;
use crate::program::strip_module;
use crate::term::{Cell, Number, View, atom};

/// An integer of any size.
struct Integer(Number);

impl Argument for Integer {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let integer = m.graph().number(cell).filter(Number::is_integer);
        integer.map(Self).ok_or_else(|| Throw::expected("integer", cell))
    }
}

impl Integer {
    fn wide(&self) -> IBig {
        match &self.0 {
            Number::Big(value) => value.clone(),
            Number::Int(value) => (*value).into(),
            _ => unreachable!("the type was checked"),
        }
    }

    #[inline]
    fn is_below(&self, bound: i64) -> bool {
        self.0.compare(&Number::Int(bound)).is_some_and(|order| order.is_lt())
    }
}

struct Float(f64);

impl Argument for Float {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match m.graph().view(cell) {
            View::Float(value) => Ok(Self(value)),
            _ => Err(Throw::expected("float", cell)),
        }
    }
}

#[inline]
fn give(m: &mut Machine, target: Cell, function: Binary, x: Number, y: Number) -> Outcome {
    let result = m.evaluator.binary(function, x, y)?;
    unify(m, target, result)
}

builtins! {
    /// `succ(?Before, ?After)`: After is Before + 1, and neither is negative.
    fn succ(m: &mut Machine, before: Cell, after: Cell) -> Outcome {
        if let (Some(before @ 0..Cell::MAX_INT), true) = (before.as_int(), after.is_var()) {
            return Ok(m.unify_const(after, Cell::int(before + 1)));
        } else if let (true, Some(after @ 0..)) = (before.is_var(), after.as_int()) {
            return Ok(after > 0 && m.unify_const(before, Cell::int(after - 1)));
        }
        let (before, after): (Out<Integer>, Out<Integer>) = (take(m, before)?, take(m, after)?);
        for side in [&before, &after] {
            if side.given.as_ref().is_some_and(|given| given.is_below(0)) {
                return Err(Throw::domain("not_less_than_zero", side.cell));
            }
        }
        match (before.given, after.given) {
            (Some(before), _) => give(m, after.cell, Binary::Add, before.0, Number::Int(1)),
            (None, Some(after)) if after.is_below(1) => Ok(false),
            (None, Some(after)) => give(m, before.cell, Binary::Subtract, after.0, Number::Int(1)),
            (None, None) => Err(Throw::instantiation()),
        }
    }

    /// `plus(?X, ?Y, ?Sum)`: Sum is X + Y. Any two of the integers give the third.
    fn plus(m: &mut Machine, x: Cell, y: Cell, sum: Cell) -> Outcome {
        let (unknown, value) = match (x.as_int(), y.as_int(), sum.as_int()) {
            (Some(x), Some(y), _) => (sum, Cell::try_int(x + y)),
            (Some(x), None, Some(sum)) => (y, Cell::try_int(sum - x)),
            (None, Some(y), Some(sum)) => (x, Cell::try_int(sum - y)),
            _ => (sum, None),
        };
        if let Some(value) = value.filter(|_| unknown.is_var()) {
            return Ok(m.unify_const(unknown, value));
        }
        let (x, y, sum): (Out<Integer>, Out<Integer>, Out<Integer>) = (take(m, x)?, take(m, y)?, take(m, sum)?);
        match (x.given, y.given, sum.given) {
            (Some(x), Some(y), _) => give(m, sum.cell, Binary::Add, x.0, y.0),
            (Some(x), None, Some(sum)) => give(m, y.cell, Binary::Subtract, sum.0, x.0),
            (None, Some(y), Some(sum)) => give(m, x.cell, Binary::Subtract, sum.0, y.0),
            _ => Err(Throw::instantiation()),
        }
    }

    /// `divmod(+Dividend, +Divisor, -Quotient, -Remainder)`: the results of `div` and `mod`.
    fn divmod(m: &mut Machine, x: Integer, y: Integer, quotient: Cell, remainder: Cell) -> Outcome {
        Ok(give(m, quotient, Binary::FloorDivide, x.0.clone(), y.0.clone())?
            && give(m, remainder, Binary::Mod, x.0, y.0)?)
    }

    /// `nth_integer_root_and_remainder(+N, +Integer, -Root, -Remainder)`: Integer is Root^N + Remainder,
    /// where Root is as far from zero as it can be.
    fn nth_integer_root_and_remainder(m: &mut Machine, n: Integer, x: Integer, root: Cell, remainder: Cell) -> Outcome {
        if n.is_below(1) {
            return Err(Throw::domain("not_less_than_one", n.0));
        }
        let (n, x) = (n.wide(), x.wide());
        if x.is_negative() && !n.bit(0) {
            return Err(Throw::evaluation("undefined"));
        }
        let magnitude = (&x).unsigned_abs();
        let (found, power) = match usize::try_from(n) {
            Ok(n) if n < magnitude.bit_len() => {
                Cost::product(magnitude.bit_len(), magnitude.bit_len()).times(if n <= 2 { 4 } else { 12 }).afford()?;
                let found = magnitude.nth_root(n);
                (x.signum() * &found, x.signum() * found.pow(n))
            }
            _ => (x.signum(), x.signum()),
        };
        Ok(unify(m, root, Number::from(found))? && unify(m, remainder, Number::from(x - power))?)
    }

    /// `rational(@Term, -Numerator, -Denominator)`: Term is an integer or a rational, with these lowest terms.
    fn rational(m: &mut Machine, term: Cell, numerator: Cell, denominator: Cell) -> Outcome {
        let Some(Ok(ratio)) = m.graph().number(term).map(Number::into_ratio) else { return Ok(false) };
        Ok(unify(m, numerator, Number::from(ratio.numerator))? && unify(m, denominator, Number::from(ratio.denominator))?)
    }

    /// `float_class(+Float, -Class)`: Class is `nan`, `infinite`, `zero`, `subnormal` or `normal`.
    fn float_class(m: &mut Machine, x: Float, class: Out) -> Outcome {
        use std::num::FpCategory::{Infinite, Nan, Normal, Subnormal, Zero};
        let name = match x.0.classify() {
            Nan => "nan",
            Infinite => "infinite",
            Zero => "zero",
            Subnormal => "subnormal",
            Normal => "normal",
        };
        class.unify(m, name)
    }

    /// `float_parts(+Float, -Mantissa, -Base, -Exponent)`: Float is Mantissa * 2^Exponent, and the size of
    /// Mantissa is from 0.5 up to 1.
    fn float_parts(m: &mut Machine, x: Float, mantissa: Out, base: Out, exponent: Out) -> Outcome {
        let (fraction, power) = libm::frexp(x.0);
        Ok(mantissa.unify(m, fraction)? && base.unify(m, 2_i64)? && exponent.unify(m, i64::from(power))?)
    }

    /// `bounded_number(?Low, ?High, +Number)`: Number is strictly between Low and High. Bounds that are
    /// not given are its nearest neighbours.
    fn bounded_number(m: &mut Machine, low: Out<Number>, high: Out<Number>, number: Number) -> Outcome {
        for (bound, step) in [(low, -1), (high, 1)] {
            let holds = match (&bound.given, &number) {
                (Some(given), _) => given.compare(&number).is_some_and(|order| order as i64 == step),
                (None, Number::Float(_) | Number::Ratio(_)) => {
                    let x = number.nearest_float();
                    x.is_finite() && bound.unify(m, if step < 0 { x.next_down() } else { x.next_up() })?
                }
                (None, _) => give(m, bound.cell, Binary::Add, number.clone(), Number::Int(step))?,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `current_arithmetic_function(?Head)`: a term like Head can be evaluated.
    fn current_arithmetic_function(m: &mut Machine, head: Cell) -> Outcome {
        let (_, head) = strip_module(m.graph(), m.context_module(), head);
        if !head.is_var() {
            let wanted = take::<Callable>(m, head)?.functor;
            return Ok(evaluable_functors().any(|functor| functor == wanted));
        }
        let mut functors: Vec<_> = evaluable_functors().collect();
        functors.sort_by_key(|functor| (functor.name().text(), functor.arity()));
        m.each(&[head], functors, |m, cells, functor| {
            let found = if functor.arity() == 0 { Cell::atom(functor.name()) } else { m.heap.skeleton(functor) };
            m.unify(cells[0], found)
        })
    }

    /// `set_random(+Option)`: sets this engine's random generator. Option is `seed(Number)`, `seed(random)`,
    /// or `state(State)` from `random_property/1`.
    fn set_random(m: &mut Machine, option: Cell) -> Outcome {
        let Some((functor, &[value])) = m.graph().callable(option) else {
            return Err(Throw::expected("random_option", option));
        };
        let value = m.graph().deref(value);
        let seed = match (&*functor.name().text(), m.graph().number(value)) {
            ("state", _) => take::<i64>(m, value)? as u64,
            ("seed", Some(_)) => m.graph().variant_hash(value)?,
            ("seed", None) if value.as_atom() == Some(atom!("random")) => fastrand::u64(..),
            ("seed", None) => return Err(Throw::expected("seed", value)),
            _ => return Err(Throw::domain("random_option", option)),
        };
        m.evaluator.random().seed(seed);
        Ok(true)
    }

    /// `random_property(?Property)`: Property is `state(State)`, the state of this engine's random generator.
    fn random_property(m: &mut Machine, property: Out) -> Outcome {
        let state = m.evaluator.random().get_seed();
        let state = m.heap.int(state as i64);
        let found = m.heap.compound(atom!("state"), &[state]);
        property.unify(m, found)
    }
}
