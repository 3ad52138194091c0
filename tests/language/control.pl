% Control constructs, the cut and meta-calls (ISO 7.8, 8.15).

:- begin_tests(cut).

digit(1).
digit(2).
digit(3).

first(X) :- digit(X), !.
first(none).

cut_in_then(X) :- digit(X), ( X > 1 -> ! ; true ).
cut_in_then(last).

cut_in_else(X) :- digit(X), ( X < 2 -> true ; ! ).
cut_in_else(last).

cut_in_branch(X) :- ( digit(X), ! ; X = other ).
cut_in_branch(last).

cut_in_condition(X) :- ( digit(X), !, X > 1 -> true ; X = otherwise ).
cut_in_condition(last).

cut_in_soft_then(X) :- ( digit(X) *-> ! ; true ).
cut_in_soft_then(last).

cut_in_negation(X) :- \+ ( !, fail ), X = first.
cut_in_negation(last).

cut_in_variable(X) :- Goal = !, digit(X), Goal.

cut_then_fail(_) :- !, fail.
cut_then_fail(reached).

cut_before_choices(X) :- !, digit(X).
cut_before_choices(last).

sign(X, negative) :- X < 0, !.
sign(0, zero) :- !.
sign(_, positive).

test(removes_clauses_and_earlier_choices, all(X == [1])) :- first(X).
test(keeps_later_choices, all(X == [1, 2, 3])) :- cut_before_choices(X).
test(commits_to_failure, fail) :- cut_then_fail(_).
test(passes_through_then, all(X == [1, 2])) :- cut_in_then(X).
test(passes_through_else, all(X == [1, 2])) :- cut_in_else(X).
test(passes_through_disjunction, all(X == [1])) :- cut_in_branch(X).
test(passes_through_soft_then, all(X == [1])) :- cut_in_soft_then(X).
test(is_local_to_a_condition, all(X == [otherwise, last])) :- cut_in_condition(X).
test(is_local_to_negation, all(X == [first, last])) :- cut_in_negation(X).
test(is_local_to_a_variable_goal, all(X == [1, 2, 3])) :- cut_in_variable(X).
test(is_local_to_call, all(X == [1, 2, 3])) :- digit(X), call(!).
test(is_local_to_catch, all(X == [1, 2, 3])) :- digit(X), catch(!, _, true).
test(is_local_to_once, all(X == [1, 2, 3])) :- digit(X), once(!).
test(is_local_to_findall, all(L == [[1], [1]])) :-
    ( true ; true ), findall(X, ( digit(X), ! ), L).
test(is_local_to_forall, all(X == [1, 2, 3])) :- digit(X), forall(!, !).
test(works_inside_a_called_conjunction, all(X == [1])) :-
    Goal = ( digit(X), ! ), call(Goal).
test(bound_before_the_call_cuts_the_called_body, all(X == [1])) :-
    Cut = !, Goal = ( digit(X), Cut ), call(Goal).
test(bound_during_the_call_is_opaque, all(X == [1, 2, 3])) :-
    Goal = ( Cut = !, digit(X), Cut ), call(Goal).
test(comes_after_head_unification) :- sign(-1, positive).
test(after_a_test_selects_one_clause, all(S == [negative, zero, positive])) :-
    member(X, [-1, 0, 1]), sign(X, S).

test(in_call_spares_earlier_choices, R == [1, 2, 3]) :- findall(X, (member(X, [1, 2, 3]), call(!)), R).
test(in_a_branch_ends_a_findall, R == [1, 2]) :- findall(X, (member(X, [1, 2, 3]), (X > 1 -> ! ; true)), R).

:- end_tests(cut).

:- begin_tests(branches).

pick(X, Y) :- ( X = a -> Y = 1 ; X = b -> Y = 2 ; Y = 3 ).

set_in_one_branch(Flag, Out) :- ( Flag == yes -> Value = set ; true ), Out = f(Value).

