% The smaller libraries: error, option, random, gensym, terms, occurs, varnumbers,
% prolog_code, debug and main.

:- multifile error:has_type/2.

error:has_type(even_integer, X) :- integer(X), X mod 2 =:= 0.

:- begin_tests(error).

example(atom, a, 1).
example(boolean, true, yes).
example(callable, f(x), 1).
example(char, a, ab).
example(nonneg, 0, -1).
example(positive_integer, 1, 0).
example(between(1, 3), 3, 4).
example(between(0.0, 1.0), 1, 1.5).
example(oneof([a, b]), b, c).
example(list, [a], [a|b]).
example(pair, a-b, a).
example(text, "s", 1).
example(even_integer, 2, 3).

test(accepts, forall(example(Type, Good, _))) :- must_be(Type, Good).
test(refuses, [forall(example(Type, _, Bad)), error(type_error(Type, Bad))]) :- must_be(Type, Bad).
test(unbound, [forall(example(Type, _, _)), error(instantiation_error)]) :- must_be(Type, _).
test(is_of_type_only_fails, [forall(example(Type, _, Bad)), fail]) :- is_of_type(Type, Bad).
test(partial_list, error(instantiation_error)) :- must_be(list, [a|_]).
test(element_is_blamed, error(type_error(integer, a))) :- must_be(list(integer), [1, a]).
test(bound_variable, error(uninstantiation_error(a))) :- must_be(var, a).
test(unknown_type, error(existence_error(type, colour))) :- must_be(colour, red).

:- end_tests(error).

:- begin_tests(option).

test(first_counts, fail) :- option(a(2), [a(1), a(2)]).
test(equation_form, X == 1) :- option(a(X), [b(0), a = 1]).
test(default_when_absent, X == 9) :- option(a(X), [b(0)], 9).
test(no_default_when_present, fail) :- option(a(9), [a(1)], 9).
test(select_leaves_the_rest, X-R == 1-[b(0)]) :- select_option(a(X), [b(0), a(1)], R).
test(merge_prefers_new, M == [a(2), b(1), c(3)]) :- merge_options([b(1), a = 2], [a(1), c(3)], M).
test(meta_options_qualify, L == [goal(m:g), size(1)]) :- meta_options(==(goal), m:[goal(g), size(1)], L).

:- end_tests(option).

:- begin_tests(random).

draws(X, Goal, Set) :- set_random(seed(7)), findall(X, ( between(1, 100, _), Goal ), L), sort(L, Set).

test(seed_repeats, A == B) :- set_random(seed(1)), random(A), set_random(seed(1)), random(B).
test(state_is_restored, A == B) :- getrand(State), random(A), setrand(State), random(B).
test(between_includes_both_ends, S == [1, 2, 3]) :- draws(X, random_between(1, 3, X), S).
test(range_excludes_the_top, S == [1, 2]) :- draws(X, random(1, 3, X), S).
test(empty_range_fails, fail) :- random_between(2, 1, _).
test(member_reaches_all, S == [a, b]) :- draws(X, random_member(X, [a, b]), S).
test(member_of_nothing_fails, fail) :- random_member(_, []).
test(select_removes, S == [a-[b], b-[a]]) :- draws(X-R, random_select(X, [a, b], R), S).
test(select_inserts, S == [[a, x], [x, a]]) :- draws(L, random_select(x, L, [a]), S).
test(permutation_reaches_all, N == 6) :- draws(P, random_permutation([a, b, c], P), S), length(S, N).
test(randset_reaches_all, S == [[1, 2], [1, 3], [2, 3]]) :- draws(L, randset(2, 3, L), S).
test(randseq_has_no_repeats, S == [[1, 2], [2, 1]]) :- draws(L, randseq(2, 2, L), S).
test(certain_and_impossible) :- maybe(1.0), \+ maybe(0.0), \+ maybe(0, 5).

:- end_tests(random).

:- begin_tests(term_tools).

