% Attributed variables, freeze/2, dif/2, when/2 and residual goals.

:- begin_tests(attributes).

among(Variable, Values) :- put_attr(Fresh, plunit_attributes, Values), Variable = Fresh.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, plunit_attributes, Others)
    ->  intersection(Values, Others, Common),
        Common \== [],
        put_attr(Other, plunit_attributes, Common)
    ;   var(Other)
    ->  put_attr(Other, plunit_attributes, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, plunit_attributes, Values) },
    [among(Variable, Values)].

letter(a).
letter(b).
letter(c).

test(attribute_reads_back, V == 2) :- put_attr(X, m, 1), put_attr(X, m, 2), get_attr(X, m, V).
test(attributed_variable_is_a_variable) :- put_attr(X, m, 1), var(X), attvar(X).
test(put_is_undone, V == 1) :- put_attr(X, m, 1), \+ \+ put_attr(X, m, 2), get_attr(X, m, V).
test(last_deletion_leaves_a_plain_variable, fail) :- put_attr(X, m, 1), del_attr(X, m), attvar(X).
test(attributes_keep_their_order, As == att(m, 1, att(n, 2, []))) :-
    put_attr(X, m, 1), put_attr(X, n, 2), get_attrs(X, As).
test(put_needs_a_variable, error(uninstantiation_error(a))) :- put_attr(a, m, 1).
test(hook_accepts) :- among(X, [a, b]), X = a.
test(hook_refuses, fail) :- among(X, [a, b]), X = c.
test(hook_runs_for_a_head, all(X == [a, c])) :- among(X, [a, c]), letter(X).
test(hook_runs_for_a_builtin, fail) :- among(N, [1]), atom_length(ab, N).
test(hook_runs_for_arithmetic, fail) :- among(N, [1]), N is 1 + 1.
test(hook_decides_a_condition, R == else) :- among(X, [a]), ( X = b -> R = then ; R = else ).
test(hook_decides_not_unifiable) :- among(X, [a]), X \= b.
test(hook_runs_before_a_cut, X == b) :- among(X, [b]), letter(X), !.
test(hook_decides_memberchk, X == b) :- among(X, [b]), memberchk(X, [a, b]).
test(hook_joins_two_variables, Gs == [among(C, [b])]) :-
    among(X, [a, b]), among(Y, [b, c]), X = Y, copy_term(X, C, Gs).
test(copy_keeps_attributes, fail) :- among(X, [a]), copy_term(X, Y), Y = b.
test(findall_keeps_attributes, fail) :- findall(X, among(X, [a]), [Y]), Y = b.
test(copy_nat_drops_attributes) :- among(X, [a]), copy_term_nat(X, Y), Y = b.
test(attvars_are_found_inside_attributes, N == 2) :-
    put_attr(X, m, Y), put_attr(Y, m, 1), term_attvars(f(X), Vs), length(Vs, N).
test(undescribed_attribute_becomes_put_attr, Gs == [put_attr(C, m, 1)]) :-
    put_attr(X, m, 1), copy_term(X, C, Gs).
test(plain_term_has_no_goals, Gs == []) :- copy_term(f(_), _, Gs).
test(residue_variables_are_found, Vs == [X]) :- call_residue_vars(( among(X, [a]), among(b, [b]) ), Vs).

:- end_tests(attributes).

:- begin_tests(freeze).

test(bound_variable_runs_at_once, Y == 1) :- freeze(a, Y = 1).
test(goal_waits, true(var(Y))) :- freeze(_, Y = 1).
test(binding_wakes_before_the_next_goal) :- freeze(X, Y = 1), X = a, Y == 1.
test(goal_can_refuse, fail) :- freeze(X, X > 1), X = 1.
test(goal_can_throw, throws(a)) :- freeze(X, throw(a)), X = 1.
test(goal_backtracks, all(Y == [1, 2])) :- freeze(X, member(Y, [1, 2])), X = a.
test(goals_run_in_order, S == "ab") :-
    with_output_to(string(S), ( freeze(X, write(a)), freeze(X, write(b)), X = 1 )).
