% Strict first-order functions: arithmetic and list building. Baseline: function_by_hand.pl.
%> 9227465-100
:- use_module(library(functional)).

fib(N) = ( N < 2 -> N ; fib(N - 1) + fib(N - 2) ).

joined([], Ys) = Ys.
joined([X|Xs], Ys) = [X|joined(Xs, Ys)].

reversed([]) = [].
reversed([X|Xs]) = joined(reversed(Xs), [X]).

main :-
    fib(35, F),
    numlist(1, 100, List),
    forall(between(1, 20000, _), reversed(List, _)),
    reversed(List, [Last|_]),
    print(F-Last),
    nl.
