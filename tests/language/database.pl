% The clause database (ISO 8.8, 8.9), records, flags and global variables.

:- begin_tests(database).

:- dynamic fact/1, pair/2, triple/3, rule/1, empty/0, grammar//0.

fixed(1).

facts(Values) :- retractall(fact(_)), forall(member(V, Values), assertz(fact(V))).

% Few different parts, so that no one of them tells many keys apart.
random_key(Depth, Key) :-
    (   maybe(0.03)
    ->  true
    ;   Depth > 0,
        maybe(0.8)
    ->  Inner is Depth - 1,
        Key = [Head|Tail],
        random_key(0, Head),
        random_key(Inner, Tail)
    ;   random_member(Key, [a, 1, 1.0, "a"])
    ).

test(declared_predicate_fails, fail) :- empty.
test(assertz_appends, all(X == [1, 2])) :- facts([1]), assertz(fact(2)), fact(X).
test(asserta_prepends, all(X == [2, 1])) :- facts([1]), asserta(fact(2)), fact(X).
test(assert_copies, true(var(Y))) :- facts([]), assertz(fact(X)), X = 1, fact(Y).
test(assert_survives_backtracking, X == 1) :- facts([]), \+ \+ assertz(fact(1)), fact(X).
test(every_type_is_stored, Back =@= Values) :-
    Values = [a, -1, 1.5, "s", [], [x|_], f(X, X), g(), 123456789012345678901234567890],
    facts(Values), findall(V, fact(V), Back).
test(asserted_rule_runs, all(X == [2])) :-
    retractall(rule(_)), assertz(( rule(Y) :- member(Y, [1, 2, 3]), Y > 1, ! )), rule(X).
test(clause_gives_the_body, Body =@= ( a, ( b -> c ; \+ d ) )) :-
    retractall(rule(_)), assertz(( rule(1) :- a, ( b -> c ; \+ d ) )), clause(rule(1), Body).
test(fact_has_the_body_true, Body == true) :- facts([1]), clause(fact(1), Body).
test(variable_body_becomes_a_call, Body == call(X)) :-
    retractall(rule(_)), assertz(( rule(G) :- G )), clause(rule(X), Body).
test(clause_reads_static_code, X == 1) :- clause(fixed(X), true).
test(clause_of_unknown_predicate_fails, fail) :- clause(never_defined(_), _).
test(retract_takes_the_first_match, all(X == [1, 3])) :-
    facts([1, 2, 3]), once(retract(fact(2))), fact(X).
test(retract_backtracks, Gone-Left == [1, 2]-[]) :-
    facts([1, 2]), findall(X, retract(fact(X)), Gone), findall(X, fact(X), Left).
test(retract_of_a_head_skips_rules, fail) :-
    retractall(rule(_)), assertz(( rule(1) :- fail )), retract(rule(_)).
test(retract_matches_the_body, Body == fail) :-
    retractall(rule(_)), assertz(( rule(1) :- fail )), once(retract(( rule(_) :- Body ))).
test(retract_ignores_a_library_of_that_name, fail) :- retract(edges(_, _)).
test(retractall_matches_heads, all(X == [g(1)])) :-
    facts([f(1), g(1), f(2)]), retractall(fact(f(_))), fact(X).
test(retractall_declares) :-
    retractall(made_by_retractall(_)), predicate_property(made_by_retractall(_), dynamic).
test(abolish_removes_the_clauses, fail) :-
    assertz(doomed(1)), abolish(doomed/1), Goal = doomed(_), catch(Goal, _, fail).

test(running_call_misses_new_clauses, all(X == [1, 2])) :-
    facts([1, 2]), fact(X), assertz(fact(new)).
test(running_call_sees_removed_clauses, all(X == [1, 2, 3])) :-
    facts([1, 2, 3]), fact(X), retractall(fact(_)).
test(running_retract_misses_new_clauses, all(X == [1, 2])) :-
    facts([1, 2]), retract(fact(X)), assertz(fact(X)).
test(running_clause_misses_new_clauses, all(X == [1, 2])) :-
    facts([1, 2]), clause(fact(X), true), assertz(fact(new)).
test(running_rule_outlives_its_removal, X == done) :-
    retractall(rule(_)),
    assertz(( rule(Y) :- retractall(rule(_)), garbage_collect, Y = done )),
    once(rule(X)).
test(index_follows_updates, Found == [new, 7, 57, late]) :-
    retractall(pair(_, _)),
    forall(between(1, 100, N), ( Key is N mod 50, assertz(pair(N, Key)) )),
    once(pair(_, 7)),
    asserta(pair(new, 7)), assertz(pair(gone, 7)), assertz(pair(late, _)),
    retractall(pair(gone, _)),
    findall(N, pair(N, 7), Found).
