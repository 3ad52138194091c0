% Type tests, unification, comparison, sorting, and taking terms apart (ISO 8.2 to 8.5).

:- begin_tests(type_tests).

sample(var, _).
sample(atom, a).
sample(nil, []).
sample(integer, 1).
sample(big, 100000000000000000000).
sample(float, 1.0).
sample(string, "s").
sample(compound, f(_)).
sample(empty_compound, f()).
sample(list, [a]).

passing(Test, Kinds) :- findall(Kind, ( sample(Kind, Term), call(Test, Term) ), Kinds).

test(var, K == [var]) :- passing(var, K).
test(atom_excludes_nil, K == [atom]) :- passing(atom, K).
test(integer, K == [integer, big]) :- passing(integer, K).
test(float, K == [float]) :- passing(float, K).
test(number, K == [integer, big, float]) :- passing(number, K).
test(string, K == [string]) :- passing(string, K).
test(atomic, K == [atom, nil, integer, big, float, string]) :- passing(atomic, K).
test(compound, K == [compound, empty_compound, list]) :- passing(compound, K).
test(callable, K == [atom, compound, empty_compound, list]) :- passing(callable, K).
test(is_list, K == [nil, list]) :- passing(is_list, K).
test(partial_list_is_no_list, fail) :- is_list([a|_]).
test(ground_looks_deep, fail) :- ground(f(a, [b, g(_)])).

:- end_tests(type_tests).

:- begin_tests(unification).

test(binds_both_sides, X-Y == b-a) :- f(X, a) = f(b, Y).
test(aliases_follow, Z == 1) :- X = Y, Y = Z, X = 1.
test(integer_differs_from_float) :- 1 \= 1.0.
test(string_differs_from_atom) :- "a" \= a.
test(nil_differs_from_its_name) :- [] \= '[]'.
test(zeroes_differ) :- 0.0 \= -0.0.
test(big_integers_unify_by_value) :- X is 10 ** 30, Y is 100 ** 15, X = Y.
test(arity_matters) :- f(_) \= f(_, _).
test(not_unifiable_binds_nothing, true(var(X))) :- f(X, a) \= f(1, b).
test(occurs_check_sees_through_aliases, fail) :- unify_with_occurs_check(f(X, Y), f(Y, g(X))).
test(occurs_check_still_binds, X == g(a)) :- unify_with_occurs_check(f(X, Y), f(g(Y), a)).
test(subsumes_binds_nothing, true(var(X))) :- subsumes_term(f(X), f(a)).
test(subsumes_is_one_way, fail) :- subsumes_term(f(a), f(_)).
test(subsumes_respects_sharing, fail) :- subsumes_term(f(X, X), f(_, _)).
test(subsumes_refuses_its_own_part, fail) :- subsumes_term(X, f(X)).
test(variants_rename_one_to_one) :- f(A, B, A) =@= f(B, A, B), f(A, B) \=@= f(A, A).
test(unifiable_lists_bindings, Sorted == [a, b]) :-
    unifiable(f(_, _), f(a, b), Bindings), findall(V, member(_ = V, Bindings), Vs), msort(Vs, Sorted).
test(decided_equality) :- ?=(a, b), ?=(X, X), \+ ?=(X, _).

test(general_term_subsumes_a_shared_one) :-
    subsumes_term(f(_, _), f(Z, Z)), \+ subsumes_term(f(W, W), f(_, _)).

:- end_tests(unification).

:- begin_tests(standard_order).

test(types_are_ordered, Sorted == [V, 1, "s", [], 'A', f(x)]) :- msort([f(x), "s", 'A', [], 1, V], Sorted).
test(numbers_compare_by_value, Sorted == [-1, 0.5, 1.0, 1, 100000000000000000000, 1.0e30]) :-
    msort([1.0e30, 1, 100000000000000000000, 1.0, 0.5, -1], Sorted).
test(atoms_compare_by_character, Sorted == ['', 'B', a, ab, b, é]) :- msort([é, b, ab, a, 'B', ''], Sorted).
test(arity_comes_before_name) :- z(a) @< a(a, a).
test(name_comes_before_arguments) :- a(z) @< b(a).
test(arguments_compare_from_the_left) :- f(a, z) @< f(b, a).
test(variables_keep_their_order, Before == After) :-
    Term = f(X, Y), compare(Before, X, Y), garbage_collect, Term = f(A, B), compare(After, A, B).
