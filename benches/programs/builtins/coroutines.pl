% Colours a ring with dif/2, and sums through a chain of frozen goals.
%> 32766-45000150000
main :-
    length(Ring, 15),
    Ring = [First|Rest],
    foldl(differs, Rest, First, Last),
    dif(Last, First),
    aggregate_all(count, maplist(colour, Ring), Count),
    summed(Numbers, 0, Sum),
    count_down(300000, Numbers),
    print(Count-Sum),
    nl.

differs(This, Previous, This) :-
    dif(This, Previous).

colour(red).
colour(green).
colour(blue).

summed(Numbers, Sum0, Sum) :-
    freeze(Numbers, add(Numbers, Sum0, Sum)).

add([], Sum, Sum).
add([Number|Numbers], Sum0, Sum) :-
    Sum1 is Sum0 + Number,
    summed(Numbers, Sum1, Sum).

count_down(N, Numbers) :-
    (   N =:= 0
    ->  Numbers = []
    ;   Numbers = [N|Rest],
        Left is N - 1,
        count_down(Left, Rest)
    ).
