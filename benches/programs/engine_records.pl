% A million compound answers, each copied from one engine to another.
%> 500003500000
%>> 50000035000000
main :- run(1000000).
larger :- run(10000000).

run(Size) :- engine_create(R, reading(Size, R), E), total(E, 0, Sum), print(Sum), nl.

reading(Size, reading(Id, sensor(north, 2.5), [Id, ok, _])) :- between(1, Size, Id).

total(E, Sum0, Sum) :-
    engine_next(E, reading(Id, _, Tags)), !,
    length(Tags, N), Sum1 is Sum0 + Id + N, total(E, Sum1, Sum).
total(_, Sum, Sum).
