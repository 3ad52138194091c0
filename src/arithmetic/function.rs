//! The evaluable functions and their names.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::term::{Atom, Functor, Name, atom, atoms};

/// Declares the functions of one arity. A function's first name is its own, the rest are aliases.
macro_rules! functions {
    ($(#[$doc:meta])* $kind:ident / $arity:literal { $($function:ident = $($name:literal)|+,)* }
     $(common { $($atom:path => $common:ident,)* })?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[repr(u8)]
        pub(crate) enum $kind {
            $($function),*
        }

        impl $kind {
            const NAMES: &[(Self, &[&str])] = &[$((Self::$function, &[$($name),+])),*];

            fn by_name() -> &'static HashMap<Name, Self> {
                static TABLE: LazyLock<HashMap<Name, $kind>> = LazyLock::new(|| {
                    $kind::NAMES
                        .iter()
                        .flat_map(|(function, names)| names.iter().map(|name| (Name::permanent(name), *function)))
                        .collect()
                });
                &TABLE
            }

            #[inline]
            pub(crate) fn named(name: Atom) -> Option<Self> {
                match name {
                    $($($atom => Some(Self::$common),)*)?
                    _ => Self::by_name().get(&name).copied(),
                }
            }

            fn functors() -> impl Iterator<Item = Functor> {
                Self::by_name().keys().map(|name| Functor::new(name.atom(), $arity))
            }
        }
    };
}

functions! {
    /// A function of no arguments.
    Nullary/0 {
        Pi = "pi",
        E = "e",
        Infinity = "inf" | "infinite",
        Nan = "nan",
        Epsilon = "epsilon",
        MaxInteger = "max_integer",
        MinInteger = "min_integer",
        MaxTaggedInteger = "max_tagged_integer",
        MinTaggedInteger = "min_tagged_integer",
        RandomFloat = "random_float",
        CpuTime = "cputime",
        RealTime = "realtime",
    }
}

functions! {
    /// A function of one argument.
    Unary/1 {
        Negate = "-",
        Identity = "+" | "eval",
        Abs = "abs",
        Sign = "sign",
        Complement = "\\",
        Successor = "succ",
        Msb = "msb",
        Lsb = "lsb",
        PopCount = "popcount",
        Numerator = "numerator",
        Denominator = "denominator",
        Rational = "rational",
        Rationalize = "rationalize",
        Random = "random",
        Float = "float",
        Round = "round" | "integer",
        Truncate = "truncate" | "trunc",
        Floor = "floor",
        Ceiling = "ceiling" | "ceil",
        IntegerPart = "float_integer_part",
        FractionalPart = "float_fractional_part",
        Sqrt = "sqrt",
        Exp = "exp",
        Log = "log",
        Log2 = "log2",
        Log10 = "log10",
        Sin = "sin",
        Cos = "cos",
        Tan = "tan",
        Cot = "cot",
        Asin = "asin",
        Acos = "acos",
        Atan = "atan",
        Acot = "acot",
        Sinh = "sinh",
        Cosh = "cosh",
        Tanh = "tanh",
        Asinh = "asinh",
        Acosh = "acosh",
        Atanh = "atanh",
        Acoth = "acoth",
        LogGamma = "lgamma",
        Erf = "erf",
        Erfc = "erfc",
    }
    common {
        atoms::MINUS => Negate,
    }
}

functions! {
    /// A function of two arguments.
    Binary/2 {
        Add = "+" | "plus",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        IntDivide = "//",
        FloorDivide = "div",
        Mod = "mod",
        Rem = "rem",
        Min = "min",
        Max = "max",
        ExactMin = "minr",
        ExactMax = "maxr",
        Compare = "cmpr",
        RationalDivide = "rdiv",
        ShiftLeft = "<<",
        ShiftRight = ">>",
        And = "/\\",
        Or = "\\/",
        Xor = "xor",
        Gcd = "gcd",
        Lcm = "lcm",
        GetBit = "getbit",
        Power = "**" | "^",
        Atan2 = "atan2" | "atan",
        Log = "log",
        CopySign = "copysign",
        NextToward = "nexttoward",
    }
    common {
        atoms::PLUS => Add,
        atoms::MINUS => Subtract,
        atoms::STAR => Multiply,
        atoms::SLASH => Divide,
        atoms::DOUBLE_SLASH => IntDivide,
        atoms::MOD => Mod,
    }
}

functions! {
    /// A function of three arguments.
    Ternary/3 {
        PowerMod = "powm",
    }
}

impl Unary {
    pub(crate) fn functor(self) -> Functor {
        // Forces the table, which holds every name for ever, so that the atom outlives this `Name`.
        Self::by_name();
        Functor::new(Name::new(Self::NAMES[self as usize].1[0]).atom(), 1)
    }
}

impl Binary {
    pub(crate) fn functor(self) -> Functor {
        // Forces the table, which holds every name for ever, so that the atom outlives this `Name`.
        Self::by_name();
        Functor::new(Name::new(Self::NAMES[self as usize].1[0]).atom(), 2)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    Nullary(Nullary),
    Unary(Unary),
    Binary(Binary),
    Ternary(Ternary),
    /// `roundtoward/2`, whose second argument says how its first is evaluated.
    RoundToward,
}

impl Function {
    #[inline]
    pub(super) fn of(functor: Functor) -> Option<Self> {
        match functor.arity() {
            0 => Nullary::named(functor.name()).map(Self::Nullary),
            1 => Unary::named(functor.name()).map(Self::Unary),
            2 => match Binary::named(functor.name()) {
                None if functor == round_toward() => Some(Self::RoundToward),
                function => function.map(Self::Binary),
            },
            3 => Ternary::named(functor.name()).map(Self::Ternary),
            _ => None,
        }
    }
}

fn round_toward() -> Functor {
    Functor::new(atom!("roundtoward"), 2)
}

/// The name and arity of every function, in no particular order. The names are never freed.
pub(crate) fn evaluable_functors() -> impl Iterator<Item = Functor> {
    Nullary::functors()
        .chain(Unary::functors())
        .chain(Binary::functors())
        .chain(Ternary::functors())
        .chain([round_toward()])
}
