% Dicts: their predicates, the functional notation and library(dicts).

:- begin_tests(dict_predicates).

test(the_order_of_keys_does_not_matter, Tag-X == p-1) :-
    p{x: 1, y: 2} = Tag{y: 2, x: X}.

test(dicts_with_other_keys_do_not_unify, fail) :-
    p{x: 1} = p{x: 1, y: 2}.

test(pairs_come_in_the_standard_order, Pairs == [-1-z, 3-x, []-n, a-2, b-1]) :-
    dict_pairs(_{b: 1, a: 2, 3: x, -1: z, []: n}, _, Pairs).

test(pairs_have_four_forms, Dict == t{a: 1, b: 2, c: 3, d: 4}) :-
    dict_create(Dict, t, [d(4), c:3, b-2, a=1]).

test(bad_pairs_are_refused, forall(member(Pairs-Formal,
        [ [a=1, a=1]-duplicate_key(a), [a]-type_error('key-value', a), ["a"=1]-type_error('dict-key', "a"),
          [_=1]-instantiation_error, a-type_error('dict-data', a), [a=1|b]-type_error(list, [a=1|b]) ]))) :-
    catch(dict_create(_, t, Pairs), error(Found, _), true),
    Found == Formal.

test(an_unbound_key_gives_each_pair, all(Key-Value == [a-1, b-2])) :-
    get_dict(Key, _{b: 2, a: 1}, Value).

test(a_list_is_no_dict_to_get_from, error(type_error(dict, [a=1]))) :-
    get_dict(a, [a=1], _).

test(a_large_dict_has_each_of_its_keys) :-
    findall(Key-N, ( between(1, 200, N), ( Key = N ; atom_concat(k, N, Key) ) ), Pairs),
    dict_pairs(Dict, t, Pairs),
    forall(member(Key-N, Pairs), get_dict(Key, Dict, N)),
    \+ get_dict(k, Dict, _).

test(putting_and_deleting_agree_with_an_assoc, forall(between(1, 30, Seed))) :-
    set_random(seed(Seed)),
    numlist(1, 60, Steps),
    empty_assoc(Empty),
    foldl(change_both, Steps, t{}-Empty, Dict-Assoc),
    dict_pairs(Dict, t, Pairs),
    assoc_to_list(Assoc, Pairs).

change_both(Value, Dict0-Assoc0, Dict-Assoc) :-
    random_member(Key, [a, b, aa, 'B', é, [], '[]', 0, 7, -7]),
    (   maybe,
        del_assoc(Key, Assoc0, Old, Assoc)
    ->  del_dict(Key, Dict0, Old, Dict)
    ;   put_assoc(Key, Assoc0, Value, Assoc),
        put_dict(Key, Dict0, Value, Dict),
        put_dict([Key=Value], Dict0, Dict)
    ).

test(a_value_is_exchanged, Old-New == 1-t{a: 2}) :-
    get_dict(a, t{a: 1}, Old, New, 2).

test(selecting_leaves_the_rest, Tag-X-Pairs == t-1-[b-2]) :-
    select_dict(Tag{a: X}, t{a: 1, b: 2}, Rest),
    dict_pairs(Rest, _, Pairs).

test(only_the_left_side_of_a_selection_needs_its_keys, X == 1) :-
    \+ _{a: _, c: 3} :< t{a: 1, b: 2},
    _{a: X, c: 3} >:< t{a: 1, b: 2}.

test(the_same_keys_can_be_made, Dict =@= _{a: _, b: _}) :-
    dict_same_keys(t{a: 1, b: 2}, Dict),
    \+ dict_same_keys(t{a: 1}, Dict).

test(only_some_assignments_are_undone, Dict == t{a: 0, b: f(1), c: 1}) :-
    dict_create(Dict, t, [a=0, b=0, c=0]),
    \+ \+ ( b_set_dict(a, Dict, 1), nb_set_dict(b, Dict, f(1)), nb_link_dict(c, Dict, 1) ).

test(assignment_adds_no_key, error(existence_error(key, b, t{a: 1}))) :-
    b_set_dict(b, t{a: 1}, 2).

test(builtins_take_a_dict_of_options, Text-Names == "'a b'"-['X'=X]) :-
    with_output_to(string(Text), write_term('a b', _{quoted: true})),
    term_string(X, "X", _{variable_names: Names}).

test(engines_and_threads_take_a_dict_of_options, Status = exception(error(resource_error(_), _))) :-
    engine_create(_, true, _, _{alias: with_dict}),
    engine_destroy(with_dict),
    thread_create(length(_, 1000000), Thread, _{stack_limit: 100000}),
    thread_join(Thread, Status).

:- end_tests(dict_predicates).

dict_test_point:P.scaled(Factor) := dict_test_point{x: X} :-
    X is P.x * Factor.
dict_test_point:P.x_value() := P.x.

:- begin_tests(dict_functions).

name_of(Person, Person.name).

greeting(Person) --> [hello, Person.name].

