% A meta-interpreter over clause/2 and predicate_property/2.
%> 121393
:- dynamic fibonacci/2.

main :-
    solve(fibonacci(25, F)),
    print(F),
    nl.

fibonacci(0, 1).
fibonacci(1, 1).
fibonacci(N, F) :-
    N > 1,
    A is N - 1,
    B is N - 2,
    fibonacci(A, X),
    fibonacci(B, Y),
    F is X + Y.

solve(true) :-
    !.
solve((First, Second)) :-
    !,
    solve(First),
    solve(Second).
solve(Goal) :-
    predicate_property(Goal, built_in),
    !,
    call(Goal).
solve(Head) :-
    clause(Head, Body),
    solve(Body).
