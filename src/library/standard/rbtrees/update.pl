% Insertion, replacement and deletion. Part of library(rbtrees).

%!  rb_update(+Map0, +Key, ?New, -Map) is semidet.
%   Key is in Map0, and Map maps it to New.
rb_update(Map0, Key, New, Map) :-
    rb_update(Map0, Key, _, New, Map).

%!  rb_update(+Map0, +Key, ?Old, ?New, -Map) is semidet.
%   Map0 maps Key to Old, and Map is the same with New in its place.
rb_update(Map0, Key, Old, New, Map) :-
    (   root(Map0, Tree0)
    ->  replace(Tree0, Key, Old, New, Tree),
        Map = rb(Tree)
    ;   no_map(rb_update(Map0, Key, Old, New, Map))
    ).

replace(node(Colour, Left, K, V, Right), Key, Old, New, Tree) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  Tree = node(Colour, NewLeft, K, V, Right),
        replace(Left, Key, Old, New, NewLeft)
    ;   Order == (>)
    ->  Tree = node(Colour, Left, K, V, NewRight),
        replace(Right, Key, Old, New, NewRight)
    ;   Old = V,
        Tree = node(Colour, Left, K, New, Right)
    ).

%!  rb_apply(+Map0, +Key, :Goal, -Map) is nondet.
%   Map is Map0 with the value of Key mapped by call(Goal, Old, New).
rb_apply(Map0, Key, Goal, Map) :-
    rb_update(Map0, Key, Old, New, Map),
    call(Goal, Old, New).

%!  rb_insert(+Map0, +Key, ?Value, -Map) is det.
%   Map is Map0 with Key mapped to Value.
rb_insert(Map0, Key, Value, Map) :-
    (   root(Map0, Tree0)
    ->  insert(Tree0, Key, Value, replace, Tree1, _),
        blacken(Tree1, Tree),
        Map = rb(Tree)
    ;   no_map(rb_insert(Map0, Key, Value, Map))
    ).

%!  rb_insert_new(+Map0, +Key, ?Value, -Map) is semidet.
%   As rb_insert/4, but fails if Key is in Map0.
rb_insert_new(Map0, Key, Value, Map) :-
    (   root(Map0, Tree0)
    ->  insert(Tree0, Key, Value, refuse, Tree1, _),
        blacken(Tree1, Tree),
        Map = rb(Tree)
    ;   no_map(rb_insert_new(Map0, Key, Value, Map))
    ).

% Unsettled is `yes` while Tree is a changed red node, which its parents may have to mend.
insert(nil, Key, Value, _, node(red, nil, Key, Value, nil), yes).
insert(node(Colour, Left, K, V, Right), Key, Value, IfPresent, Tree, Unsettled) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, IfPresent, NewLeft, Below),
        (   Below == no
        ->  Tree = node(Colour, NewLeft, K, V, Right),
            Unsettled = no
        ;   mend_left(Colour, NewLeft, K, V, Right, Tree),
            is_red(Tree, Unsettled)
        )
    ;   Order == (>)
    ->  insert(Right, Key, Value, IfPresent, NewRight, Below),
        (   Below == no
        ->  Tree = node(Colour, Left, K, V, NewRight),
            Unsettled = no
        ;   mend_right(Colour, Left, K, V, NewRight, Tree),
            is_red(Tree, Unsettled)
        )
    ;   IfPresent == replace,
        Tree = node(Colour, Left, K, Value, Right),
        Unsettled = no
    ).

is_red(node(Colour, _, _, _, _), Answer) :-
    (   Colour == red
    ->  Answer = yes
    ;   Answer = no
    ).

blacken(nil, nil).
blacken(node(_, Left, K, V, Right), node(black, Left, K, V, Right)).

% Builds a node. A black one takes apart two reds in a row on the named side.
mend_left(Colour, Left, K, V, Right, Tree) :-
    (   Colour == black,
        two_reds(Left, A, K1, V1, B, K2, V2, C)
    ->  Tree = node(red, node(black, A, K1, V1, B), K2, V2, node(black, C, K, V, Right))
    ;   Tree = node(Colour, Left, K, V, Right)
    ).

