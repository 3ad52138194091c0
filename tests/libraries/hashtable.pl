% library(hashtable).

:- begin_tests(hashtable).

random_change(Table, _, Model0, Model) :-
    random_between(1, 60, Key),
    (   maybe(0.6)
    ->  random(Value),
        ht_put(Table, k(Key), Value),
        put_assoc(k(Key), Model0, Value, Model)
    ;   del_assoc(k(Key), Model0, Value, Model)
    ->  ht_del(Table, k(Key), Value)
    ;   \+ ht_del(Table, k(Key), _),
        Model = Model0
    ).

test(agrees_with_an_assoc, Pairs-Size-Listed == Wanted-Count-Wanted) :-
    set_random(seed(1)),
    ht_new(Table),
    numlist(1, 300, Steps),
    empty_assoc(Empty),
    foldl(random_change(Table), Steps, Empty, Model),
    assoc_to_list(Model, Wanted),
    length(Wanted, Count),
    ht_pairs(Table, Pairs),
    ht_size(Table, Size),
    setof(K-V, ht_gen(Table, K, V), Listed).
test(backtracking_undoes_growth, Pairs == [a-1]) :-
    ht_pairs(Table, [a-1]),
    numlist(1, 20, Keys),
    \+ \+ ( maplist(ht_put(Table), Keys, Keys), ht_put(Table, a, 2) ),
    ht_pairs(Table, Pairs).
test(tables_are_distinct, Keys == []) :- ht_new(A), ht_new(B), ht_put(A, k, v), ht_keys(B, Keys).
test(put_gives_the_old_value, List == [b, a]) :-
    ht_new(Table),
    ht_put(Table, k, [a|First], [], First),
    ht_put(Table, k, [b|Second], [], Second),
    ht_get(Table, k, List).
test(update_leaves_the_old_variable_alone, Value-Old == 2-Kept) :-
    ht_pairs(Table, [a-Kept]),
    ht_update(Table, a, Old, New),
    New = 2,
    ht_get(Table, a, Value).
test(put_new_refuses_a_known_key, fail) :- ht_pairs(Table, [a-1]), ht_put_new(Table, a, 2).
test(variants_are_different_keys, Size == 2) :- ht_pairs(Table, [f(_)-1, f(_)-2]), ht_size(Table, Size).
test(unbound_key, error(instantiation_error)) :- ht_new(Table), ht_put(Table, _, 1).
test(recognised) :- ht_new(Table), ht_is_hashtable(Table), \+ ht_is_hashtable(ht(1, 2, 3)), \+ ht_is_hashtable(_).

:- end_tests(hashtable).
