% catch/3 and throw/1 (ISO 7.8.9, 7.8.10), and cleanup handlers.

:- begin_tests(exceptions).

dive(0) :- throw(bottom).
dive(N) :- M is N - 1, dive(M), dive(M).

test(ball_reaches_the_catcher, X == 1) :- catch(throw(ball(1)), ball(X), true).
test(ball_is_a_copy, true(X \== Y)) :- catch(throw(ball(X)), ball(Y), true).
test(ball_keeps_its_sharing, A == B) :- catch(throw(f(X, X)), f(A, B), true).
test(ball_may_be_cyclic, Ball == X) :- X = f(X), catch(throw(X), Ball, true).
test(bindings_are_undone, true(var(X))) :- catch(( X = 1, throw(a) ), a, true).
test(other_balls_pass, throws(b)) :- catch(throw(b), a, true).
test(innermost_match_wins, R == inner) :- catch(catch(throw(a), a, R = inner), a, R = outer).
test(failed_match_binds_nothing, true(var(X))) :-
    catch(catch(throw(f(1, b)), f(X, a), true), _, true).
test(recovery_may_throw, R == b) :- catch(catch(throw(a), _, throw(b)), R, true).
test(recovery_may_fail, fail) :- catch(throw(a), a, fail).
test(recovery_backtracks, all(X == [1, 2])) :- catch(throw(a), a, member(X, [1, 2])).
test(goal_backtracks, all(X == [1, 2])) :- catch(member(X, [1, 2]), _, true).
test(exited_catch_is_inactive, throws(late)) :- catch(member(_, [1, 2]), _, true), throw(late).
test(retried_catch_is_active_again, all(X == [1, caught])) :-
    catch(( X = 1 ; throw(a) ), a, X = caught).
test(throw_discards_choices, all(X == [caught])) :-
    catch(( member(X, [1, 2]), throw(a) ), a, X = caught).
test(throw_leaves_findall, throws(a)) :- findall(X, ( X = 1 ; throw(a) ), _).
test(findall_goes_on_after_an_inner_throw, L == [1, 2]) :-
    findall(X, ( member(X, [1, 2]), catch(findall(Y, ( Y = x ; throw(a) ), _), a, true) ), L).
test(throw_leaves_negation, throws(a)) :- \+ throw(a).
test(throw_unwinds_deep_recursion, throws(bottom)) :- dive(1000).
test(unbound_ball, error(instantiation_error)) :- throw(_).
test(unbound_goal_is_caught_by_its_own_catch, E == instantiation_error) :-
    catch(_, error(E, _), true).
test(builtin_names_itself, Name/Arity == atom_length/2) :-
    catch(atom_length(_, _), error(_, context(Culprit, _)), true),
    strip_module(Culprit, _, Name/Arity).

test(ball_keeps_the_binding_that_is_undone, X-Y =@= _-1) :- catch((X = 1, throw(t(X))), t(Y), true).
test(abort_throws, throws('$aborted')) :- abort.

:- end_tests(exceptions).

:- begin_tests(cleanup).

:- dynamic seen/1.

note(Event) :- assertz(seen(Event)).

events(Goal, Events) :-
    retractall(seen(_)),
    catch(ignore(Goal), Ball, note(caught(Ball))),
    findall(Event, seen(Event), Events).

test(runs_on_exit, E == [setup, goal, cleanup, after]) :-
    events(( setup_call_cleanup(note(setup), note(goal), note(cleanup)), note(after) ), E).
test(runs_on_failure, E == [cleanup]) :- events(call_cleanup(fail, note(cleanup)), E).
test(runs_before_recovery, E == [cleanup, caught(a)]) :-
    events(call_cleanup(throw(a), note(cleanup)), E).
test(waits_for_the_last_solution, E == [1, cleanup, 2]) :-
    events(( call_cleanup(( X = 1 ; X = 2 ), note(cleanup)), note(X), fail ), E).
