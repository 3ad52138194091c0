% Fair search and tabling.
:- use_module(library(fair)).
:- discontiguous(case/1).
:- table path/2, even/1, odd/1, fib/2, cheapest(_, min), count/1, sum//1, brittle/1.
:- dynamic(armed/0).

say(X) :- writeq(X), nl.
sorted(T, G) :- findall(T, G, Ts), msort(Ts, Sorted), say(Sorted).
never :- never.
always(X, X).
always(X, Y) :- always(X, Y).
peano(z).
peano(s(N)) :- peano(N).
ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y).
parent(a, b). parent(b, c).
add(z, N, N).
add(s(A), B, s(C)) :- add(A, B, C).
committed(X) :- member(X, [1, 2]), !.
edge(a, b, 1). edge(b, c, 1). edge(c, a, 1). edge(a, c, 5). edge(c, d, 1).
path(X, Z) :- path(X, Y), edge(Y, Z, _).
path(X, Y) :- edge(X, Y, _).
even(0).
even(N) :- odd(M), M < 6, N is M + 1.
odd(N) :- even(M), M < 6, N is M + 1.
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.
cheapest(a, 0).
cheapest(Y, Cost) :- cheapest(X, C), edge(X, Y, W), Cost is C + W.
count(0).
count(N) :- count(M), N is M + 1.
sum(N) --> sum(A), [+], [B], { N is A + B }.
sum(N) --> [N], { integer(N) }.
brittle(1).
brittle(2) :- ( armed -> throw(snapped) ; true ).

case(table_left_recursion) :- sorted(Y, path(a, Y)).
%> [a,b,c,d]
case(table_mutual_recursion) :- sorted(N, even(N)), sorted(N, odd(N)).
%> [0,2,4,6]
%> [1,3,5]
case(table_memoizes) :- fib(20000, F), Low is F mod 1000000, say(Low).
%> 93125
case(table_keeps_the_least) :- sorted(Y-C, cheapest(Y, C)).
%> [a-0,b-1,c-2,d-3]
case(table_grammar) :- sorted(N, phrase(sum(N), [1, +, 2, +, 4])).
%> [7]
case(table_after_an_exception) :- assertz(armed), catch(brittle(_), E, say(E)), retract(armed), sorted(X, brittle(X)).
%> snapped
%> [1,2]
case(table_inside_an_engine) :- engine_create(Y, path(d, Y), E), ( engine_next(E, _) -> say(some) ; say(none) ).
%> none
case(fair_passes_a_silent_branch) :- fair_findall(1, X, ( never ; X = found ), Xs), say(Xs).
%> [found]
case(fair_hears_every_branch) :- fair_findall(40, X, ( always(a, X) ; always(b, X) ; always(c, X) ), Xs), sort(Xs, S), say(S).
%> [a,b,c]
case(fair_conjunction) :- once(fair(( peano(A), peano(B), A == s(s(z)), B == s(z) ))), say(A-B).
%> s(s(z))-s(z)
case(fair_left_recursion) :- fair_findall(3, X-Y, ancestor(X, Y), Ps), msort(Ps, S), say(S).
%> [a-b,a-c,b-c]
case(fair_finite_search_ends) :- sorted(A-B, fair(add(A, B, s(s(z))))).
%> [z-s(s(z)),s(z)-s(z),s(s(z))-z]
case(fair_keeps_duplicates) :- sorted(X, fair(member(X, [a, a, b]))).
%> [a,a,b]
case(fair_library_generators) :- once(fair(( between(1, inf, A), length(L, N), A =:= 3, N =:= 2 ))), length(L, K), say(A-K).
%> 3-2
case(fair_carries_constraints) :- sorted(X-Y, fair(( dif(X, Y), member(X, [a, b]), member(Y, [a, b]) ))).
%> [a-b,b-a]
case(fair_runs_cuts_depth_first) :- sorted(X, fair(committed(X))), sorted(Y, fair(( member(Y, [1, 2, 3]), \+ Y = 2 ))).
%> [1]
%> [1,3]
case(fair_streams_an_infinite_table) :- fair_findall(5, N, count(N), Ns), say(Ns).
%> [0,1,2,3,4]
case(fair_finds_the_fixpoint) :- sorted(Y, fair(path(a, Y))).
%> [a,b,c,d]
case(fair_passes_exceptions_on) :- catch(fair(( never ; throw(up) )), E, say(E)).
%> up
