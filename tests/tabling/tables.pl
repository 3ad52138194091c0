% Tabling in ordinary, depth-first programs.

:- begin_tests(tabling).

sorted(Template, Goal, Sorted) :-
    findall(Template, Goal, All),
    msort(All, Sorted).

edge(a, b, 1). edge(b, c, 1). edge(c, a, 1). edge(a, c, 5). edge(c, d, 1).

:- table left/2, right/2, double/2.
left(X, Z) :- left(X, Y), edge(Y, Z, _).
left(X, Y) :- edge(X, Y, _).
right(X, Z) :- edge(X, Y, _), right(Y, Z).
right(X, Y) :- edge(X, Y, _).
double(X, Z) :- double(X, Y), double(Y, Z).
double(X, Y) :- edge(X, Y, _).

test(every_kind_of_recursion_ends, [forall(member(Path, [left, right, double])), Ys == [a, b, c, d]]) :-
    sorted(Y, call(Path, b, Y), Ys).
test(tables_of_one_component_all_complete, Ys == [a, b, c, d]) :-
    abolish_all_tables, once(right(a, _)), sorted(Y, right(c, Y), Ys).
test(a_repeated_variable_is_another_call, Xs == [a, b, c]) :- once(left(_, _)), sorted(X, left(X, X), Xs).

:- table shape/1.
shape(X) :- member(X, [f(_, _), f(A, A), f(_, _), 1, 1.0, "s", 100000000000000000000, 1, "s", f(B, B)]).

test(variant_answers_come_once, N == 6) :- aggregate_all(count, shape(_), N).

:- table fib/2.
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

test(answers_are_remembered, F == 354224848179261915075) :- fib(100, F).

:- table sum//1.
sum(N) --> sum(A), [+], [B], { N is A+B }.
sum(N) --> [N], { integer(N) }.

test(grammars_may_be_left_recursive, all(N == [7])) :- phrase(sum(N), [1, +, 2, +, 4]).

:- table cheapest(_, min), route(_, lattice(shorter/3)), kept(_, first, last, max, sum), least(po((<)/2)).
cheapest(a, 0).
cheapest(Y, Cost) :- cheapest(X, C), edge(X, Y, W), Cost is C+W.
route(a, [a]).
route(Y, [Y|Path]) :- route(X, Path), edge(X, Y, _).
shorter(A, B, C) :- length(A, M), length(B, N), ( N < M -> C = B ; C = A ).
kept(k, X, X, X, X) :- member(X, [2, 3, 1]).
least(X) :- member(X, [2, 1, 3]).

test(min_keeps_the_least, Costs == [a-0, b-1, c-2, d-3]) :- sorted(Y-C, cheapest(Y, C), Costs).
test(a_lattice_joins_answers, all(Path == [[d, c, a]])) :- route(d, Path).
test(each_argument_has_its_mode, all(Vs == [[2, 1, 3, 6]])) :- Vs = [A, B, C, D], kept(k, A, B, C, D).
test(an_order_keeps_the_first_in_it, all(X == [1])) :- least(X).
test(a_bound_value_is_checked_against_the_best) :- cheapest(c, 2), \+ cheapest(c, 5).

:- table unreached/1, fan_out/2, liar/0, census/1, every/1.
unreached(X) :- member(X, [a, d, e]), \+ left(a, X).
fan_out(X, N) :- member(X, [a, d]), findall(Y, right(X, Y), Ys), length(Ys, N).
liar :- \+ liar.
census(L) :- findall(X, census(X), L).
every(X) :- member(X, [1, 2]), forall(every(_), true).

test(negation_sees_a_lower_table_complete, all(X == [e])) :- abolish_all_tables, unreached(X).
test(findall_sees_a_lower_table_complete, Ns == [a-4, d-0]) :- abolish_all_tables, sorted(X-N, fan_out(X, N), Ns).
test(negation_through_recursion, error(permission_error(_, _, _:liar/0))) :- liar.
test(findall_through_recursion, error(permission_error(_, _, _:census/1))) :- census(_).
test(forall_through_recursion, error(permission_error(_, _, _:every/1))) :- every(_).

:- dynamic armed/0.
:- table outer/1, inner/1, guarded/1, fragile/1, endless/1, yielding/1.
outer(0).
outer(N) :- inner(N).
inner(N) :- outer(M), M < 3, N is M+1, ( N == 2, armed -> throw(snapped) ; true ).
guarded(0).
guarded(N) :- catch(fragile(N), snapped, N = caught).
fragile(N) :- guarded(N).
fragile(_) :- throw(snapped).
endless(0).
endless(N) :- endless(M), ( armed -> true ; M < 2 ), N is M+1.
yielding(1).
yielding(2) :- ( armed -> engine_yield(midway) ; true ).

