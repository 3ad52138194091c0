% The stream algebra against plain lists, on random inputs.

:- module(test_stream_laws, []).
:- use_module(library(lazy_streams)).
:- use_module('../support/generators').

% Three random lists for each seed; short, so that many are empty or have repeats.
lists(A, B, C) :-
    between(1, 25, Seed),
    set_random(seed(Seed)),
    maplist(random_list, [A, B, C]).

random_list(List) :-
    random_between(0, 5, Length),
    length(List, Length),
    maplist(random_between(0, 6), List).

expression_bag(Expression, Regroup, Bag) :-
    findall(Y, ( X in_ Expression, call(Regroup, X, Y) ), Ys),
    msort(Ys, Bag).

same_bag(Left, Regroup, Right) :-
    expression_bag(Left, Regroup, Bag),
    expression_bag(Right, =, Bag).

swapped(X-Y, Y-X).

rotated((X-Y)-Z, X-(Y-Z)).

without_unit(X-unit, X).

applied(Combinator, Lists, Elements) :-
    maplist(list, Lists, Gens),
    append(Gens, [Gen], Arguments),
    apply(Combinator, Arguments),
    elements(Gen, Elements).

interleaved([], Ys, Ys).
interleaved([X|Xs], Ys, [X|Zs]) :-
    interleaved(Ys, Xs, Zs).

sorted_by_key(Pairs, Values) :-
    msort(Pairs, Sorted),
    pairs_values(Sorted, Values).

% A pair comes when the later of its two elements is taken, newest partner first.
product_order(Xs, Ys, Pairs) :-
    findall((Turn-Age)-(X-Y),
            ( nth0(I, Xs, X),
              nth0(J, Ys, Y),
              Turn is max(2 * I, 2 * J + 1),
              Age is -min(2 * I, 2 * J + 1)
            ),
            Keyed),
    sorted_by_key(Keyed, Pairs).

cantor_order(Lists, Tuples) :-
    findall((Sum-Positions)-Tuple,
            ( maplist(nth0, Positions, Lists, Tuple), sum_list(Positions, Sum) ),
            Keyed),
    sorted_by_key(Keyed, Tuples).

% Element J of inner list I comes in round I + J.
round_order(Lists, Elements) :-
    findall((Round-I)-X, ( nth0(I, Lists, List), nth0(J, List, X), Round is I + J ), Keyed),
    sorted_by_key(Keyed, Elements).

pair_list(X-Y, [X, Y]).

:- begin_tests(stream_laws).

test(sum_is_commutative, forall(lists(A, B, _))) :-
    same_bag(A + B, =, B + A).

test(sum_is_associative, forall(lists(A, B, C))) :-
    same_bag((A + B) + C, =, A + (B + C)).

test(product_is_commutative, forall(lists(A, B, _))) :-
    same_bag(A * B, swapped, B * A).

test(product_is_associative, forall(lists(A, B, C))) :-
    same_bag((A * B) * C, rotated, A * (B * C)).

test(product_distributes_over_sum, forall(lists(A, B, C))) :-
    same_bag(A * (B + C), =, A * B + A * C).

test(the_units_change_nothing, forall(lists(A, _, _))) :-
    same_bag(A + [], =, A),
    same_bag(A * [unit], without_unit, A).

test(sum_alternates, [forall(lists(A, B, _)), true(Xs == Expected)]) :-
    applied(sum, [A, B], Xs),
    interleaved(A, B, Expected).

test(product_pairs_newest_first, [forall(lists(A, B, _)), true(Xs == Expected)]) :-
    applied(prod, [A, B], Xs),
    product_order(A, B, Expected).

test(convolution_is_in_cantor_order, [forall(lists(A, B, _)), true(Lists == Expected)]) :-
    applied(convolution, [A, B], Pairs),
    maplist(pair_list, Pairs, Lists),
    cantor_order([A, B], Expected).

test(prod_all_is_in_cantor_order, [forall(lists(A, B, C)), true(Xs == Expected)]) :-
    maplist(list, [A, B, C], Gens),
    prod_all(Gens, G),
    elements(G, Xs),
    cantor_order([A, B, C], Expected).

test(flat_map_goes_in_rounds, [forall(lists(A, B, C)), true(Xs == Expected)]) :-
    applied(flat_map(list), [[A, B, C, A]], Xs),
    round_order([A, B, C, A], Expected).

test(merge_sorted_sorts, [forall(lists(A, B, _)), true(Xs == Expected)]) :-
    maplist(msort, [A, B], Sorted),
    applied(merge_sorted, Sorted, Xs),
    append(A, B, All),
    msort(All, Expected).

test(setify_keeps_first_occurrences, [forall(lists(A, _, _)), true(Xs == Expected)]) :-
    applied(setify, [A], Xs),
    list_to_set(A, Expected).

test(chunks_join_to_their_input, [forall(lists(A, _, _)), true(Xs == A)]) :-
    applied(chunks(2), [A], Chunks),
    append(Chunks, Xs).

test(windows_are_the_runs_of_their_size, [forall(lists(A, _, _)), true(Xs == Expected)]) :-
    applied(window(3), [A], Xs),
    findall([X, Y, Z], append(_, [X, Y, Z|_], A), Expected).

test(a_lazy_list_gives_back_its_generator, [forall(lists(A, _, _)), true(Xs-List == A-A)]) :-
    list(A, G),
    gen2lazy(G, List),
    lazy2gen(List, H),
    findall(X, X in H, Xs),
    lazy_list_materialize(List).

test(sums_agree_in_both_views, [forall(lists(A, B, _)), true(Xs == Expected)]) :-
    applied(sum_, [A, B], Xs),
    applied(sum, [A, B], Expected).

test(convolutions_agree_in_both_views, [forall(lists(A, B, _)), true(Xs == Expected)]) :-
    lazy_conv(A, B, Xs),
    lazy_list_materialize(Xs),
    applied(convolution, [A, B], Expected).

test(infinite_products_reach_every_pair, forall(member(Product, [prod, prod_]))) :-
    nat(A),
    nat(B),
    call(Product, A, B, G),
    first(120, G, Pairs),
    forall(( between(0, 6, I), between(0, 6, J) ), memberchk(I-J, Pairs)).

:- end_tests(stream_laws).
