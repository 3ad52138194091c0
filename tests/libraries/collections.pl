% Ordered sets, maps, heaps, non-backtrackable sets and graphs. Seeded runs
% compare each structure with a plain list.

seeded_integers(Seed, Count, High, Integers) :-
    set_random(seed(Seed)),
    length(Integers, Count),
    maplist(random_between(1, High), Integers).

:- begin_tests(ordsets).

two_sets(A, B) :-
    between(1, 12, Seed),
    seeded_integers(Seed, 12, 9, Integers),
    length(Front, Seed),
    append(Front, Back, Integers),
    sort(Front, A),
    sort(Back, B).

test(union, [forall(two_sets(A, B)), U == Model]) :- ord_union(A, B, U), union(A, B, L), sort(L, Model).
test(intersection, [forall(two_sets(A, B)), I == Model]) :- ord_intersection(A, B, I), intersection(A, B, Model).
test(subtract, [forall(two_sets(A, B)), D == Model]) :- ord_subtract(A, B, D), subtract(A, B, Model).
test(symdiff, [forall(two_sets(A, B)), D == Model]) :-
    ord_symdiff(A, B, D), subtract(A, B, X), subtract(B, A, Y), ord_union(X, Y, Model).
test(memberchk, [forall(two_sets(A, _)), Found == A]) :-
    findall(X, ( between(0, 10, X), ord_memberchk(X, A) ), Found).
test(subset) :- ord_subset([b, d], [a, b, c, d]), \+ ord_subset([b, e], [a, b, c, d]).
test(disjoint) :- ord_disjoint([a, c], [b, d]), ord_intersect([a, c], [b, c]).
test(add_keeps_order, S == [a, b, c]) :- ord_add_element([a, c], b, S0), ord_add_element(S0, b, S).
test(delete_ignores_absence, S == [a]) :- ord_del_element([a, b], b, S0), ord_del_element(S0, z, S).
test(selectchk, R == [a]) :- ord_selectchk(b, [a, b], R).
test(members_are_not_unified, fail) :- ord_memberchk(_, [a]).
test(many_sets, U-I == [a, b, c]-[b]) :- ord_union([[a, b], [b, c]], U), ord_intersection([[a, b], [b, c]], I).
test(union_reports_new_elements, New == [c]) :- ord_union([a, b], [b, c], _, New).
test(is_ordset) :- is_ordset([a, b]), \+ is_ordset([b, a]), \+ is_ordset([a, a]).

test(operations_compose, R == [b, c, z]) :-
    ord_union([a, c], [b], U), ord_subtract(U, [a], S), ord_add_element(S, z, R).

:- end_tests(ordsets).

:- begin_tests(assoc).

toggle(Key, Assoc0-Keys0, Assoc-Keys) :-
    (   del_assoc(Key, Assoc0, v(Key), Assoc)
    ->  ord_selectchk(Key, Keys0, Keys)
    ;   put_assoc(Key, Assoc0, v(Key), Assoc),
        ord_add_element(Keys0, Key, Keys)
    ),
    is_assoc(Assoc),
    assoc_to_keys(Assoc, Keys).

sample(Assoc) :- list_to_assoc([b-2, c-3, a-1], Assoc).

test(updates_keep_the_balance, forall(between(1, 3, Seed))) :-
    seeded_integers(Seed, 120, 40, Keys), empty_assoc(Empty), foldl(toggle, Keys, Empty-[], _).
test(built_trees_are_balanced, forall(between(0, 17, Size))) :-
    findall(K-K, between(1, Size, K), Pairs), list_to_assoc(Pairs, A), is_assoc(A), assoc_to_list(A, Pairs).
test(get, V == 2) :- sample(A), get_assoc(b, A, V).
test(get_absent, fail) :- sample(A), get_assoc(z, A, _).
test(put_replaces_and_persists, Old-New == [1, 2, 3]-[1, x, 3]) :-
    sample(A), put_assoc(b, A, x, B), assoc_to_values(A, Old), assoc_to_values(B, New).
test(get_and_replace, Old-New == 2-x) :- sample(A), get_assoc(b, A, Old, B, x), get_assoc(b, B, New).
test(enumerates_in_order, all(K-V == [a-1, b-2, c-3])) :- sample(A), gen_assoc(K, A, V).
test(extremes, Min-Max == a-c) :- sample(A), min_assoc(A, Min, _), max_assoc(A, Max, _).
test(extremes_are_removed, L == [b-2]) :-
    sample(A), del_min_assoc(A, a, 1, B), del_max_assoc(B, c, 3, C), assoc_to_list(C, L).