test(aliasing_keeps_both_goals, A-B == 1-2) :- freeze(X, A = 1), freeze(Y, B = 2), X = Y, var(A), Y = go.
test(wakings_chain, Z == done) :- freeze(X, Y = go), freeze(Y, Z = done), X = go.
test(frozen_of_a_plain_variable, G == true) :- frozen(_, G).
test(frozen_shares_variables, G == freeze(X, plunit_freeze:(Y = 1))) :- freeze(X, Y = 1), frozen(X, G).

test(goal_wakes_before_a_condition_commits, Chosen == 2) :-
    freeze(X, X > 1), ( member(X, [1, 2, 3]) -> Chosen = X ; Chosen = none ).

:- end_tests(freeze).

:- begin_tests(dif).

test(different_terms) :- dif(a, b).
test(identical_terms, fail) :- dif(f(X), f(X)).
test(later_equality_fails, fail) :- dif(X, a), X = a.
test(aliasing_fails, fail) :- dif(X, Y), X = Y.
test(aliasing_through_a_third_fails, fail) :- dif(X, Y), freeze(Z, true), X = Z, Y = Z.
test(one_difference_is_enough) :- dif(f(X, Y), f(1, 2)), X = 1, Y = 3.
test(last_equality_fails, fail) :- dif(f(X, Y), f(1, 2)), Y = 2, X = 1.
test(follows_partial_bindings, fail) :- dif(X, Y), X = f(A), Y = f(B), A = 1, B = 1.
test(sees_equality_by_aliasing, fail) :- dif(f(X, Y), f(Y, X)), X = Y.
test(cyclic_terms, fail) :- dif(X, Y), X = f(X), Y = f(f(Y)).
test(prunes_a_search, N == 6) :-
    aggregate_all(count, ( dif(A, B), dif(B, C), dif(A, C),
                           maplist(between(1, 3), [A, B, C]) ), N).
test(residue_is_reported_once, N == 1) :- dif(X, Y), copy_term(X-Y, _, Gs), length(Gs, N).
test(residue_shrinks, Gs == [dif(C, 2)]) :- dif(f(X, Y), f(1, 2)), X = 1, copy_term(Y, C, Gs).
test(settled_constraint_leaves_nothing, Gs == []) :- dif(f(X, Y), f(1, 2)), X = 2, copy_term(Y, _, Gs).
test(reporting_keeps_the_constraint, fail) :- dif(X, a), copy_term(X, _, _), frozen(X, _), X = a.
test(agrees_with_a_late_test, forall(between(1, 40, Seed))) :-
    set_random(seed(Seed)),
    length(Variables, 3),
    length(Terms, 6),
    maplist(small_term(Variables), Terms),
    Terms = [A, B, C, D, E, F],
    (   \+ \+ ( dif(A, B), C = D, E = F )
    ->  C = D, E = F, A \== B
    ;   \+ ( C = D, E = F, A \== B )
    ).

small_term(Variables, Term) :-
    random_member(X, [a|Variables]), random_member(Y, Variables), random_member(Term, [X, Y, f(X, Y)]).

test(half_decided_constraint_is_one_goal, C-N =@= _-1) :-
    dif(f(X, Y), f(1, 2)), X = 1, copy_term(Y, C, Gs), length(Gs, N), \+ Y = 2.

:- end_tests(dif).

:- begin_tests(when).

test(true_condition_runs_at_once, Y == 1) :- when(nonvar(a), Y = 1).
test(nonvar_waits, Y == 1) :- when(nonvar(X), Y = 1), var(Y), X = f(_).
test(ground_waits_for_every_variable, Y == 1) :- when(ground(X), Y = 1), X = f(A, B), A = 1, var(Y), B = 2.
test(conjunction_waits_for_both, Y == 1) :- when(( nonvar(A), nonvar(B) ), Y = 1), B = 1, var(Y), A = 1.
test(disjunction_runs_once, S == "x") :-
    with_output_to(string(S), ( when(( nonvar(A) ; nonvar(B) ), write(x)), B = 1, A = 1 )).
