% Engines: their answers, their lifetimes, their errors, and the limits that reach into them.

:- dynamic noted/1.

note(Event) :- assertz(noted(Event)).
notes(Events) :- findall(Event, retract(noted(Event)), Events).

answers(Engine, Answers) :-
    (   engine_next(Engine, Answer)
    ->  Answers = [Answer|More],
        answers(Engine, More)
    ;   Answers = []
    ).

abandon_guarded_engine :-
    engine_create(X, setup_call_cleanup(true, member(X, [1, 2]), note(cleaned)), Engine),
    engine_next(Engine, _).

nest(0) :- !.
nest(Depth) :-
    Inner is Depth - 1,
    engine_create(_, nest(Inner), Engine),
    engine_next(Engine, _).

pull(0, _, []) :- !.
pull(N, E, Xs) :- ( engine_next(E, X) -> Xs = [X|Ys], M is N - 1, pull(M, E, Ys) ; Xs = [] ).

forward(N) :- engine_yield(N), M is N + 1, forward(M).

backward(N, N).
backward(N, X) :- M is N + 1, backward(M, X).

average(Sum0, N0) :-
    engine_fetch(X), Sum is Sum0 + X, N is N0 + 1, A is Sum / N, engine_yield(A), average(Sum, N).

relay(0, E, E) :- !.
relay(N, E0, E) :- engine_create(Y, (engine_next(E0, X), Y is X + 1), E1), M is N - 1, relay(M, E1, E).

ball_of(Goal, Ball) :-
    catch(( Goal -> Ball = succeeded ; Ball = failed ), Ball, true).

:- begin_tests(engines).

test(an_engine_has_its_own_global_variables, Values == [inner, outer]) :-
    nb_setval(place, outer),
    engine_create(X, ( \+ nb_current(place, _), nb_setval(place, inner), nb_getval(place, X) ), Engine),
    engine_next(Engine, Inner),
    nb_getval(place, Outer),
    Values = [Inner, Outer].

test(an_engine_keeps_failing_after_an_exception) :-
    engine_create(_, throw(up), Engine),
    catch(engine_next(Engine, _), up, true),
    \+ engine_next(Engine, _).

test(a_ring_of_engines_is_refused, error(permission_error(resume, engine, _))) :-
    engine_create(_, ( engine_fetch(Other), engine_next(Other, _) ), First),
    engine_create(_, engine_next(First, _), Second),
    engine_post(First, Second, _).

test(an_engine_can_post_to_itself, X == memo) :-
    engine_create(Y, ( engine_self(Me), engine_post(Me, memo), engine_fetch(Y) ), Engine),
    engine_next(Engine, X).

test(an_engine_cannot_destroy_itself, error(permission_error(destroy, engine, _))) :-
    engine_create(_, ( engine_self(Me), engine_destroy(Me) ), Engine),
    engine_next(Engine, _).

test(an_answer_that_does_not_unify_is_used_up, Rest == [2]) :-
    engine_create(X, member(X, [1, 2]), Engine),
    \+ engine_next(Engine, 2),
    answers(Engine, Rest).

test(a_yield_works_inside_a_woken_goal, Answers == [woken, 1]) :-
    engine_create(X, ( freeze(X, engine_yield(woken)), X = 1 ), Engine),
    answers(Engine, Answers).

test(a_yield_works_inside_a_cleanup_handler, Answers == [cleaning, done]) :-
    engine_create(done, call_cleanup(true, engine_yield(cleaning)), Engine),
    answers(Engine, Answers).

test(destroying_runs_handlers_from_the_inside_out, Events == [inner, outer]) :-
    engine_create(_, call_cleanup(call_cleanup(repeat, note(inner)), note(outer)), Engine),
    engine_next(Engine, _),
    engine_destroy(Engine),
    notes(Events).

test(destroying_cannot_be_caught, Events == []) :-
    engine_create(_, catch(call_cleanup(engine_yield(1), true), _, note(caught)), Engine),
    engine_next(Engine, _),
    engine_destroy(Engine),
    notes(Events).

test(destroying_runs_undo_goals, Events == [undone]) :-
    engine_create(_, undo(note(undone)), Engine),
    engine_next(Engine, _),
    engine_destroy(Engine),
    notes(Events).