test(compare_checks_a_given_order, fail) :- compare(<, b, a).
test(compare_refuses_other_atoms, error(domain_error(order, less))) :- compare(less, a, b).
test(compare_refuses_other_types, error(type_error(atom, 1))) :- compare(1, a, b).
test(sort_drops_duplicates, S == [a, b]) :- sort([b, a, b], S).
test(sort_keeps_numbers_of_two_types, S == [1.0, 1]) :- sort([1, 1.0], S).
test(msort_keeps_duplicates, S == [a, b, b]) :- msort([b, a, b], S).
test(sort_on_a_key_keeps_the_first, S == [p(1, b), p(2, a)]) :- sort(1, @<, [p(2, a), p(1, b), p(1, a)], S).
test(sort_descending_is_stable, S == [2-a, 1-b, 1-a]) :- sort(1, @>=, [1-b, 2-a, 1-a], S).
test(sort_on_a_path, S == [f(g(1)), f(g(2))]) :- sort([1, 1], @<, [f(g(2)), f(g(1))], S).
test(sort_partial_list, error(instantiation_error)) :- sort([a|_], _).
test(sort_no_list, error(type_error(list, _))) :- sort(a, _).
test(sort_key_of_an_atom, error(type_error(compound, a))) :- sort(1, @<, [a, b], _).
test(keysort_is_stable, S == [a-2, a-1, b-0]) :- keysort([b-0, a-2, a-1], S).
test(keysort_needs_pairs, error(type_error(pair, a))) :- keysort([a], _).
test(keysort_unbound_element, error(instantiation_error)) :- keysort([_], _).
test(predsort_drops_equals, S == [1-b, 2-a]) :-
    predsort([O, A-_, B-_]>>compare(O, A, B), [2-a, 1-b, 2-c, 1-d], S).
test(predsort_fails_with_its_order, fail) :- predsort([_, _, _]>>fail, [a, b], _).

test(mixed_terms_are_ordered, R =@= [_, 1.0, 1, 2, 'A', b, f(x), [1], g(a, b)]) :-
    msort([f(x), b, 2, 1.0, 1, g(a, b), _, 'A', [1]], R).
test(sort_descending_on_a_later_key, R == [p(b, 2), p(a, 1), p(c, 1)]) :-
    sort(2, @>=, [p(a, 1), p(b, 2), p(c, 1)], R).
test(keysort_is_stable_in_every_group, R == [a-2, a-1, b-1, b-0]) :- keysort([b-1, a-2, b-0, a-1], R).
test(sorting_agrees_with_compare, forall(member(Wrap, [=, [X, f(g(X), 1)]>>true]))) :-
    Inf is inf,
    Terms = [ _, _, 0, 0.0, -0.0, -1, -1.5, 1, 1.0, Inf, 9007199254740993, 9007199254740992.0, '', [], '[]',
              abcdefgh1, abcdefgh0, 'é', z, "a", "", f(b), f(a), abcdef(1), abcdea(2), a(1, 2), [1] ],
    maplist(Wrap, Terms, Wrapped),
    reverse(Wrapped, Reversed),
    msort(Reversed, Sorted),
    forall(nextto(A, B, Sorted), A @=< B).

test(sorts_of_every_small_length_are_stable) :-
    forall(between(0, 70, Length),
           ( findall(k(Key)-N, ( between(1, Length, N), Key is N * N * 31 mod 7 ), Pairs),
             findall(k(Key)-N, ( between(0, 6, Key), member(k(Key)-N, Pairs) ), Expected),
             keysort(Pairs, Expected) )).

:- end_tests(standard_order).

:- begin_tests(term_inspection).

