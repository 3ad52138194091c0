% Engines: their lifetimes, their errors, and the limits that reach into them.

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

:- end_tests(engines).
