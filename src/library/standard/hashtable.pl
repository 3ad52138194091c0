% Hash tables that change in place, and change back on backtracking.
% A table is ht(Count, Capacity, Buckets), and a bucket is `[]` or entry(Hash, Key, Value, Bucket).
:- module(hashtable,
          [ ht_new/1, ht_is_hashtable/1, ht_size/2, ht_put/3, ht_put/5, ht_put_new/3,
            ht_update/4, ht_del/3, ht_get/3, ht_gen/3, ht_pairs/2, ht_keys/2
          ]).

%!  ht_new(-Table) is det.
%   Table is a new, empty hash table. Keys are compared with ==/2, and must not be bound further.
ht_new(Table) :-
    empty_buckets(4, Buckets),
    compound_name_arguments(Table, ht, [0, 4, Buckets]).

empty_buckets(Count, Buckets) :-
    length(Empties, Count),
    maplist(=([]), Empties),
    Buckets =.. [buckets|Empties].

%!  ht_is_hashtable(@Term) is semidet.
%   Term is a hash table.
ht_is_hashtable(Term) :-
    compound(Term),
    Term = ht(Count, Capacity, Buckets),
    integer(Count),
    integer(Capacity),
    compound(Buckets),
    compound_name_arity(Buckets, buckets, Capacity).

%!  ht_size(+Table, -Count) is det.
%   Table has Count keys.
ht_size(ht(Count, _, _), Count).

% place(+Table, +Key, -Hash, -Slot, -Buckets, -Bucket)
place(ht(_, Capacity, Buckets), Key, Hash, Slot, Buckets, Bucket) :-
    (   var(Key)
    ->  instantiation_error(Key)
    ;   variant_hash(Key, Hash)
    ),
    Slot is Hash mod Capacity + 1,
    arg(Slot, Buckets, Bucket).

find(Bucket, Hash, Key, Entry) :-
    nonvar(Bucket),
    Bucket = entry(StoredHash, Stored, _, Rest),
    (   StoredHash == Hash,
        Stored == Key
    ->  Entry = Bucket
    ;   find(Rest, Hash, Key, Entry)
    ).

%!  ht_get(+Table, +Key, ?Value) is semidet.
%   Key has Value in Table.
ht_get(Table, Key, Value) :-
    place(Table, Key, Hash, _, _, Bucket),
    find(Bucket, Hash, Key, entry(_, _, value(Value), _)).

%!  ht_put(+Table, +Key, +Value) is det.
%   Key now has Value in Table.
ht_put(Table, Key, Value) :-
    ht_put(Table, Key, Value, _, _).

%!  ht_put(+Table, +Key, +Value, +IfNew, -Old) is det.
%   As ht_put/3. Old is the value that Key had, or IfNew if it had none.
ht_put(Table, Key, Value, IfNew, Old) :-
    place(Table, Key, Hash, Slot, Buckets, Bucket),
    (   find(Bucket, Hash, Key, Entry)
    ->  exchange(Entry, Old, Value)
    ;   Old = IfNew,
        add(Table, Slot, Buckets, entry(Hash, Key, value(Value), Bucket))
    ).

% A value is wrapped, since setarg/3 on an argument that is a variable would change that variable.
exchange(Entry, Old, New) :-
    arg(3, Entry, value(Old)),
    setarg(3, Entry, value(New)).

%!  ht_put_new(+Table, +Key, +Value) is semidet.
%   As ht_put/3, but fails if Key is there already.
ht_put_new(Table, Key, Value) :-
    place(Table, Key, Hash, Slot, Buckets, Bucket),
    \+ find(Bucket, Hash, Key, _),
    add(Table, Slot, Buckets, entry(Hash, Key, value(Value), Bucket)).

add(Table, Slot, Buckets, Entry) :-
    setarg(Slot, Buckets, Entry),
    Table = ht(Count0, Capacity, _),
    Count is Count0 + 1,
    setarg(1, Table, Count),
    (   Count > Capacity
    ->  Larger is 4 * Capacity,
        empty_buckets(Larger, New),
        Buckets =.. [_|Old],
        maplist(move_entries(New, Larger), Old),
        setarg(2, Table, Larger),
        setarg(3, Table, New)
    ;   true
    ).

move_entries(Buckets, Capacity, Bucket) :-
    (   Bucket = entry(Hash, Key, Value, Rest)
    ->  Slot is Hash mod Capacity + 1,
        arg(Slot, Buckets, Others),
        setarg(Slot, Buckets, entry(Hash, Key, Value, Others)),
        move_entries(Buckets, Capacity, Rest)
    ;   true
    ).

%!  ht_update(+Table, +Key, ?Old, +New) is semidet.
%   Key had the value Old in Table, and now has New.
ht_update(Table, Key, Old, New) :-
    place(Table, Key, Hash, _, _, Bucket),
    find(Bucket, Hash, Key, Entry),
    exchange(Entry, Old, New).

%!  ht_del(+Table, +Key, ?Value) is semidet.
%   Key had Value in Table, and is removed.
ht_del(Table, Key, Value) :-
    place(Table, Key, Hash, Slot, Buckets, Bucket),
    find(Bucket, Hash, Key, Entry),
    Entry = entry(_, _, value(Value), _),
    unlink(Slot, Buckets, Entry),
    arg(1, Table, Count0),
    Count is Count0 - 1,
    setarg(1, Table, Count).

unlink(Position, Holder, Entry) :-
    arg(Position, Holder, Next),
    (   same_term(Next, Entry)
    ->  arg(4, Entry, Rest),
        setarg(Position, Holder, Rest)
    ;   unlink(4, Next, Entry)
    ).

%!  ht_gen(+Table, ?Key, ?Value) is nondet.
%   Enumerates the keys of Table with their values, in no particular order.
ht_gen(Table, Key, Value) :-
    (   ground(Key)
    ->  ht_get(Table, Key, Value)
    ;   Table = ht(_, _, Buckets),
        arg(_, Buckets, Bucket),
        bucket_pairs(Bucket, Pairs, []),
        member(Key-Value, Pairs)
    ).

bucket_pairs([], Tail, Tail).
bucket_pairs(entry(_, Key, value(Value), Rest), [Key-Value|Pairs], Tail) :-
    bucket_pairs(Rest, Pairs, Tail).

%!  ht_pairs(?Table, ?Pairs) is det.
%   Pairs has Key-Value for each key of Table, in the standard order. Makes Table if that is unbound.
ht_pairs(Table, Pairs) :-
    (   nonvar(Table)
    ->  Table = ht(_, _, Buckets),
        Buckets =.. [_|List],
        foldl(bucket_pairs, List, Unsorted, []),
        keysort(Unsorted, Pairs)
    ;   must_be(list, Pairs),
        ht_new(Table),
        maplist(put_pair(Table), Pairs)
    ).

put_pair(Table, Pair) :-
    must_be(pair, Pair),
    Pair = Key-Value,
    ht_put(Table, Key, Value).

%!  ht_keys(+Table, -Keys) is det.
%   Keys has the keys of Table, in the standard order.
ht_keys(Table, Keys) :-
    must_be(nonvar, Table),
    ht_pairs(Table, Pairs),
    pairs_keys(Pairs, Keys).