test(functor_of_a_compound, N/A == f/2) :- functor(f(a, b), N, A).
test(functor_of_a_constant, N/A == 1.5/0) :- functor(1.5, N, A).
test(functor_of_a_list, N/A == '[|]'/2) :- functor([a], N, A).
test(functor_builds, T =@= f(_, _)) :- functor(T, f, 2).
test(functor_builds_a_list, T =@= [_|_]) :- functor(T, '[|]', 2).
test(functor_builds_a_constant, T == 1) :- functor(T, 1, 0).
test(functor_unbound_name, error(instantiation_error)) :- functor(_, _, 1).
test(functor_unbound_arity, error(instantiation_error)) :- functor(_, f, _).
test(functor_compound_name, error(type_error(atomic, f(a)))) :- functor(_, f(a), 1).
test(functor_number_name, error(type_error(atom, 1))) :- functor(_, 1, 1).
test(functor_bad_arity, error(type_error(integer, a))) :- functor(_, f, a).
test(functor_negative_arity, error(domain_error(not_less_than_zero, -1))) :- functor(_, f, -1).
test(size_counts_shared_parts_once, N == 5) :- X = g(a), term_size(f(X, X), N).
test(arg_selects, X == b) :- arg(2, f(a, b), X).
test(arg_out_of_range_fails, forall(member(N, [0, 3]))) :- \+ arg(N, f(a, b), _).
test(arg_enumerates, all(N == [1, 3])) :- arg(N, f(a, b, a), a).
test(arg_needs_a_compound, error(type_error(compound, a))) :- arg(1, a, _).
test(arg_needs_an_integer, error(type_error(integer, a))) :- arg(a, f(x), _).
test(univ_takes_apart, L == [f, a, X]) :- f(a, X) =.. L.
test(univ_builds, T == f(a)) :- T =.. [f, a].
test(univ_of_a_constant, T == 1) :- T =.. [1].
test(univ_partial_list, error(instantiation_error)) :- _ =.. [f|_].
test(univ_unbound_name, error(instantiation_error)) :- _ =.. [_, a].
test(univ_empty_list, error(domain_error(non_empty_list, []))) :- _ =.. [].
test(univ_number_name, error(type_error(_, 1))) :- _ =.. [1, a].
test(compound_without_arguments, N-As == f-[]) :- compound_name_arguments(f(), N, As).
test(compound_name_arity_builds, T == f()) :- compound_name_arity(T, f, 0).
test(compound_name_arity_refuses_atoms, error(type_error(compound, a))) :- compound_name_arity(a, _, _).
test(copy_renames_and_keeps_sharing) :- copy_term(f(X, X, _), f(A, B, C)), A == B, A \== X, A \== C.
test(variables_come_in_first_order, Vs == [B, A]) :- term_variables(f(B, g(A, B), A), Vs).
test(variables_with_a_tail, Vs == [A, end]) :- term_variables(f(A), Vs, [end]).
test(singletons, Vs == [B]) :- term_singletons(f(A, B, A), Vs).
test(nonground_finds_a_variable, V == X) :- nonground(f(a, X), V).
test(numbervars_counts, T-End == f('$VAR'(3), '$VAR'(4), '$VAR'(3))-5) :-
    T = f(X, _, X), numbervars(T, 3, End).
test(numbervars_marks_singletons, T == f('$VAR'(0), '$VAR'('_'), '$VAR'(0))) :-
    T = f(X, _, X), numbervars(T, 0, _, [singletons(true)]).

test(length_counts, N == 2) :- length([a, b], N).
test(length_builds, L =@= [a, _]) :- L = [a|_], length(L, 2).
test(length_enumerates, Ns == [1, 2]) :- findall(N, limit(2, length([a|_], N)), Ns).
test(length_too_short_fails, fail) :- length([a, b|_], 1).
test(length_negative, error(domain_error(not_less_than_zero, -1))) :- length(_, -1).
test(length_of_no_list, error(type_error(list, _))) :- length([a|b], _).
test(length_no_integer, error(type_error(integer, a))) :- length(_, a).
test(between_enumerates, all(X == [1, 2, 3])) :- between(1, 3, X).
test(between_tests) :- between(1, inf, 5), \+ between(1, 3, 4).
test(between_crosses_into_big_integers, N == 3) :-
    aggregate_all(count, between(9223372036854775806, 9223372036854775808, _), N).