test(gensym_counts_and_restarts, [A, B, C] == [node1, node2, node1]) :-
    reset_gensym(node), gensym(node, A), gensym(node, B), reset_gensym(node), gensym(node, C).
test(subsumes_binds_the_general_term, X == a) :- subsumes(f(X), f(a)).
test(subsumer_reuses_variables, G =@= f(X, X, _, c)) :- term_subsumer(f(a, a, a, c), f(b, b, d, c), G).
test(same_functor_builds, T =@= f(_, _)) :- same_functor(f(a, b), T).
test(mapargs, T == f(2, 3)) :- mapargs(succ, f(1, 2), T).
test(mapsubterms_stops_at_a_match, T == f(g(a), X, [a])) :-
    mapsubterms([g(Y), Y]>>true, f(g(g(a)), X, [g(a)]), T).
test(foldsubterms, S == 6) :- foldsubterms([N, A, B]>>( integer(N), B is A + N ), f(1, [2, g(3)]), 0, S).
test(sub_term_goes_top_down, all(S == [f(g(a), b), g(a), a, b])) :- sub_term(S, f(g(a), b)).
test(sub_term_ends_on_a_cycle, N == 2) :- X = f(a, X), aggregate_all(count, sub_term(_, X), N).
test(identity_differs_from_unification) :- contains_term(a, f(_)), free_of_var(a, f(_)).
test(occurrences, N == 2) :- occurrences_of_var(X, f(X, _, g(X)), N).
test(shared_variables, Vs == [X]) :- Sub = g(X, _), sub_term_shared_variables(Sub, f(Sub, X), Vs).
test(varnumbers_undoes_numbervars, T =@= f(A, _, A)) :- varnumbers(f('$VAR'(1), '$VAR'(0), '$VAR'(1)), T).
test(varnumbers_names, T-Bs =@= f(V)-['X' = V]) :- varnumbers_names(f('$VAR'('X')), T, Bs).
test(max_var_number, N == 3) :- max_var_number(f('$VAR'(3), '$VAR'(1)), 0, N).
test(comma_list_flattens, L == [a, b, c]) :- comma_list(((a, b), c), L).
test(comma_list_builds, C == (a, b, c)) :- comma_list(C, [a, b, c]).
test(mkconj_drops_true, C == a) :- mkconj(true, a, C).
test(pi_head_counts_grammar_arguments, H =@= m:g(_, _, _)) :- pi_head(m:g//1, H).
test(extend_goal, G == m:f(a, b)) :- extend_goal(m:f(a), [b], G).

:- end_tests(term_tools).

:- begin_tests(debug).

test(assertion_binds_nothing, true(var(X))) :- assertion(X = 1).
test(topic_is_off_at_first, fail) :- debugging(never_mentioned).
test(silent_topic_formats_nothing) :- debug(never_mentioned, "~d", [not_a_number]).
test(topic_switches) :- debug(topic(a)), debugging(topic(a)), nodebug(topic(_)), \+ debugging(topic(a)).

:- end_tests(debug).

:- begin_tests(command_line_options).

typed:opt_type(v, verbose, boolean).
typed:opt_type(verbose, verbose, boolean).
typed:opt_type(n, count, nonneg).
typed:opt_type(max_count, count, nonneg).

test(free_form, P-O == [file, '--x']-[name(x), n(3), dry_run(true), colour(false)]) :-
    argv_options(['--name=x', '--n=3', file, '--dry-run', '--no-colour', '--', '--x'], P, O).
test(declared_long, O == [count(3), verbose(false)]) :- argv_options(typed:['--max-count=3', '--no-verbose'], [], O).
test(declared_short, P-O == [file]-[verbose(true), count(5)]) :- argv_options(typed:['-vn', '5', file], P, O).
test(declared_type_is_checked, error(_)) :- argv_options(typed:['-n', many], _, _, []).
test(undeclared_flag_is_refused, error(_)) :- argv_options(typed:['--loud'], _, _, []).

:- end_tests(command_line_options).
