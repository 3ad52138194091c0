% What fair/1 costs when there is no choice to make: naive reverse of 400 elements, 200 times.
% Compare `main` with `depth_first`.
%> 400
:- use_module(library(fair)).

main :- once(fair(run(First))), print(First), nl.
depth_first :- once(run(First)), print(First), nl.

run(First) :- numlist(1, 400, List), rounds(200, List, [First|_]).

rounds(1, List, Reversed) :- naive_reverse(List, Reversed).
rounds(N, List, Reversed) :- N > 1, naive_reverse(List, _), M is N - 1, rounds(M, List, Reversed).

naive_reverse([], []).
naive_reverse([X|Xs], Reversed) :- naive_reverse(Xs, Rest), join(Rest, [X], Reversed).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
