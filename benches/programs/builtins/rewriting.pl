% Differentiates and simplifies, taking terms apart with =../2.
%> 1490
main :-
    Formula = log(x * x + 1) * (x + 2) / (x * x * x + 3),
    forall(between(1, 150, _), third_derivative(Formula, _)),
    third_derivative(Formula, Result),
    size(Result, 0, Size),
    print(Size),
    nl.

third_derivative(Formula, Result) :-
    foldl(simple_derivative, [x, x, x], Formula, Result).

simple_derivative(Var, Formula, Simple) :-
    derivative(Formula, Var, Derivative),
    simplified(Derivative, Simple).

derivative(U + V, X, DU + DV) :- !, derivative(U, X, DU), derivative(V, X, DV).
derivative(U - V, X, DU - DV) :- !, derivative(U, X, DU), derivative(V, X, DV).
derivative(U * V, X, DU * V + U * DV) :- !, derivative(U, X, DU), derivative(V, X, DV).
derivative(U / V, X, (DU * V - U * DV) / (V * V)) :- !, derivative(U, X, DU), derivative(V, X, DV).
derivative(log(U), X, DU / U) :- !, derivative(U, X, DU).
derivative(X, X, 1) :- !.
derivative(_, _, 0).

simplified(Term, Simple) :-
    Term =.. [Name|Arguments],
    maplist(simplified, Arguments, Simpler),
    Rebuilt =.. [Name|Simpler],
    (   identity(Rebuilt, Simple)
    ->  true
    ;   Simple = Rebuilt
    ).

identity(X + 0, X).
identity(0 + X, X).
identity(X * 1, X).
identity(1 * X, X).
identity(_ * 0, 0).
identity(0 * _, 0).

size(Term, Size0, Size) :-
    Term =.. [_|Arguments],
    Size1 is Size0 + 1,
    foldl(size, Arguments, Size1, Size).
