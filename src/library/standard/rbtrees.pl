% Persistent maps as red-black trees. A map is rb(Tree), and a tree is `nil` or
% node(Colour, Left, Key, Value, Right). The root is black, no red node has a red
% child, and every path from the root passes the same number of black nodes.
:- module(rbtrees,
          [ rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3,
            rb_max/3, rb_next/4, rb_previous/4, rb_update/4, rb_update/5,
            rb_apply/4, rb_insert/4, rb_insert_new/4, rb_delete/3, rb_delete/4,
            rb_del_min/4, rb_del_max/4, rb_visit/2, rb_keys/2, rb_size/2,
            rb_map/2, rb_map/3, rb_partial_map/4, rb_fold/4, rb_clone/3,
            list_to_rbtree/2, ord_list_to_rbtree/2
          ]).

:- meta_predicate
    rb_apply(+, +, 2, -),
    rb_map(+, 1),
    rb_map(+, 2, -),
    rb_partial_map(+, +, 2, -),
    rb_fold(3, +, +, -).

:- include(rbtrees/update).

%!  rb_new(-Map) is det.
%   Map has no keys.
rb_new(rb(nil)).

%!  rb_empty(?Map) is semidet.
%   Map has no keys.
rb_empty(rb(nil)).

root(Map, Tree) :-
    nonvar(Map),
    Map = rb(Tree).

% The error is the one that a predicate written with `=>` gives for an argument of the wrong shape.
no_map(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, rbtrees:Goal), context(rbtrees:Name/Arity, _))).

%!  is_rbtree(@Term) is semidet.
%   Term is a well-coloured tree with its keys in order.
is_rbtree(Term) :-
    nonvar(Term),
    acyclic_term(Term),
    Term = rb(Tree),
    black_depth(Tree, red, _),
    rb_keys(Term, Keys),
    is_ordset(Keys).

black_depth(Tree, Above, Depth) :-
    nonvar(Tree),
    (   Tree == nil
    ->  Depth = 0
    ;   Tree = node(Colour, Left, _, _, Right),
        black_depth(Left, Colour, Below),
        black_depth(Right, Colour, Below),
        (   Colour == black
        ->  Depth is Below + 1
        ;   Colour-Above == red-black,
            Depth = Below
        )
    ).

%!  rb_lookup(+Key, ?Value, +Map) is semidet.
%   Map maps Key to Value.
rb_lookup(Key, Value, Map) :-
    (   root(Map, Tree)
    ->  look_up(Tree, Key, Value)
    ;   no_map(rb_lookup(Key, Value, Map))
    ).