test(maps_values, L == [2, 3, 4]) :- sample(A), map_assoc(integer, A), map_assoc(succ, A, B), assoc_to_values(B, L).
test(repeated_key, error(domain_error(unique_key_pairs, _))) :- list_to_assoc([a-1, a-2], _).
test(unordered_keys, error(domain_error(key_ordered_pairs, _))) :- ord_list_to_assoc([b-1, a-2], _).
test(unbound_assoc, error(instantiation_error)) :- get_assoc(a, _, _).
test(no_assoc, error(type_error(_, tree))) :- get_assoc(a, tree, _).
test(lopsided_tree_is_refused, fail) :- is_assoc(t(a, 1, >, t, t(b, 2, >, t, t(c, 3, -, t, t)))).

test(put_then_delete, R == [b-2]) :-
    list_to_assoc([a-1], A0), put_assoc(b, A0, 2, A1), del_assoc(a, A1, _, A2), assoc_to_list(A2, R).

:- end_tests(assoc).

:- begin_tests(rbtrees).

toggle(Key, Tree0-Keys0, Tree-Keys) :-
    (   rb_delete(Tree0, Key, v(Key), Tree)
    ->  ord_selectchk(Key, Keys0, Keys)
    ;   rb_insert_new(Tree0, Key, v(Key), Tree),
        ord_add_element(Keys0, Key, Keys)
    ),
    is_rbtree(Tree),
    rb_keys(Tree, Keys).

sample(Tree) :- list_to_rbtree([b-2, c-3, a-1], Tree).

test(updates_keep_the_colours, forall(between(1, 3, Seed))) :-
    seeded_integers(Seed, 120, 40, Keys), rb_new(Empty), foldl(toggle, Keys, Empty-[], _).
test(built_trees_are_well_coloured, forall(between(0, 17, Size))) :-
    findall(K-K, between(1, Size, K), Pairs), list_to_rbtree(Pairs, T), is_rbtree(T), rb_size(T, Size).
test(insert_replaces, V == x) :- sample(T), rb_insert(T, b, x, U), rb_lookup(b, V, U).
test(insert_new_refuses, fail) :- sample(T), rb_insert_new(T, b, x, _).
test(update_needs_the_key, fail) :- sample(T), rb_update(T, z, x, _).
test(apply, V == 3) :- sample(T), rb_apply(T, b, succ, U), rb_lookup(b, V, U).
test(enumerates_in_order, all(K == [a, b, c])) :- sample(T), rb_in(K, _, T).
test(neighbours, P-N == a-c) :- sample(T), rb_previous(T, b, P, _), rb_next(T, b, N, _), \+ rb_next(T, c, _, _).
test(extremes_are_removed, L == [b-2]) :- sample(T), rb_del_min(T, a, 1, U), rb_del_max(U, c, 3, V), rb_visit(V, L).
test(maps_values, L == [a-2, b-3, c-4]) :- sample(T), rb_map(T, succ, U), rb_visit(U, L).
test(maps_some_values, L == [a-2, b-2, c-3]) :- sample(T), rb_partial_map(T, [a], succ, U), rb_visit(U, L).
test(folds_in_order, L == [c, b, a]) :- sample(T), rb_fold([K-_, Ks, [K|Ks]]>>true, T, [], L).
test(clone_has_fresh_values, L =@= [a-_, b-_, c-_]) :- sample(T), rb_clone(T, _, L).

:- end_tests(rbtrees).

:- begin_tests(heaps).

sample(Heap) :- list_to_heap([2-b, 3-c, 1-a], Heap).

test(drains_in_order, Drained == Sorted) :-
    seeded_integers(1, 60, 20, Priorities), pairs_keys(Pairs, Priorities),
    list_to_heap(Pairs, Heap), is_heap(Heap), heap_to_list(Heap, Out),
    pairs_keys(Out, Drained), msort(Priorities, Sorted).
test(get_takes_the_least, P-K-N == 1-a-2) :- sample(H), get_from_heap(H, P, K, R), heap_size(R, N).
test(empty_has_nothing, fail) :- empty_heap(H), get_from_heap(H, _, _, _).
test(two_least, K1-K2 == a-b) :- sample(H), min_of_heap(H, _, K1, _, K2).
test(merge, K-N == z-4) :-
    sample(H), singleton_heap(S, 0, z), merge_heaps(H, S, M), min_of_heap(M, _, K), heap_size(M, N).