test(every_index_finds_what_a_scan_finds, forall(between(1, 4, Seed))) :-
    set_random(seed(Seed)),
    retractall(triple(_, _, _)),
    findall(triple(A, B, N), ( between(1, 400, N), random_key(3, A), random_key(1, B) ), Facts),
    maplist(assertz, Facts),
    forall(( between(1, 300, _), random_key(3, A), random_key(1, B) ),
           ( findall(N, member(triple(A, B, N), Facts), Expected),
             findall(N, triple(A, B, N), Expected)
           )),
    forall(member(Fact, Facts), once(retract(Fact))),
    \+ triple(_, _, _).
test(long_keys_that_start_alike_are_told_apart, Found == [17]) :-
    retractall(pair(_, _)),
    numlist(1, 300, Start),
    forall(( between(1, 30, N), append(Start, [N], Key) ), assertz(pair(Key, N))),
    append(Start, [17], Wanted),
    findall(N, pair(Wanted, N), Found).

test(reference_finds_its_clause, Head == fact(1)) :-
    assertz(fact(1), Reference), clause(Qualified, true, Reference), strip_module(Qualified, _, Head).
test(erase_removes_one_clause, all(X == [1])) :-
    facts([1]), assertz(fact(1), Reference), erase(Reference), fact(X).
test(clause_gives_a_reference, all(X == [2])) :-
    facts([1, 2]), clause(fact(1), true, Reference), erase(Reference), fact(X).
test(nth_clause_counts_from_one, X == b) :-
    facts([a, b]), nth_clause(fact(_), 2, Reference), clause(fact(X), true, Reference).

test(assert_unbound, error(instantiation_error)) :- assertz(_).
test(assert_unbound_head, error(instantiation_error)) :- assertz(( _ :- true )).
test(assert_number, error(type_error(callable, 1))) :- assertz(1).
test(assert_bad_body, error(_)) :- assertz(( rule(1) :- a, 1 )).
test(assert_static, error(permission_error(modify, static_procedure, _))) :- assertz(fixed(2)).
test(assert_builtin, error(permission_error(modify, static_procedure, _))) :- assertz(atom(1)).
test(assert_control, error(permission_error(modify, static_procedure, _))) :- assertz((a, b)).
test(retract_unbound, error(instantiation_error)) :- retract(_).
test(retract_static, error(permission_error(modify, static_procedure, _))) :- retract(fixed(_)).
test(retractall_static, error(permission_error(modify, static_procedure, _))) :- retractall(fixed(_)).
test(clause_unbound, error(instantiation_error)) :- clause(_, _).
test(clause_number, error(type_error(callable, 1))) :- clause(1, _).
test(clause_builtin, error(permission_error(access, private_procedure, _))) :- clause(atom(_), _).
test(abolish_unbound, error(instantiation_error)) :- abolish(_/1).
test(abolish_bad_arity, error(type_error(integer, a))) :- abolish(fact/a).
test(abolish_builtin, error(permission_error(_, _, _))) :- abolish(atom/1).

test(current_predicate_gives_the_arity, all(N == [1])) :- current_predicate(fixed/N).
test(current_predicate_misses_unknown_names, fail) :- current_predicate(never_defined/_).
test(current_predicate_takes_a_head, all(Head =@= [fixed(_)])) :- current_predicate(fixed, Head).
test(current_predicate_checks_its_argument, error(type_error(predicate_indicator, 1))) :-
    current_predicate(1).
test(grammar_indicator_adds_two) :- predicate_property(grammar(_, _), dynamic).
test(property_counts_clauses, N == 2) :- facts([a, b]), predicate_property(fact(_), number_of_clauses(N)).
test(property_tells_static_from_dynamic) :-
    predicate_property(fixed(_), static), \+ predicate_property(fixed(_), dynamic).
test(property_knows_builtins) :- predicate_property(atom_length(_, _), built_in).
test(property_knows_control) :- predicate_property((_, _), defined).
test(property_knows_meta_arguments, Spec == findall(?, 0, -)) :-
    predicate_property(findall(_, _, _), meta_predicate(Spec)).
test(unknown_predicate_has_no_property, fail) :- predicate_property(never_defined, defined).

test(asserta_and_assertz_mix, R == [0, 1, 2]) :-
    facts([]), asserta(fact(1)), assertz(fact(2)), asserta(fact(0)), findall(X, fact(X), R).
test(clause_gives_inlined_goals_back, Y-B =@= V-(V > 1, \+ V = 3)) :-
    retractall(rule(_)), assertz((rule(X) :- X > 1, \+ X = 3)), clause(rule(Y), B).
test(assert_names_the_builtin, error(permission_error(modify, static_procedure, atom_length/2))) :-
    user:assertz(atom_length(a, b)).
test(properties_of_a_dynamic_and_a_library_predicate, N == 1) :-
    once(( predicate_property(fact(_), dynamic), current_predicate(fact/N) )),
    once(predicate_property(append(_, _, _), defined)).

