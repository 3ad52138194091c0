% The countdown game: combine some of the numbers, each at most once, to come as near to a target
% as possible. Every intermediate result must be a positive integer.
%
%> 28 from [3,6,4,5]: (6/3+5)*4, 0 off
%> 26 from [4,5,3]: (4+5)*3, 1 off

:- use_module(library(functional)).

% A sum is sum(Value, Formula). formula/1 has a result for each way to combine a list of sums.
formula(Sums) = proj(Sum, member(Sum, Sums)).
formula(Sums) = formula([combined(Left, Right)|Rest]) :-
    select(Left, Sums, Others),
    select(Right, Others, Rest).

combined(sum(X, F), sum(Y, G)) = sum(X + Y, quote(F + G)).
combined(sum(X, F), sum(Y, G)) = sum(X - Y, quote(F - G)) :- X > Y.
combined(sum(X, F), sum(Y, G)) = sum(X * Y, quote(F * G)).
combined(sum(X, F), sum(Y, G)) = sum(X // Y, quote(F / G)) :- X mod Y =:= 0.

number_sum(N) = sum(N, N).

distance(Target, sum(Value, _)) = abs(Target - Value).

% The first result of Search @ Input to which Cost gives the least value.
best(Cost, Search, Input) = foldl(cheaper(Cost), First, Rest) :-
    findall(Result, applied(Search, Input, Result), [First|Rest]).

applied(Function, Argument) = nf(Function @ Argument).

cheaper(Cost, Best, Other) = ( Cost @ Other < Cost @ Best -> Other ; Best ).

countdown(Target, Numbers) = best(distance(Target), formula, map(number_sum, Numbers)).

play(Target, Numbers) :-
    countdown(Target, Numbers, Sum),
    distance(Target, Sum, Distance),
    Sum = sum(_, Formula),
    format("~d from ~w: ~w, ~d off~n", [Target, Numbers, Formula, Distance]).

main :-
    play(28, [3, 6, 4, 5]),
    play(26, [4, 5, 3]).
