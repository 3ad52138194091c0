% thread_signal/2.

:- begin_tests(signals).

:- dynamic noted/1.

started(Goal, Thread) :-
    message_queue_create(Ready),
    thread_create(( thread_send_message(Ready, ready), Goal ), Thread),
    thread_get_message(Ready, ready).

notes(Notes) :- findall(Note, retract(noted(Note)), Notes).

until_noted(Note) :- repeat, ( noted(Note) -> ! ; sleep(0.001), fail ).

test(a_ball_ends_any_goal, [forall(member(Goal, [(repeat, fail), sleep(1000), thread_get_message(_), mutex_lock(held),
                                                 (engine_create(x, (repeat, fail), E), engine_next(E, _))])),
                            Status == exception(stop)]) :-
    with_mutex(held, ( started(Goal, T), thread_signal(T, throw(stop)), thread_join(T, Status) )).
test(thread_exit, Status == exited(1)) :- started(sleep(1000), T), thread_signal(T, thread_exit(1)), thread_join(T, Status).
test(a_wait_goes_on_after_a_signal, Notes == [signal, 1-message]) :-
    started(( thread_get_message(M), nb_getval(n, N), assertz(noted(N-M)) ), T),
    thread_signal(T, ( nb_setval(n, 1), garbage_collect, assertz(noted(signal)) )),
    until_noted(signal),
    thread_send_message(T, message), thread_join(T), notes(Notes).
test(signals_run_in_order_and_may_fail, Notes == [1, 2, 3]) :-
    started(thread_get_message(_), T),
    forall(between(1, 3, N), thread_signal(T, ( assertz(noted(N)), fail ))),
    until_noted(3),
    thread_send_message(T, stop), thread_join(T), notes(Notes).
test(a_signal_to_oneself, throws(own)) :- thread_self(Me), thread_signal(Me, throw(own)).
test(a_signal_to_main, throws(wake)) :- thread_create(thread_signal(main, throw(wake)), _, [detached(true)]), sleep(1000).
test(sig_atomic, Pending-Notes == 1-[inside, signal]) :-
    thread_self(Me),
    sig_atomic(( thread_signal(Me, assertz(noted(signal))), assertz(noted(inside)), sig_pending(Goals) )),
    length(Goals, Pending), notes(Notes).
test(a_setup_goal_is_not_interrupted, Notes == [set_up, cleaned]) :-
    thread_self(Me),
    catch(setup_call_cleanup(( thread_signal(Me, throw(stop)), assertz(noted(set_up)) ), sleep(1000), assertz(noted(cleaned))),
          stop, true),
    notes(Notes).
test(cleanup_runs, Notes == [cleaned]) :-
    thread_create(call_cleanup(( assertz(noted(in)), sleep(1000) ), assertz(noted(cleaned))), T),
    until_noted(in), retract(noted(in)),
    thread_signal(T, throw(stop)), thread_join(T, _), notes(Notes).
test(no_such_thread, error(existence_error(thread, nobody))) :- thread_signal(nobody, true).

:- end_tests(signals).
