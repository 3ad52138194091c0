% What fair/1 costs when nearly every step is a choice: all placements of nine queens.
% Compare `main` with `depth_first`.
%> 352
:- use_module(library(fair)).

main :- aggregate_all(count, fair(queens), Count), print(Count), nl.
depth_first :- aggregate_all(count, queens, Count), print(Count), nl.

queens :- numlist(1, 9, Rows), place(Rows, []).

place([], _).
place([Row|Rows], Placed) :- pick(Queen, [Row|Rows], Rest), safe(Placed, Queen, 1), place(Rest, [Queen|Placed]).

pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).

safe([], _, _).
safe([Other|Others], Queen, Distance) :-
    abs(Queen - Other) =\= Distance,
    Next is Distance + 1,
    safe(Others, Queen, Next).
