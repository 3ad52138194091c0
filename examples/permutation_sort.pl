% Sorting as generate and test. With a strict constructor every permutation is built before it
% is tested; with a lazy one a permutation is given up at its first misplaced pair.
% The times go to standard error; race/1 tries other lengths.
%
%> eager: [1,2,3,4,5,6,7,8]
%> lazy: [1,2,3,4,5,6,7,8]

:- use_module(library(functional)).
:- lazy later(off, on).

% Kind names the constructor of the permutation: now/2 is strict and later/2 is lazy.
insert(now, X, Ys) = now(X, Ys).
insert(now, X, now(Y, Ys)) = now(Y, insert(now, X, Ys)).
insert(later, X, Ys) = later(X, Ys).
insert(later, X, later(Y, Ys)) = later(Y, insert(later, X, Ys)).

permutation_of(_, []) = end.
permutation_of(Kind, [X|Xs]) = insert(Kind, X, permutation_of(Kind, Xs)).

% The list of a permutation's elements, if none is below the one before it.
ascending(_, end) = [].
ascending(Low, now(X, Xs)) = [X|ascending(X, Xs)] :- Low =< X.
ascending(Low, later(X, Xs)) = [X|ascending(X, Xs)] :- Low =< X.

sorted(Kind, Xs) = ascending(0, permutation_of(Kind, Xs)).

% Sorts the numbers from Length down to 1 in both ways.
race(Length) :-
    numlist(1, Length, Ascending),
    reverse(Ascending, Numbers),
    timed_sort(eager, now, Numbers),
    timed_sort(lazy, later, Numbers).

timed_sort(Label, Kind, Numbers) :-
    statistics(cputime, Start),
    once(sorted(Kind, Numbers, Sorted)),
    statistics(cputime, End),
    format("~w: ~w~n", [Label, Sorted]),
    Seconds is End - Start,
    format(user_error, "~w took ~4f s~n", [Label, Seconds]).

main :-
    race(8).
