% Whether two trees have the same leaves in the same order. An engine walks each tree, so the
% comparison stops at the first difference, even if a tree is infinite.
%
%> same
%> different
%> different

main :-
    compare_fringes((a-b)-c, a-(b-c)),
    compare_fringes((a-b)-c, a-(c-b)),
    Endless = a-Endless,
    compare_fringes(Endless, a-(a-b)).

compare_fringes(Tree1, Tree2) :-
    engine_create(Leaf, leaf(Tree1, Leaf), Leaves1),
    engine_create(Leaf, leaf(Tree2, Leaf), Leaves2),
    (   same_answers(Leaves1, Leaves2)
    ->  writeln(same)
    ;   writeln(different)
    ).

leaf(Left-Right, Leaf) :-
    !,
    (   leaf(Left, Leaf)
    ;   leaf(Right, Leaf)
    ).
leaf(Leaf, Leaf).

same_answers(Engine1, Engine2) :-
    engine_next_reified(Engine1, Answer),
    engine_next_reified(Engine2, Answer),
    (   Answer == no
    ->  true
    ;   same_answers(Engine1, Engine2)
    ).
