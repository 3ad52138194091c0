% A million round trips: post a term, get the running total back.
%> 500000500000
%>> 50000005000000
main :- run(1000000).
larger :- run(10000000).

run(Size) :- engine_create(_, accumulate(0), E), feed(1, Size, E, 0, Sum), print(Sum), nl.

accumulate(Sum0) :- engine_fetch(X), Sum is Sum0 + X, engine_yield(Sum), accumulate(Sum).

feed(I, Last, _, Sum, Sum) :- I > Last, !.
feed(I, Last, E, _, Sum) :- engine_post(E, I, Sum1), J is I + 1, feed(J, Last, E, Sum1, Sum).
