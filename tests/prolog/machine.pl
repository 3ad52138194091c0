% What the compiler and the machine promise: determinism, the order of wake-ups, oversized clauses,
% and state that must come through a collection.

is_det(Goal) :-
    call_det(Goal, IsDeterministic),
    !,
    IsDeterministic == true.

sign(N, negative) :- N < 0.
sign(N, zero) :- N =:= 0.
sign(N, positive) :- 0 < N.

parity(N, even) :- N mod 2 =:= 0.
parity(N, odd) :- N mod 2 =\= 0.

steps(0, none).
steps(N, some) :- N > 0.

smaller(A, B, A) :- A @< B.
smaller(A, B, B) :- A @>= B.

token([plus|_], operator).
token([one|_], number).

pair(a, 1, first).
pair(a, 2, second).
pair(b, 1, third).

text("a", 1).
text("b", 2).
text(1.5, 3).
text(100000000000000000000, 4).

guarded_by_head(a, N) :- N > 0, !.
guarded_by_head(_, _) :- fail.

first_choice(go) :- !.
first_choice(_).

rotate(A, B, C, Result) :- gather(B, C, A, Result).
gather(A, B, C, [A, B, C]).

:- dynamic stored/1, stored/2.

% Defines a static predicate from terms.
compile_clauses(Clauses) :-
    tmp_file_stream(text, File, Out),
    forall(member(Clause, Clauses), format(Out, "~k.~n", [Clause])),
    close(Out),
    consult(File),
    delete_file(File).

:- begin_tests(machine).

test(comparisons_that_exclude_each_other_leave_no_choicepoint,
     forall(member(Goal, [ sign(-1, _), sign(0, _), sign(-0.5, _), sign(-100000000000000000000, _),
                           parity(4, _), steps(0, _), smaller(a, b, _) ]))) :-
    is_det(Goal).

test(any_argument_is_indexed,
     forall(member(Goal, [ token([plus], _), pair(a, 1, _), pair(_, _, first), pair(_, 2, _),
                           text("a", _), text(1.5, _) ]))) :-
    is_det(Goal).

test(selection_evaluates_an_expression_as_the_clause_would, all(Sign == [negative])) :-
    sign(1 - 2, Sign).

test(selection_keeps_the_error_of_a_comparison, error(instantiation_error)) :-
    sign(_, _).

test(nan_is_in_no_order, fail) :-
    NaN is nan,
    sign(NaN, _).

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

test(a_large_static_predicate_is_indexed, Square == 250000) :-
    findall(square(N, S), ( between(1, 600, N), S is N * N ), Clauses),
    compile_clauses(Clauses),
    Goal = square(500, Square),
    is_det(Goal).

test(a_dynamic_predicate_that_was_compiled_sees_changes, Seen == [[1, 2], [2, 3], [2, 3, 4, 4]]) :-
    Heat = forall(between(1, 5000, _), stored(_)),
    maplist([X]>>assertz(stored(X)), [1, 2]),
    call(Heat),
    findall(X, stored(X), First),
    retract(stored(1)),
    call(Heat),
    assertz(stored(3)),
    findall(X, stored(X), Second),
    call(Heat),
    forall(stored(_), assertz(stored(4))),
    findall(X, retract(stored(X)), Third),
    Seen = [First, Second, Third].

test(sorting_agrees_with_compare, forall(member(Wrap, [=, [X, f(g(X), 1)]>>true]))) :-
    Inf is inf,
    Terms = [ _, _, 0, 0.0, -0.0, -1, -1.5, 1, 1.0, Inf, 9007199254740993, 9007199254740992.0, '', [], '[]',
              abcdefgh1, abcdefgh0, 'é', z, "a", "", f(b), f(a), abcdef(1), abcdea(2), a(1, 2), [1] ],
    maplist(Wrap, Terms, Wrapped),
    reverse(Wrapped, Reversed),
    msort(Reversed, Sorted),
    forall(nextto(A, B, Sorted), A @=< B).

test(a_running_rule_outlives_its_retraction, Result == kept(atom_of_the_rule)) :-
    assertz((stored(R) :- retractall(stored(_)), garbage_collect, R = kept(atom_of_the_rule))),
    stored(Result).

test(a_continuation_outlives_its_code, Result == resumed) :-
    assertz((stored(R) :- shift(here), R = resumed)),
    reset(stored(Result), here, Continuation),
    retractall(stored(_)),
    garbage_collect,
    call(Continuation).

test(a_forged_continuation_is_refused, error(type_error(continuation, _))) :-
    reset(( shift(here), atom(a) ), here, call_continuation([Part])),
    arg(1, Part, Shape),
    call_continuation(['$continuation'(Shape, a, b, c, d, e, f, g)]).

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

test(a_time_limit_stops_a_loop_of_slow_steps, throws(time_limit_exceeded)) :-
    length(A, 100000),
    length(B, 100000),
    call_with_time_limit(0.02, ( repeat, A = B, fail )).

test(disjunctions_alone_are_counted, Result == inference_limit_exceeded) :-
    length(Choices, 40),
    foldl([_, Rest, ((true ; true), Rest)]>>true, Choices, fail, Body),
    assertz((stored(choices) :- Body)),
    call_with_inference_limit(stored(choices), 10000, Result),
    retractall(stored(_)).

:- end_tests(machine).
