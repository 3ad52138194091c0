% The 2,000th prime from a chain of 2,000 filter engines. The work grows as the square of their number.
%> 17389
%>> 63073
main :- run(2000).
larger :- run(6325).

run(Size) :- engine_create(X, between(2, inf, X), E), nth_prime(Size, E, P), print(P), nl.

nth_prime(1, E, P) :- !, engine_next(E, P).
nth_prime(N, E, P) :-
    engine_next(E, Q), engine_create(_, strike(Q, E), Rest), M is N - 1, nth_prime(M, Rest, P).

strike(P, E) :- engine_next(E, X), ( X mod P =:= 0 -> true ; engine_yield(X) ), strike(P, E).
