% All solutions (ISO 8.10), aggregates and solution sequences.

:- begin_tests(all_solutions).

age(ann, 11).
age(bob, 7).
age(cid, 11).

test(findall_keeps_order, L == [ann, bob, cid]) :- findall(N, age(N, _), L).
test(findall_of_nothing, L == []) :- findall(_, fail, L).
test(findall_renames_each_answer, L =@= [f(_), f(_)]) :- findall(f(_), ( true ; true ), L).
test(findall_with_a_tail, L == [1|T]) :- findall(1, true, L, T).
test(findall_nests, L == [[1], [1, 2]]) :-
    findall(Xs, ( between(1, 2, N), findall(X, between(1, N, X), Xs) ), L).
test(bagof_of_nothing_fails, fail) :- bagof(_, fail, _).
test(bagof_groups_in_order, all(A-L == [7-[bob], 11-[ann, cid]])) :- bagof(N, age(N, A), L).
test(bagof_hides_marked_variables, L == [ann, bob, cid]) :- bagof(N, A^age(N, A), L).
test(bagof_finds_marks_under_modules, L == [1, 2]) :- bagof(X, lists:(Y^Z^member(X-Y-Z, [1-a-a, 2-b-b])), L).
test(bagof_groups_variants, all(W-L =@= [f(_)-[1, 3], g(_)-[2]])) :-
    bagof(X, A^B^C^member(X-W, [1-f(A), 2-g(B), 3-f(C)]), L).
test(bagof_tells_sharing_apart, N == 2) :-
    aggregate_all(count, bagof(X, A^B^member(X-_, [1-f(A, A), 2-f(A, B)]), _), N).
test(bagof_keeps_free_variables, L == [Y, Z]) :- bagof(X, ( X = Y ; X = Z ), L).
test(bagof_groups_equal_cycles, L == [1, 2]) :-
    A = f(A), B = f(f(B)), bagof(X, member(X-_, [1-A, 2-B]), L).
test(bagof_groups_constrained_variants, L == [1, 2]) :- bagof(X, ( member(X, [1, 2]), dif(_, a) ), L).
test(bagof_unbound_goal, error(instantiation_error)) :- bagof(_, _^_, _).
test(setof_sorts, L == [7, 11]) :- setof(A, N^age(N, A), L).
test(setof_nests, L == [7-[bob], 11-[ann, cid]]) :- setof(A-Ns, setof(N, age(N, A), Ns), L).
test(findnsols_gives_chunks, all(L == [[1, 2], [3, 4], [5]])) :- findnsols(2, X, between(1, 5, X), L).
test(findnsols_ends_with_a_full_chunk, all(L == [[a, b]])) :- findnsols(2, X, member(X, [a, b]), L).
test(findnsols_of_nothing, L == []) :- findnsols(2, _, fail, L).
test(findnsols_is_lazy, L-X =@= [1, 2]-_) :- once(findnsols(2, X, between(1, inf, X), L)).
test(findnsols_can_be_resized, all(L == [[1], [2, 3, 4], [5]])) :-
    duplicate_term(count(1), Size), findnsols(Size, X, between(1, 5, X), L), nb_setarg(1, Size, 3).

test(bagof_sorts_its_groups, R == [a-[2], b-[1, 3]]) :-
    findall(K-Vs, bagof(V, member(K-V, [b-1, a-2, b-3]), Vs), R).
test(setof_hides_marked_variables, R == [a, b]) :- setof(K, V^member(K-V, [b-1, a-2, b-3]), R).
test(findall_ends_in_the_given_tail, R == [1, 2, end]) :- findall(X, member(X, [1, 2]), R, [end]).
test(findnsols_ends_with_a_short_chunk, R == [[1, 2], [3, 4], [5]]) :-
    findall(L, findnsols(2, X, between(1, 5, X), L), R).

:- end_tests(all_solutions).

:- begin_tests(aggregate).

sale(north, tea, 3).
sale(north, jam, 5).
sale(south, tea, 5).

ring(X) :- X = f(f(f(X))).
ring(X) :- X = f(f(X)).
ring(X) :- X = f(f(f(X))).

