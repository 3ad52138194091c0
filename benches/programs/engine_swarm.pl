% 50,000 engines alive at once, each asked three times in turn. Watch peak memory.
%> 1250125000
%>> 125001250000
main :- run(50000).
larger :- run(500000).

run(Size) :-
    start(Size, Es), round(Es, 0, _), round(Es, 0, _), round(Es, 0, Sum), print(Sum), nl.

start(0, []) :- !.
start(N, [E|Es]) :- engine_create(X, between(N, inf, X), E), M is N - 1, start(M, Es).

round([], Sum, Sum).
round([E|Es], Sum0, Sum) :- engine_next(E, X), Sum1 is Sum0 + X, round(Es, Sum1, Sum).
