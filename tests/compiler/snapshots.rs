//! The code that the compiler makes for typical clauses, as `vm_list/1` prints it.
//!
//! After a deliberate change, `UPDATE_EXPECT=1 cargo test compiler::snapshots` rewrites the listings.

use expect_test::expect_file;

use crate::support::{library_names, program, written};

/// Holds the code of the predicates called `name` to the file of that name.
fn check(name: &str, source: &str) {
    let query = program(source).query("with_output_to(string(Code), vm_list(Name))").unwrap();
    let code: String = query.bind("Name", name).first().unwrap().unwrap().get("Code").unwrap();
    let clauses: String = source.lines().map(|line| format!("% {}\n", line.trim())).collect();
    expect_file![format!("snapshots/{name}.txt")].assert_eq(&format!("{clauses}\n{code}"));
}

macro_rules! snapshots {
    ($($name:ident: $source:literal;)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name), $source);
        }
    )*};
}

snapshots! {
    list_recursion: "list_recursion([], Sum, Sum).
                     list_recursion([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, list_recursion(Xs, Sum1, Sum).";
    switch_on_constants: "switch_on_constants(red).
                          switch_on_constants(7).
                          switch_on_constants(f(_)).";
    exclusive_comparisons: "exclusive_comparisons(N, small) :- N < 10.
                            exclusive_comparisons(N, large) :- N >= 10.";
    live_slots: "live_slots(A, B, C) :- first(A, D), second(B, D), third(C).";
    swapped_arguments: "swapped_arguments(A, B, C) :- next(B, C, A).";
    nested_pattern: "nested_pattern(f(g(X), a), X).";
    large_term: "large_term(X) :- next(f(X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X,X)).";
    literals: "literals(1.5, \"text\", 100000000000000000000).";
    test_as_condition: "test_as_condition(X, Y) :- ( integer(X) -> Y is X * 2 - 1 ; other(X, Y) ).";
    disjunction_and_cut: "disjunction_and_cut(X) :- ( left(X) ; right(X) ), !, last(X).";
    negation: "negation(X) :- \\+ other(X).";
    inline_findall: "inline_findall(Xs) :- findall(X, other(X), Xs).";
    inline_builtins: "inline_builtins(T, O) :- functor(T, _, N), arg(N, T, A), compare(R, A, T), next(R, O).";
    stored_rules: ":- dynamic stored_rules/1.
                   stored_rules(0).
                   stored_rules(N) :- N > 0, !.";
    tabled: ":- table tabled/1.
             tabled(X) :- other(X).";
    meta_arguments: ":- meta_predicate meta_arguments(0).
                     meta_arguments(Goal) :- call(Goal).";
}

#[test]
fn every_library_predicate_compiles_and_can_be_listed() {
    let prolog = program("");
    let goal = "forall(member(L, Libraries), '$load_library'(L, _)),
                aggregate_all(count,
                              ( current_module(M), current_predicate(M:Name/Arity), functor(Head, Name, Arity),
                                '$vm_code'(M:Head, _, Code), assertion(sub_string(Code, _, _, 0, \"End\\n\")) ),
                              Count)";
    let query = prolog.query(goal).unwrap().bind("Libraries", library_names());
    assert!(written(&query, "Count").parse::<usize>().unwrap() > 2000);
}