test(an_index_follows_keys_that_come_and_go) :-
    forall(between(1, 50, Key), assertz(window(Key))),
    forall(between(51, 3000, Key),
           ( assertz(window(Key)), Old is Key - 50, retract(window(Old)), \+ window(Old),
             Kept is Old + 1, window(Kept), window(Key) )),
    aggregate_all(count, window(_), 50),
    retractall(window(_)).

:- end_tests(database).

:- begin_tests(logical_update_view).

:- dynamic seen/1, item/1.

test(a_loop_does_not_see_what_it_adds, [cleanup(retractall(seen(_))), true(Zs == [1, 2, 11, 12])]) :-
    assertz(seen(1)),
    assertz(seen(2)),
    forall(seen(X), ( Y is X + 10, assertz(seen(Y)) )),
    findall(Z, seen(Z), Zs).

test(a_new_call_sees_what_was_added, Xs == [first]) :-
    assertz((item(first) :- assertz(item(second)), item(second))),
    findall(X, item(X), Xs).

test(a_call_does_not_see_what_is_added_under_it, [cleanup(retractall(seen(_))), true(Seen == [1, 2])]) :-
    assertz(seen(1)),
    assertz(seen(2)),
    findall(X, (seen(X), assertz(seen(3)), asserta(seen(0))), Seen).

test(retract_does_not_take_what_is_added_under_it, [cleanup(retractall(seen(_))), true(Taken == [1, 2])]) :-
    assertz(seen(1)),
    assertz(seen(2)),
    findall(X, (retract(seen(X)), assertz(seen(X))), Taken).

test(an_index_made_in_mid_call_changes_nothing, [cleanup(retractall(seen(_))), true(Count == 100)]) :-
    forall(between(1, 100, N), assertz(seen(N))),
    aggregate_all(count, (seen(N), seen(N), Next is N + 100, assertz(seen(Next)), seen(Next)), Count).

:- end_tests(logical_update_view).

:- begin_tests(records).

test(records_keep_their_order, all(X == [0, 1, 2])) :-
    recordz(ordered, 1), recordz(ordered, 2), recorda(ordered, 0),
    recorded(ordered, X, Reference), erase(Reference).
test(erased_record_is_gone, fail) :- recordz(erased, 1, Reference), erase(Reference), recorded(erased, _).
test(compound_key_counts_by_functor, all(X == [v])) :-
    recordz(key(1), v), recorded(key(2), X, Reference), erase(Reference).
test(instance_reads_a_record, X == f(a)) :-
    recordz(read_back, f(a), Reference), instance(Reference, X), erase(Reference).
test(flag_starts_at_zero, Old == 0) :- flag(untouched_counter, Old, Old).
test(flag_evaluates, N == 6) :- flag(counter, _, 5), flag(counter, M, M + 1), flag(counter, N, N).
test(flag_holds_an_atom, X == on) :- flag(switch, _, on), flag(switch, X, X).

:- end_tests(records).

:- begin_tests(global_variables).

test(nb_value_survives_backtracking, X == f(1)) :- \+ \+ nb_setval(v, f(1)), nb_getval(v, X).
test(nb_value_is_a_copy, true(var(Y))) :- nb_setval(v, f(X)), X = 1, nb_getval(v, f(Y)).
test(b_value_is_undone, X == 1) :- b_setval(v, 1), \+ \+ b_setval(v, 2), b_getval(v, X).
test(b_value_is_shared, Y == X) :- b_setval(v, f(X)), b_getval(v, f(Y)).
test(b_value_hides_nb_value_for_a_while, X == kept) :-
    nb_setval(v, kept), \+ \+ b_setval(v, passing), nb_getval(v, X).
test(value_survives_collection, X == [1, 2, 3]) :-
    \+ \+ ( numlist(1, 3, L), nb_setval(v, L) ), garbage_collect, nb_getval(v, X).
test(unknown_name, error(existence_error(variable, never_set))) :- nb_getval(never_set, _).
test(nb_current_fails_on_a_deleted_name, fail) :- nb_setval(gone, 1), nb_delete(gone), nb_current(gone, _).
test(name_must_be_an_atom, error(type_error(_, f(x)))) :- nb_setval(f(x), 1).

test(only_nb_values_outlast_a_failed_branch, K-V == 2-x) :-
    nb_setval(k, 1),
    ( nb_getval(k, A), B is A + 1, nb_setval(k, B), fail ; true ),
    b_setval(v, x),
    ( b_setval(v, y), fail ; true ),
    nb_getval(k, K),
    b_getval(v, V).

:- end_tests(global_variables).

:- begin_tests(references_and_counts).

:- dynamic counted/1.

test(second_erase_fails, fail) :- assertz(counted(1), Reference), erase(Reference), erase(Reference).
test(clauses_are_counted, true(After > Before)) :- statistics(clauses, Before), assertz(counted(2)), statistics(clauses, After).
test(heap_is_measured, true(Used > 8000)) :- length(List, 1000), statistics(global_stack, [Used, _]), is_list(List).

:- end_tests(references_and_counts).
