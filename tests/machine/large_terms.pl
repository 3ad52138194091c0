% Recursion and walks over terms have no depth limit, and take linear time on shared terms.

:- use_module('../support/sizes').
:- dynamic fact/1.

len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.

nest(0, T, T) :- !.
nest(N, T0, T) :- M is N - 1, nest(M, s(T0, x), T).

share(0, T, T) :- !.
share(N, T0, T) :- M is N - 1, share(M, t(T0, T0), T).

:- begin_tests(large_terms).

test(deep_recursion, N == 3000000) :-
    length(L, 3000000),
    len(L, N).

test(deep_terms_are_copied_compared_and_stored, O == (=)) :-
    nest(1000000, z, A),
    copy_term(A, B),
    A == B,
    A = B,
    compare(O, A, B),
    ground(A),
    findall(A, true, [C]),
    assertz(fact(C)),
    fact(D),
    garbage_collect,
    D == A.

test(shared_subterms_stay_shared) :-
    share(200, _, A),
    copy_term(A, B),
    A = B,
    A == B,
    term_variables(A, [_]),
    findall(A, true, [C]),
    C = A.

test(ground_sees_the_tip_of_a_deep_shared_term) :-
    share(300000, Tip, Big),
    \+ ground(Big),
    Tip = tip,
    ground(Big).

test(walks_are_linear_on_shared_terms, Variables == [Tip]) :-
    share(200, Tip, Tree),
    share(200, _, Other),
    Tree =@= Other,
    acyclic_term(Tree),
    \+ \+ unify_with_occurs_check(Tree, Other),
    \+ \+ numbervars(Tree, 0, 1),
    \+ \+ dif(Tree, Other),
    \+ \+ when(ground(Tree), true),
    variant_hash(Tree, _),
    term_variables(Tree, Variables).

test(when_ground_carries_on_where_it_stopped, Done == true) :-
    scaled(400000, Length),
    length(List, Length),
    when(ground(List), Done = true),
    maplist(=(x), List).

test(when_decided_carries_on_where_it_stopped, Done == true) :-
    scaled(200000, Length),
    numlist(1, Length, Numbers),
    when(?=(Open, Numbers), Done = true),
    foldl(add_cell, Numbers, Open, []).

add_cell(Element, [Element|Rest], Rest).

test(foreach_does_not_copy_what_stays_the_same) :-
    scaled(300000, Size),
    functor(Array, array, Size),
    foreach(between(1, Size, Index), arg(Index, Array, Index)),
    arg(Size, Array, Last),
    Last == Size.

:- end_tests(large_terms).
