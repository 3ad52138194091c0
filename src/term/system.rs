//! The `$` predicates of the module `system` that Rust code calls. A test checks that each is defined.

use super::{Atom, Functor, atoms};

macro_rules! system_predicates {
    ($($constant:ident = $name:literal / $arity:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($constant),* }
        $(
            pub(crate) const $constant: Functor =
                Functor::new(Atom::from_index(atoms::TEXTS.len() as u32 + Index::$constant as u32), $arity);
        )*
        /// Their names are constant atoms, which follow those of [`atoms`].
        pub(super) const TEXTS: &[&str] = &[$($name),*];
        #[cfg(test)]
        pub(crate) const ALL: &[Functor] = &[$($constant),*];
    };
}

system_predicates! {
    // Control, in `builtins/control.rs`.
    INTERPRET = "$interpret" / 3,
    CUT = "$cut" / 1,
    SOFT_CUT = "$soft_cut" / 1,
    EXIT_CLEANUP_GOAL = "$exit_cleanup_goal" / 1,
    EXIT_RESET = "$exit_reset" / 2,
    RETHROW = "$rethrow" / 1,
    ABORT = "$abort" / 0,
    CHECKPOINT = "$checkpoint" / 0,
    FREE_ENGINE_CYCLES = "$free_engine_cycles" / 0,
    DETERMINISTIC = "$deterministic" / 2,
    NEGATE_BODY = "$negate_body" / 2,
    BAG_OPEN = "$bag_open" / 2,
    BAG_ADD = "$bag_add" / 2,
    BAG_CLOSE = "$bag_close" / 2,

    // Other builtins.
    FLUENT_BACKTRACKED = "$fluent_backtracked" / 1,
    SLEEP_UNTIL = "$sleep_until" / 1,
    ITERATOR = "$iterator" / 2,
    OPEN_AGAIN = "$open_again" / 4,

    // In `library/system`.
    CLEAN_UP = "$clean_up" / 2,
    RUN_UNDO = "$run_undo" / 1,
    WARN_UNKNOWN = "$warn_unknown" / 1,
    UNDEFINED_PREDICATE = "$undefined_predicate" / 3,
    UNDEFINED_GLOBAL = "$undefined_global" / 2,
    AUTOLOAD_SOURCE = "$autoload_source" / 3,
    ASSERT_MATCHING_RULE = "$assert_matching_rule" / 3,
    RETRACT_MATCHING_RULES = "$retract_matching_rules" / 1,
    DETERMINISM_GUARD = "$determinism_guard" / 4,
    RUN_SIGNAL = "$run_signal" / 1,
    AFTER_SYNTAX_ERROR = "$after_syntax_error" / 2,
    WARN_OF_SINGLETONS = "$warn_of_singletons" / 2,
    CALL_WITH_DOTS = "$call_with_dots" / 1,
    KEEPING_GOAL = "$keeping_goal" / 1,
    TABLED = "$tabled" / 1,
    APPEND = "$append" / 3,
    MEMBERCHK = "$memberchk" / 2,
    GROW_LIST = "$grow_list" / 3,
    FORMAT_CALLING = "$format_calling" / 4,
    LOAD_COLLECTING = "$load_collecting" / 2,
    RESIDUALS = "$residuals" / 2,
    GENERATOR_ELEMENT = "$generator_element" / 3,
}
