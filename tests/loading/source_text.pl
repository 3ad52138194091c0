% Loading source text: directives, modules, expansion, reloading and the warnings.

:- dynamic heard/2, listening/0.
:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :-
    listening,
    assertz(heard(Kind, Message)).

% Loads Lines under the file name Name into the module of that name.
load(Name, Lines) :-
    atomic_list_concat(Lines, '\n', Text),
    setup_call_cleanup(open_string(Text, In), load_files(Name:Name, [stream(In)]), close(In)).

warnings(Name, Lines, Warnings) :-
    setup_call_cleanup(assertz(listening), load(Name, Lines), retractall(listening)),
    findall(Warning, retract(heard(warning, Warning)), Warnings).

save(File, Text) :-
    setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)).

:- begin_tests(loading).

test(loading_again_replaces_the_clauses, all(X == [3])) :-
    load(again, ["p(1).", "p(2).", "q."]),
    load(again, ["p(3)."]),
    \+ catch(again:q, error(existence_error(_, _), _), fail),
    again:p(X).
test(a_multifile_predicate_keeps_the_other_files_clauses, all(X == [c, b])) :-
    load(first, [":- multifile shared:p/1.", "shared:p(a)."]),
    load(second, [":- multifile shared:p/1.", "shared:p(b)."]),
    load(first, [":- multifile shared:p/1.", "shared:p(c)."]),
    shared:p(X).
test(initialization_waits_for_the_end, all(X == [now, late])) :-
    load(init, [":- dynamic p/1.", ":- initialization(late).", ":- initialization(assertz(p(now)), now).",
                "late :- assertz(p(late))."]),
    init:p(X).
test(end_of_file_ends_the_text, all(X == [1])) :-
    load(early, ["p(1).", "end_of_file.", "p(2)."]),
    early:p(X).
test(only_the_chosen_branch_is_loaded, all(X == [c, f])) :-
    load(branches, [":- if(fail).", "p(a) bad syntax.", ":- if(true).", "p(b).", ":- else.", ":- endif.",
                    ":- elif(true).", "p(c).", ":- elif(true).", "p(d).", ":- else.", "p(e).", ":- endif.",
                    "p(f)."]),
    branches:p(X).
test(a_module_shows_its_exports_alone, Term == ~>(a, b)) :-
    load(client, [":- module(arrows, [shown/1, op(700, xfx, ~>)]).", "shown(X) :- hidden(X).", "hidden(a ~> b)."]),
    client:shown(Term),
    current_op(700, xfx, client:(~>)),
    \+ catch(client:hidden(_), error(existence_error(_, _), _), fail).
test(an_import_can_be_renamed, X == [a, b]) :-
    load(renamer, [":- use_module(library(lists), [append/3 as joined])."]),
    renamer:joined([a], [b], X).
test(a_missing_file_is_an_error, error(existence_error(source_sink, library(no_such_library)))) :-
    use_module(library(no_such_library)).
test(the_context_names_the_place, Place == where-where-2) :-
    load(where, [":- dynamic at/1.", ":- prolog_load_context(module, M), source_location(F, L), assertz(at(M-F-L))."]),
    where:at(Place).
test(make_follows_an_included_file, all(X == [1, new, 3])) :-
    tmp_file(part, Part),
    tmp_file(whole, Whole),
    save(Part, "p(old)."),
    format(string(Text), "p(1). :- include(~q). p(3).", [Part]),
    save(Whole, Text),
    consult(made:Whole),
    made:p(old),
    sleep(0.02),
    save(Part, "p(new)."),
    make,
    maplist(delete_file, [Part, Whole]),
    made:p(X).
test(singletons_get_a_warning, Names == ['X', 'Z']) :-
    warnings(single, ["p(X, _Y, Z, W, W)."], [singletons(_, Names)]).
test(scattered_clauses_get_one_warning, Warnings == [discontiguous(scattered:p/1)]) :-
    warnings(scattered, [":- discontiguous q/1.", "p(1). q(1). p(2). q(2). p(3)."], Warnings).
test(an_undefined_export_gets_a_warning, Warnings == [undefined_export(lacking:q/1)]) :-
    warnings(exporter, [":- module(lacking, [p/0, q/1, r//0]).", ":- dynamic r//0.", "p."], Warnings).
test(block_comments_nest, all(X == [1, 3])) :-
    load(comments, ["/**/ p(1). /* a /* b */ p(2). */ /*/ a/*/b */ p(3). /***/"]),
    comments:p(X).
test(a_failed_directive_gets_a_warning, Warnings == [goal_failed(failing:fail, directive)]) :-
    warnings(failing, [":- fail."], Warnings).

:- end_tests(loading).

:- begin_tests(expansion).

test(a_term_may_become_several_or_none, all(X == [1, 1, 3])) :-
    load(twice, ["term_expansion(twice(C), [C, C]).", "term_expansion(p(2), []).", "twice(p(1)). p(2). p(3)."]),
    twice:p(X).
test(an_expansion_may_be_a_grammar_rule) :-
    load(words, ["term_expansion(word(W), (W --> [W])).", "word(hello)."]),
    phrase(words:hello, [hello]).
test(a_grammar_rule_may_name_its_module) :-
    load(here, ["there:(word --> [w])."]),
    phrase(there:word, [w]).
test(goals_are_expanded_inside_meta_arguments, Xs == [1]) :-
    load(goals, ["goal_expansion(one(X), X = 1).", "p(Xs) :- \\+ one(2), findall(X, (one(X) ; fail), Xs)."]),
    goals:p(Xs).
test(an_expansion_may_contain_its_goal) :-
    load(wrapped, ["goal_expansion(q, (true, q)).", "q.", "p :- q."]),
    wrapped:p.
test(phrase_takes_any_body, all(Rest == [[c], [b, c]])) :-
    phrase(([a], ([b] | []), \+ [d]), [a, b, c], Rest).
test(phrase_needs_a_body, error(instantiation_error)) :-
    phrase(_, []).
test(phrase_needs_a_list, error(type_error(list, text))) :-
    phrase([], text).
test(a_number_is_no_nonterminal, error(type_error(callable, 1))) :-
    dcg_translate_rule((a --> 1), _).

test(a_translated_rule_can_be_asserted, R == bo) :-
    dcg_translate_rule((greet(N) --> "hi ", name(N), {true}, !), C),
    assertz(C),
    assertz((name(N1, S0, []) :- atom_codes(N1, S0))),
    phrase(greet(R), `hi bo`).

:- end_tests(expansion).
