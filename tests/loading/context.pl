% What a load tells its directives, what it passes on to the loads inside it, and its options.

:- include('../support/texts').

:- dynamic noted/1.

notes(Notes) :-
    findall(Note, retract(noted(Note)), Notes).

:- begin_tests(load_context).

test(term_position, Line-Offset == 2-4) :-
    load(t, "é. \n:- prolog_load_context(term_position, P), assertz(noted(P))."),
    notes([Position]),
    stream_position_data(line_count, Position, Line),
    stream_position_data(char_count, Position, Offset).
test(what_is_read_from_the_stream_is_not_loaded, Notes == [taken(1), after]) :-
    load(s, "é(1).\n:- prolog_load_context(stream, S), read(S, T), assertz(noted(T)).\ntaken(1).\n:- assertz(noted(after))."),
    \+ current_predicate(taken/1),
    notes(Notes).
test(reloading, Notes == [no, yes]) :-
    Text = ":- ( prolog_load_context(reloading, true) -> assertz(noted(yes)) ; assertz(noted(no)) ).",
    load(r, Text), load(r, Text), notes(Notes).
test(script, Notes == [true, false]) :-
    Text = ":- prolog_load_context(script, S), assertz(noted(S)).",
    string_concat("#!/usr/bin/env hornpipe\n", Text, Script),
    load(s1, Script), load(s2, Text), notes(Notes).
test(a_dialect_lasts_for_the_file, Kinds-Notes == [warning]-[sicstus, swi]) :-
    Text = ":- prolog_load_context(dialect, D), assertz(noted(D)).",
    string_concat(":- expects_dialect(sicstus). ", Text, Expecting),
    messages(( load(d1, Expecting), load(d2, Text) ), Messages),
    pairs_keys(Messages, Kinds),
    notes(Notes).
test(style_reaches_a_nested_load, Inside-Count == []-1) :-
    messages(load(outer, ":- style_check(-singleton). :- load(inner, \"lone(X).\")."), Inside),
    messages(load(later, "lonely(X)."), Later),
    length(Later, Count).
test(style_does_not_leave_a_nested_load, Count == 1) :-
    messages(load(o2, ":- load(i2, \":- style_check(-singleton).\"). single(X)."), Messages),
    length(Messages, Count).

test(a_reload_keeps_the_clause_order, Xs == [a, x, y, z, c]) :-
    forall(member(File-Text, [a-"rank(a).", b-"rank(b1). rank(b2).", c-"rank(c).", b-"rank(x). rank(y). rank(z)."]),
           ( string_concat(":- multifile rank/1. ", Text, Whole), load(File, Whole) )),
    findall(X, rank(X), Xs).
test(a_reload_keeps_interleaved_clauses_and_their_references, Xs == [1, 2, 3, 4]) :-
    load(mixed, ":- dynamic mixed/1. mixed(1). :- assertz(mixed(2)). mixed(3)."),
    assertz(user:mixed(4), Reference),
    load(mixed, ":- dynamic mixed/1. mixed(1). mixed(3)."),
    findall(X, mixed(X), Xs),
    nth_clause(mixed(_), 4, Reference).
test(a_directive_of_a_reload_sees_the_order, Notes == [first, first]) :-
    Text = ":- multifile pick/1. pick(first). :- once(pick(X)), assertz(noted(X)).",
    load(p1, Text), load(p2, ":- multifile pick/1. pick(second)."), load(p1, Text), notes(Notes).

test(qualified_exports, Exports == [a/0, c/2]) :-
    load(qe, ":- module(qe, [qe:a/0, qe:c//0]). a. c --> []."),
    once(module_property(qe, exports(Exports))).
test(an_unbound_module_name_is_that_of_the_file) :-
    load('folder/unnamed.pl', ":- module(_, []). here."),
    unnamed:here.
test(the_module_option_overrules_the_file) :-
    load(forced, ":- module(declared, []). here.", [module(chosen)]),
    chosen:here, \+ current_predicate(declared:here/0).
test(must_be_module, error(domain_error(module_file, plain))) :-
    load(plain, "", [must_be_module(true)]).
