% Three million pulls from an engine that answers by backtracking.
%> 4500001500000
%>> 450000015000000
main :- run(3000000).
larger :- run(30000000).

run(Size) :- engine_create(X, between(1, Size, X), E), total(E, 0, Sum), print(Sum), nl.

total(E, Sum0, Sum) :- engine_next(E, X), !, Sum1 is Sum0 + X, total(E, Sum1, Sum).
total(_, Sum, Sum).
