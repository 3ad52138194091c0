% Sets that survive backtracking, as hash tables; variants count as one element.
% A set is nb_set(Buckets, Size), and a bucket is `[]` or entry(Hash, Key, Bucket).
% Only a new key is copied: entries that are already stored are linked, never copied.
:- module(nb_set,
          [ empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2,
            size_nb_set/2, nb_set_to_list/2
          ]).

%!  empty_nb_set(?Set) is semidet.
%   Set is a new, empty set, or an existing one that is still empty.
empty_nb_set(Set) :-
    (   var(Set)
    ->  empty_buckets(8, Buckets),
        duplicate_term(nb_set(Buckets, 0), Set)
    ;   size_nb_set(Set, 0)
    ).

empty_buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Empties),
    Buckets =.. [buckets|Empties].

%!  add_nb_set(+Key, +Set) is det.
%   Adds a copy of Key to Set, unless a variant is there already.
add_nb_set(Key, Set) :-
    add_nb_set(Key, Set, _).

%!  add_nb_set(+Key, +Set, ?New) is semidet.
%   As add_nb_set/2; New is `true` if Key was added and `false` if it was there.
%   With New given as `false` it only tests.
add_nb_set(Key, Set, New) :-
    Set = nb_set(Buckets, Size0),
    variant_hash(Key, Hash),
    functor(Buckets, _, Capacity),
    Slot is Hash mod Capacity + 1,
    arg(Slot, Buckets, Bucket),
    (   in_bucket(Bucket, Hash, Key)
    ->  New = false
    ;   New = true,
        nb_setarg(Slot, Buckets, entry(Hash, Key, [])),
        arg(Slot, Buckets, Entry),
        nb_linkarg(3, Entry, Bucket),
        Size is Size0 + 1,
        nb_setarg(2, Set, Size),
        (   Size > Capacity
        ->  grow(Set, Buckets, Capacity)
        ;   true
        )
    ).

in_bucket(entry(StoredHash, Stored, Rest), Hash, Key) :-
    (   StoredHash == Hash,
        Stored =@= Key
    ->  true
    ;   in_bucket(Rest, Hash, Key)
    ).

grow(Set, Old, Capacity) :-
    Larger is Capacity * 4,
    empty_buckets(Larger, Empty),
    nb_setarg(1, Set, Empty),
    arg(1, Set, New),
    Old =.. [_|Buckets],
    maplist(move_entries(New, Larger), Buckets).

move_entries(Buckets, Capacity, Entry) :-
    (   Entry = entry(Hash, _, Rest)
    ->  Slot is Hash mod Capacity + 1,
        arg(Slot, Buckets, Bucket),
        nb_linkarg(3, Entry, Bucket),
        nb_linkarg(Slot, Buckets, Entry),
        move_entries(Buckets, Capacity, Rest)
    ;   true
    ).

%!  size_nb_set(+Set, -Size) is det.
%   Set has Size elements.
size_nb_set(nb_set(_, Size), Size).

%!  nb_set_to_list(+Set, -List) is det.
%   List holds the elements of Set in the standard order.
nb_set_to_list(nb_set(Table, _), List) :-
    Table =.. [_|Buckets],
    foldl(bucket_keys, Buckets, Keys, []),
    sort(Keys, List).

bucket_keys([], Keys, Keys).
bucket_keys(entry(_, Key, Rest), [Key|Keys], Tail) :-
    bucket_keys(Rest, Keys, Tail).

%!  gen_nb_set(+Set, ?Key) is nondet.
%   Enumerates the elements of Set in the standard order.
gen_nb_set(Set, Key) :-
    nb_set_to_list(Set, Keys),
    member(Key, Keys).
