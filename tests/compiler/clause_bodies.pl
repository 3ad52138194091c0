% What compiled clauses promise: the order of wake-ups, the passing of arguments, and any size.

:- use_module('../support/clauses').
:- dynamic stored/2.

guarded_by_head(a, N) :- N > 0, !.
guarded_by_head(_, _) :- fail.

first_choice(go) :- !.
first_choice(_).

rotate(A, B, C, Result) :- gather(B, C, A, Result).

gather(A, B, C, [A, B, C]).

:- begin_tests(wake_ups).

test(a_test_sees_what_the_head_woke) :-
    freeze(Key, N = 1),
    guarded_by_head(Key, N).

test(a_neck_cut_prunes_the_choices_of_a_woken_goal, all(X == [1])) :-
    freeze(Key, member(X, [1, 2])),
    first_choice(Key).

test(a_condition_fails_if_its_woken_goal_does, Branch == else) :-
    freeze(X, fail),
    (   X = a
    ->  Branch = then
    ;   Branch = else
    ).

:- end_tests(wake_ups).

:- begin_tests(variables).

test(arguments_can_go_round_in_a_circle, Result == [2, 3, 1]) :-
    rotate(1, 2, 3, Result).

test(findall_sees_a_variable_that_is_new_in_a_branch, Found == [a, b]) :-
    findall(X, ( X = a ; X = b ), Found).

test(a_clause_with_very_many_variables_works, Last == 0) :-
    length(Variables, 2000),
    Variables = [First|_],
    last(Variables, Final),
    foldl([V, Previous-Goals, V-(Goals, V = Previous)]>>true, Variables, First-true, _-Body),
    assertz((stored(First, Final) :- Body, !)),
    assertz(stored(_, unreached)),
    findall(X, stored(0, X), [Last]),
    retractall(stored(_, _)).

test(a_predicate_can_have_a_thousand_arguments, Copy == Head) :-
    numlist(1, 1000, Numbers),
    Head =.. [wide|Numbers],
    compile_clauses([Head]),
    functor(Copy, wide, 1000),
    call(Copy).

:- end_tests(variables).
