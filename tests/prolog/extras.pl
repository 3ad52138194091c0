% SWI-Prolog's smaller builtins: depth limits, tries, reflection and style checks.

:- begin_tests(depth_limit).

path(X, X).
path(X, Z) :- path(X, Y), edge(Y, Z).

edge(a, b).
edge(b, c).

count(0) :- !.
count(N) :- M is N - 1, count(M).

test(reports_the_depth, R == 4) :- once(call_with_depth_limit(count(3), 10, R)).
test(true_has_depth_one, R == 1) :- call_with_depth_limit(true, 10, R).
test(reports_a_cut_off, all(R == [depth_limit_exceeded])) :- call_with_depth_limit(count(30), 10, R).
test(plain_failure_fails, fail) :- call_with_depth_limit(edge(c, _), 10, _).
test(tames_left_recursion, all(Z == [a, b, c])) :- call_with_depth_limit(path(a, Z), 8, R), integer(R).
test(keeps_cuts, all(R == [1])) :- call_with_depth_limit(count(0), 10, R).

:- end_tests(depth_limit).

:- begin_tests(tries).

test(variants_are_one_key, V == 1) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(_), V).
test(instances_are_other_keys, fail) :- trie_new(T), trie_insert(T, f(_), 1), trie_lookup(T, f(a), _).
test(second_insert_fails, fail) :- trie_new(T), trie_insert(T, a), trie_insert(T, a).
test(update_replaces, all(K-V == [a-2])) :- trie_new(T), trie_update(T, a, 1), trie_update(T, a, 2), trie_gen(T, K, V).
test(delete_removes, fail) :- trie_new(T), trie_insert(T, a, 1), trie_delete(T, a, 1), trie_gen(T, _).

:- end_tests(tries).

:- begin_tests(strings).

test(dedent_keeps_relative_depth, S == "a\n\n b") :- dedent_lines("  a\n\n   b", S, []).
test(indent_skips_blank_lines, S == "> a\n\n> b") :- indent_lines("> ", "a\n\nb", S).
test(concat_keeps_the_type, L == [ab, "ab", [a, b], `ab`]) :-
    maplist(text_concat, [a, "a", [a], `a`], [b, b, [b], `b`], L).
test(concat_splits, X == a) :- text_concat(X, b, ab).
test(colour_needs_a_terminal, S == "1") :- with_output_to(string(S), ansi_format([bold, fg(red)], "~w", [1])).

:- end_tests(strings).

:- begin_tests(reflection).

:- dynamic warned/1.
:- public original/1.

original(1).
original(X) :- X = 2.

warnings(Text, Names) :-
    retractall(warned(_)),
    gensym(styled, File),
    setup_call_cleanup(
        asserta(( user:message_hook(Message, warning, _) :- assertz(warned(Message)) ), Hook),
        setup_call_cleanup(open_string(Text, In), load_files(File:File, [stream(In)]), close(In)),
        erase(Hook)),
    findall(Name, ( warned(Warning), member(Name, [singletons, discontiguous]),
                    once(( sub_term(Part, Warning), compound(Part), functor(Part, Name, _) )) ), Names).

test(warnings_are_on_at_first, W == [singletons, discontiguous]) :- warnings("a(X). b. a(1).", W).
test(style_check_silences_one_kind, W == [discontiguous]) :-
    warnings(":- style_check(-singleton). a(X). b. a(1).", W).
test(style_check_allows_scattered_clauses, W == [singletons]) :-
    warnings(":- style_check(-discontiguous). a(X). b. a(1).", W).
test(declarations_for_other_compilers_load) :- mode(original(+)), license(mit).
test(builtins_that_load_on_first_use_are_built_in, forall(member(Head, [copy_term(_, _, _), print_message(_, _), abort]))) :-
    predicate_property(Head, built_in).
test(builtins_that_load_on_first_use_are_no_library, error(existence_error(source_sink, library(hints)))) :-
    use_module(library(hints)).
test(one_flag_names_the_kind_of_system, Count == 1) :-
    aggregate_all(count, ( member(Flag, [unix, windows]), current_prolog_flag(Flag, true) ), Count).
test(style_check_switches_back, W == [singletons]) :-
    warnings(":- style_check(-singleton). a(X). :- style_check(+singleton). b(X).", W).
test(source_file_of_a_predicate, Base == 'extras.pl') :- source_file(original(_), File), file_base_name(File, Base).
test(rules_come_whole, all(R =@= [original(1), (original(X) :- X = 2)])) :- rule(original(_), R).
test(clauses_are_copied, all(X == [1, 2])) :- copy_predicate_clauses(original/1, copied/1), Goal = copied(X), Goal.
test(default_modules, all(M == [user, system])) :- default_module(user, M).
test(dynamic_with_options) :- dynamic([own/1], [thread(local)]), predicate_property(own(_), thread_local).
test(hints_are_checked, error(type_error(predicate_indicator, original))) :- det(original).
test(copy_of_some_variables) :- copy_term([X], f(X, Y), [A], f(B, C)), A == B, A \== X, C == Y.
test(functor_with_a_type, T-Type == f()-atom) :- functor(T, f, 0, compound), functor(f, _, _, Type).
test(most_general_terms) :- is_most_general_term(f(_, _)), \+ is_most_general_term(f(X, X)).
test(prompt_is_exchanged, P == '> ') :- prompt(Usual, '> '), prompt(P, Usual).
test(abort_throws, throws('$aborted')) :- abort.

:- end_tests(reflection).
