% Breadth-first search of the eight puzzle, with findall/3, sort/2 and ordered sets.
%> 95864
main :-
    Start = [0, 1, 2, 3, 4, 5, 6, 7, 8],
    levels(22, [Start], [Start], Seen),
    length(Seen, Count),
    print(Count),
    nl.

levels(0, _, Seen, Seen) :-
    !.
levels(Depth, Frontier, Seen0, Seen) :-
    findall(Next, ( member(State, Frontier), move(State, Next) ), Reached),
    sort(Reached, Sorted),
    ord_subtract(Sorted, Seen0, New),
    ord_union(Seen0, New, Seen1),
    Left is Depth - 1,
    levels(Left, New, Seen1, Seen).

move(State, Next) :-
    once(nth0(Gap, State, 0)),
    member(Step, [-3, -1, 1, 3]),
    Place is Gap + Step,
    between(0, 8, Place),
    ( abs(Step) =:= 3 -> true ; Place // 3 =:= Gap // 3 ),
    nth0(Place, State, Tile),
    maplist(swapped(Tile), State, Next).

swapped(Tile, Old, New) :-
    (   Old =:= 0
    ->  New = Tile
    ;   Old =:= Tile
    ->  New = 0
    ;   New = Old
    ).