test(equality_is_decided_by_aliasing, Y == 1) :- when(?=(A, B), Y = 1), A = B.
test(equality_is_decided_by_a_clash, Y == 1) :- when(?=(f(A, _), f(B, _)), Y = 1), A = 1, var(Y), B = 2.
test(residue_is_reported_once, Gs == [when((nonvar(C) ; nonvar(D)), plunit_when:true)]) :-
    when(( nonvar(A) ; nonvar(B) ), true), copy_term(A-B, C-D, Gs).
test(unbound_condition, error(instantiation_error)) :- when(_, true).
test(unknown_condition, error(domain_error(when_condition, soon))) :- when(soon, true).

test(cyclic_condition, error(type_error(when_condition, _))) :-
    Condition = (nonvar(_), (nonvar(_) ; Condition)), when(Condition, true).
test(residue_keeps_the_nesting, Gs == [when(((ground(f(1, C)), nonvar(D)), nonvar(E)), plunit_when:true)]) :-
    when((((nonvar(A), ground(f(A, X))), nonvar(Y)), nonvar(Z)), true), A = 1, copy_term(X-Y-Z, C-D-E, Gs).
test(aliasing_puts_the_goals_of_the_older_variable_first, forall(member(Split, [1, 100, 199]))) :-
    numlist(1, 200, Numbers),
    length(Early, Split),
    append(Early, Late, Numbers),
    Log = log([]),
    maplist(note_when_bound(Log, X), Early),
    maplist(note_when_bound(Log, Y), Late),
    maplist(=(X), [Y, go]),
    arg(1, Log, Noted),
    reverse(Noted, Numbers).

test(aliasing_decides_equality_among_many_goals, Y == 1) :-
    freeze(Older, true),
    when(?=(Older, Newer), Y = 1),
    length(Goals, 100),
    maplist(=(true), Goals),
    maplist(when(nonvar(Newer)), Goals),
    Newer = Older.

note_when_bound(Log, Variable, Number) :-
    when(nonvar(Variable), ( arg(1, Log, Noted), setarg(1, Log, [Number|Noted]) )).

test(freeze_and_when_share_a_variable, Y-W == woke-both) :-
    freeze(X, Y = woke), when(ground(f(X, Z)), W = both), X = 1, Z = 2.

:- end_tests(when).

:- begin_tests(settled_constraints).

test(settled_dif_leaves_no_attribute, Left == []) :- dif(f(A, B, C), f(1, 2, D)), B = 3, term_attvars(A-C-D, Left).
test(open_dif_stays, fail) :- dif(A, 1), dif(f(A, B), f(2, 2)), B = 3, A = 1.
test(length_of_a_frozen_list_is_det, N-Det == 2-true) :- freeze(L, L = [a, b]), call_det(length(L, N), Det).
test(length_of_a_lazy_list_ends, all(N == [2])) :- lazy_findall(X, member(X, [a, b]), L), length(L, N).
test(changed_attribute_is_a_residue, Vs == [X]) :- freeze(X, true), freeze(Y, true), call_residue_vars(( var(Y), freeze(X, fail) ), Vs).
test(copy_is_a_residue, Vs == [Y]) :- freeze(X, true), call_residue_vars(copy_term(X, Y), Vs).
test(frozen_names_a_goal_once, G == freeze(X, user:a)) :- freeze(X, user:a), freeze(X, user:a), frozen(X, G).

evaluate_then_bind(X, Y) :- X is 1 + 1, Y = 1.
bind_in_turn(X, Y) :- atom(a), X = f(_), Y = 1.

test(a_woken_goal_runs_before_the_next_unification, forall(member(Name, [evaluate_then_bind, bind_in_turn]))) :-
    freeze(X, var(Y)), call(Name, X, Y).

test(dif_is_shown_as_it_was_posted, Goals == [dif(A, B)]) :- dif(X, Y), copy_term(X-Y, A-B, Goals).

:- end_tests(settled_constraints).
