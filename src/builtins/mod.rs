//! Native predicates, one topic a file.

/// Declares the builtins of a file: each one's body, registration and help text together.
///
/// A parameter's type is an [`Argument`](arguments::Argument), which raises the standard error for a
/// wrong term. `#[name = "..."]` gives a name that is not the function's.
macro_rules! builtins {
    ($(
        $(#[doc = $help:literal])*
        $(#[name = $name:literal])?
        fn $function:ident($m:tt: &mut Machine $(, $arg:tt: $type:ty)* $(,)?) -> Outcome $body:block
    )*) => {
        $(
            $(#[doc = $help])*
            #[inline]
            fn $function($m: &mut $crate::machine::Machine $(, $arg: $type)*) -> $crate::error::Outcome $body
        )*

        pub(in crate::builtins) const BUILTINS: &[$crate::machine::Builtin] = &[$($crate::machine::Builtin {
            name: [$($name,)? stringify!($function)][0],
            arity: <[&str]>::len(&[$(stringify!($arg)),*]),
            help: concat!($($help, "\n"),*),
            run: |m, _args| {
                let mut _args = _args.iter();
                $function(m $(, $crate::builtins::arguments::next::<$type>(m, &mut _args)?)*)
            },
        }),*];
    };
}

pub(crate) mod arguments;
mod assoc;
mod attributes;
mod clauses;
mod control;
mod cyclic;
mod diagnostics;
mod dicts;
mod digests;
mod disassembly;
mod engines;
mod flags;
mod fluents;
mod globals;
mod io;
pub(crate) mod iterators;
mod laziness;
mod lists;
mod loading;
mod modules;
mod mutation;
mod numbers;
mod operators;
mod options;
mod predicates;
#[cfg(feature = "regex")]
mod regex;
mod search;
mod sorting;
#[cfg(test)]
mod step_tests;
pub(crate) mod stores;
pub(crate) mod stream_access;
mod tabling;
mod term_input;
mod term_output;
mod terms;
mod text;
mod threads;
mod transactions;
mod tries;

use std::sync::LazyLock;

pub(crate) use flags::Counters;
pub(crate) use fluents::FluentHistory;
pub(crate) use io::{Children, ClockReadings, EnvironmentChanges, FormatPredicates, TemporaryFiles};
pub(crate) use stores::PossibleCycles;
pub(crate) use stream_access::CurrentStreams;
pub(crate) use term_input::CharConversions;

use crate::machine::Builtin;

const TOPICS: &[&[Builtin]] = &[
    assoc::BUILTINS,
    attributes::BUILTINS,
    clauses::BUILTINS,
    control::BUILTINS,
    cyclic::BUILTINS,
    diagnostics::BUILTINS,
    dicts::BUILTINS,
    digests::BUILTINS,
    disassembly::BUILTINS,
    engines::BUILTINS,
    flags::BUILTINS,
    fluents::BUILTINS,
    globals::BUILTINS,
    laziness::BUILTINS,
    iterators::BUILTINS,
    lists::BUILTINS,
    loading::BUILTINS,
    modules::BUILTINS,
    mutation::BUILTINS,
    numbers::BUILTINS,
    operators::BUILTINS,
    predicates::BUILTINS,
    #[cfg(feature = "regex")]
    regex::BUILTINS,
    search::BUILTINS,
    sorting::BUILTINS,
    stores::BUILTINS,
    tabling::BUILTINS,
    term_input::BUILTINS,
    term_output::BUILTINS,
    terms::BUILTINS,
    text::characters::BUILTINS,
    text::conversions::BUILTINS,
    text::joining::BUILTINS,
    text::parts::BUILTINS,
    threads::lifecycle::BUILTINS,
    threads::mutexes::BUILTINS,
    threads::queues::BUILTINS,
    threads::tasks::BUILTINS,
    transactions::BUILTINS,
    tries::BUILTINS,
];

/// Every builtin. Code names one by its position here.
pub(crate) fn all() -> &'static [Builtin] {
    static ALL: LazyLock<Vec<Builtin>> = LazyLock::new(|| [TOPICS, io::TOPICS].concat().concat());
    &ALL
}
