% The libraries whose directives add clauses: record, arithmetic, coinduction, settings and persistency.

:- use_module(library(record)).
:- use_module(library(coinduction)).
:- use_module(library(persistency)).

load(Name, Text) :-
    setup_call_cleanup(open_string(Text, In), load_files(user:Name, [stream(In)]), close(In)).

:- record point(x:integer=0, y:integer=0, label), line(from:point, to:point).

:- begin_tests(record).

test(defaults, P =@= point(0, 0, _)) :- default_point(P).
test(make_sets_the_last, P-Rest == point(2, 0, a)-[z(1)]) :- make_point([x(1), z(1), label(a), x(2)], P, Rest).
test(make_refuses_other_fields, fail) :- make_point([z(1)], _).
test(access, X-Pairs == 1-[x-1, y-2, label-a]) :-
    point_x(point(1, 2, a), X),
    findall(Name-Value, point_data(Name, point(1, 2, a), Value), Pairs).
test(set_copies, Q == point(1, 5, a)) :- set_y_of_point(5, point(1, 2, a), Q).
test(only_nb_survives_backtracking, P == point(0, 7, a)) :-
    make_point([label(a)], P0),
    duplicate_term(P0, P),
    \+ \+ ( set_x_of_point(6, P), nb_set_y_of_point(7, P) ).
test(types_are_checked, error(type_error(integer, a))) :- make_point([x(a)], _).
test(a_record_is_a_type, error(type_error(record(user:point), a))) :- make_line([from(a)], _).
test(recognised) :- is_line(line(point(1, 2, _), point(3, 4, _))), \+ is_point(point(a, 1, _)), \+ is_point(_).
test(reflection, Count == 20) :-
    once(current_record(point, user:point(_, _, label))),
    aggregate_all(count, current_record_predicate(point, user:_), Count).
test(reloading_replaces, all(D == [pair(b)])) :-
    load(pairs, ":- record(pair(a))."),
    load(pairs, ":- record(pair(b))."),
    \+ catch(user:pair_a(_, _), error(existence_error(_, _), _), fail),
    current_record(pair, user:D).
test(only_a_directive, error(context_error(nodirective, _))) :- record(a(b)).

:- end_tests(record).

:- arithmetic_function(twice/1).
:- arithmetic_function(digit/0).

twice(X, Y) :- Y is 2 * X.
digit(0).
digit(1).

:- begin_tests(arithmetic_functions).

test(nested, X == 13) :- X is twice(twice(1 + 2)) + 1.
test(in_comparisons) :- twice(2) > twice(1) + 1.
test(each_solution, all(X == [0, 10])) :- X is 10 * digit.
test(at_run_time, X == 7) :- arithmetic_expression_value(twice(3) + 1, X).
test(is_alone_does_not_know_it, error(type_error(evaluable, twice/1))) :- E = twice(1), _ is E.
test(private_to_a_module, error(type_error(evaluable, own/0))) :-
    load(owner, ":- module(owner, []). :- arithmetic_function(own/0). own(1)."),
    arithmetic_expression_value(owner:own, 1),
    arithmetic_expression_value(own, _).

:- end_tests(arithmetic_functions).

:- coinductive bits/1.

bits([Bit|Bits]) :-
    memberchk(Bit, [0, 1]),
    bits(Bits).

:- begin_tests(coinduction).

test(a_cycle_succeeds, nondet) :- X = [0, 1|X], bits(X).
test(a_bad_cycle_fails, fail) :- X = [0, 2|X], bits(X).
test(makes_a_cycle, X == [0|X]) :- once(bits(X)).
test(a_finished_call_is_no_hypothesis, Y == [0|Y]) :- X = [1|X], once(bits(X)), once(bits(Y)).

:- end_tests(coinduction).

:- setting(app:port, integer, 8000 + env('HORNPIPE_TEST_OFFSET', 80), 'The port').
:- setting(app:host, atom, local, 'The host').
:- setting(app:home, atom, setting(host) + '/', "Two\nlines").