while_armed(Goal) :-
    abolish_all_tables,
    setup_call_cleanup(assertz(armed), once(Goal), retractall(armed)).

test(an_exception_leaves_no_table, Ball-Ns == snapped-[1, 2, 3]) :-
    while_armed(catch(outer(_), Ball, true)), sorted(N, inner(N), Ns).
test(an_exception_spares_older_tables, Ns == [0, caught]) :- sorted(N, guarded(N), Ns).
test(a_limit_leaves_no_table, Result-Ns == inference_limit_exceeded-[0, 1, 2]) :-
    while_armed(call_with_inference_limit(endless(_), 2000, Result)), sorted(N, endless(N), Ns).
test(an_engine_keeps_its_incomplete_tables, Reply-Ns == midway-[1, 2]) :-
    while_armed(( engine_create(X, yielding(X), Engine), engine_next(Engine, Reply) )),
    sorted(N, yielding(N), Ns), engine_destroy(Engine).

:- table fact/1 as dynamic.

test(a_table_lasts_until_it_is_abolished, [Before, Stale, After] == [[1], [1], [1, 2]]) :-
    assertz(fact(1)), sorted(X, fact(X), Before),
    assertz(fact(2)), sorted(X, fact(X), Stale),
    abolish_all_tables, sorted(X, fact(X), After).
test(tables_can_be_abolished_by_goal) :-
    once(left(a, _)), once(left(b, _)), abolish_table_subgoals(left(a, _)),
    \+ current_table(left(a, _), _), current_table(left(b, _), _).
test(table_and_untable_are_goals, Tabled-Plain == [1]-[1, 1]) :-
    dynamic(twice/1), assertz(twice(1)), assertz(twice(1)),
    table(twice/1), findall(X, twice(X), Tabled),
    untable(twice/1), findall(X, twice(X), Plain).

:- table constrained/1, any/1.
constrained(X) :- dif(X, a).
any(_).

test(a_constrained_call_filters_answers, Ys == [b, c, d]) :- dif(Y, a), sorted(Y, left(a, Y), Ys).
test(a_constrained_answer, error(type_error(free_of_attvar, _))) :- constrained(_).
test(a_cyclic_call, error(type_error(acyclic_term, _))) :- X = f(X), any(X).
test(a_shared_call_takes_linear_time) :- length(Levels, 60), foldl(doubled, Levels, leaf, Tree), any(Tree), any(Tree).
test(an_unknown_mode, error(domain_error(tabled_mode, foo))) :- table(z(foo)).
test(an_unbound_specification, error(instantiation_error)) :- table(_).
test(a_builtin_cannot_be_tabled, error(permission_error(_, _, _))) :- table(atom_length/2).

doubled(_, Tree, fork(Tree, Tree)).

:- table even/1, odd/1, brittle/1.
even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), M < 6, N is M + 1.
brittle(1).
brittle(2) :- ( armed -> throw(snapped) ; true ).

test(left_recursion_goes_round_a_cycle, Sorted == [a, b, c, d]) :-
    abolish_all_tables, sorted(Y, left(a, Y), Sorted).
test(mutual_recursion_ends, [Sorted1 == [0, 2, 4, 6], Sorted2 == [1, 3, 5]]) :-
    sorted(N, even(N), Sorted1), sorted(N, odd(N), Sorted2).
test(calls_nest_twenty_thousand_deep, Low == 93125) :-
    abolish_all_tables, fib(20000, F), Low is F mod 1000000.
test(a_table_is_filled_again_after_an_exception, Ball-Xs == snapped-[1, 2]) :-
    while_armed(catch(brittle(_), Ball, true)), sorted(X, brittle(X), Xs).
test(an_engine_fills_a_table) :- abolish_all_tables, engine_create(Y, left(d, Y), E), \+ engine_next(E, _).
test(asserted_variants_come_once, N == 2) :-
    dynamic(related/2),
    table(related/2),
    assertz(related(A, A)),
    assertz(related(_, k)),
    assertz(related(B, B)),
    assertz(related(_, k)),
    findall(x, related(_, _), Xs),
    length(Xs, N).
test(an_asserted_grammar_may_be_left_recursive, Ps == [link(link(a, b), c)]) :-
    dynamic(chain/3),
    table(chain/3),
    assertz((chain(link(T, W), S0, S) :- chain(T, S0, S1), S1 = [and, W|S])),
    assertz(chain(W, [W|S], S)),
    findall(P, phrase(chain(P), [a, and, b, and, c]), Ps).

:- end_tests(tabling).
