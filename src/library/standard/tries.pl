% Mutable maps from terms, up to renaming, to values: SWI-Prolog's tries. Threads
% may share one: each operation takes effect at one moment.
:- module('$tries',
          [ trie_new/1, trie_destroy/1, trie_insert/2, trie_insert/3, trie_update/3,
            trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3, trie_gen_compiled/2,
            trie_gen_compiled/3, trie_property/2, is_trie/1
          ]).

%!  trie_new(-Trie) is det.
%   Trie is new and empty. It is freed when nothing refers to it.
trie_new(Trie) :-
    '$trie_new'(Trie).

%!  trie_destroy(+Trie) is det.
%   Removes every key.
trie_destroy(Trie) :-
    '$trie_clear'(Trie).

%!  trie_insert(+Trie, +Key) is semidet.
%   Adds Key, and fails if a variant of it is there.
trie_insert(Trie, Key) :-
    trie_insert(Trie, Key, []).

%!  trie_insert(+Trie, +Key, +Value) is semidet.
%   Maps Key to Value. Fails if it does so already; another value is a permission error.
trie_insert(Trie, Key, Value) :-
    '$trie_insert'(Trie, Key, Value).

%!  trie_update(+Trie, +Key, +Value) is det.
%   Maps Key to Value, in place of any earlier value.
trie_update(Trie, Key, Value) :-
    '$trie_update'(Trie, Key, Value).

%!  trie_lookup(+Trie, +Key, -Value) is semidet.
%   A variant of Key maps to Value.
trie_lookup(Trie, Key, Value) :-
    '$trie_lookup'(Trie, Key, Value).

%!  trie_delete(+Trie, +Key, ?Value) is semidet.
%   Removes the variant of Key that maps to Value.
trie_delete(Trie, Key, Value) :-
    '$trie_delete'(Trie, Key, Value).

%!  trie_gen(+Trie, ?Key) is nondet.
%   Key unifies with a key of Trie.
trie_gen(Trie, Key) :-
    trie_gen(Trie, Key, _).

%!  trie_gen(+Trie, ?Key, -Value) is nondet.
%   Key unifies with a key of Trie that maps to Value.
trie_gen(Trie, Key, Value) :-
    '$trie_gen'(Trie, Key-Value).

%!  trie_gen_compiled(+Trie, ?Key) is nondet.
%   The same as trie_gen/2.
trie_gen_compiled(Trie, Key) :-
    trie_gen(Trie, Key).

%!  trie_gen_compiled(+Trie, ?Key, ?Value) is nondet.
%   The same as trie_gen/3.
trie_gen_compiled(Trie, Key, Value) :-
    trie_gen(Trie, Key, Value).

%!  trie_property(+Trie, ?Property) is semidet.
%   The one property is value_count(Count), the number of keys.
trie_property(Trie, value_count(Count)) :-
    aggregate_all(count, trie_gen(Trie, _), Count).

%!  is_trie(@Term) is semidet.
%   Term is a trie.
is_trie(Term) :-
    blob(Term, trie).