test(redefine_module, X == 2) :-
    load(v1, ":- module(versioned, []). v(1)."),
    load(v2, ":- module(versioned, []). v(2).", [redefine_module(true)]),
    versioned:v(X).
test(the_load_hook_takes_over, Notes == [virtual]) :-
    setup_call_cleanup(assertz((user:prolog_load_file(_:virtual, _) :- assertz(user:noted(virtual))), Hook),
                       consult(virtual),
                       erase(Hook)),
    notes(Notes).

test(a_module_takes_the_name_of_a_loaded_library, [X, Keys, Values] == [mine, [a], [1]]) :-
    load(client, ":- module(client, []). :- use_module(library(pairs)). keys(P, K) :- pairs_keys(P, K)."),
    client:keys([], _),
    load(own, ":- module(pairs, []). pairs_keys(_, mine)."),
    pairs:pairs_keys([a-1], X), client:keys([a-1], Keys), pairs_values([a-1], Values).
test(a_library_that_loses_its_name_runs_on, Notes == [1, 2]) :-
    maplist([N]>>( load(own_apply, ":- module(apply, [])."), assertz(user:noted(N)) ), [1, 2]),
    notes(Notes).
test(constraints_outlast_the_name_of_their_library, fail) :-
    dif(X, a), load(own_dif, ":- module(dif, [])."), X = a.

test(a_missing_feature_is_named_once) :-
    messages(load(rules, ":- use_module(library(chr)). a <=> b | c. kept."), [error-error(_, context(_, Remark))]),
    once(sub_atom(Remark, _, _, _, 'CHR')),
    kept.
test(the_http_server_is_named) :-
    catch(use_module(library(http/thread_httpd)), error(existence_error(source_sink, _), context(_, Remark)), true),
    once(sub_atom(Remark, _, _, _, 'HTTP server')).
test(foreign_libraries, error(existence_error(foreign_library, foreign(x)))) :-
    use_foreign_library(foreign(x)).
test(autoload_waits_for_a_call, error(existence_error(source_sink, library(not_there)))) :-
    messages(load(lazy, ":- module(lazy, []). :- autoload(library(not_there), [wanted/0]). p :- wanted."), []),
    lazy:p.
test(autoload_finds_a_library_on_the_search_path, X == 1) :-
    tmp_file_stream(File, Out, [extension(pl)]),
    format(Out, ":- module(on_path, [found/1]). found(1).~n", []),
    close(Out),
    directory_file_path(Directory, Name, File),
    assertz(user:file_search_path(library, Directory)),
    autoload(seeker:library(Name), [found/1]),
    \+ current_module(on_path),
    seeker:found(X).

test(version_flags, Version == 90004) :-
    current_prolog_flag(version_data, swi(Major, Minor, Patch, _)),
    Version is Major * 10000 + Minor * 100 + Patch,
    current_prolog_flag(version, Version).
test(licenses_are_checked, error(type_error(atom, 1))) :- license(gpl), license(gpl, part), license(1, a, []).
test(a_reserved_predicate_can_be_redefined_on_request, Text == "own") :-
    load(learner, ":- module(learner, []). :- redefine_system_predicate(false). :- dynamic false/0.
                   false :- write(own). p :- false."),
    with_output_to(string(Text), learner:p),
    \+ false.
test(a_control_construct_cannot, error(permission_error(modify, static_procedure, _))) :-
    redefine_system_predicate(daring:call(_)), assertz(daring:call(x)).
test(a_full_stop_with_no_space_is_named, forall(member(Text, ["f(1).f(2).f(3).", "p :- q(1).f(2)."]))) :-
    messages(load(joined, Text), [error-error(syntax_error(Advice), _)]),
    once(sub_atom(Advice, _, _, _, 'needs a space')).
test(a_missing_tool_is_named) :-
    message_to_string(error(existence_error(procedure, spy/1), _), Text),
    once(sub_string(Text, _, _, _, "does not have a tracer")).
test(the_old_name_of_dcg_basics, N == 12) :-
    use_module(old:library(http/dcg_basics)), phrase(old:integer(N), `12`).

:- end_tests(load_context).
