% 200,000 engines, each created, asked once and destroyed while suspended.
%> 20000100000
%>> 2000001000000
main :- run(200000).
larger :- run(2000000).

run(Size) :- churn(Size, 0, Sum), print(Sum), nl.

churn(0, Sum, Sum) :- !.
churn(N, Sum0, Sum) :-
    engine_create(X, between(N, inf, X), E), engine_next(E, First), engine_destroy(E),
    Sum1 is Sum0 + First, M is N - 1, churn(M, Sum1, Sum).
