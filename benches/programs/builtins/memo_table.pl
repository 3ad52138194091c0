% The longest Collatz chain, with lengths remembered by assertz/1 and a counter kept by retract/1.
%> 351-100000
:- dynamic known/2, asked/1.

main :-
    assertz(asked(0)),
    aggregate_all(max(Length), ( between(1, 100000, N), count, chain(N, Length) ), Longest),
    asked(Count),
    print(Longest-Count),
    nl.

count :-
    retract(asked(Count0)),
    Count is Count0 + 1,
    assertz(asked(Count)).

chain(1, 1) :-
    !.
chain(N, Length) :-
    known(N, Length),
    !.
chain(N, Length) :-
    (   N mod 2 =:= 0
    ->  Next is N // 2
    ;   Next is 3 * N + 1
    ),
    chain(Next, Shorter),
    Length is Shorter + 1,
    assertz(known(N, Length)).
