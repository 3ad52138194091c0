% Reading elements more than once. They are held in a chain of cell(Element, Rest), where
% Rest is the next cell, or the input when nobody has read further.

:- meta_predicate
    cycle(1, -),
    split(1, -, -).

chain_start(Gen, cell(none, Input)) :-
    input(Gen, Input).

next_cell(Cell, Next) :-
    Cell = cell(_, Rest),
    (   Rest = cell(_, _)
    ->  Next = Rest
    ;   pull(Rest, Element),
        New = cell(Element, Rest),
        '$nb_keep'(2, Cell, New),
        Next = New
    ).

%!  cycle(:Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 over and over. It is empty if Gen0 is.
cycle(Gen0, Gen) :-
    chain_start(Gen0, Start),
    new_generator(cycle(Start, Start), Gen).

step(cycle(Cell, Start), State, Element) :-
    (   next_cell(Cell, Next)
    ->  true
    ;   next_cell(Start, Next)
    ),
    nb_linkarg(1, State, Next),
    Next = cell(Element, _).

%!  split(:Gen0, -Gen1, -Gen2) is det.
%   Gen1 and Gen2 each give all of Gen0. Only what one has read ahead of the other is kept.
split(Gen0, Gen1, Gen2) :-
    chain_start(Gen0, Start),
    new_generator(after(Start), Gen1),
    new_generator(after(Start), Gen2).

step(after(Cell), State, Element) :-
    next_cell(Cell, Next),
    nb_linkarg(1, State, Next),
    Next = cell(Element, _).
