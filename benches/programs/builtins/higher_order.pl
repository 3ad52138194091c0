% Lambdas under maplist/3, include/3 and foldl/4, each round inside a catch/3.
%> 501000
:- use_module(library(apply)).
:- use_module(library(yall)).

main :-
    numlist(1, 1000, Numbers),
    forall(between(1, 2000, _), catch(total(Numbers, _), _, fail)),
    total(Numbers, Total),
    print(Total),
    nl.

total(Numbers, Total) :-
    maplist([X, Y]>>(Y is 2 * X), Numbers, Doubled),
    include([Z]>>(Z mod 4 =:= 0), Doubled, Kept),
    foldl([K, Sum0, Sum]>>(Sum is Sum0 + K), Kept, 0, Total).
