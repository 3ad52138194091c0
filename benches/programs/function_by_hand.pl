% The functions of function_strict.pl as predicates.
%> 9227465-100

fib(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1,
        fib(A, FA),
        B is N - 2,
        fib(B, FB),
        F is FA + FB
    ).

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :-
    joined(Xs, Ys, Zs).

reversed([], []).
reversed([X|Xs], Zs) :-
    reversed(Xs, Ys),
    joined(Ys, [X], Zs).

main :-
    fib(35, F),
    numlist(1, 100, List),
    forall(between(1, 20000, _), reversed(List, _)),
    reversed(List, [Last|_]),
    print(F-Last),
    nl.
