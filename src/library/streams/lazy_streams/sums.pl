% Generators that give all the elements of several inputs.

:- meta_predicate
    cat(:, -),
    sum(1, 1, -),
    merge_sorted(1, 1, -),
    flat_map(2, 1, -),
    in_turn(:, -).

%!  cat(:Gens, -Gen) is det.
%   Gen gives the elements of each of the list Gens, one generator after another.
cat(Gens, Gen) :-
    inputs(Gens, Inputs),
    new_generator(cat(Inputs), Gen).

step(cat([Input|Inputs]), State, Element) :-
    (   pull(Input, Element)
    ->  true
    ;   nb_linkarg(1, State, Inputs),
        step(State, State, Element)
    ).

%!  sum(:Gen1, :Gen2, -Gen) is det.
%   Gen takes from Gen1 and Gen2 in turn, and goes on with whichever lasts.
sum(Gen1, Gen2, Gen) :-
    input(Gen1, Left),
    input(Gen2, Right),
    new_generator(sum(left, Left, Right), Gen).

step(sum(Turn, Left, Right), State, Element) :-
    (   Turn == left
    ->  nb_setarg(1, State, right),
        pull_either(Left, Right, Element)
    ;   nb_setarg(1, State, left),
        pull_either(Right, Left, Element)
    ).

% This steps First itself, where pull/2 would push a second choicepoint for each element.
pull_either(First, Second, Element) :-
    First = '$generator'(Status, State),
    (   Status \== live
    ->  pull(Second, Element)
    ;   step(State, State, Element)
    ->  true
    ;   finish(First),
        pull(Second, Element)
    ).

%!  merge_sorted(:Gen1, :Gen2, -Gen) is det.
%   Gen merges two generators that are in the standard order of terms. Duplicates stay,
%   those of Gen1 first.
merge_sorted(Gen1, Gen2, Gen) :-
    chain_start(Gen1, Left),
    chain_start(Gen2, Right),
    new_generator(merge(Left, Right), Gen).

step(merge(Left, Right), State, Element) :-
    (   next_cell(Left, Next),
        \+ comes_before(Right, Next)
    ->  nb_linkarg(1, State, Next)
    ;   next_cell(Right, Next),
        nb_linkarg(2, State, Next)
    ),
    Next = cell(Element, _).

comes_before(Cell, cell(Other, _)) :-
    next_cell(Cell, cell(Element, _)),
    Element @< Other.

%!  flat_map(:Function, :Gen0, -Gen) is det.
%   Gen gives the elements of every generator Inner, with call(Function, X, Inner) for each X
%   of Gen0. Each round opens one more and takes an element from all that are open, oldest
%   first, so all may be infinite. An X for which Function fails adds nothing.
flat_map(Function, Gen0, Gen) :-
    input(Gen0, Outer),
    rounds([], Function, Outer, Gen).

% in_turn(:Gens, -Gen): one element from each of Gens, round after round.
in_turn(Gens, Gen) :-
    inputs(Gens, Inputs),
    empty(Outer),
    rounds(Inputs, =, Outer, Gen).

% The open inputs are a list that is changed in place, after a first cell that holds none.
% The state has the cell whose input gave the last element.
rounds(Inputs, Function, Outer, Gen) :-
    Open = [none|Inputs],
    new_generator(rounds(Open, Open, Function, Outer), Gen).

step(rounds(Last, Open, Function, Outer), State, Element) :-
    Last = [_|Waiting],
    (   Waiting = [Input|Later]
    ->  (   pull(Input, Element)
        ->  nb_linkarg(1, State, Waiting)
        ;   nb_linkarg(2, Last, Later),
            step(State, State, Element)
        )
    ;   nb_linkarg(1, State, Open),
        (   open_inner(Function, Outer, Last, Input),
            pull(Input, Element)
        ->  true
        ;   \+ ( Open = [_], Outer = '$generator'(done, _) ),
            step(State, State, Element)
        )
    ).

open_inner(Function, Outer, Last, Opened) :-
    pull(Outer, Seed),
    call(Function, Seed, Inner),
    !,
    strip_module(Function, Module, _),
    input(Module:Inner, Input),
    '$nb_keep'(2, Last, [Input]),
    Opened = Input.