test(disjunction_tries_left_first, all(X == [1, 2, 3])) :- ( X = 1 ; X = 2 ; X = 3 ).
test(bar_is_disjunction, all(X == [1, 2])) :- ( X = 1 | X = 2 ).
test(condition_gives_one_solution, all(X == [1])) :- ( member(X, [1, 2]) -> true ; fail ).
test(then_branch_backtracks, all(X == [1, 2])) :- ( true -> member(X, [1, 2]) ; X = 3 ).
test(else_branch_backtracks, all(X == [1, 2])) :- ( fail -> X = 3 ; member(X, [1, 2]) ).
test(failed_then_skips_else, fail) :- ( true -> fail ; true ).
test(missing_else_fails, fail) :- ( fail -> true ).
test(failed_condition_is_undone, true(var(X))) :- ( X = 1, fail -> true ; true ).
test(half_done_unification_is_undone, true(var(X))) :-
    Term = f(X, a), ( Term = f(1, b) -> true ; true ).
test(chain_takes_the_first_match, all(Y == [1, 2, 3])) :- member(X, [a, b, c]), pick(X, Y).
test(variable_of_an_untaken_branch_is_fresh, Out =@= f(_)) :- set_in_one_branch(no, Out).
test(soft_cut_keeps_all_solutions, all(X == [1, 2])) :- ( member(X, [1, 2]) *-> true ; X = 3 ).
test(soft_cut_takes_else_without_solutions, X == 3) :- ( member(X, []) *-> true ; X = 3 ).
test(soft_cut_without_else, all(X == [1, 2])) :- ( member(X, [1, 2]) *-> true ).
test(negation_binds_nothing, true(var(X))) :- \+ \+ X = 1.
test(negation_of_success_fails, fail) :- \+ member(_, [1]).
test(not_is_negation) :- not(fail).
test(once_commits, all(X == [1])) :- once(member(X, [1, 2])).
test(ignore_commits, all(X == [1])) :- ignore(member(X, [1, 2])).
test(ignore_survives_failure) :- ignore(fail).
test(forall_holds_vacuously) :- forall(fail, fail).
test(forall_finds_a_counterexample, fail) :- forall(member(X, [1, a]), integer(X)).
test(repeat_goes_on, L == [x, x, x]) :- findall(x, limit(3, repeat), L).

test(forall_and_ignore_succeed) :- forall(member(X, [1, 2]), X > 0), ignore(fail).

:- end_tests(branches).

:- begin_tests(meta_calls).

seven(1, 2, 3, 4, 5, 6, 7).
ten(1, 2, 3, 4, 5, 6, 7, 8, 9, 10).

run(Goal) :- call(Goal).

count_down(N) :- ( N =:= 0 -> true ; M is N - 1, call(count_down, M) ).

depth(0, 0) :- !.
depth(N, D) :- M is N - 1, depth(M, D0), D is D0 + 1.

test(call_adds_arguments, G == 7) :- call(seven(1, 2), 3, 4, 5, 6, G).
test(call_takes_ten_arguments, J == 10) :- call(ten, 1, 2, 3, 4, 5, 6, 7, 8, 9, J).
test(call_nests, X == 1) :- call(call, call, =, X, 1).
test(call_builds_a_conjunction, X-Y == 1-2) :- call(',', X = 1, Y = 2).
test(call_builds_a_condition, all(X == [1])) :- call(;, ( true -> X = 1 ), X = 2).
test(call_reaches_arithmetic, X == 3) :- call(is, X, 1 + 2).
test(call_reaches_type_tests) :- call(atom, a), \+ call(atom, 1).
test(call_keeps_the_module, X == [a, b]) :- call(lists:append([a]), [b], X).
test(apply_adds_a_list, X == [a, b]) :- apply(append([a]), [[b], X]).
test(unbound_goal, error(instantiation_error)) :- run(_).
test(unbound_closure, error(instantiation_error)) :- run(call(_, 1)).
test(number_as_goal, error(type_error(callable, 1))) :- run(1).
test(string_as_goal, error(type_error(callable, "s"))) :- run("s").
test(number_as_closure, error(type_error(callable, 1))) :- run(call(1, a)).
test(whole_body_is_checked_first, error(type_error(callable, (fail, 1)))) :- run((fail, 1)).
test(untaken_branch_is_checked, error(type_error(callable, (true ; 1)))) :- run((true ; 1)).
test(unbound_goal_is_reached_late, fail) :- run((fail, _)).
test(unknown_procedure, error(existence_error(procedure, _))) :- run(no_such_predicate(1)).
test(last_calls_loop) :- count_down(3000).
test(recursion_goes_deep, D == 3000) :- depth(3000, D).

test(unknown_procedure_of_user_is_named_plainly, error(existence_error(procedure, no_such_thing/1))) :-
    G = no_such_thing(1), user:G.

:- end_tests(meta_calls).