test(delete_by_key, P-L == 2-[1-a, 3-c]) :- sample(H), delete_from_heap(H, P, b, R), heap_to_list(R, L).

:- end_tests(heaps).

:- begin_tests(nb_set).

test(survives_backtracking_and_growth, L-N == Sorted-Size) :-
    seeded_integers(1, 200, 150, Integers), empty_nb_set(Set),
    forall(member(I, Integers), add_nb_set(k(I), Set)),
    garbage_collect,
    nb_set_to_list(Set, L), size_nb_set(Set, N),
    setof(k(I), member(I, Integers), Sorted), length(Sorted, Size).
test(variants_are_one_element, A-B == true-false) :-
    empty_nb_set(Set), add_nb_set(f(_), Set, A), add_nb_set(f(_), Set, B).
test(testing_adds_nothing, N == 0) :- empty_nb_set(Set), \+ add_nb_set(a, Set, false), size_nb_set(Set, N).
test(enumerates_in_order, all(X == [a, b])) :-
    empty_nb_set(Set), add_nb_set(b, Set), add_nb_set(a, Set), gen_nb_set(Set, X).

:- end_tests(nb_set).

:- begin_tests(ugraphs).

chain([a-[b], b-[c], c-[]]).

test(built_from_edges, G == [a-[b, c], b-[], c-[], z-[]]) :- vertices_edges_to_ugraph([z], [a-c, a-b, a-c], G).
test(parts, Vs-Es == [a, b, c]-[a-b, b-c]) :- chain(G), vertices(G, Vs), edges(G, Es).
test(neighbours, Ns == [c]) :- chain(G), neighbours(b, G, Ns).
test(add_vertices, H == [a-[], b-[a]]) :- add_vertices([b-[a]], [b, a], H).
test(del_vertices_takes_their_edges, H == [a-[], c-[]]) :- chain(G), del_vertices(G, [b], H).
test(add_edges, H == [a-[b], b-[c], c-[d], d-[]]) :- chain(G), add_edges(G, [c-d, a-b], H).
test(del_edges_keeps_vertices, H == [a-[], b-[c], c-[]]) :- chain(G), del_edges(G, [a-b, x-y], H).
test(transpose, H == [a-[], b-[a], c-[b]]) :- chain(G), transpose_ugraph(G, H).
test(complement_has_no_loops, H == [a-[c], b-[a], c-[a, b]]) :- chain(G), complement(G, H).
test(compose, H == [a-[c], b-[], c-[]]) :- chain(G), compose(G, G, H).
test(closure, H == [a-[b, c], b-[c], c-[]]) :- chain(G), transitive_closure(G, H).
test(closure_of_a_cycle, H == [a-[a, b], b-[a, b]]) :- transitive_closure([a-[b], b-[a]], H).
test(reachable_includes_the_start, Vs == [b, c]) :- chain(G), reachable(b, G, Vs).
test(top_sort, L == [c, b, a]) :- top_sort([a-[], b-[a], c-[a, b]], L).
test(top_sort_follows_what_it_has_freed, L == [a, c, b, d]) :- top_sort([a-[b, c], b-[], c-[], d-[]], L).
test(top_sort_refuses_a_cycle, fail) :- top_sort([a-[b], b-[c], c-[b]], _).
test(layers, L == [[a, d], [b], [c]]) :- ugraph_layers([a-[b], b-[c], c-[], d-[c]], L).
test(connect, H == [0-[1, 2], 1-[], 2-[]]) :- connect_ugraph([1-[], 2-[]], _, H).

:- end_tests(ugraphs).

:- begin_tests(rbtree_modes).

test(no_tree_matches_no_rule, error(existence_error(matching_rule, rbtrees:rb_lookup(k, _, foo)))) :- rb_lookup(k, _, foo).
test(map_backtracks, all(Ps == [[a-0], [a-1]])) :- list_to_rbtree([a-1], T), rb_map(T, between(0), U), rb_visit(U, Ps).
test(partial_map_needs_its_keys, fail) :- list_to_rbtree([a-1], T), rb_partial_map(T, [z], succ, _).

:- end_tests(rbtree_modes).

:- begin_tests(assoc_shape).

test(balanced_node_is_replaced_from_the_left, Left == t(a, 1, >, t, t(c, 3, -, t, t))) :-
    list_to_assoc([a-1, b-2, c-3], Assoc), del_assoc(b, Assoc, _, Left).

:- end_tests(assoc_shape).
