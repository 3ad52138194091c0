% Indexing and opening comparisons: which clauses a call tries, and that it leaves no needless choicepoint.

:- use_module('../support/clauses').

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

second(_, []).
second(K, [_|T]) :- second(K, T).

:- dynamic stored/1.

:- begin_tests(clause_selection).

kind(a, atom).
kind(1, integer).
kind(1.0, float).
kind("a", string).
kind([], nil).
kind([_|_], list).
kind(f(_), unary).
kind(f(_, _), binary).
kind(100000000000000000000, big).

mixed(a, 1).
mixed(_, 2).
mixed(b, 3).
mixed(a, 4).

swap(A, B, C, Out) :- collect(C, A, B, Out).
collect(A, B, C, [A, B, C]).

nested(f(g(X), [X, Y|Z], h(Y, Z))).

test(first_argument_tells_types_apart,
     Kinds == [atom, integer, float, string, nil, list, unary, binary, big]) :-
    Big is 10 ** 20,
    maplist(kind, [a, 1, 1.0, "a", [], [x], f(x), f(x, y), Big], Kinds).
test(second_argument_selects, X == 1.0) :- kind(X, float).
test(variable_clauses_keep_their_place, all(N == [1, 2, 4])) :- mixed(a, N).
test(unlisted_key_meets_variable_clauses, all(N == [2])) :- mixed(z, N).
test(unbound_key_meets_all_clauses, all(N == [1, 2, 3, 4])) :- mixed(_, N).
test(arguments_may_be_permuted, Out == [3, 1, 2]) :- swap(1, 2, 3, Out).
test(head_builds_a_nested_term, T =@= f(g(A), [A, B|C], h(B, C))) :- nested(T).
test(head_reads_and_builds_at_once, L-H == [1, 2]-h(2, [])) :-
    nested(f(g(1), L, H)), H = h(2, []).

:- end_tests(clause_selection).

:- begin_tests(determinism).

test(comparisons_that_exclude_each_other_leave_no_choicepoint,
     forall(member(Goal, [ sign(-1, _), sign(0, _), sign(-0.5, _), sign(-100000000000000000000, _),
                           parity(4, _), steps(0, _), smaller(a, b, _) ]))) :-
    is_det(Goal).

test(any_argument_is_indexed,
     forall(member(Goal, [ token([plus], _), pair(a, 1, _), pair(_, _, first), pair(_, 2, _),
                           text("a", _), text(1.5, _) ]))) :-
    is_det(Goal).

test(a_recursion_on_the_second_argument_leaves_no_choicepoint, Exited == true) :-
    call_cleanup(second(_, [a, b]), Done = true),
    ( Done == true -> Exited = true ; Exited = false ).

test(selection_evaluates_an_expression_as_the_clause_would, all(Sign == [negative])) :-
    sign(1 - 2, Sign).

test(selection_keeps_the_error_of_a_comparison, error(instantiation_error)) :-
    sign(_, _).

test(nan_is_in_no_order, fail) :-
    NaN is nan,
    sign(NaN, _).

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

:- end_tests(determinism).

commits(In, atom) :- atom(In), !.
commits(In, unbound) :- var(In), !.
commits(_, other).

two_outputs(In, a, b) :- In > 0, !.
two_outputs(_, c, c).

among(X, [X|_]).
among(X, [_|Rest]) :- among(X, Rest).

leading(List, Head) :- List = [Head|_].
leading(List, none) :- List = [].

:- begin_tests(selection_without_choicepoints).

test(an_output_that_is_also_tested_is_bound_first, X == atom) :-
    commits(X, X).

test(an_unbound_output_commits, Kinds == [atom, unbound, other]) :-
    maplist(commits, [a, _, 1], Kinds).

test(a_bound_output_can_pass_over_a_clause) :-
    commits(a, other).

test(a_woken_goal_can_pass_over_a_clause, Kind == other) :-
    dif(Kind, atom),
    commits(a, Kind).

test(outputs_that_are_one_variable_must_agree, X == c) :-
    two_outputs(1, X, X).

test(a_repeated_variable_finds_every_term_that_unifies, all(V == [1, 3, 4])) :-
    among(f(k, 2.5, V), [f(k, 2.5, 1), f(j, 2.5, 2), k, f(_, _, 3), g(k, 2.5, 0), f(k, 1.5, 0), f(k, 2.5, 4)]).

test(a_leading_unification_selects_its_clause, IsDeterministic == true) :-
    call_det(leading([a], _), IsDeterministic).

:- end_tests(selection_without_choicepoints).
