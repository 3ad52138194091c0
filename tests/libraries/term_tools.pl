% The libraries that work on terms: gensym, terms, occurs, varnumbers and prolog_code.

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
test(sub_term_visits_a_cycle_from_each_way_in, Names == [f, g, h, h, g]) :-
    A = g(B), B = h(A), findall(Name, ( sub_term(Part, f(A, B)), functor(Part, Name, _) ), Names).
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

:- begin_tests(partial_copies).

test(chosen_variable_keeps_its_constraint, Woken == yes) :-
    freeze(X, Woken = yes), copy_term([X], f(X, Y), [New], Copy), assertion(Copy == f(New, Y)), New = 1, var(X).
test(other_variable_is_shared, Goals = [_]) :-
    freeze(Y, true), copy_term(X, f(X, Y), _, f(_, Same)), Same == Y, copy_term(Y, _, Goals).
test(nat_drops_constraints) :- freeze(X, fail), copy_term_nat(X, f(X), New, Copy), Copy == f(New), New = 1.
test(unchanged_part_is_shared) :- Part = g(_), copy_term(X, f(X, Part), _, f(_, Same)), same_term(Part, Same).
test(cycle_is_copied, Copy == f(Copy, New)) :- Term = f(Term, X), copy_term(X, Term, New, Copy), New \== X.
test(partial_list_is_not_most_general, fail) :- is_most_general_term([_|_]).

:- end_tests(partial_copies).

:- begin_tests(code_tools).

test(conjunction_nests_to_the_right, G == (a, b, c)) :- mkconj((a, b), c, G).
test(labels, Ls == ['f/1', 'm:g//0']) :- maplist(predicate_label, [user:f(_), m:g//0], Ls).
test(indicator_needs_a_natural_arity) :- is_predicate_indicator(m:a//1), \+ is_predicate_indicator(a/(-1)).
test(calls_inside_meta_predicates, all(N == [',', a, maplist, p])) :- body_term_calls((a, maplist(p, _)), G), functor(G, N, _).
test(lambda_with_arguments, G == foo(a, b)) :- lambda_calls([X]>>foo(X), [a, b], G), var(X).

:- end_tests(code_tools).

:- begin_tests(measures).

test(arguments_are_abstracted, A =@= ret(f(x), x(_))) :- size_abstract_term(1, ret(f(x), x(y(_))), A).
test(written_length, L == 8) :- write_length(f('A b'), L, [quoted(true)]), \+ write_length(abcd, _, [max_length(3)]).
test(only_shared_parts_are_factors, S-Es =@= f(V, V, g(a))-[V = g(a)]) :-
    duplicate_term(g(a), G), '$factorize_term'(f(G, G, g(a)), S, Es).
test(atom_of_a_clause_is_current, nondet) :- current_atom(A), A == only_in_this_clause.
test(functor_of_a_clause_is_current, all(N == [2])) :- current_functor(only_here, N), nonvar(only_here(1, 2)).
test(time_as_a_dict, R == false) :- call_time(fail, Cost, R), get_dict(wall, Cost, Wall), Wall >= 0.
test(keys_of_a_trie_are_counted, N == 1) :- trie_new(T), is_trie(T), trie_insert(T, a), trie_property(T, value_count(N)).

:- end_tests(measures).