test(between_unbound_limit, error(instantiation_error)) :- between(1, _, _).
test(between_no_integer, error(type_error(integer, a))) :- between(1, 3, a).

test(functor_builds_distinct_variables, R =@= point(_, _, _)) :- functor(R, point, 3).
test(arg_enumerates_places_and_values, R == [1-a, 2-b]) :- findall(N-A, arg(N, f(a, b), A), R).
test(compound_name_arguments_builds, R == f()) :- compound_name_arguments(R, f, []).
test(length_enumerates_without_end, R == [1, 2, 3]) :- findall(N, limit(3, length([a|_], N)), R).

test(copy_of_some_variables) :- copy_term([X], f(X, Y), [A], f(B, C)), A == B, A \== X, C == Y.
test(functor_with_a_type, T-Type == f()-atom) :- functor(T, f, 0, compound), functor(f, _, _, Type).
test(most_general_terms) :- is_most_general_term(f(_, _)), \+ is_most_general_term(f(X, X)).

:- end_tests(term_inspection).

:- begin_tests(assignment).

fresh(Term) :- duplicate_term(box(old), Term).

test(setarg_replaces, T == box(new)) :- fresh(T), setarg(1, T, new).
test(setarg_is_undone, T == box(old)) :- fresh(T), \+ \+ ( setarg(1, T, a), setarg(1, T, b) ).
test(setarg_is_undone_by_an_exception, T == box(old)) :-
    fresh(T), catch(( setarg(1, T, new), throw(a) ), a, true).
test(setarg_spares_a_duplicate, Copy == box(old)) :- fresh(T), duplicate_term(T, Copy), setarg(1, T, new).
test(setarg_out_of_range_fails, fail) :- fresh(T), setarg(2, T, new).
test(nb_setarg_survives_backtracking, T == box([1, 2, 3])) :-
    fresh(T), \+ \+ ( numlist(1, 3, L), nb_setarg(1, T, L) ), numlist(4, 9, _), garbage_collect.
test(nb_setarg_copies, true(var(Y))) :- fresh(T), nb_setarg(1, T, f(X)), X = 1, T = box(f(Y)).
test(nb_linkarg_shares) :- fresh(T), fresh(V), nb_linkarg(1, T, V), arg(1, T, W), same_term(V, W).
test(literal_is_fresh_at_each_call, all(N == [1, 1])) :- ( true ; true ), bump(N).

bump(N) :- State = count(0), arg(1, State, Old), New is Old + 1, nb_setarg(1, State, New), arg(1, State, N).

test(a_small_copy_keeps_its_sharing, Copy == f(g(2), g(2))) :-
    Shared = g(1),
    duplicate_term(f(Shared, Shared), Copy),
    arg(1, Copy, First),
    setarg(1, First, 2).
test(copies_of_every_small_size_are_variants) :-
    forall(( between(0, 40, Size), between(0, 6, Count) ),
           ( length(Variables, Count), functor(Wide, w, Size), numbervars(Wide, 0, _),
             Term = f(Variables, Wide, Variables),
             duplicate_term(Term, Duplicate), copy_term(Term, Copy), findall(Term, true, [Found]),
             Term =@= Duplicate, Term =@= Copy, Term =@= Found )).

:- end_tests(assignment).

:- begin_tests(term_options).

test(numbervars_takes_any_form_of_option, [forall(member(O, [[singletons], [singletons = true], _{singletons: true}])), End == 1]) :-
    numbervars(f(_, X, X), 0, End, O).
test(numbervars_checks_values, error(type_error(bool, 42))) :- numbervars(f(_), 0, _, [singletons(42)]).
test(numbervars_checks_options, error(type_error(option, odd))) :- numbervars(f(_), 0, _, [odd]).
test(sort_on_a_path_through_dicts, S == [t{a: f(1)}, t{a: f(2)}]) :- sort([a, 1], @<, [t{a: f(2)}, t{a: f(1)}], S).
test(sort_needs_the_key, error(existence_error(key, a, t{b: 1}))) :- sort(a, @<, [t{b: 1}], _).
test(sort_checks_the_key, error(type_error(sort_key, 1.5))) :- sort(1.5, @<, [f(1)], _).

:- end_tests(term_options).
