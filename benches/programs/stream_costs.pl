% The cost of one element, by each way of making a stream. The times go to standard error.
%> generator 500000500000
%> closure 500000500000
%> engine 500000500000
%> lazy_list 500000500000
%> lazy_findall 500000500000
%> fluent 500000500000
:- use_module(library(lazy_streams)).
:- use_module(library(lazy_lists)).
:- use_module(library(fluents)).

count(1000000).

total(generator, Count, Sum) :-
    pos(Gen),
    sum_asked(Count, Gen, 0, Sum).
total(closure, Count, Sum) :-
    sum_asked(Count, counter(cell(1)), 0, Sum).
total(engine, Count, Sum) :-
    eng(X, between(1, inf, X), Gen),
    sum_asked(Count, Gen, 0, Sum).
total(lazy_list, Count, Sum) :-
    lazy_nats_from(1, List),
    sum_cells(Count, List, 0, Sum).
total(lazy_findall, Count, Sum) :-
    lazy_findall(X, between(1, inf, X), List),
    sum_cells(Count, List, 0, Sum).
total(fluent, Count, Sum) :-
    answer_source(X, between(1, inf, X), Source),
    sum_asked(Count, Source, 0, Sum).

counter(Cell, Number) :-
    arg(1, Cell, Number),
    Next is Number + 1,
    nb_setarg(1, Cell, Next).

sum_asked(Count, Gen, Sum0, Sum) :-
    (   Count =:= 0
    ->  Sum = Sum0
    ;   ask(Gen, X),
        Sum1 is Sum0 + X,
        Left is Count - 1,
        sum_asked(Left, Gen, Sum1, Sum)
    ).

sum_cells(Count, List, Sum0, Sum) :-
    (   Count =:= 0
    ->  Sum = Sum0
    ;   List = [X|Rest],
        Sum1 is Sum0 + X,
        Left is Count - 1,
        sum_cells(Left, Rest, Sum1, Sum)
    ).

measure(Way) :-
    count(Count),
    statistics(cputime, Start),
    once(total(Way, Count, Sum)),
    statistics(cputime, End),
    Nanoseconds is round((End - Start) * 1.0e9 / Count),
    format("~w ~d~n", [Way, Sum]),
    format(user_error, "~w: ~d ns an element~n", [Way, Nanoseconds]).

main :-
    maplist(measure, [generator, closure, engine, lazy_list, lazy_findall, fluent]).