mend_right(Colour, Left, K, V, Right, Tree) :-
    (   Colour == black,
        two_reds(Right, A, K1, V1, B, K2, V2, C)
    ->  Tree = node(red, node(black, Left, K, V, A), K1, V1, node(black, B, K2, V2, C))
    ;   Tree = node(Colour, Left, K, V, Right)
    ).

% Gives the subtrees and entries, in order, of a red node and its red child.
two_reds(node(red, Left, K, V, Right), A, K1, V1, B, K2, V2, C) :-
    (   Left = node(red, A, K1, V1, B)
    ->  K2 = K,
        V2 = V,
        C = Right
    ;   Right = node(red, B, K2, V2, C),
        A = Left,
        K1 = K,
        V1 = V
    ).

%!  rb_delete(+Map0, +Key, -Map) is semidet.
%   Key is in Map0, and Map is Map0 without it.
rb_delete(Map0, Key, Map) :-
    rb_delete(Map0, Key, _, Map).

%!  rb_delete(+Map0, +Key, ?Value, -Map) is semidet.
%   Map0 maps Key to Value, and Map is Map0 without Key.
rb_delete(Map0, Key, Value, Map) :-
    (   root(Map0, Tree0)
    ->  remove(Tree0, Key, Value, Tree1, _),
        blacken(Tree1, Tree),
        Map = rb(Tree)
    ;   no_map(rb_delete(Map0, Key, Value, Map))
    ).

%!  rb_del_min(+Map0, ?Key, ?Value, -Map) is semidet.
%   Map is Map0 without its smallest Key.
rb_del_min(Map0, Key, Value, Map) :-
    rb_min(Map0, Key, Value),
    rb_delete(Map0, Key, Map).

%!  rb_del_max(+Map0, ?Key, ?Value, -Map) is semidet.
%   Map is Map0 without its largest Key.
rb_del_max(Map0, Key, Value, Map) :-
    rb_max(Map0, Key, Value),
    rb_delete(Map0, Key, Map).

% Short is `yes` if paths through Tree have lost a black node.
remove(node(Colour, Left, K, V, Right), Key, Value, Tree, Short) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left, Key, Value, NewLeft, Lost),
        refill_left(Lost, Colour, NewLeft, K, V, Right, Tree, Short)
    ;   Order == (>)
    ->  remove(Right, Key, Value, NewRight, Lost),
        refill_right(Lost, Colour, Left, K, V, NewRight, Tree, Short)
    ;   Value = V,
        (   leftmost(Right, none, NextKey-NextValue)
        ->  remove(Right, NextKey, _, NewRight, Lost),
            refill_right(Lost, Colour, Left, NextKey, NextValue, NewRight, Tree, Short)
        ;   Colour == red
        ->  Tree = Left,
            Short = no
        ;   make_up_black(Left, Tree, Short)
        )
    ).

make_up_black(Tree0, Tree, Short) :-
    (   Tree0 = node(red, Left, K, V, Right)
    ->  Tree = node(black, Left, K, V, Right),
        Short = no
    ;   Tree = Tree0,
        Short = yes
    ).

% A black sibling turns red to match the short side; a red one is rotated away first.
refill_left(no, Colour, Left, K, V, Right, node(Colour, Left, K, V, Right), no).
refill_left(yes, Colour, Left, K, V, node(Sibling, A, SK, SV, B), Tree, Short) :-
    (   Sibling == black
    ->  mend_right(black, Left, K, V, node(red, A, SK, SV, B), Mended),
        settle(Colour, Mended, Tree, Short)
    ;   refill_left(yes, red, Left, K, V, A, Lower, _),
        Tree = node(black, Lower, SK, SV, B),
        Short = no
    ).

refill_right(no, Colour, Left, K, V, Right, node(Colour, Left, K, V, Right), no).
refill_right(yes, Colour, node(Sibling, A, SK, SV, B), K, V, Right, Tree, Short) :-
    (   Sibling == black
    ->  mend_left(black, node(red, A, SK, SV, B), K, V, Right, Mended),
        settle(Colour, Mended, Tree, Short)
    ;   refill_right(yes, red, B, K, V, Right, Lower, _),
        Tree = node(black, A, SK, SV, Lower),
        Short = no
    ).

settle(red, Tree, Tree, no).
settle(black, Mended, Tree, Short) :-
    make_up_black(Mended, Tree, Short).
