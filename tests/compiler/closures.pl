% Lambdas and goals that are compiled with their clause do what the terms would do if they were called.

:- dynamic seen/1.

twice(X, Y) :-
    Y is 2 * X.

pair_with(Shared, Pairs) :-
    maplist([X, X-Shared]>>true, [1, 2], Pairs).

lambda_also_as_data(Lambda, Results) :-
    Lambda = ([X, Y]>>(Y = X)),
    maplist([X, Y]>>(Y = f(X)), [1, 2], Results).

:- begin_tests(closures).

test(local_variables_are_new_in_each_call, Ys == [3, 5]) :-
    maplist([X, Y]>>(twice(X, Z), Y is Z + 1), [1, 2], Ys).

test(a_bound_variable_of_the_clause_is_seen, Ys == [10, 20]) :-
    K = 10,
    maplist([X, Y]>>(Y is X * K), [1, 2], Ys).

test(an_unbound_variable_of_the_clause_is_copied, Pairs =@= [1-f(_), 2-f(_)]) :-
    pair_with(f(Hole), Pairs),
    \+ ( member(_-f(Copy), Pairs), Copy == Hole ).

test(a_copy_has_no_attributes) :-
    freeze(Frozen, fail),
    maplist([X]>>(Frozen = X), [1, 2]),
    attvar(Frozen).

test(free_variables_are_shared, Same == 1) :-
    maplist(Same/[X]>>(Same = X), [1, 1]),
    \+ maplist(Other/[Y]>>(Other = Y), [1, 2]).

test(a_free_variable_stays_shared_inside_a_copied_one, Hole == 1) :-
    Holder = f(Hole),
    maplist(Hole/[X]>>(Holder = f(X)), [1]).

test(a_parameter_that_the_clause_has_bound_is_matched, Kept == [1]) :-
    X = 1,
    include([X]>>true, [1, 2], Kept).

test(lambdas_may_use_the_same_names, Sum == 6) :-
    maplist([X, Y]>>twice(X, Y), [1, 2], Ys),
    foldl([X, A, Y]>>(Y is A + X), Ys, 0, Sum).

test(a_lambda_that_is_data_keeps_its_variables, Results == [f(1), f(2)]) :-
    lambda_also_as_data(Lambda, Results),
    Lambda = ([X, _]>>_),
    X = 3,
    call(Lambda, _, Y),
    Y == 3.

test(lambdas_nest, Rows == [[11, 21], [12, 22]]) :-
    maplist([X, Row]>>maplist([Y, Z]>>(Z is X + Y), [10, 20], Row), [1, 2], Rows).

test(a_cut_stays_inside, all(A-Ys == [a-[1], b-[1]])) :-
    member(A, [a, b]),
    maplist([Xs, Y]>>(member(Y, Xs), !), [[1, 2]], Ys).

test(a_lambda_can_be_retried, all(Ys == [[1], [2]])) :-
    maplist([Xs, Y]>>member(Y, Xs), [[1, 2]], Ys).

test(arguments_left_over_go_to_the_body, Ys == [2, 4]) :-
    maplist([X]>>twice(X), [1, 2], Ys).

test(too_many_parameters_are_an_error, error(domain_error(lambda_parameters, _))) :-
    maplist([_, _]>>true, [1]).

test(the_goal_of_a_catch_binds_the_clauses_variables, all(X-Y == [1-2, 2-4])) :-
    catch(( member(X, [1, 2, 3]), twice(X, Y), ( X =:= 2 -> ! ; true ) ), _, fail).

test(a_recovery_goal_sees_the_ball, Y == 4) :-
    catch(( X = 1, throw(ball(2)) ), ball(N), ( var(X), twice(N, Y) )).

test(a_goal_that_is_a_variable_can_still_cut, all(X == [1])) :-
    Cut = !,
    catch(( member(X, [1, 2]), Cut ), _, fail).

test(a_goal_that_is_not_callable_is_caught, Culprit == (fail, 1)) :-
    catch(( fail, 1 ), error(type_error(callable, Culprit), _), true).

test(a_module_that_defines_the_name_gets_the_term, Found =@= ([X]>>twice(X, _))) :-
    assertz(own_maplist:(maplist(Lambda, [Lambda]))),
    assertz(own_maplist:(run(Result) :- maplist([Y]>>twice(Y, _), [Result]))),
    own_maplist:run(Found).

test(so_does_a_module_that_defines_it_later, Before-After =@= [1]-([X]>>(X > 0))) :-
    assertz(later_include:(run(Result) :- include([Y]>>(Y > 0), [1, -1], Result))),
    later_include:run(Before),
    assertz(later_include:include(Lambda, _, Lambda)),
    later_include:run(After).

test(a_closure_outlives_its_clause, Ys == [2, 4]) :-
    assertz((seen(Zs) :- maplist([X, Y]>>(retractall(seen(_)), garbage_collect, twice(X, Y)), [1, 2], Zs))),
    seen(Ys).

test(a_closure_cannot_be_forged, error(type_error(closure, _))) :-
    current_output(Stream),
    call('$closure'(Stream), 1).

test(a_rule_among_many_behaves_alike_at_its_first_call_and_later, Runs == [[1, 3], [1, 3], [1, 3]]) :-
    forall(between(1, 300, N), assertz(many:rule(N, N))),
    assertz(many:(rule(x, Y) :- member(Y, [1, 2]), Y < 2)),
    assertz(many:(rule(x, Y) :- member(Y, [3, 4]), ( true -> ! ; true ))),
    assertz(many:rule(x, 5)),
    findall(Ys, ( between(1, 3, _), findall(Y, many:rule(x, Y), Ys) ), Runs).

:- end_tests(closures).
