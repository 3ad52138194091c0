% Interleaving search.
:- use_module(library(fair)).

:- begin_tests(fair).

sorted(Template, Goal, Sorted) :-
    findall(Template, fair(Goal), All),
    msort(All, Sorted).

never :- never.
grow(X) :- grow(s(X)).
deepen :- deepen, never.
peano(z).
peano(s(N)) :- peano(N).
ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y).
parent(a, b).
parent(b, c).
late(X) :- never, X = never.
late(found).
countdown(N) :- N > 0, M is N-1, countdown(M).
countdown(0).
twice.
twice.
keyed(same, "a", 1).
keyed(same, a, 2).
keyed(same, 1.0, 3).
keyed(same, 1, 4).
first(X) :- member(X, [1, 2]), !.
some(X) :- !, member(X, [1, 2, 3]).
total(N) --> total(A), [+], [B], { N is A+B }.
total(N) --> [N].

test(silent_branches_starve_nobody, forall(member(Silent, [never, grow(z), deepen, (repeat, fail)]))) :-
    once(fair(( Silent ; countdown(3000) ))).
test(conjunctions_of_generators_are_covered) :- once(fair(( peano(A), peano(B), A == s(s(z)), B == s(z) ))).
test(left_recursion_answers, Pairs == [a-b, a-c, b-c]) :- fair_findall(3, X-Y, ancestor(X, Y), Ps), msort(Ps, Pairs).
test(grammars_are_interleaved, N == 3) :- once(fair(phrase(total(N), [1, +, 2]))).
test(closures_are_interleaved, X-Ys == found-[found, found]) :- Ys = [_, _], once(fair(( call(late, X), maplist(late, Ys) ))).
test(lambdas_are_interleaved, Xs == [found]) :- Xs = [_], once(fair(maplist([X]>>late(X), Xs))).
test(branches_of_conditions_are_interleaved, X-Y == found-found) :-
    once(fair(( ( true -> late(X) ; fail ), ( true *-> late(Y) ; fail ) ))).
test(an_answer_comes_once_for_each_proof, Xs == [a, a, b]) :- sorted(X, member(X, [a, a, b]), Xs).
test(a_compound_may_have_no_arguments, Xs == [x, x]) :- sorted(x, twice(), Xs).
test(clauses_are_told_apart_by_any_argument, Xs == [1, 2, 3]) :-
    sorted(X, ( member(Key, ["a", a, 1.0]), keyed(_, Key, X) ), Xs).
test(a_failing_search_ends, fail) :- fair(parent(c, _)).
test(no_answers_are_needed_for_zero, L == []) :- fair_findall(0, x, never, L).
test(a_cut_commits, Xs-Ys == [1]-[1]) :- sorted(X, first(X), Xs), sorted(Y, ( member(Y, [1, 2]), ! ), Ys).
test(depth_first_goals_give_every_solution, N == 18) :-
    aggregate_all(count, fair(( some(_), between(1, 2, _), some(_) )), N).
test(a_soft_cut_keeps_the_solutions, Xs == [1, 2, 3]) :- sorted(X, ( some(X) *-> true ; X = none ), Xs).
test(abandoned_goals_are_cleaned_up, Closed == 1) :-
    flag(fair_closed, _, 0),
    once(fair(setup_call_cleanup(true, between(1, inf, _), flag(fair_closed, N, N+1)))),
    flag(fair_closed, Closed, Closed).
test(searches_nest, Xs == [a, b]) :- sorted(X, fair(parent(X, _)), Xs).
test(a_yield_passes_through, A-B == early-done) :-
    engine_create(done, fair(engine_yield(early)), E), engine_next(E, A), engine_next(E, B), engine_destroy(E).
test(global_variables_are_the_callers, N == 3) :-
    nb_setval(fair_count, 0),
    forall(fair(( some(_), nb_getval(fair_count, A), B is A+1, nb_setval(fair_count, B) )), true),
    nb_getval(fair_count, N).

test(constraints_stay_with_their_branch, Ps == [a-b, b-a]) :-
    sorted(X-Y, ( dif(X, Y), member(X, [a, b]), member(Y, [a, b]) ), Ps).
