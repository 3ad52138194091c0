% Three million pulls from an engine that yields from a forward loop.
%> 4500001500000
%>> 450000015000000
main :- run(3000000).
larger :- run(30000000).

run(Size) :- engine_create(_, count_up(1, Size), E), total(E, 0, Sum), print(Sum), nl.

count_up(I, Last) :- I =< Last, engine_yield(I), J is I + 1, count_up(J, Last).

total(E, Sum0, Sum) :- engine_next(E, X), !, Sum1 is Sum0 + X, total(E, Sum1, Sum).
total(_, Sum, Sum).
