% The sieve of function_lazy.pl with freeze/2: binding a tail asks for its cell.
%> 27449

numbers(N, [N|Xs]) :-
    Next is N + 1,
    freeze(Xs, numbers(Next, Xs)).

without_multiples(P, [X|Xs], Kept) :-
    (   X mod P =:= 0
    ->  without_multiples(P, Xs, Kept)
    ;   Kept = [X|Ys],
        freeze(Ys, without_multiples(P, Xs, Ys))
    ).

sieve([P|Xs], [P|Ps]) :-
    freeze(Ps, ( without_multiples(P, Xs, Ys), sieve(Ys, Ps) )).

element(N, [X|Xs], Element) :-
    (   N =:= 1
    ->  Element = X
    ;   Left is N - 1,
        element(Left, Xs, Element)
    ).

main :-
    numbers(2, Numbers),
    sieve(Numbers, Primes),
    element(3000, Primes, P),
    print(P),
    nl.