size(Box, Size), Box.width > 9 => Size = large.
size(Box, Size) => Size = Box.width.

plain('.'(a, b)).

test(dots_chain, X == york) :-
    Person = _{home: _{city: york}},
    X = Person.home.city.

test(a_missing_key_is_an_error, error(existence_error(key, b, t{a: 1}))) :-
    atom(t{a: 1}.b).

test(only_a_dict_has_keys, error(type_error(dict, "a"))) :-
    atom("a".b).

test(get_fails_or_has_a_default, X-Y == none-1) :-
    Dict = _{a: _{b: 1}},
    \+ _ = Dict.get(b),
    X = Dict.get(a/c, none),
    Y = Dict.get(a/b, none).

test(put_makes_its_path, Dict =@= t{a: _{b: _{c: 1}}, d: 2}) :-
    Dict = t{a: 0}.put(a/b/c, 1).put([d=2]).

test(a_variable_stands_for_each_key, all(Pair == [a-1, b-2])) :-
    Pair = Key-(t{a: 1, b: 2}.Key).

test(heads_grammars_and_matching_rules_have_dots, Found == [ada, [hello, ada], large, 2]) :-
    name_of(_{name: ada}, Name),
    phrase(greeting(_{name: ada}), Words),
    size(_{width: 10}, Large),
    size(_{width: 2}, Small),
    Found = [Name, Words, Large, Small].

test(dots_are_evaluated_inside_goal_arguments, Found == [[1, 2], [1, 2], [1, 2]]) :-
    Rows = [r{n: 1}, r{n: 2}],
    findall(N, ( member(Row, Rows), N = Row.n ), All),
    bagof(N, Row^( member(Row, Rows), N = Row.n ), Bag),
    maplist([R, V]>>(V = R.n), Rows, Mapped),
    Found = [All, Bag, Mapped].

test(a_branch_that_is_not_taken_is_not_evaluated, X == none) :-
    Term = none,
    (   is_dict(Term)
    ->  X = Term.a
    ;   X = Term
    ).

test(a_dot_can_give_a_goal, X == 1) :-
    _{goal: (X = 1)}.goal.

test(the_tag_names_a_module_of_functions, X == 6) :-
    X = dict_test_point{x: 2}.scaled(3).x_value().

test(a_function_needs_a_tag, error(existence_error(dict_function, f/0, _))) :-
    atom(_{}.f()).

test(a_dot_written_as_a_compound_is_data, Arguments == [a, b]) :-
    plain(Term),
    compound_name_arguments(Term, '.', Arguments).

test(expand_goal_expands_dots, X == 1) :-
    term_string(Goal, "X = t{a: 1}.a", [variable_names([_=X])]),
    expand_goal(Goal, Expanded),
    call(Expanded).

:- end_tests(dict_functions).

:- begin_tests(dict_tables).

test(keys_sizes_and_tags, Found == [[a, b], 2, t, [a]]) :-
    dict_keys(_{b: 1, a: 1}, Keys),
    dict_size(_{b: 1, a: 1}, Size),
    dicts_same_tag([t{}, _{a: 1}], Tag),
    dicts_same_keys([t{a: 1}, u{a: 2}], Same),
    Found = [Keys, Size, Tag, Same].

test(each_gap_gets_its_own_filler, Filled =@= [r{x: 1, y: _}, r{x: _, y: 2}]) :-
    dicts_to_same_keys([r{x: 1}, r{y: 2}], dict_fill(_), Filled).

test(gaps_can_be_refused, error(existence_error(key, y, r{x: 1}))) :-
    dicts_to_same_keys([r{x: 1}, r{y: 2}], dict_no_fill, _).

test(one_list_is_joined_on_a_key, Joined == [r{x: 1, y: 2, z: 3}, r{x: 2}]) :-
    dicts_join(x, [r{x: 2}, r{x: 1, y: 2}, r{x: 1, z: 3}], Joined).

test(two_lists_are_joined_on_a_key, Joined == [r{x: 1, y: 1, z: 2}, r{x: 2}, r{x: 3}]) :-
    dicts_join(x, [r{x: 2}, r{x: 1, y: 1}], [r{x: 3}, r{x: 1, z: 2}], Joined).

test(a_conflict_fails_a_join, fail) :-
    dicts_join(x, [r{x: 1, y: 1}, r{x: 1, y: 2}], _).

test(a_slice_has_the_keys_that_are_there, Slices == [r{x: 1}]) :-
    dicts_slice([q, x], [r{x: 1, y: 2}], Slices).

test(dicts_become_compounds_and_back, Rows-Back == [row(null, 1), p(3, 2)]-[row{x: 1, y: null}, p{x: 2, y: 3}]) :-
    dicts_to_compounds([_{x: 1}, p{x: 2, y: 3}], [y, x], dict_fill(null), Rows),
    dicts_to_compounds(Back, [y, x], dict_no_fill, Rows).

:- end_tests(dict_tables).
