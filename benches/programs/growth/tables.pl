% Growth of tries and tables. Each workload takes time in proportion to N, or N log N.

:- discontiguous size/2, workload/2.
:- table seen/1, pair/2.

seen(_).
pair(_, _).

each(N, I, Goal) :-
    forall(between(1, N, I), Goal).

% Trie has Key for each I up to N.
filled(N, I, Key, Trie) :-
    trie_new(Trie),
    each(N, I, trie_insert(Trie, Key, I)).

size(trie_gen_bound_key, 20000).
workload(trie_gen_bound_key, N) :-
    filled(N, I, key(inner(I)), Trie),
    each(N, I, trie_gen(Trie, key(inner(I)), I)).

size(trie_gen_partial_key, 15000).
workload(trie_gen_partial_key, N) :-
    filled(N, I, key(I, same, inner(I)), Trie),
    each(N, I, trie_gen(Trie, key(_, same, inner(I)), _)).

size(trie_gen_prefix, 8000).
workload(trie_gen_prefix, N) :-
    trie_new(Trie),
    each(N, I, ( word(I, [last], Word), trie_insert(Trie, Word, I) )),
    each(N, I, ( word(I, _, Prefix), trie_gen(Trie, Prefix, I) )).

word(I, Tail, Word) :-
    format(codes(Word, Tail), "~d.", [I]).

size(trie_gen_first, 25000).
workload(trie_gen_first, N) :-
    filled(N, I, key(I), Trie),
    each(N, _, ( once(trie_gen(Trie, Key, _)), trie_delete(Trie, Key, _) )).

size(abolish_subgoals, 10000).
workload(abolish_subgoals, N) :-
    each(N, I, seen(I)),
    each(N, I, abolish_table_subgoals(seen(I))).

size(abolish_partial_subgoals, 8000).
workload(abolish_partial_subgoals, N) :-
    each(N, I, pair(_, inner(I))),
    each(N, I, abolish_table_subgoals(pair(any, inner(I)))).

size(declare_beside_tables, 3000).
workload(declare_beside_tables, N) :-
    each(N, I, seen(I)),
    each(N, _, table(pair/2)),
    abolish_all_tables.
