% Fair products: every combination is reached, whether the inputs are finite or not.

:- meta_predicate
    prod(1, 1, -),
    prod_(1, 1, -),
    convolution(1, 1, -),
    prod_all(:, -).

%!  prod(:Gen1, :Gen2, -Gen) is det.
%   Gen gives all pairs X-Y. It takes from Gen1 and Gen2 in turn, and pairs each new element
%   with those seen from the other side, newest first.
prod(Gen1, Gen2, Gen) :-
    input(Gen1, Left),
    input(Gen2, Right),
    new_generator(prod([], right, side([], Left), side([], Right)), Gen).

% A side is side(Seen, Input), newest first. The newest element of the side that Moved has
% still to be paired with Partners.
step(prod(Partners, Moved, Left, Right), State, Pair) :-
    (   Partners = [Partner|Rest]
    ->  nb_linkarg(1, State, Rest),
        (   Moved == left
        ->  Left = side([New|_], _),
            Pair = New-Partner
        ;   Right = side([New|_], _),
            Pair = Partner-New
        )
    ;   (   Moved == left
        ->  move_side(right, Right, Left, State)
        ;   move_side(left, Left, Right, State)
        ),
        step(State, State, Pair)
    ).

% Fails when no pair can come any more.
move_side(Name, Side, side(Partners, Other), State) :-
    Side = side(Seen, Input),
    nb_setarg(2, State, Name),
    (   pull(Input, Element)
    ->  (   Other = '$generator'(done, _)
        ->  '$nb_keep'(1, Side, [Element])
        ;   '$nb_keep'(1, Side, [Element|Seen])
        ),
        nb_linkarg(1, State, Partners)
    ;   Seen \== [],
        Other = '$generator'(live, _)
    ).

%!  prod_(:Gen1, :Gen2, -Gen) is det.
%   Gen gives all pairs X-Y in Cantor order: by the sum of their positions, then by that of X.
prod_(Gen1, Gen2, Gen) :-
    prod_all([Gen1, Gen2], Lists),
    map(list_pair, Lists, Gen).

list_pair([X, Y], X-Y).

%!  convolution(:Gen1, :Gen2, -Gen) is det.
%   The same as prod_/3.
convolution(Gen1, Gen2, Gen) :-
    prod_(Gen1, Gen2, Gen).

%!  prod_all(:Gens, -Gen) is det.
%   Gen gives every list of one element from each of Gens, by the sum of their positions and
%   then lexicographically.
prod_all(Gens, Gen) :-
    qualified_list(Gens, Closures),
    maplist(chain_start, Closures, Starts),
    new_generator(cantor(Starts, 0, none), Gen).

% Cantor order is a breadth-first walk of a tree. A tuple's children each move one input a
% position on: the last input, then the one before, as far back as the one its parent moved.
% An input that has ended prunes a whole subtree, so positions past it cost nothing.
%
% The queue is a chain of tuple(Cells, Movable, Next), with Cells from the last input to the
% first. The state has the parent, the number of its children tried, and the newest tuple.
step(cantor(Parent, Tried, Newest), State, Elements) :-
    (   Newest == none
    ->  first_tuple(Parent, State, Elements)
    ;   Parent = tuple(Cells0, Movable, Next),
        (   Tried < Movable
        ->  Moved is Tried + 1,
            (   move_cell(Moved, Cells0, Cells)
            ->  Child = tuple(Cells, Moved, none),
                '$nb_keep'(3, Newest, Child),
                nb_linkarg(3, State, Child),
                nb_setarg(2, State, Moved),
                cell_elements(Cells, [], Elements)
            ;   nb_setarg(2, State, Moved),
                step(State, State, Elements)
            )
        ;   Next \== none,
            nb_linkarg(1, State, Next),
            nb_setarg(2, State, 0),
            step(State, State, Elements)
        )
    ).

first_tuple(Starts, State, Elements) :-
    maplist(next_cell, Starts, Firsts),
    reverse(Firsts, Cells),
    length(Cells, Movable),
    Root = tuple(Cells, Movable, none),
    '$nb_keep'(1, State, Root),
    nb_linkarg(3, State, Root),
    cell_elements(Cells, [], Elements).

move_cell(Index, [Cell|Cells0], Moved) :-
    (   Index =:= 1
    ->  next_cell(Cell, Next),
        Moved = [Next|Cells0]
    ;   Moved = [Cell|Cells],
        Later is Index - 1,
        move_cell(Later, Cells0, Cells)
    ).

cell_elements([], Elements, Elements).
cell_elements([cell(Element, _)|Cells], Later, Elements) :-
    cell_elements(Cells, [Element|Later], Elements).
