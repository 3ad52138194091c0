% State that must come through a collection.

:- dynamic stored/1.

:- begin_tests(collector).

test(a_running_rule_outlives_its_retraction, Result == kept(atom_of_the_rule)) :-
    assertz((stored(R) :- retractall(stored(_)), garbage_collect, R = kept(atom_of_the_rule))),
    stored(Result).

test(a_continuation_outlives_its_code, Result == resumed) :-
    assertz((stored(R) :- shift(here), R = resumed)),
    reset(stored(Result), here, Continuation),
    retractall(stored(_)),
    garbage_collect,
    call(Continuation).

test(a_collection_keeps_what_only_backtracking_sees, Value == first) :-
    Term = s(first, Variable),
    (   setarg(1, Term, second),
        setarg(1, Term, third),
        Variable = bound,
        garbage_collect,
        fail
    ;   Term = s(Value, Other),
        var(Other)
    ).

test(a_collection_keeps_the_attributes_of_a_bound_variable, fail) :-
    freeze(X, X > 1),
    (   X = 2,
        garbage_collect,
        fail
    ;   X = 1
    ).

test(a_failed_engine_leaves_its_globals_whole, fail) :-
    engine_create(_, ( b_setval(v, []), numlist(1, 9, List), b_setval(v, List), undo(garbage_collect),
                       garbage_collect, fail ),
                  Engine),
    engine_next(Engine, _).

test(nb_setarg_survives_backtracking_and_a_collection, S == s([n(3), n(2), n(1)])) :-
    S = s([]),
    ( between(1, 3, I), arg(1, S, L), nb_setarg(1, S, [n(I)|L]), fail ; length(_, 500), garbage_collect ).

test(setarg_is_undone_after_a_collection, S == s(old)) :-
    S = s(old),
    ( setarg(1, S, new), garbage_collect, fail ; true ).

:- end_tests(collector).
