% The limits that a program sets on a goal: inferences, time and depth.

:- begin_tests(goal_limits).

spin :- spin.

test(inference_limit_stops_a_loop, R == inference_limit_exceeded) :-
    call_with_inference_limit(spin, 1000, R).
test(inference_limit_reports_choices, all(R == [true, !])) :-
    call_with_inference_limit(member(_, [1, 2]), 1000, R).
test(inference_limit_passes_failure, fail) :- call_with_inference_limit(fail, 1000, _).
test(inference_limit_passes_exceptions, throws(a)) :- call_with_inference_limit(throw(a), 1000, _).
test(tighter_outer_limit_wins, R == inference_limit_exceeded) :-
    call_with_inference_limit(call_with_inference_limit(spin, 100000000, _), 1000, R).
test(time_limit_stops_a_loop, Name == time_limit_exceeded) :-
    catch(call_with_time_limit(0.01, spin), Ball, true), functor(Ball, Name, _).
test(time_limit_commits, all(X == [1])) :- call_with_time_limit(600, member(X, [1, 2])).

:- dynamic stored/1.

test(time_limit_stops_a_failure_driven_loop, R == time_limit_exceeded) :-
    catch(call_with_time_limit(0.05, (repeat, fail)), E, true), ( compound(E) -> functor(E, R, _) ; R = E ).
test(a_time_limit_stops_a_loop_of_slow_steps, throws(time_limit_exceeded)) :-
    length(A, 100000), length(B, 100000), call_with_time_limit(0.02, ( repeat, A = B, fail )).
test(disjunctions_alone_are_counted, Result == inference_limit_exceeded) :-
    length(Choices, 40),
    foldl([_, Rest, ((true ; true), Rest)]>>true, Choices, fail, Body),
    assertz((stored(choices) :- Body)),
    call_with_inference_limit(stored(choices), 10000, Result),
    retractall(stored(_)).

:- end_tests(goal_limits).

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
