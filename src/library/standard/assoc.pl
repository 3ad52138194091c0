% Persistent maps as AVL trees. A tree is `t` or t(Key, Value, Tilt, Left, Right),
% where Tilt is `<` if Left is one level deeper, `>` if Right is, and else `-`.
:- module(assoc,
          [ empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, gen_assoc/3,
            put_assoc/4, del_assoc/4, del_min_assoc/4, del_max_assoc/4,
            min_assoc/3, max_assoc/3, map_assoc/2, map_assoc/3,
            list_to_assoc/2, ord_list_to_assoc/2,
            assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2
          ]).

:- meta_predicate
    map_assoc(1, ?),
    map_assoc(2, ?, ?).

:- include(assoc/update).

%!  empty_assoc(?Assoc) is semidet.
%   Assoc has no keys.
empty_assoc(t).

%!  is_assoc(@Term) is semidet.
%   Term is a balanced tree with its keys in order.
is_assoc(Term) :-
    acyclic_term(Term),
    checked_depth(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

checked_depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree == t
    ->  Depth = 0
    ;   Tree = t(_, _, Tilt, Left, Right),
        checked_depth(Left, LeftDepth),
        checked_depth(Right, RightDepth),
        node_depth(LeftDepth, RightDepth, Expected, Depth),
        Tilt == Expected
    ).

node_depth(LeftDepth, RightDepth, Tilt, Depth) :-
    Lean is RightDepth - LeftDepth,
    tilt(Lean, Tilt),
    Depth is max(LeftDepth, RightDepth) + 1.

tilt(-1, <).
tilt(0, -).
tilt(1, >).

must_be_assoc(Assoc) :-
    (   var(Assoc)
    ->  instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _)
    ->  true
    ;   Assoc == t
    ->  true
    ;   type_error(assoc, Assoc)
    ).

%!  get_assoc(+Key, +Assoc, ?Value) is semidet.
%   Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :-
    '$get_assoc'(Key, Assoc, Value).

%!  get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New) is semidet.
%   Assoc0 maps Key to Old, and Assoc is the same with New in its place.
get_assoc(Key, Assoc0, Old, Assoc, New) :-
    get_assoc(Key, Assoc0, Old),
    put_assoc(Key, Assoc0, New, Assoc).

%!  gen_assoc(?Key, +Assoc, ?Value) is nondet.
%   Enumerates the keys of Assoc in ascending order, with their values.
gen_assoc(Key, Assoc, Value) :-
    must_be_assoc(Assoc),
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   entry(Assoc, Key, Value)
    ).

entry(t(Here, Found, _, Left, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Key = Here,
        Value = Found
    ;   entry(Right, Key, Value)
    ).

%!  min_assoc(+Assoc, -Key, -Value) is semidet.
%   Key is the smallest key of Assoc.
min_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    Assoc = t(Here, Found, _, Left, _),
    (   Left == t
    ->  Key-Value = Here-Found
    ;   min_assoc(Left, Key, Value)
    ).

%!  max_assoc(+Assoc, -Key, -Value) is semidet.
%   Key is the largest key of Assoc.
max_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    Assoc = t(Here, Found, _, _, Right),
    (   Right == t
    ->  Key-Value = Here-Found
    ;   max_assoc(Right, Key, Value)
    ).

%!  map_assoc(:Goal, +Assoc) is nondet.
%   Goal holds for each value of Assoc, in the order of the keys.
map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

%!  map_assoc(:Goal, +Assoc0, -Assoc) is nondet.
%   Assoc has the keys of Assoc0, with values mapped by call(Goal, Old, New).
map_assoc(Goal, Assoc0, Assoc) :-
    must_be_assoc(Assoc0),
    map_values(Assoc0, Goal, Assoc).

map_values(t, _, t).
map_values(t(Key, Old, Tilt, Left0, Right0), Goal, t(Key, New, Tilt, Left, Right)) :-
    map_values(Left0, Goal, Left),
    call(Goal, Old, New),
    map_values(Right0, Goal, Right).

%!  list_to_assoc(+Pairs, -Assoc) is det.
%   Assoc holds the Key-Value pairs in Pairs. A repeated key is a domain error.
list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    (   tree_of_ascending(Sorted, Tree)
    ->  Assoc = Tree
    ;   domain_error(unique_key_pairs, Pairs)
    ).

%!  ord_list_to_assoc(+Pairs, -Assoc) is det.
%   As list_to_assoc/2, for Pairs whose keys ascend.
ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list(pair), Pairs),
    (   tree_of_ascending(Pairs, Tree)
    ->  Assoc = Tree
    ;   domain_error(key_ordered_pairs, Pairs)
    ).

tree_of_ascending(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Size),
    build(Size, Pairs, [], Tree, _).

build(Size, Pairs, Rest, Tree, Depth) :-
    (   Size =:= 0
    ->  Tree = t,
        Rest = Pairs,
        Depth = 0
    ;   LeftSize is Size // 2,
        RightSize is Size - LeftSize - 1,
        build(LeftSize, Pairs, [Key-Value|Later], Left, LeftDepth),
        build(RightSize, Later, Rest, Right, RightDepth),
        node_depth(LeftDepth, RightDepth, Tilt, Depth),
        Tree = t(Key, Value, Tilt, Left, Right)
    ).

%!  assoc_to_list(+Assoc, -Pairs) is det.
%   Pairs holds Key-Value for each key of Assoc, in ascending order.
assoc_to_list(Assoc, Pairs) :-
    must_be_assoc(Assoc),
    entries(Assoc, Pairs, []).

entries(t, Pairs, Pairs).
entries(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    entries(Left, Pairs, [Key-Value|Later]),
    entries(Right, Later, Tail).

%!  assoc_to_keys(+Assoc, -Keys) is det.
%   Keys holds the keys of Assoc in ascending order.
assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

%!  assoc_to_values(+Assoc, -Values) is det.
%   Values holds the values of Assoc in the order of their keys.
assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).
