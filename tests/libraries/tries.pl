% Tries, whose keys are terms up to variants.

:- use_module('../support/growth').
:- use_module('../support/sizes').

:- begin_tests(tries).

numbered(N, I, Key, Trie) :- trie_new(Trie), forall(between(1, N, I), trie_insert(Trie, Key, I)).

test(variants_are_one_key, V == 1) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(_), V).
test(instances_are_other_keys, fail) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(a), _).
test(second_insert_fails, fail) :- trie_new(T), trie_insert(T, a), trie_insert(T, a).
test(another_value_is_refused, error(permission_error(modify, trie_key, a))) :-
    trie_new(T), trie_insert(T, a, 1), trie_insert(T, a, 2).
test(update_replaces, all(K-V == [a-2])) :- trie_new(T), trie_update(T, a, 1), trie_update(T, a, 2), trie_gen(T, K, V).
test(delete_removes, fail) :- trie_new(T), trie_insert(T, a, 1), trie_delete(T, a, 1), trie_gen(T, _).
test(delete_spares_another_value, V == 1) :-
    trie_new(T), trie_insert(T, a, 1), \+ trie_delete(T, a, 2), trie_lookup(T, a, V).
test(a_key_may_be_cyclic, V == 1) :- trie_new(T), X = f(X), Y = f(f(Y)), trie_insert(T, X, 1), trie_lookup(T, Y, V).
test(constraints_on_a_key_are_ignored, V == 1) :-
    trie_new(T), dif(X, a), trie_insert(T, f(_), 1), trie_lookup(T, f(X), V).
test(the_last_key_leaves_no_choice, IsLast == true) :- numbered(50, I, k(I), T), call_det(trie_gen(T, k(7)), IsLast).
test(an_enumeration_sees_the_trie_as_it_began, all(K-V == [1-1, 2-2, 3-3, 4-4, 5-5])) :-
    numbered(5, I, I, T),
    trie_gen(T, K, V),
    ignore(trie_delete(T, 3, _)), trie_update(T, 4, new), trie_update(T, 6, new).
test(an_enumeration_outlasts_many_removals) :-
    scaled(200000, N), numbered(N, I, I, T), once(( trie_gen(T, _), trie_destroy(T) )), \+ trie_gen(T, _).

random_term(Depth, Term) :-
    (   ( Depth =:= 0 ; maybe(0.2) )
    ->  random_member(Term, [_, a, b, 1, 2.5, "text", []])
    ;   random_member(Term, [f(_), f(_, _), g(_, _), [_|_]]),
        Term =.. [_|Arguments],
        Lower is Depth - 1,
        maplist(random_term(Lower), Arguments)
    ).

test(enumeration_agrees_with_a_list) :-
    set_random(seed(1)),
    scaled(400, Extra), Count is 40 + Extra,
    trie_new(T),
    findall(Key, ( between(1, Count, _), random_term(4, Key), trie_insert(T, Key) ), All),
    exclude([Key]>>( maybe(0.2), trie_delete(T, Key, _) ), All, Keys),
    forall(( between(1, Count, _), random_term(4, Pattern) ),
           ( findall(Pattern, trie_gen(T, Pattern), Found), findall(Pattern, member(Pattern, Keys), Expected),
             Found =@= Expected )).

find_each(I, Key, Pattern, N) :- numbered(N, I, Key, T), forall(between(1, N, I), trie_gen(T, Pattern, _)).
find_trees(N) :-
    findall(Tree, limit(N, tree(7, Tree)), Trees), trie_new(T), maplist(trie_insert(T), Trees), maplist(trie_gen(T), Trees).
tree(0, leaf).
tree(N, fork(Left, Right)) :- Below is N - 1, between(0, Below, I), J is Below - I, tree(I, Left), tree(J, Right).
drain(N) :- numbered(N, I, k(I), T), forall(between(1, N, _), ( once(trie_gen(T, K)), trie_delete(T, K, _) )).

test(a_bound_key_is_found_directly) :- grows_linearly(find_each(I, k(f(g(I))), k(f(g(I))))).
test(a_partial_key_is_found_directly) :- grows_linearly(find_each(I, k(I, a, [x, I]), k(_, a, [x, I|_]))).
test(keys_with_variables_are_found_directly) :- grows_linearly(find_each(I, k(_, f(I)), k(a, f(I)))).
test(keys_of_many_shapes_are_found_directly) :- grows_linearly(find_trees).
test(the_first_key_is_found_directly) :- grows_linearly(drain).

% Total is the number of solutions of Goal in four threads together.
in_threads(Goal, Total) :-
    length(Counts, 4),
    concurrent_maplist([Count]>>aggregate_all(count, Goal, Count), Counts),
    sum_list(Counts, Total).

test(one_thread_inserts_each_key, Total == N) :-
    scaled(20000, N), trie_new(T), in_threads(( between(1, N, I), trie_insert(T, I) ), Total).
test(one_thread_deletes_each_key, Total == N) :-
    scaled(20000, N), numbered(N, I, I, T), in_threads(( between(1, N, J), trie_delete(T, J, _) ), Total).
test(an_update_neither_hides_nor_doubles_a_key, Faults == 0) :-
    scaled(20000, N), trie_new(T),
    in_threads(( between(1, N, I), trie_update(T, k, I), \+ ( trie_lookup(T, k, _), findall(K, trie_gen(T, K), [k]) ) ), Faults).

:- end_tests(tries).
