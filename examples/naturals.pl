% The natural numbers twice: as an OR-stream, whose elements are the answers that backtracking finds,
% and as an AND-stream, whose elements a forward loop yields. Both are pulled in the same way, and
% both run in constant space.
%
%> or: [0,1,2,3,4]
%> and: [0,1,2,3,4]

main :-
    engine_create(N, natural(0, N), Or),
    show(or, Or),
    engine_create(_, count_up(0), And),
    show(and, And).

natural(N, N).
natural(From, N) :-
    Next is From + 1,
    natural(Next, N).

count_up(N) :-
    engine_yield(N),
    Next is N + 1,
    count_up(Next).

show(Name, Engine) :-
    length(Elements, 5),
    maplist(engine_next(Engine), Elements),
    format("~w: ~w~n", [Name, Elements]).
