% Insertion and deletion. Part of library(assoc). Each step reports, as `yes` or
% `no`, whether the depth of the subtree that it rebuilt has changed.

%!  put_assoc(+Key, +Assoc0, +Value, -Assoc) is det.
%   Assoc is Assoc0 with Key mapped to Value.
put_assoc(Key, Assoc0, Value, Assoc) :-
    must_be_assoc(Assoc0),
    insert(Assoc0, Key, Value, Tree, _),
    Assoc = Tree.

insert(t, Key, Value, t(Key, Value, -, t, t), yes).
insert(t(K, V, Tilt, Left, Right), Key, Value, Tree, Grew) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, NewLeft, Deeper),
        (   Deeper == no
        ->  Tree = t(K, V, Tilt, NewLeft, Right),
            Grew = no
        ;   lean_left(Tilt, K, V, NewLeft, Right, Tree),
            grew(Tilt, Grew)
        )
    ;   Order == (>)
    ->  insert(Right, Key, Value, NewRight, Deeper),
        (   Deeper == no
        ->  Tree = t(K, V, Tilt, Left, NewRight),
            Grew = no
        ;   lean_right(Tilt, K, V, Left, NewRight, Tree),
            grew(Tilt, Grew)
        )
    ;   Tree = t(K, Value, Tilt, Left, Right),
        Grew = no
    ).

grew(-, yes).
grew(<, no).
grew(>, no).

% Rebuilds a node whose left side has gained one level on its right side.
lean_left(>, K, V, Left, Right, t(K, V, -, Left, Right)).
lean_left(-, K, V, Left, Right, t(K, V, <, Left, Right)).
lean_left(<, K, V, t(LK, LV, Tilt, Outer, Inner), Right, Tree) :-
    rotate_right(Tilt, LK, LV, Outer, Inner, K, V, Right, Tree).

lean_right(<, K, V, Left, Right, t(K, V, -, Left, Right)).
lean_right(-, K, V, Left, Right, t(K, V, >, Left, Right)).
lean_right(>, K, V, Left, t(RK, RV, Tilt, Inner, Outer), Tree) :-
    rotate_left(Tilt, RK, RV, Outer, Inner, K, V, Left, Tree).

rotate_right(<, LK, LV, Outer, Inner, K, V, Right,
             t(LK, LV, -, Outer, t(K, V, -, Inner, Right))).
rotate_right(-, LK, LV, Outer, Inner, K, V, Right,
             t(LK, LV, >, Outer, t(K, V, <, Inner, Right))).
rotate_right(>, LK, LV, Outer, t(MK, MV, Tilt, A, B), K, V, Right,
             t(MK, MV, -, t(LK, LV, LeftTilt, Outer, A), t(K, V, RightTilt, B, Right))) :-
    split_tilt(Tilt, LeftTilt, RightTilt).

rotate_left(>, RK, RV, Outer, Inner, K, V, Left,
            t(RK, RV, -, t(K, V, -, Left, Inner), Outer)).
rotate_left(-, RK, RV, Outer, Inner, K, V, Left,
            t(RK, RV, <, t(K, V, >, Left, Inner), Outer)).
rotate_left(<, RK, RV, Outer, t(MK, MV, Tilt, A, B), K, V, Left,
            t(MK, MV, -, t(K, V, LeftTilt, Left, A), t(RK, RV, RightTilt, B, Outer))) :-
    split_tilt(Tilt, LeftTilt, RightTilt).

% The tilts of the two nodes that share out the children of a lifted node.
split_tilt(<, -, >).
split_tilt(-, -, -).
split_tilt(>, <, -).

%!  del_assoc(+Key, +Assoc0, ?Value, -Assoc) is semidet.
%   Assoc0 maps Key to Value, and Assoc is Assoc0 without Key.
del_assoc(Key, Assoc0, Value, Assoc) :-
    must_be_assoc(Assoc0),
    remove(Assoc0, Key, Value, Assoc, _).

remove(t(K, V, Tilt, Left, Right), Key, Value, Tree, Shrank) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left, Key, Value, NewLeft, Shorter),
        after_left_removal(Shorter, Tilt, K, V, NewLeft, Right, Tree, Shrank)
    ;   Order == (>)
    ->  remove(Right, Key, Value, NewRight, Shorter),
        after_right_removal(Shorter, Tilt, K, V, Left, NewRight, Tree, Shrank)
    ;   Value = V,
        (   Right == t
        ->  Tree = Left,
            Shrank = yes
        ;   Tilt \== (>)
        ->  remove_max(Left, LastKey, LastValue, NewLeft, Shorter),
            after_left_removal(Shorter, Tilt, LastKey, LastValue, NewLeft, Right,
                               Tree, Shrank)
        ;   remove_min(Right, NextKey, NextValue, NewRight, Shorter),
            after_right_removal(Shorter, Tilt, NextKey, NextValue, Left, NewRight,
                                Tree, Shrank)
        )
    ).

%!  del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its smallest Key.
del_min_assoc(Assoc0, Key, Value, Assoc) :-
    must_be_assoc(Assoc0),
    remove_min(Assoc0, Key, Value, Assoc, _).

remove_min(t(K, V, Tilt, Left, Right), Key, Value, Tree, Shrank) :-
    (   Left == t
    ->  Key = K,
        Value = V,
        Tree = Right,
        Shrank = yes
    ;   remove_min(Left, Key, Value, NewLeft, Shorter),
        after_left_removal(Shorter, Tilt, K, V, NewLeft, Right, Tree, Shrank)
    ).

%!  del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its largest Key.
del_max_assoc(Assoc0, Key, Value, Assoc) :-
    must_be_assoc(Assoc0),
    remove_max(Assoc0, Key, Value, Assoc, _).

remove_max(t(K, V, Tilt, Left, Right), Key, Value, Tree, Shrank) :-
    (   Right == t
    ->  Key = K,
        Value = V,
        Tree = Left,
        Shrank = yes
    ;   remove_max(Right, Key, Value, NewRight, Shorter),
        after_right_removal(Shorter, Tilt, K, V, Left, NewRight, Tree, Shrank)
    ).

after_left_removal(no, Tilt, K, V, Left, Right, t(K, V, Tilt, Left, Right), no).
after_left_removal(yes, Tilt, K, V, Left, Right, Tree, Shrank) :-
    lean_right(Tilt, K, V, Left, Right, Tree),
    shrank(Tree, Shrank).

after_right_removal(no, Tilt, K, V, Left, Right, t(K, V, Tilt, Left, Right), no).
after_right_removal(yes, Tilt, K, V, Left, Right, Tree, Shrank) :-
    lean_left(Tilt, K, V, Left, Right, Tree),
    shrank(Tree, Shrank).

% A node that lost a level on one side is shallower exactly when it ends up level.
shrank(t(_, _, Tilt, _, _), Shrank) :-
    (   Tilt == (-)
    ->  Shrank = yes
    ;   Shrank = no
    ).