test(an_abandoned_engine_cleans_up, Events == [cleaned]) :-
    abandon_guarded_engine,
    garbage_collect,
    notes(Events).

test(a_destroyed_engine_is_not_current) :-
    engine_create(_, true, Engine),
    findall(Each, current_engine(Each), Before),
    memberchk(Engine, Before),
    engine_destroy(Engine),
    \+ is_engine(Engine),
    \+ ( current_engine(Each), Each == Engine ).

test(an_inference_limit_reaches_nested_engines, Result-Events == inference_limit_exceeded-[cleaned]) :-
    engine_create(_, call_cleanup(( repeat, fail ), note(cleaned)), Inner),
    engine_create(_, catch(engine_next(Inner, _), _, note(swallowed)), Outer),
    call_with_inference_limit(engine_next(Outer, _), 1000, Result),
    notes(Events).

test(a_time_limit_reaches_an_engine, throws(time_limit_exceeded)) :-
    engine_create(_, ( repeat, fail ), Engine),
    call_with_time_limit(0.02, engine_next(Engine, _)).

test(an_engines_own_limit_does_not_count_its_pullers_work, Result == !) :-
    engine_create(R, call_with_inference_limit(engine_yield(half), 1000, R), Engine),
    engine_next(Engine, half),
    forall(between(1, 20000, _), true),
    engine_next(Engine, Result).

test(destroying_an_engine_frees_only_its_own_alias, Answers == [again, kept]) :-
    engine_create(first, true, First, [alias(reused)]),
    engine_create(kept, true, _, [alias(other)]),
    engine_destroy(First),
    engine_create(again, true, _, [alias(reused)]),
    maplist(engine_next, [reused, other], Answers),
    maplist(engine_destroy, [reused, other]).

test(engines_nest_deeply) :-
    nest(3000).

test(an_engine_without_answers_keeps_failing) :-
    engine_create(_, fail, E),
    \+ engine_next(E, _),
    \+ engine_next(E, _).

test(an_engine_fails_past_its_last_answer, A == only) :-
    engine_create(K, K = only, E),
    engine_next(E, A),
    \+ engine_next(E, _).

test(an_exhausted_engine_stays_exhausted) :-
    engine_create(X, X = only, Engine),
    engine_next(Engine, only),
    forall(between(1, 3, _), \+ engine_next(Engine, _)).

test(an_engine_that_threw_gives_no_more, Ball == first) :-
    engine_create(X, (throw(first) ; X = second), Engine),
    ball_of(engine_next(Engine, _), Ball),
    \+ catch(engine_next(Engine, _), error(existence_error(_, _), _), fail).

test(an_exception_reaches_the_caller, A-B == 1-oops(2)) :-
    engine_create(X, (X = 1 ; throw(oops(2))), E),
    engine_next(E, A),
    catch(engine_next(E, _), B, true).

test(a_destroyed_engine_does_not_exist, Kind == engine) :-
    engine_create(_, true, E),
    engine_destroy(E),
    catch(engine_next(E, _), error(existence_error(Kind, _), _), true).

test(only_an_engine_can_be_asked,
     [forall(member(Term-Formal, [f(x)-type_error(engine, _), _-instantiation_error])), error(Formal)]) :-
    engine_next(Term, _).

test(an_engine_cannot_ask_itself, error(permission_error(resume, _, _))) :-
    engine_create(_, ( engine_self(Me), engine_next(Me, _) ), E),
    engine_next(E, _).

test(destroying_runs_the_cleanup_at_once, Events == [1, cleaned, after]) :-
    engine_create(X, setup_call_cleanup(true, member(X, [1, 2]), note(cleaned)), E),
    engine_next(E, A),
    note(A),
    engine_destroy(E),
    note(after),
    notes(Events).

test(an_alias_names_an_engine, A == p) :-
    engine_create(X, member(X, [p, q]), _, [alias(letters)]),
    engine_next(letters, A).

test(an_alias_is_taken_until_its_engine_is_destroyed, [A, P, B] == [1, create, 3]) :-
    engine_create(1, true, _, [alias(worker)]),
    engine_next(worker, A),
    catch(engine_create(2, true, _, [alias(worker)]), error(permission_error(P, _, _), _), true),
    engine_destroy(worker),
    engine_create(3, true, _, [alias(worker)]),
    engine_next(worker, B),
    engine_destroy(worker).

