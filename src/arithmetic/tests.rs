//! Arithmetic against 128-bit integers, algebraic laws and known values.

use dashu_int::IBig;

use super::evaluator::{on_numbers, on_words};
use super::{Binary, Evaluator, Settings, Unary, evaluable_functors};
use crate::error::{Ball, Part, Throw};
use crate::term::Number::{self, Float, Int};
use crate::term::{Arena, Cell, atoms};

/// The value, or the name of the error and its first argument.
fn outcome(result: Result<Number, Throw>) -> Result<Number, String> {
    result.map_err(|throw| match throw.into_ball() {
        Ball::Error { formal: Part::Compound(name, args), .. } => match &args[0] {
            Part::Atom(kind) => format!("{name}({})", kind.text()),
            _ => name.into(),
        },
        _ => "another error".into(),
    })
}

fn binary(function: Binary, x: &Number, y: &Number) -> Result<Number, String> {
    outcome(Evaluator::new(Settings::default()).binary(function, x.clone(), y.clone()))
}

fn unary(function: Unary, x: &Number) -> Result<Number, String> {
    outcome(Evaluator::new(Settings::default()).unary(function, x.clone()))
}

fn integer(value: i128) -> Number {
    IBig::from(value).into()
}

fn power(base: i64, exponent: i64) -> Number {
    binary(Binary::Power, &Int(base), &Int(exponent)).unwrap()
}

/// Integers that crowd around zero and the sizes at which their representation changes.
fn near_a_boundary(random: &mut fastrand::Rng) -> i128 {
    let bits = random.choice([0, 3, 6, 31, 32, 53, 60, 62, 63, 64, 100]).unwrap();
    let magnitude =
        if random.bool() { (1 << bits) + random.i128(-2..=2) } else { random.i128(0..=1 << bits) };
    if random.bool() { magnitude } else { -magnitude }
}

fn model(function: Binary, x: i128, y: i128) -> Option<i128> {
    let floor = || x.checked_div_euclid(y).map(|q| if y < 0 && x % y != 0 { q - 1 } else { q });
    let left = |bits: i128| x.checked_mul(2i128.checked_pow(bits.try_into().ok()?)?);
    match function {
        Binary::Add => Some(x + y),
        Binary::Subtract => Some(x - y),
        Binary::Multiply => x.checked_mul(y),
        Binary::Divide => x.checked_div(y).filter(|quotient| quotient * y == x),
        Binary::IntDivide => x.checked_div(y),
        Binary::FloorDivide => floor(),
        Binary::Mod => floor().map(|quotient| x - quotient * y),
        Binary::Rem => x.checked_rem(y),
        Binary::Min => Some(x.min(y)),
        Binary::Max => Some(x.max(y)),
        Binary::And => Some(x & y),
        Binary::Or => Some(x | y),
        Binary::Xor => Some(x ^ y),
        Binary::ShiftLeft if y >= 0 => left(y),
        Binary::ShiftLeft => Some(x >> (-y).min(127)),
        Binary::ShiftRight => model(Binary::ShiftLeft, x, -y),
        Binary::Power => x.checked_pow(y.try_into().ok()?),
        Binary::Gcd if y == 0 => Some(x.abs()),
        Binary::Gcd => model(Binary::Gcd, y, x % y),
        Binary::Lcm => x.checked_div(model(Binary::Gcd, x, y)?)?.checked_mul(y)?.checked_abs(),
        _ => None,
    }
}

fn binary_functions() -> Vec<Binary> {
    let binary = evaluable_functors().filter(|functor| functor.arity() == 2);
    binary.filter_map(|functor| Binary::named(functor.name())).collect()
}

#[test]
fn integers_agree_with_128_bit_arithmetic() {
    let mut random = fastrand::Rng::with_seed(1);
    let functions = binary_functions();
    for _ in 0..5000 {
        let (x, y) = (near_a_boundary(&mut random), near_a_boundary(&mut random));
        for &function in &functions {
            if let Some(expected) = model(function, x, y) {
                let result = binary(function, &integer(x), &integer(y));
                assert_eq!(result, Ok(integer(expected)), "{function:?} {x} {y}");
            }
        }
        let expected = [(Unary::Negate, -x), (Unary::Abs, x.abs()), (Unary::Complement, !x)];
        for (function, expected) in expected.into_iter().chain([(Unary::Sign, x.signum())]) {
            assert_eq!(unary(function, &integer(x)), Ok(integer(expected)), "{function:?} {x}");
        }
        assert_eq!(unary(Unary::Float, &integer(x)), Ok(Float(x as f64)));
        assert_eq!(unary(Unary::Truncate, &Float(x as f64)), Ok(integer(x as f64 as i128)));
    }
}

#[test]
fn the_word_path_agrees_with_the_general_one() {
    let mut random = fastrand::Rng::with_seed(2);
    let functions = binary_functions();
    for _ in 0..5000 {
        let (x, y) = (near_a_boundary(&mut random) as i64, near_a_boundary(&mut random) as i64);
        for &function in &functions {
            if let Some(result) = on_words(function, x, y) {
                let general = outcome(on_numbers(Settings::default(), function, Int(x), Int(y)));
                assert_eq!(general, Ok(Int(result)), "{function:?} {x} {y}");
            }
        }
    }
}