test(runs_at_a_cut, E == [before, cleanup, after]) :-
    events(( call_cleanup(( true ; true ), note(cleanup)), note(before), !, note(after) ), E).
test(runs_when_a_condition_commits, E == [cleanup, then]) :-
    events(( call_cleanup(( true ; true ), note(cleanup)) -> note(then) ), E).
test(runs_when_negation_fails, E == [cleanup]) :-
    events(\+ call_cleanup(( true ; true ), note(cleanup)), E).
test(runs_on_a_later_exception, E == [cleanup, caught(a)]) :-
    events(( call_cleanup(( true ; true ), note(cleanup)), throw(a) ), E).
test(inner_runs_first, E == [inner, outer]) :-
    events(call_cleanup(call_cleanup(( true ; true ), note(inner)), note(outer)), E).
test(newer_runs_first, E == [second, first]) :-
    events(( call_cleanup(( true ; true ), note(first)),
             call_cleanup(( true ; true ), note(second)) ), E).
test(failed_setup_needs_none, E == []) :-
    events(setup_call_cleanup(fail, note(goal), note(cleanup)), E).
test(throwing_setup_needs_none, E == [caught(a)]) :-
    events(setup_call_cleanup(throw(a), note(goal), note(cleanup)), E).
test(setup_runs_once, all(X == [1])) :- setup_call_cleanup(member(X, [1, 2]), true, true).
test(sees_the_setup_after_failure, E == [1]) :- events(setup_call_cleanup(X = 1, fail, note(X)), E).
test(sees_the_goal_after_exit, E == [1]) :- events(call_cleanup(X = 1, note(X)), E).
test(binds_on_exit, X == done) :- call_cleanup(true, X = done).
test(failure_of_the_handler_is_ignored) :- call_cleanup(true, fail).
test(handler_runs_once, all(X == [1])) :- call_cleanup(true, member(X, [1, 2])).
test(handler_may_throw, throws(b)) :- call_cleanup(true, throw(b)).
test(first_ball_wins, throws(a)) :- call_cleanup(throw(a), throw(b)).
test(unbound_handler, error(instantiation_error)) :- setup_call_cleanup(true, true, _).
test(catcher_names_the_cause, E == [exit, fail, !, exception(a), caught(a)]) :-
    events(forall(member(Goal, [true, fail, ( true ; true ), throw(a)]),
                  ignore(setup_call_catcher_cleanup(true, Goal, Cause, note(Cause)))), E).

ball_of(Goal, Ball) :-
    catch(( Goal -> Ball = succeeded ; Ball = failed ), Ball, true).

ends(setup_call_cleanup(true, throw(first), throw(second)), first).
ends(setup_call_cleanup(true, fail, throw(second)), second).
ends(setup_call_cleanup(true, true, fail), succeeded).
ends((setup_call_cleanup(true, member(_, [a, b]), throw(second)), throw(first)), first).
ends(once(setup_call_cleanup(true, member(_, [a, b]), throw(closing))), closing).
ends(\+ setup_call_cleanup(true, member(_, [a, b]), throw(closing)), closing).
ends(forall(true, setup_call_cleanup(true, member(_, [a, b]), throw(closing))), closing).

test(runs_before_the_next_branch, E == [ran]) :-
    events(( setup_call_cleanup(true, fail, note(ran)) ; true ), E).
test(failure_of_the_handler_keeps_the_ball, B == trouble) :-
    ( catch(setup_call_cleanup(true, throw(trouble), 1 > 2), B, true) -> true ; B = swallowed ).
test(handler_may_throw_at_a_cut, X == caught(closing)) :-
    catch(( setup_call_cleanup(true, member(_, [a, b]), throw(closing)), ( atom(a) -> ! ; true ), X = went_on ),
          B, X = caught(B)).
test(the_right_ball_comes_out, [forall(ends(Goal, Expected)), true(Ball == Expected)]) :- ball_of(Goal, Ball).

:- end_tests(cleanup).