test(count, N == 3) :- aggregate_all(count, sale(_, _, _), N).
test(count_of_nothing, N == 0) :- aggregate_all(count, fail, N).
test(sum_evaluates, S == 26) :- aggregate_all(sum(2 * N), sale(_, _, N), S).
test(max_evaluates, M == 6) :- aggregate_all(max(N + 1), sale(_, _, N), M).
test(min, M == 3) :- aggregate_all(min(N), sale(_, _, N), M).
test(max_of_nothing_fails, fail) :- aggregate_all(max(_), fail, _).
test(first_witness_wins_a_tie, M == max(5, jam)) :- aggregate_all(max(N, W), sale(_, W, N), M).
test(min_with_witness, M == min(3, tea)) :- aggregate_all(min(N, W), sale(_, W, N), M).
test(bag, B == [tea, jam, tea]) :- aggregate_all(bag(W), sale(_, W, _), B).
test(set, S == [jam, tea]) :- aggregate_all(set(W), sale(_, W, _), S).
test(several_at_once, R == r(3, 13, 5)) :- aggregate_all(r(count, sum(N), max(N)), sale(_, _, N), R).
test(discriminator_counts_once, N == 2) :- aggregate_all(count, W, sale(_, W, _), N).
test(unknown_template, error(domain_error(aggregate_template, mean))) :- aggregate_all(mean, true, _).
test(groups_by_free_variables, all(P-S == [north-8, south-5])) :- aggregate(sum(N), W^sale(P, W, N), S).
test(no_group_without_solutions, fail) :- aggregate(count, fail, _).
test(groups_with_a_discriminator, all(W-C == [jam-1, tea-2])) :- aggregate(count, P, N^sale(P, W, N), C).
test(cycles_group_by_shape, all(N == [1, 2])) :- aggregate(count, ring(_), N).
test(foreach_keeps_bindings, L == [a, a]) :- length(L, 2), foreach(between(1, 2, I), nth1(I, L, a)).
test(foreach_shares_other_variables, fail) :- foreach(member(X, [1, 2]), _ = X).
test(free_variables_skip_bound_ones, Vs == [C]) :- free_variables(B^p(A, B, C), A, [], Vs).

test(distinct_drops_repeats, all(W == [tea, jam])) :- distinct(W, sale(_, W, _)).
test(distinct_drops_variants, all(X =@= [f(_), g])) :- distinct(X, member(X, [f(_), g, f(_)])).
test(distinct_takes_the_whole_goal, all(X == [1, 1.0])) :- distinct(member(X, [1, 1.0, 1])).
test(distinct_is_lazy, L == [1, 2, 0]) :-
    findall(X, limit(3, distinct(X, ( between(1, inf, N), X is N mod 3 ))), L).
test(distinct_tells_cycles_by_shape, N == 2) :- aggregate_all(count, distinct(ring(_)), N).
test(reduced_drops_near_repeats, all(X == [a, b])) :- reduced(member(X, [a, a, b, a])).
test(limit_stops, all(X == [1, 2])) :- limit(2, between(1, inf, X)).
test(limit_leaves_no_choice_at_the_end, X == 1) :- limit(1, between(1, inf, X)).
test(limit_zero_runs_nothing, fail) :- limit(0, throw(ran)).
test(offset_skips, all(X == [3])) :- offset(2, between(1, 3, X)).
test(call_nth_numbers, all(X-N == [a-1, b-2])) :- call_nth(member(X, [a, b]), N).
test(call_nth_selects, X == 5) :- call_nth(between(1, inf, X), 5).
test(order_by_several_keys, all(P-W == [south-tea, north-jam, north-tea])) :-
    order_by([desc(P), asc(W)], sale(P, W, _)).
test(order_by_keeps_ties, all(W == [jam, tea, tea])) :- order_by([desc(N)], sale(_, W, N)).
test(order_by_checks_its_keys, error(domain_error(order_specifier, up))) :- order_by([up], true).
test(group_by_hides_other_variables, all(P-L == [north-[3, 5], south-[5]])) :- group_by(P, N, sale(P, _, N), L).

test(sum_max_and_bag, [A, B, C] == [9, max(3, b), [c, a]]) :-
    aggregate_all(sum(X*Y), member(X-Y, [1-2, 7-1]), A),
    aggregate_all(max(P, Q), member(P-Q, [1-a, 3-b]), B),
    aggregate_all(bag(Z), member(Z, [c, a]), C).
test(limit_and_offset_slice_an_endless_goal, R == [2, 3]) :-
    findall(X, limit(2, offset(1, between(1, inf, X))), R).

:- end_tests(aggregate).