:- begin_tests(settings).

test(defaults_are_evaluated, all(N-V == [port-8080, host-local, home-'local/'])) :- setting(app:N, V).
test(from_the_environment, [cleanup(unsetenv('HORNPIPE_TEST_OFFSET')), P == 8001]) :-
    setenv('HORNPIPE_TEST_OFFSET', 1),
    setting(app:port, P).
test(a_change_is_broadcast_once, [cleanup(unlisten(me)), Output == "local-a a-local "]) :-
    listen(me, settings(changed(app:host, Old, New)), format("~w ", [Old-New])),
    with_output_to(string(Output), ( set_setting(app:host, a), set_setting(app:host, a), restore_setting(app:host) )).
test(type_is_checked, error(type_error(integer, a))) :- set_setting(app:port, a).
test(unknown, error(existence_error(setting, app:nothing))) :- setting(app:nothing, _).
test(new_default, [cleanup(set_setting_default(app:host, local)), Home == 'b/']) :-
    set_setting_default(app:host, b),
    setting_property(app:home, default(Home)).
test(circular_default, [cleanup(set_setting_default(app:host, local)), error(permission_error(_, _, _))]) :-
    set_setting_default(app:host, setting(home)),
    setting(app:host, _).
test(saves_only_changes, [setup(tmp_file(settings, File)), cleanup(delete_file(File)), Terms-Home == [setting(app:home, 'A b')]-'A b']) :-
    set_setting(app:home, 'A b'),
    set_setting(app:host, local),
    save_settings(File),
    restore_setting(app:home),
    restore_setting(app:host),
    read_file_to_terms(File, Terms, []),
    load_settings(File),
    setting(app:home, Home),
    restore_setting(app:home).
test(reloading_changes_a_declaration, V == 2) :-
    load(sizes, ":- setting(size, integer, 1, '')."),
    load(sizes, ":- setting(size, integer, 2, '')."),
    setting(user:size, V).
test(listing, Row == "app:port                  8080           The port") :-
    with_output_to(string(Text), list_settings(app)),
    split_string(Text, "\n", "", [_, _, _, Row|_]).
test(from_text, [A, B, C] == ['1', 3, [a]]) :-
    maplist(convert_setting_text, [atom, integer, list(atom)], ['1', '1+2', '[a]'], [A, B, C]).

:- end_tests(settings).

:- persistent score(name:atom, points:integer).

:- begin_tests(persistency).

attach(File) :-
    tmp_file(journal, File),
    db_attach(user:File, []).

remove(File) :-
    db_sync(user:detach),
    delete_file(File).

change :-
    forall(member(N-P, [a-1, 'B c'-2, d-3, d-4]), assert_score(N, P)),
    asserta_score(e, 5),
    once(retract_score(a, _)),
    retractall_score(d, _).

test(changes_survive, [setup(attach(File)), cleanup(remove(File)), all(N == [e, 'B c'])]) :-
    change,
    user:db_detach,
    \+ score(_, _),
    db_attach(user:File, [sync(close)]),
    score(N, _).
test(collecting_drops_the_dead, [setup(attach(File)), cleanup(remove(File)), Entries == [assert(score(e, 5)), assert(score('B c', 2))]]) :-
    change,
    db_sync(user:gc),
    read_file_to_terms(File, [created(_)|Entries], []).
test(reloads_what_another_wrote, [setup(attach(File)), cleanup(remove(File)), all(N == [a, b])]) :-
    assert_score(a, 1),
    setup_call_cleanup(open(File, append, Out), format(Out, "assert(score(b, 2)).~n", []), close(Out)),
    db_sync(user:reload),
    score(N, _).
test(types_are_checked, [setup(attach(_)), cleanup(db_sync(user:detach)), error(type_error(integer, x))]) :- assert_score(a, x).
test(needs_a_journal, error(existence_error(db_file, user))) :- assert_score(a, 1).

:- end_tests(persistency).
