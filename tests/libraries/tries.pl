% Tries, whose keys are terms up to variants.

:- begin_tests(tries).

test(variants_are_one_key, V == 1) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(_), V).
test(instances_are_other_keys, fail) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(a), _).
test(second_insert_fails, fail) :- trie_new(T), trie_insert(T, a), trie_insert(T, a).
test(update_replaces, all(K-V == [a-2])) :- trie_new(T), trie_update(T, a, 1), trie_update(T, a, 2), trie_gen(T, K, V).
test(delete_removes, fail) :- trie_new(T), trie_insert(T, a, 1), trie_delete(T, a, 1), trie_gen(T, _).

:- end_tests(tries).