test(constraints_go_in, Xs == [b]) :- dif(X, a), sorted(X, parent(X, _), Xs).
test(constraints_come_out) :- once(fair(dif(X, a))), X \= a.
test(a_frozen_goal_runs_once, Runs-Y == 1-woke) :-
    flag(fair_runs, _, 0), freeze(X, ( flag(fair_runs, N, N+1), Y = woke )),
    once(fair(parent(X, c))), flag(fair_runs, Runs, Runs).

test(exceptions_come_through, throws(up)) :- fair(( never ; throw(up) )).
test(limits_come_through, R == inference_limit_exceeded) :- call_with_inference_limit(fair(( never ; never )), 20000, R).
test(an_unbound_goal, error(instantiation_error)) :- fair(( true, _ )).
test(a_number_for_a_goal, error(type_error(callable, _))) :- G = 1, fair(G).
test(an_unknown_predicate, error(existence_error(procedure, _))) :- G = no_such_predicate, fair(G).
test(a_bad_count, error(type_error(_, a))) :- fair_findall(a, x, true, _).

:- dynamic changing/1.

test(dynamic_clauses_are_current, Before-After == [1]-[1, 2]) :-
    assertz(changing(1)), sorted(X, changing(X), Before),
    assertz(changing(2)), sorted(X, changing(X), After).

:- table count/1, linked/2, nearest(min).
count(0).
count(N) :- count(M), N is M+1.
linked(X, Z) :- linked(X, Y), linked(Y, Z).
linked(X, Y) :- parent(X, Y) ; parent(Y, X).
nearest(N) :- member(N, [3, 1, 2]).

test(an_infinite_table_streams, Ns == [0, 1, 2, 3, 4]) :- fair_findall(5, N, count(N), Ns).
test(a_finite_table_ends_and_is_kept, Ys == [a, b, c]) :-
    abolish_all_tables, sorted(Y, linked(a, Y), Ys), current_table(linked(a, _), _).
test(a_complete_table_is_used, Ys == [a, b, c]) :- once(linked(b, _)), sorted(Y, linked(b, Y), Ys).
test(an_abandoned_table_is_discarded, N == 3) :-
    abolish_all_tables, once(fair(linked(a, _))), aggregate_all(count, linked(a, _), N).
test(a_moded_table_gives_only_the_best, Ns == [1]) :- sorted(N, nearest(N), Ns).
test(a_constrained_tabled_call, Ys == [b, c]) :- abolish_all_tables, sorted(Y, ( dif(Y, a), linked(a, Y) ), Ys).

always(X, X).
always(X, Y) :- always(X, Y).
add(z, N, N).
add(s(A), B, s(C)) :- add(A, B, C).
edge(a, b, 1). edge(b, c, 1). edge(c, a, 1). edge(a, c, 5). edge(c, d, 1).

:- table path/2.
path(X, Z) :- path(X, Y), edge(Y, Z, _).
path(X, Y) :- edge(X, Y, _).

test(a_silent_branch_is_passed, Xs == [found]) :- fair_findall(1, X, ( never ; X = found ), Xs).
test(every_endless_branch_is_heard, S == [a, b, c]) :-
    fair_findall(40, X, ( always(a, X) ; always(b, X) ; always(c, X) ), Xs), sort(Xs, S).
test(a_finite_search_ends, Sorted == [z-s(s(z)), s(z)-s(z), s(s(z))-z]) :-
    sorted(A-B, add(A, B, s(s(z))), Sorted).
test(library_generators_are_interleaved, A-K == 3-2) :-
    once(fair(( between(1, inf, A), length(L, N), A =:= 3, N =:= 2 ))), length(L, K).
test(a_cut_and_a_negation_run_depth_first, Xs-Ys == [1]-[1, 3]) :-
    sorted(X, first(X), Xs), sorted(Y, ( member(Y, [1, 2, 3]), \+ Y = 2 ), Ys).
test(a_table_over_a_cycle_reaches_its_fixpoint, Sorted == [a, b, c, d]) :- sorted(Y, path(a, Y), Sorted).

:- end_tests(fair).
