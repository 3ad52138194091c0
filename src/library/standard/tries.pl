% Mutable maps from terms, up to renaming, to values: SWI-Prolog's tries. One is a
% private clause store of entry(Hash, Key, Value), which is indexed on the hash.
:- module('$tries',
          [ trie_new/1, trie_destroy/1, trie_insert/2, trie_insert/3, trie_update/3,
            trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3
          ]).

%!  trie_new(-Trie) is det.
%   Trie is new and empty. It is freed when nothing refers to it.
trie_new(Trie) :-
    '$db_new'(Trie).

%!  trie_destroy(+Trie) is det.
%   Removes every key.
trie_destroy(Trie) :-
    forall('$db_remove'(Trie, _), true).

%!  trie_insert(+Trie, +Key) is semidet.
%   Adds Key, and fails if a variant of it is there.
trie_insert(Trie, Key) :-
    trie_insert(Trie, Key, []).

%!  trie_insert(+Trie, +Key, +Value) is semidet.
%   Maps Key to Value. Fails if it does so already; another value is a permission error.
trie_insert(Trie, Key, Value) :-
    (   trie_lookup(Trie, Key, Old)
    ->  Old \=@= Value,
        permission_error(modify, trie_key, Key)
    ;   store(Trie, Key, Value)
    ).

%!  trie_update(+Trie, +Key, +Value) is det.
%   Maps Key to Value, in place of any earlier value.
trie_update(Trie, Key, Value) :-
    ignore(trie_delete(Trie, Key, _)),
    store(Trie, Key, Value).

store(Trie, Key, Value) :-
    variant_sha1(Key, Hash),
    '$db_add'(Trie, entry(Hash, Key, Value)).

%!  trie_lookup(+Trie, +Key, -Value) is semidet.
%   A variant of Key maps to Value.
trie_lookup(Trie, Key, Value) :-
    variant_sha1(Key, Hash),
    once('$db_match'(Trie, entry(Hash, _, Value))).

%!  trie_delete(+Trie, +Key, ?Value) is semidet.
%   Removes the variant of Key that maps to Value.
trie_delete(Trie, Key, Value) :-
    variant_sha1(Key, Hash),
    once('$db_remove'(Trie, entry(Hash, _, Value))).

%!  trie_gen(+Trie, ?Key) is nondet.
%   Key unifies with a key of Trie.
trie_gen(Trie, Key) :-
    trie_gen(Trie, Key, _).

%!  trie_gen(+Trie, ?Key, -Value) is nondet.
%   Key unifies with a key of Trie that maps to Value.
trie_gen(Trie, Key, Value) :-
    '$db_match'(Trie, entry(_, Key, Value)).
