% Changes to the maps of library(rbtrees) that survive backtracking.
% Only a new key and value are copied. Nodes are relinked in place, so one that a program holds stays valid.
:- module(nb_rbtrees,
          [ nb_rb_insert/3, nb_rb_get_node/3, nb_rb_node_value/2, nb_rb_set_node_value/2
          ]).

%!  nb_rb_insert(+Map, +Key, +Value) is det.
%   Adds a copy of Key and Value to Map. It does not look whether Key is there already.
nb_rb_insert(Map, Key, Value) :-
    must_be_map(Map),
    insert(1, Map, Key, Value),
    arg(1, Map, Root),
    nb_setarg(1, Root, black).

must_be_map(Map) :-
    must_be(nonvar, Map),
    (   Map = rb(_)
    ->  true
    ;   type_error(rbtree, Map)
    ).

% A tree is the argument Side of Holder. The left of a node is its argument 2, and the right 5.
insert(Side, Holder, Key, Value) :-
    arg(Side, Holder, Tree),
    (   Tree == nil
    ->  nb_setarg(Side, Holder, node(red, nil, Key, Value, nil))
    ;   arg(3, Tree, Stored),
        (   Key @< Stored
        ->  Down = 2
        ;   Down = 5
        ),
        insert(Down, Tree, Key, Value),
        mend(Side, Holder, Tree, Down)
    ).

% Takes apart two reds in a row below Tree.
mend(Side, Holder, Tree, Down) :-
    Across is 7 - Down,
    arg(Down, Tree, Child),
    (   is_red(Child),
        arg(Down, Child, Outer),
        is_red(Outer)
    ->  nb_setarg(1, Outer, black),
        rotate(Side, Holder, Down)
    ;   is_red(Child),
        arg(Across, Child, Inner),
        is_red(Inner)
    ->  nb_setarg(1, Child, black),
        rotate(Down, Tree, Across),
        rotate(Side, Holder, Down)
    ;   true
    ).

is_red(node(red, _, _, _, _)).

% The child of the tree on the side Down takes its place.
rotate(Side, Holder, Down) :-
    Across is 7 - Down,
    arg(Side, Holder, Tree),
    arg(Down, Tree, Child),
    arg(Across, Child, Moved),
    nb_linkarg(Down, Tree, Moved),
    nb_linkarg(Across, Child, Tree),
    nb_linkarg(Side, Holder, Child).

%!  nb_rb_get_node(+Map, +Key, -Node) is semidet.
%   Node is the place of Key in Map.
nb_rb_get_node(Map, Key, Node) :-
    must_be_map(Map),
    arg(1, Map, Tree),
    find(Tree, Key, Node).

find(Tree, Key, Node) :-
    nonvar(Tree),
    Tree = node(_, Left, Stored, _, Right),
    compare(Order, Key, Stored),
    (   Order == (<)
    ->  find(Left, Key, Node)
    ;   Order == (>)
    ->  find(Right, Key, Node)
    ;   Node = Tree
    ).

%!  nb_rb_node_value(+Node, -Value) is det.
%   Node has Value.
nb_rb_node_value(Node, Value) :-
    arg(4, Node, Value).

%!  nb_rb_set_node_value(+Node, +Value) is det.
%   Node now has a copy of Value.
nb_rb_set_node_value(Node, Value) :-
    nb_setarg(4, Node, Value).