#[test]
fn a_fraction_does_not_depend_on_a_common_factor() {
    let mut random = fastrand::Rng::with_seed(3);
    let scaled = |value| binary(Binary::Multiply, &Int(value), &power(7, 500)).unwrap();
    for _ in 0..500 {
        let (x, y) = (random.i64(-1 << 50..1 << 50), random.i64(1..1 << 40));
        assert_eq!(binary(Binary::Divide, &scaled(x), &scaled(y)), binary(Binary::Divide, &Int(x), &Int(y)));
    }
}

#[test]
fn no_function_panics_on_extreme_operands() {
    let floats = [0.0, -0.0, 0.5, -1.0, f64::MAX, f64::MIN_POSITIVE, f64::INFINITY, f64::NAN].map(Float);
    let integers = [0, 1, -1, 2, i64::MAX, i64::MIN].map(Int);
    let ratios = [(Int(-1), Int(3)), (power(10, 400), Int(7)), (Int(1), power(10, 400))];
    let ratios = ratios.map(|(x, y)| binary(Binary::RationalDivide, &x, &y).unwrap());
    let operands =
        [&floats[..], &integers, &ratios, &[power(10, 400), power(-10, 401), power(2, 63)]].concat();
    let is_finite = |number: &Number| !matches!(number, Float(x) if !x.is_finite());
    for functor in evaluable_functors() {
        for (x, y) in operands.iter().flat_map(|x| operands.iter().map(move |y| (x, y))) {
            let result = match functor.arity() {
                1 => unary(Unary::named(functor.name()).unwrap(), x),
                2 if let Some(function) = Binary::named(functor.name()) => binary(function, x, y),
                _ => continue,
            };
            if let Ok(result) = result {
                assert!(is_finite(&result) || !is_finite(x) || !is_finite(y), "{functor:?} {x:?} {y:?}");
            }
        }
    }
}

#[test]
fn huge_results_are_refused() {
    let refused = Err("resource_error(integer_size)".into());
    let wide = binary(Binary::ShiftLeft, &Int(3), &Int(30_000_000)).unwrap();
    assert_eq!(binary(Binary::Power, &Int(10), &power(10, 10)), refused);
    assert_eq!(binary(Binary::ShiftLeft, &Int(1), &power(2, 70)), refused);
    assert_eq!(binary(Binary::Multiply, &wide, &wide), refused);
    assert_eq!(binary(Binary::Gcd, &wide, &wide), refused);
    assert_eq!(binary(Binary::Power, &Int(-1), &power(10, 30)), Ok(Int(1)));
}

#[test]
fn a_function_is_found_by_its_functor() {
    for function in binary_functions() {
        assert_eq!(Binary::named(function.functor().name()), Some(function));
    }
    assert_eq!(Unary::Negate.functor().name(), atoms::MINUS);
    assert!(size_of::<Evaluator>() <= 16);
}

#[test]
fn deep_shared_and_cyclic_terms_end() {
    let mut arena = Arena::default();
    let evaluate =
        |arena: &Arena, term| outcome(Evaluator::new(Settings::default()).evaluate(arena.graph(), term));
    let deep = (0..200_000).fold(Cell::int(0), |sum, _| arena.compound(atoms::MINUS, &[sum, Cell::int(1)]));
    assert_eq!(evaluate(&arena, deep), Ok(Int(-200_000)));

    arena.cells.clear();
    let shared = (0..300).fold(Cell::int(1), |half, _| arena.compound(atoms::PLUS, &[half, half]));
    assert_eq!(evaluate(&arena, shared), Ok(power(2, 300)));

    let itself = Cell::compound(arena.len());
    let cyclic = arena.compound(atoms::PLUS, &[Cell::int(1), itself]);
    assert_eq!(evaluate(&arena, cyclic), Err("type_error(expression)".into()));
}

#[test]
fn results_in_the_heap_are_the_evaluators() {
    let around = |bits| (-1..=1).map(move |offset| (IBig::ONE << bits) + offset);
    let sizes = [0usize, 30, 60, 61, 63, 64, 65, 127, 128, 256, 700];
    let magnitudes =
        sizes.into_iter().flat_map(around).chain([IBig::from(3).pow(100), IBig::from(7).pow(300)]);
    let numbers: Vec<Number> = magnitudes.flat_map(|value| [(-&value).into(), value.into()]).collect();
    for (x, y) in numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x, y))) {
        for function in [Binary::Add, Binary::Subtract, Binary::Multiply] {
            let mut heap = Arena::default();
            let [a, b, wanted] = [x, y, &binary(function, x, y).unwrap()].map(|number| heap.number(number));
            match super::in_heap(&mut heap, function, a, b) {
                Some(found) => assert!(heap.graph().identical(found, wanted), "{x:?} {y:?}"),
                None => assert!(function == Binary::Multiply),
            }
        }
    }
}
