% Left-recursive reachability over a 700-node graph with cycles. The answers grow as the square of the nodes.
%> 490000
%>> 4901796
:- table reaches/3.

main :- run(700).
larger :- run(2214).

run(Size) :- aggregate_all(count, reaches(Size, _, _), N), print(N), nl.

reaches(Size, X, Y) :- edge(Size, X, Y).
reaches(Size, X, Z) :- reaches(Size, X, Y), edge(Size, Y, Z).

edge(Size, X, Y) :- Last is Size - 1, between(0, Last, X), ( Y is (X + 1) mod Size ; Y is (X * 3) mod Size ).
