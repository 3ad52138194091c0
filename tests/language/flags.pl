% Prolog flags (ISO 7.11, 8.17).

:- begin_tests(prolog_flags).

with_flag(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Usual),
    setup_call_cleanup(set_prolog_flag(Flag, Value), Goal, set_prolog_flag(Flag, Usual)).

same(X, X).

test(integers_are_unbounded) :- current_prolog_flag(bounded, false).
test(iso_flags_exist, forall(member(Flag, [integer_rounding_function, char_conversion,
                                           debug, double_quotes, unknown]))) :-
    current_prolog_flag(Flag, _).
test(flags_enumerate) :- findall(F, current_prolog_flag(F, _), Flags), memberchk(bounded, Flags).
test(unknown_flag_has_no_value, fail) :- current_prolog_flag(no_such_flag, _).
test(flag_can_be_created, V == 3) :-
    create_prolog_flag(my_setting, 3, []), current_prolog_flag(my_setting, V).
test(read_only_flag, error(permission_error(modify, flag, bounded))) :- set_prolog_flag(bounded, true).
test(bad_value, error(domain_error(_, _))) :- set_prolog_flag(double_quotes, nonsense).
test(unbound_flag, error(instantiation_error)) :- set_prolog_flag(_, true).
test(occurs_check_fails_a_head, fail) :- with_flag(occurs_check, true, same(X, f(X))).
test(occurs_check_fails_a_unification, fail) :- with_flag(occurs_check, true, X = f(X)).
test(occurs_check_can_raise, error(occurs_check(_, _))) :- with_flag(occurs_check, error, same(X, f(X))).

test(one_flag_names_the_kind_of_system, Count == 1) :-
    aggregate_all(count, ( member(Flag, [unix, windows]), current_prolog_flag(Flag, true) ), Count).

test(flag_of_a_tool_can_be_saved_and_restored, Old == true) :-
    current_prolog_flag(generate_debug_info, Old), set_prolog_flag(generate_debug_info, Old).
test(machine_is_named) :- current_prolog_flag(arch, Name), atom(Name).
test(debug_sets_its_flag, On-Off == true-false) :- debug, current_prolog_flag(debug, On), nodebug, current_prolog_flag(debug, Off).

test(created_flag_keeps_its_type, error(type_error(integer, a))) :-
    create_prolog_flag(typed, 1, [type(integer)]), set_prolog_flag(typed, 2), set_prolog_flag(typed, a).
test(created_flag_can_be_read_only, error(permission_error(modify, flag, fixed))) :-
    create_prolog_flag(fixed, 1, [access(read_only)]), create_prolog_flag(fixed, 2, [keep(true)]), set_prolog_flag(fixed, 2).

:- end_tests(prolog_flags).
