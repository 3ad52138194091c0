% Asserts 300,000 facts, looks each up by its first and by its second argument, retracts them all.
%> 300000-300000-0
%>> 3000000-3000000-0
:- dynamic(owns/3).

main :- run(300000).
larger :- run(3000000).

run(Size) :-
    ( Size < 1000003 -> Prime = 1000003 ; Prime = 10000019 ),
    forall(between(1, Size, I), ( Key is I * 7919 mod Prime, assertz(owns(I, Key, item(I))) )),
    aggregate_all(count, ( between(1, Size, I), owns(I, _, _) ), ByFirst),
    aggregate_all(count, ( between(1, Size, I), Key is I * 7919 mod Prime, owns(_, Key, _) ), BySecond),
    forall(between(1, Size, I), retract(owns(I, _, _))),
    aggregate_all(count, owns(_, _, _), Left),
    print(ByFirst-BySecond-Left), nl.