look_up(node(_, Left, Here, Found, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order == (<)
    ->  look_up(Left, Key, Value)
    ;   Order == (>)
    ->  look_up(Right, Key, Value)
    ;   Value = Found
    ).

%!  rb_in(?Key, ?Value, +Map) is nondet.
%   Enumerates the keys of Map in ascending order, with their values.
rb_in(Key, Value, Map) :-
    (   root(Map, Tree)
    ->  entry(Tree, Key, Value)
    ;   no_map(rb_in(Key, Value, Map))
    ).

entry(node(_, Left, Here, Found, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Key = Here,
        Value = Found
    ;   entry(Right, Key, Value)
    ).

%!  rb_min(+Map, -Key, -Value) is semidet.
%   Key is the smallest key of Map.
rb_min(Map, Key, Value) :-
    (   root(Map, Tree)
    ->  leftmost(Tree, none, Key-Value)
    ;   no_map(rb_min(Map, Key, Value))
    ).

%!  rb_max(+Map, -Key, -Value) is semidet.
%   Key is the largest key of Map.
rb_max(Map, Key, Value) :-
    (   root(Map, Tree)
    ->  rightmost(Tree, none, Key-Value)
    ;   no_map(rb_max(Map, Key, Value))
    ).

leftmost(nil, Pair, Pair).
leftmost(node(_, Left, Key, Value, _), _, Pair) :-
    leftmost(Left, Key-Value, Pair).

rightmost(nil, Pair, Pair).
rightmost(node(_, _, Key, Value, Right), _, Pair) :-
    rightmost(Right, Key-Value, Pair).

%!  rb_next(+Map, +Key, -Next, -Value) is semidet.
%   Key is in Map, and Next, which maps to Value, is the key after it.
rb_next(Map, Key, Next, Value) :-
    (   root(Map, Tree)
    ->  neighbours(Tree, Key, none, none, _, Next-Value)
    ;   no_map(rb_next(Map, Key, Next, Value))
    ).

%!  rb_previous(+Map, +Key, -Previous, -Value) is semidet.
%   Key is in Map, and Previous, which maps to Value, is the key before it.
rb_previous(Map, Key, Previous, Value) :-
    (   root(Map, Tree)
    ->  neighbours(Tree, Key, none, none, Previous-Value, _)
    ;   no_map(rb_previous(Map, Key, Previous, Value))
    ).

neighbours(node(_, Left, Here, Value, Right), Key, Below, Above, Before, After) :-
    compare(Order, Key, Here),
    (   Order == (<)
    ->  neighbours(Left, Key, Below, Here-Value, Before, After)
    ;   Order == (>)
    ->  neighbours(Right, Key, Here-Value, Above, Before, After)
    ;   rightmost(Left, Below, Before),
        leftmost(Right, Above, After)
    ).

%!  rb_visit(+Map, -Pairs) is det.
%   Pairs holds Key-Value for each key of Map, in ascending order.
rb_visit(Map, Pairs) :-
    (   root(Map, Tree)
    ->  entries(Tree, Pairs, [])
    ;   no_map(rb_visit(Map, Pairs))
    ).

entries(nil, Pairs, Pairs).
entries(node(_, Left, Key, Value, Right), Pairs, Tail) :-
    entries(Left, Pairs, [Key-Value|Later]),
    entries(Right, Later, Tail).

%!  rb_keys(+Map, -Keys) is det.
%   Keys holds the keys of Map in ascending order.
rb_keys(Map, Keys) :-
    rb_visit(Map, Pairs),
    pairs_keys(Pairs, Keys).

%!  rb_size(+Map, -Size) is det.
%   Map has Size keys.
rb_size(Map, Size) :-
    rb_visit(Map, Pairs),
    length(Pairs, Size).

%!  rb_map(+Map, :Goal) is nondet.
%   Goal holds for each value of Map.
rb_map(Map, Goal) :-
    rb_visit(Map, Pairs),
    pairs_values(Pairs, Values),
    maplist(Goal, Values).

%!  rb_map(+Map0, :Goal, -Map) is nondet.
%   Map has the keys of Map0, with values mapped by call(Goal, Old, New).
rb_map(Map0, Goal, Map) :-
    (   root(Map0, Tree0)
    ->  map_values(Tree0, Goal, Tree),
        Map = rb(Tree)
    ;   no_map(rb_map(Map0, Goal, Map))
    ).

map_values(nil, _, nil).
map_values(node(Colour, Left0, Key, Old, Right0), Goal, node(Colour, Left, Key, New, Right)) :-
    map_values(Left0, Goal, Left),
    call(Goal, Old, New),
    map_values(Right0, Goal, Right).

%!  rb_partial_map(+Map0, +Keys, :Goal, -Map) is semidet.
%   As rb_map/3, but changes only the values of Keys, which are keys of Map0 in ascending order.
rb_partial_map(Map0, Keys, Goal, Map) :-
    (   root(Map0, _)
    ->  must_be(list, Keys),
        is_ordset(Keys),
        foldl(apply_once(Goal), Keys, Map0, Map)
    ;   no_map(rb_partial_map(Map0, Keys, Goal, Map))
    ).

apply_once(Goal, Key, Map0, Map) :-
    once(rb_apply(Map0, Key, Goal, Map)).

%!  rb_fold(:Goal, +Map, +State0, -State) is nondet.
%   Folds call(Goal, Key-Value, Before, After) over Map in ascending order.
rb_fold(Goal, Map, State0, State) :-
    rb_visit(Map, Pairs),
    foldl(Goal, Pairs, State0, State).

%!  rb_clone(+Map, -Clone, -Pairs) is det.
%   Clone has the keys of Map with fresh variables as values; Pairs lists them.
rb_clone(Map, Clone, Pairs) :-
    rb_map(Map, any_value, Clone),
    rb_visit(Clone, Pairs).

any_value(_, _).

%!  list_to_rbtree(+Pairs, -Map) is det.
%   Map holds the Key-Value pairs in Pairs. Of a repeated key it keeps the first.
list_to_rbtree(Pairs, Map) :-
    must_be(list, Pairs),
    must_be(list(pair), Pairs),
    sort(1, @<, Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Map).

%!  ord_list_to_rbtree(+Pairs, -Map) is det.
%   As list_to_rbtree/2, for Pairs whose keys ascend.
ord_list_to_rbtree(Pairs, rb(Tree)) :-
    must_be(list, Pairs),
    length(Pairs, Size),
    FullLevels is msb(Size + 1),
    build(Size, FullLevels, Pairs, [], Tree).

% The full levels are black, and what hangs below them is red.
build(Size, Levels, Pairs, Rest, Tree) :-
    (   Size =:= 0
    ->  Tree = nil,
        Rest = Pairs
    ;   (   Levels > 0
        ->  Colour = black
        ;   Colour = red
        ),
        Lower is Levels - 1,
        LeftSize is Size // 2,
        RightSize is Size - LeftSize - 1,
        build(LeftSize, Lower, Pairs, [Key-Value|Later], Left),
        build(RightSize, Lower, Later, Rest, Right),
        Tree = node(Colour, Left, Key, Value, Right)
    ).
