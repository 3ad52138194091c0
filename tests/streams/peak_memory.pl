% Generators, lazy lists and pure input keep nothing that has been consumed.

:- use_module(library(lazy_streams)).
:- use_module(library(lazy_lists)).
:- use_module(library(pure_input)).
:- use_module('../support/sizes').
:- discontiguous case/1.

step(N, M, N) :- M is N + 1.

walk(0, [X|_], X) :- !.
walk(N, [_|Xs], X) :- M is N - 1, walk(M, Xs, X).

far(N, X) :- lazy_list(step, 0, Xs), walk(N, Xs, X).

lines(N0, N) --> [C], !, { C =:= 0'\n -> N1 is N0 + 1 ; N1 = N0 }, lines(N1, N).
lines(N, N) --> [].

scratch(Goal, File) :-
    tmp_file(rows, File), open(File, write, Out, [encoding(utf8)]), call(Goal, Out), close(Out).

rows(N, Out) :- forall(between(1, N, I), format(Out, "row ~d of a long file~n", [I])).

case(reduce_in_constant_space) :-
    scaled(10000000, Count),
    range(0, Count, R),
    reduce(plus, 0, R, S),
    ask(S, Sum),
    Sum is Count * (Count - 1) // 2,
    writeln(done).
%> done
%! memory 48

case(consumed_cells_are_collected) :-
    scaled(5000000, Count),
    far(Count, X),
    X == Count,
    writeln(done).
%> done
%! memory 48

case(big_file_in_constant_space) :-
    scaled(2000000, Count),
    scratch(rows(Count), F),
    phrase_from_file(lines(0, N), F),
    delete_file(F),
    N == Count,
    writeln(done).
%> done
%! memory 48
