% Functions and lazy constructors.
:- use_module(library(functional)).
:- discontiguous(case/1).
:- lazy [on|on].
:- lazy stream(off, on).

say(X) :- writeq(X), nl.
values(Expr) :- findall(V, value(Expr, V), Vs), say(Vs).

factorial(0) = 1.
factorial(N) = N * factorial(N - 1) :- N > 0.
early(X) = late(X) + 1.
late(X) = X * 2.
coin = 0.
coin = 1.
twice(X) = X + X.
both([X|_]) = (X, X).
add(X, Y) = X + Y.
adder(N) = lambda([X], X + N).
compose(F, G, X) = F @ (G @ X).
shape(T) = proj((Name, Arity), functor(T, Name, Arity)).
sign_of(X) = ( X < 0 -> negative ; X =:= 0 -> zero ; positive ).
traced(X) = X :- say(evaluated(X)).
plus_peano(z, N) = N.
plus_peano(s(M), N) = s(plus_peano(M, N)).
bottom = bottom.
size([_]) = one.
size([_, _|_]) = many.
ones = stream(1, ones).
second(stream(_, stream(X, _))) = X.

insert(X, Ys) = [X|Ys].
insert(X, [Y|Ys]) = [Y|insert(X, Ys)].
permut([]) = [].
permut([X|Xs]) = insert(X, permut(Xs)).
sorted([]) = true.
sorted([_]) = true.
sorted([X, Y|Ys]) = sorted([Y|Ys]) :- X =< Y.
permutSort(Xs) = checked(permut(Xs)).
checked(Ys) = ifThen(sorted(Ys), Ys).

next_row(Row) = zipWith(add, [0|Row], app(Row, [0])).
row(N) = nth(N, iterate(next_row, [1])).
sieve([P|Xs]) = [P|sieve(filter(lambda([X], X mod P =\= 0), Xs))].

case(strict_recursion) :- factorial(20, F), say(F).
%> 2432902008176640000
case(used_before_it_is_defined) :- values(early(4)).
%> [9]
case(non_deterministic_function) :- values(coin + coin).
%> [0,1,1,2]
case(call_time_choice) :- values(twice(coin)), values(both([coin])).
%> [0,2]
%> [(0,0),(1,1)]
case(partial_application) :- values(map(add(10), [1, 2])), values(compose(twice, adder(1), 4)), values(add @ 1 @ 2).
%> [[11,12]]
%> [10]
%> [3]
case(lambda_shares_what_it_captures) :- values(map(adder(coin), [10, 20])).
%> [[10,20],[11,21]]
case(projection) :- values(shape(a(b, _))).
%> [(a,2)]
case(conditional_and_quote) :- values([sign_of(-4), sign_of(0), quote(1 + 2)]).
%> [[negative,zero,1+2]]
case(infinite_list) :- values(take(3, from(1))), values(second(ones)).
%> [[1,2,3]]
%> [1]
case(undemanded_parts_stay_unevaluated) :- values(len([bottom, bottom])), values(head([7|bottom])).
%> [2]
%> [7]
case(suspension_is_evaluated_once) :- values(both([traced(5)])).
%> evaluated(5)
%> [(5,5)]
case(forced_before_choosing) :- values(size([1|traced([])])).
%> evaluated([])
%> [one]
case(permutation_sort_has_one_answer) :- values(permutSort([4, 3, 2, 1])).
%> [[1,2,3,4]]
case(permutation_sort_prunes) :- values(permutSort([14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1])).
%> [[1,2,3,4,5,6,7,8,9,10,11,12,13,14]]
case(pascal) :- row(8, K), nf(K, L), say(L), values(nth(25, row(50))).
%> [1,8,28,56,70,56,28,8,1]
%> [126410606437752]
case(primes) :- values(nth(299, sieve(from(2)))).
%> [1987]
case(runs_backwards) :- findall(X-Y, plus_peano(X, Y, s(z)), Ps), say(Ps).
%> [z-s(z),s(z)-z]
case(long_lazy_list_in_constant_space) :- value(foldl(add, 0, take(3000000, from(1))), S), say(S).
%> 4500001500000
%! memory 64