test(an_alias_outlives_a_collection, Answer == 1) :-
    \+ \+ engine_create(1, true, _, [alias(unreferenced)]),
    garbage_collect,
    engine_next(unreferenced, Answer),
    engine_destroy(unreferenced).

test(a_handle_survives_in_the_database, Xs == [1, 2, 3]) :-
    \+ \+ ( engine_create(X, between(1, 3, X), E), assertz(kept(E)) ),
    garbage_collect,
    kept(F),
    pull(9, F, Xs).

test(twenty_thousand_nested_engines, N == 20000) :-
    engine_create(0, true, E0),
    relay(20000, E0, E),
    engine_next(E, N).

:- end_tests(engines).

:- begin_tests(engine_answers).

test(answers_come_by_backtracking, Xs == [0, 1, 2, 3, 4]) :-
    engine_create(X, backward(0, X), E),
    pull(5, E, Xs).

test(yields_come_from_a_forward_loop, Xs == [0, 1, 2, 3, 4]) :-
    engine_create(_, forward(0), E),
    pull(5, E, Xs).

test(yields_and_answers_mix, Xs == [before(a), a, before(b), b]) :-
    engine_create(X, (member(X, [a, b]), engine_yield(before(X))), E),
    pull(9, E, Xs).

test(the_goal_is_copied, [true(var(X)), Xs == [1, 2]]) :-
    engine_create(X, member(X-Y, [1-a, 2-b]), E),
    Y = b,
    pull(9, E, Xs).

test(an_answer_keeps_shared_variables, [P == Q, P \== R]) :-
    engine_create(f(A, A, _), true, E),
    engine_next(E, f(P, Q, R)).

test(nothing_runs_before_the_first_pull, Events == [outside, inside]) :-
    engine_create(x, note(inside), E),
    note(outside),
    engine_next(E, _),
    notes(Events).

test(backtracking_does_not_rewind, Y == 2) :-
    engine_create(X, between(1, 9, X), E),
    ( engine_next(E, _), fail ; engine_next(E, Y) ).

test(post_and_fetch, [A, B, C] == [2, 3.5, 6]) :-
    engine_create(_, average(0, 0), E),
    engine_post(E, 2, A),
    engine_post(E, 5, B),
    engine_post(E, 11),
    engine_next(E, C).

test(a_fetch_needs_a_post, error(existence_error(term, _, _))) :-
    engine_create(X, engine_fetch(X), E),
    engine_next(E, _).

test(only_one_term_can_be_posted, Action == post_to) :-
    engine_create(_, true, E),
    engine_post(E, a),
    catch(engine_post(E, b), error(permission_error(Action, _, _), _), true).

test(outcomes_can_be_reified, [A, B, C] == [the(1), no, throw(up)]) :-
    engine_create(X, member(X, [1]), E),
    engine_next_reified(E, A),
    engine_next_reified(E, B),
    engine_create(_, throw(up), F),
    engine_next_reified(F, C).

test(a_yield_works_inside_findall_and_catch, Xs == [1, 2, [1, 2]]) :-
    engine_create(L, catch(findall(X, (member(X, [1, 2]), engine_yield(X)), L), _, fail), E),
    pull(9, E, Xs).

test(a_suspended_capture_leaves_the_pullers_output, [Output == "half", Captured == xy]) :-
    engine_create(A, with_output_to(atom(A), ( write(x), engine_yield(half), write(y) )), E),
    with_output_to(string(Output), ( engine_next(E, P), writeq(P), engine_next(E, Captured) )).

test(the_database_is_shared, Xs-Ys == [1]-[1, 2]) :-
    assertz(seen(1)),
    engine_create(X, (seen(X), assertz(seen(2))), E),
    pull(9, E, Xs),
    findall(Y, seen(Y), Ys).

test(constraints_travel_with_answers) :-
    engine_create(X, freeze(X, X > 3), E),
    engine_next(E, Y),
    \+ Y = 1,
    Y = 5.

test(an_answer_may_be_cyclic, Y == Z) :-
    engine_create(X, X = f(X), E),
    engine_next(E, Y),
    Z = f(f(Z)).

:- end_tests(engine_answers).
