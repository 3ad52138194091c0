% Compares, unifies and copies rings of 300,000 and 600,000 cells, twenty times.
%> same
%>> same
main :- run(300000).
larger :- run(3000000).

run(Size) :-
    Double is 2 * Size, ring(Size, A, A), ring(Double, B, B),
    forall(between(1, 20, _), ( A == B, A = B, duplicate_term(A, C), cyclic_term(C), ground(C) )),
    print(same), nl.

ring(0, Tail, Tail) :- !.
ring(N, cell(K, Rest), Tail) :- K is N mod 3, M is N - 1, ring(M, Rest, Tail).
