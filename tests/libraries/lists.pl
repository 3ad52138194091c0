% library(lists), library(apply), library(yall) and library(pairs).

:- begin_tests(lists).

test(member_ends_without_a_choice, X == b) :- member(X, [a, b]), X == b.
test(memberchk_extends_a_partial_list, L =@= [a, b|_]) :- L = [a|_], memberchk(b, L).
test(append_joins, L == [a, b, c]) :- append([a], [b, c], L).
test(append_splits, all(A-B == [[]-[x], [x]-[]])) :- append(A, B, [x]).
test(append_many, L == [a, b, c]) :- append([[a], [], [b, c]], L).
test(prefix, all(P == [[], [a]])) :- prefix(P, [a]).
test(select_removes, all(X-R == [a-[b], b-[a]])) :- select(X, [a, b], R).
test(select_inserts, all(L == [[x, a], [a, x]])) :- select(x, L, [a]).
test(select_replaces, all(L == [[x, b, a], [a, b, x]])) :- select(a, [a, b, a], x, L).
test(selectchk_takes_the_first, R == [b, a]) :- selectchk(a, [a, b, a], R).
test(nextto, all(X-Y == [1-2, 2-3])) :- nextto(X, Y, [1, 2, 3]).
test(delete_binds_nothing, R-X =@= [g]-_) :- delete([f(1), g, f(2)], f(X), R).
test(nth0_selects, X == 9) :- numlist(0, 9, L), nth0(9, L, X).
test(nth0_goes_round_a_cycle, X == b) :- L = [a, b|L], nth0(100001, L, X).
test(reverse_to_no_list_fails, fail) :- reverse(_, a).
test(nth1_enumerates, all(I == [1, 3])) :- nth1(I, [a, b, a], a).
test(nth1_extends, L =@= [_, x|_]) :- nth1(2, L, x).
test(nth_out_of_range_fails) :- \+ nth0(1, [a], _), \+ nth1(0, [a], _).
test(nth_needs_an_integer, error(type_error(integer, a))) :- nth0(a, [a], _).
test(nth0_removes, X-R == b-[a, c]) :- nth0(1, [a, b, c], X, R).
test(nth1_inserts, L == [a, x, b]) :- nth1(2, L, x, [a, b]).
test(last, X == c) :- last([a, b, c], X).
test(reverse, R == [c, b, a]) :- reverse([a, b, c], R).
test(same_length_runs_backwards, L =@= [_, _]) :- same_length(L, [a, b]).
test(proper_length_refuses_a_partial_list, fail) :- proper_length([a|_], _).
test(permutations_come_in_order, all(P == [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]])) :-
    permutation([1, 2, 3], P).
test(permutation_runs_backwards, set(L == [[a, b], [b, a]])) :- permutation(L, [a, b]).
test(subseq_shares_out, set(T-L == [[]-[a, b], [a]-[b], [b]-[a], [a, b]-[]])) :- subseq([a, b], T, L).
test(flatten_keeps_variables, F == [a, X, b]) :- flatten([[a, []], X, [[b]]], F).
test(clumped_counts_runs, R == [a-2, b-1, a-1]) :- clumped([a, a, b, a], R).
test(numlist, L == [-1, 0, 1]) :- numlist(-1, 1, L).
test(sum_list, S == 3.5) :- sum_list([1, 2.5], S).
test(extreme_numbers, Min-Max == 1-3) :- min_list([2, 1, 3], Min), max_list([2, 3, 1], Max).
test(extreme_terms, Min-Max == 1-f(x)) :- min_member(Min, [a, 1, f(x)]), max_member(Max, [a, f(x), 1]).
test(extremes_by_an_order, Min-Max == 3-1) :- min_member(>=, Min, [1, 3]), max_member(>=, Max, [1, 3]).
test(no_extreme_of_nothing, fail) :- max_list([], _).
test(list_to_set_keeps_first_places, S == [b, X, a, 1, 1.0]) :- list_to_set([b, X, a, b, X, 1, 1.0], S).
test(is_set) :- is_set([a, _, _]), \+ is_set([a, a]), \+ is_set([a|_]).
test(union, U == [a, c, b]) :- union([a, b], [c, b], U).
test(intersection, I == [b]) :- intersection([a, b], [c, b], I).
test(subtract, R == [a]) :- subtract([b, a, b], [b], R).
test(subset) :- subset([b, a], [a, b, c]), \+ subset([d], [a]).

test(list_predicates_compose, [[I, S, D, U, F, L, M] == [2, 3.5, [a, c], [b, a], [a, b, c], c, z], nondet]) :-
    nth1(I, [a, b], b),
    sum_list([1, 2.5], S),
    subtract([a, b, c], [b], D),
    list_to_set([b, a, b], U),
    flatten([a, [b, [c]]], F),
    last(F, L),
    max_member(M, [a, 3, z]).

