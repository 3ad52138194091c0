//! The predicates that a module cannot simply redefine: ISO's, and the control constructs.

use crate::term::Functor;

/// Whether `redefine_system_predicate/1` can free a reserved name: the compiler must not take its meaning for granted.
pub(super) fn can_be_freed(functor: Functor) -> bool {
    let name = functor.name().text();
    let is_compiled_inline = matches!(
        &*name,
        "true"
            | "fail"
            | "call"
            | "catch"
            | "findall"
            | "once"
            | "is"
            | "arg"
            | "functor"
            | "compare"
            | "var"
            | "nonvar"
            | "atom"
            | "number"
            | "integer"
            | "float"
            | "atomic"
            | "compound"
            | "callable"
    );
    is_reserved(functor) && name.starts_with(char::is_alphabetic) && !is_compiled_inline
}

pub(super) fn is_reserved(functor: Functor) -> bool {
    let arities: &[usize] = match &*functor.name().text() {
        "!" | "true" | "fail" | "false" | "repeat" => &[0],
        "nl" | "halt" | "flush_output" | "at_end_of_stream" => &[0, 1],
        "\\+" | "once" | "throw" | "var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic"
        | "compound" | "callable" | "ground" | "acyclic_term" | "asserta" | "assertz" | "retract"
        | "retractall" | "abolish" | "current_predicate" | "current_input" | "current_output"
        | "set_input" | "set_output" => &[1],
        "close" | "get_char" | "get_code" | "get_byte" | "peek_char" | "peek_code" | "peek_byte"
        | "put_char" | "put_code" | "put_byte" | "read" | "write" | "writeq" | "write_canonical" => &[1, 2],
        ","
        | ";"
        | "|"
        | "->"
        | "*->"
        | ":"
        | ":-"
        | "=>"
        | "="
        | "\\="
        | "=="
        | "\\=="
        | "@<"
        | "@>"
        | "@=<"
        | "@>="
        | "=.."
        | "is"
        | "<"
        | ">"
        | "=<"
        | ">="
        | "=:="
        | "=\\="
        | "unify_with_occurs_check"
        | "subsumes_term"
        | "copy_term"
        | "term_variables"
        | "sort"
        | "keysort"
        | "clause"
        | "stream_property"
        | "set_stream_position"
        | "char_conversion"
        | "current_char_conversion"
        | "atom_length"
        | "atom_chars"
        | "atom_codes"
        | "char_code"
        | "number_chars"
        | "number_codes"
        | "set_prolog_flag"
        | "current_prolog_flag" => &[2],
        "read_term" | "write_term" => &[2, 3],
        "catch" | "compare" | "functor" | "arg" | "findall" | "bagof" | "setof" | "op" | "current_op"
        | "atom_concat" => &[3],
        "open" => &[3, 4],
        "sub_atom" => &[5],
        "call" => &[1, 2, 3, 4, 5, 6, 7, 8],
        _ => &[],
    };
    arities.contains(&functor.arity())
}