test(long_sets_keep_order_and_repeats, Common-Rest == [300, 1, 1]-[1.0|Others]) :-
    numlist(1, 300, Set),
    numlist(301, 600, Others),
    intersection([300, 1.0, 1, 1|Others], Set, Common),
    subtract([300, 1.0, 1, 1|Others], Set, Rest).
test(long_sets_still_unify, X-Y == 300-7) :-
    numlist(1, 300, Numbers),
    reverse(Numbers, Reversed),
    subset([X|Numbers], Reversed),
    subset([f(7)|Numbers], [f(Y)|Reversed]).

:- end_tests(lists).

:- begin_tests(apply).

add(X, Sum0, Sum) :- Sum is Sum0 + X.
add_product(X, Y, Sum0, Sum) :- Sum is Sum0 + X * Y.

test(maplist_tests) :- maplist(atom, [a, b]), \+ maplist(atom, [a, 1]).
test(maplist_maps, L == [2, 3]) :- maplist(succ, [1, 2], L).
test(maplist_runs_backwards, L == [1, 2]) :- maplist(succ, L, [2, 3]).
test(maplist_needs_equal_lengths, fail) :- maplist(plus, [1], [1, 2], _).
test(maplist_backtracks, all(L == [[0, 0], [0, 1], [1, 0], [1, 1]])) :- length(L, 2), maplist(between(0, 1), L).
test(maplist_over_four_lists, L == [7]) :- maplist(add_product, [2], [3], [1], L).
test(foldl_goes_left_to_right, R == [b, a]) :- foldl([X, T, [X|T]]>>true, [a, b], [], R).
test(foldl_over_two_lists, S == 11) :- foldl(add_product, [1, 2], [3, 4], 0, S).
test(scanl_starts_with_the_seed, L == [0, 1, 3]) :- scanl(add, [1, 2], 0, L).
test(include, L == [a]) :- include(atom, [1, a], L).
test(exclude, L == [1]) :- exclude(atom, [1, a], L).
test(partition, I-E == [a]-[1]) :- partition(atom, [1, a], I, E).
test(partition_by_order, L-E-G == [3]-[2]-[1]) :- partition([X, O]>>compare(O, 2, X), [1, 2, 3], L, E, G).
test(convlist_skips_failures, L == [0]) :- convlist([X, Y]>>succ(Y, X), [0, 1], L).

test(lambdas_fold_partition_and_convert, [S, I, E, C] == [6, [1], [2, 3], [-1]]) :-
    foldl([X, A, B]>>(B is A + X), [1, 2, 3], 0, S),
    partition([Y]>>(Y < 2), [1, 2, 3], I, E),
    convlist([P, Q]>>(integer(P), Q is -P), [a, 1], C).

:- end_tests(apply).

:- begin_tests(yall).

% Hides the lambda from any compile-time expansion.
run(Goal) :- call(Goal).

test(parameters_are_fresh_at_each_call, L == [2, 4]) :- run(maplist([X, Y]>>(Y is 2 * X), [1, 2], L)).
test(other_variables_are_copied, true(var(Y))) :- run(call([X]>>(Y = X), 1)).
test(free_variables_are_shared, Y == 1) :- run(call({Y}/[X]>>(Y = X), 1)).
test(extra_arguments_go_to_the_body, Y == 2) :- run(call([X]>>succ(X), 1, Y)).
test(free_without_parameters, Y == 1) :- run(call({Y}/(=(Y)), 1)).
test(parameters_are_patterns, fail) :- run(call([a]>>true, b)).
test(body_backtracks, all(X == [1, 2])) :- run(call([Y]>>member(Y, [1, 2]), X)).
test(too_few_arguments, error(domain_error(lambda_parameters, _))) :- run(call([_, _]>>true, 1)).
test(parameters_must_be_a_list, error(type_error(list, a))) :- run(call(a>>true, 1)).
test(is_lambda) :- is_lambda([_]>>true), \+ is_lambda(a>>true).

:- end_tests(yall).

:- begin_tests(pairs).

test(splits, Ks-Vs == [a, b]-[1, 2]) :- pairs_keys_values([a-1, b-2], Ks, Vs).
test(joins, Ps == [a-1, b-2]) :- pairs_keys_values(Ps, [a, b], [1, 2]).
test(keys_and_values, Ks-Vs == [a]-[1]) :- pairs_keys([a-1], Ks), pairs_values([a-1], Vs).
test(groups_neighbours_only, G == [a-[1, 2], b-[3], a-[4]]) :- group_pairs_by_key([a-1, a-2, b-3, a-4], G).
test(transposes_and_sorts, T == [1-b, 2-a]) :- transpose_pairs([a-2, b-1], T).
test(computes_keys, Ps == [2-ab]) :- map_list_to_pairs(atom_length, [ab], Ps).

test(joined_pairs_are_grouped, R == [a-[1, 2], b-[3]]) :-
    pairs_keys_values(Ps, [a, a, b], [1, 2, 3]), group_pairs_by_key(Ps, R).

:- end_tests(pairs).
