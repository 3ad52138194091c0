% Threads, message queues, mutexes, and the goals and generators that run on many cores.

:- use_module(library(lazy_streams)).
:- use_module(library(lazy_lists)).
:- use_module(library(fluents), [memo_call/1]).

:- dynamic seen/1, hit/2.
:- thread_local private/1.

square(X, Y) :-
    Y is X * X.

% Throws at three and fails at five.
picky(X, X) :-
    (   X =:= 3
    ->  throw(three)
    ;   X =\= 5
    ).

status_of(Goal, Status) :-
    thread_create(Goal, Id),
    thread_join(Id, Status).

spin :-
    repeat,
    fail.

% Says on Queue when it has started and when it has been ended.
spin_and_tell(Queue) :-
    call_cleanup(( thread_send_message(Queue, started), spin ), thread_send_message(Queue, ended)).

messages(Queue, Messages) :-
    (   thread_get_message(Queue, Message, [timeout(0)])
    ->  Messages = [Message|Rest],
        messages(Queue, Rest)
    ;   Messages = []
    ).

queue_of(Messages, Queue) :-
    message_queue_create(Queue),
    maplist(thread_send_message(Queue), Messages).

elements(Gen, Elements) :-
    findall(Element, Element in Gen, Elements).

:- begin_tests(threads).

test(join_gives_the_outcome, Statuses == [true, false, exception(x), exited(y)]) :-
    maplist(status_of, [true, fail, throw(x), thread_exit(y)], Statuses).
test(join_without_a_status_wants_success, error(thread_error(_, false))) :-
    thread_create(fail, Id),
    thread_join(Id).
test(a_thread_is_joined_once, error(existence_error(thread, _))) :-
    thread_create(true, Id),
    thread_join(Id),
    thread_join(Id).
test(a_thread_cannot_join_itself, Status = exception(error(permission_error(join, thread, _), _))) :-
    status_of((thread_self(Me), thread_join(Me)), Status).
test(a_detached_thread_cannot_be_joined, error(permission_error(join, thread, _))) :-
    thread_create(thread_get_message(_), Id, [detached(true)]),
    call_cleanup(thread_join(Id), thread_send_message(Id, go)).
test(the_goal_is_a_copy, true(var(X))) :-
    status_of(X = 1, true).
test(an_alias_names_the_thread_until_it_is_joined, Id-Status == worker-exited(worker)) :-
    thread_create((thread_self(Me), thread_exit(Me)), Id, [alias(worker)]),
    thread_join(worker, Status),
    \+ is_thread(worker).
test(an_alias_is_not_shared, error(permission_error(create, thread, main))) :-
    thread_create(true, _, [alias(main)]).
test(the_id_must_be_unbound, error(uninstantiation_error(a))) :-
    thread_create(true, a).
test(a_compound_is_no_thread, error(type_error(thread, f(x)))) :-
    thread_join(f(x), _).
test(at_exit_runs_before_the_join_returns, Messages == [bye]) :-
    message_queue_create(Queue),
    thread_create(throw(x), Id, [at_exit(thread_send_message(Queue, bye))]),
    thread_join(Id, exception(x)),
    messages(Queue, Messages).
test(a_waiting_thread_is_running, Status == running) :-
    thread_create(thread_get_message(go), Id),
    thread_property(Id, status(Status)),
    once((thread_property(Listed, detached(false)), Listed == Id)),
    thread_send_message(Id, go),
    thread_join(Id).
test(threads_are_numbered, true(Id > 1)) :-
    thread_property(main, id(1)),
    thread_create(true, Thread),
    thread_property(Thread, id(Id)),
    thread_join(Thread).
test(an_engine_works_for_its_thread, Status == true) :-
    status_of(( thread_self(Me), engine_create(Id, thread_self(Id), Engine), engine_next(Engine, Me) ), Status).
test(thread_local_clauses_are_private, Status == false) :-
    setup_call_cleanup(assertz(private(1)), status_of(private(_), Status), retractall(private(_))).
test(a_thread_cannot_yield, Status = exception(error(permission_error(_, _, _), _))) :-
    status_of(engine_yield(1), Status).
test(a_time_limit_ends_a_wait, throws(time_limit_exceeded)) :-
    call_with_time_limit(0.01, thread_get_message(never_sent)).

:- end_tests(threads).

:- begin_tests(message_queues).

test(a_pattern_takes_the_oldest_match, X-Left == 1-[a, b(2)]) :-
    queue_of([a, b(1), b(2)], Queue),
    thread_get_message(Queue, b(X)),
    messages(Queue, Left).
test(constraints_choose_the_message, X-Left == 7-[1]) :-
    queue_of([1, 7], Queue),
    freeze(X, X > 5),
    thread_get_message(Queue, X),
    messages(Queue, Left).
test(peeking_leaves_the_message, X-Left == 1-[a, b(1)]) :-
    queue_of([a, b(1)], Queue),
    thread_peek_message(Queue, b(X)),
    messages(Queue, Left).
test(a_cyclic_message_arrives, Copy == Term) :-
    Term = f(Term),
    queue_of([Term], Queue),
    thread_get_message(Queue, Copy).
test(a_timeout_fails, fail) :-
    queue_of([a], Queue),
    thread_get_message(Queue, b, [timeout(0.01)]).
test(a_past_deadline_fails, fail) :-
    message_queue_create(Queue),
    thread_get_message(Queue, _, [deadline(0)]).
test(a_full_queue_holds_the_sender_back, Left == [1]) :-
    message_queue_create(Queue, [max_size(1)]),
    thread_send_message(Queue, 1),
    \+ thread_send_message(Queue, 2, [timeout(0.01)]),
    messages(Queue, Left).
test(destroying_a_queue_ends_its_waits, Status = exception(error(existence_error(message_queue, _), _))) :-
    message_queue_create(Queue),
    thread_create(thread_get_message(Queue, _), Id),
    sleep(0.01),
    message_queue_destroy(Queue),
    thread_join(Id, Status).
test(a_destroyed_alias_is_free, error(existence_error(message_queue, jobs))) :-
    forall(between(1, 2, _), ( message_queue_create(jobs), message_queue_destroy(jobs) )),
    thread_send_message(jobs, x).
test(an_error_names_no_internal_predicate, true(var(Source))) :-
    catch(thread_send_message(nowhere, x), error(_, context(Source, _)), true).
test(properties_describe_a_queue, Properties == [size(1), max_size(3)]) :-
    message_queue_create(Queue, [max_size(3)]),
    thread_send_message(Queue, x),
    findall(Property, message_queue_property(Queue, Property), Properties).
test(a_timeout_is_a_number, error(type_error(number, soon))) :-
    message_queue_create(Queue),
    thread_get_message(Queue, _, [timeout(soon)]).
test(each_message_goes_to_one_reader, Sorted == Numbers) :-
    numlist(1, 40, Numbers),
    maplist(message_queue_create, [Jobs, Results]),
    Relay = ( thread_get_message(Jobs, job(N)), thread_send_message(Results, N) ),
    findall(Id, ( member(_, Numbers), thread_create(Relay, Id) ), Ids),
    forall(member(Number, Numbers), thread_send_message(Jobs, job(Number))),
    maplist(thread_join, Ids),
    messages(Results, Received),
    msort(Received, Sorted).

test(a_queue_is_a_blackboard, R == 2) :-
    message_queue_create(Q),
    thread_create(( thread_get_message(Q, ask(X)), Y is X + 1, thread_send_message(Q, reply(Y)) ), Id),
    thread_send_message(Q, noise),
    thread_send_message(Q, ask(1)),
    thread_get_message(Q, reply(R)),
    thread_join(Id).
test(a_queue_is_a_lazy_list, [A, B, C, D, E] == [1, 2, 3, 4, 5]) :-
    message_queue_create(Q, [max_size(2)]),
    thread_create(forall(between(1, 5, I), thread_send_message(Q, I)), Id),
    lazy_list(lazy_message_queue(Q, []), Xs),
    Xs = [A, B, C, D, E|_],
    thread_join(Id).

:- end_tests(message_queues).

:- begin_tests(mutexes).

test(a_mutex_guards_an_update, Count == 20) :-
    assertz(seen(0)),
    Bump = ( retract(seen(N)), sleep(0.001), Next is N + 1, assertz(seen(Next)) ),
    findall(Id, ( between(1, 20, _), thread_create(with_mutex(count, Bump), Id) ), Ids),
    maplist(thread_join, Ids),
    retract(seen(Count)).
test(the_holder_can_take_it_again, Status == locked(main, 2)) :-
    with_mutex(nested, with_mutex(nested, mutex_property(nested, status(Status)))).
test(an_engine_shares_its_pullers_locks, Answer == in) :-
    engine_create(in, with_mutex(pulled, true), Engine),
    with_mutex(pulled, engine_next(Engine, Answer)).
test(failure_and_exceptions_release_it, Status == unlocked) :-
    \+ with_mutex(released, fail),
    catch(with_mutex(released, throw(x)), x, true),
    mutex_property(released, status(Status)).
test(trying_fails_while_another_holds_it, Status == false) :-
    mutex_create(Mutex),
    with_mutex(Mutex, status_of(mutex_trylock(Mutex), Status)).
test(only_the_holder_unlocks, error(permission_error(unlock, mutex, _))) :-
    mutex_create(Mutex),
    mutex_unlock(Mutex).
test(a_time_limit_ends_the_wait_for_it, Status == exception(time_limit_exceeded)) :-
    with_mutex(slow, status_of(call_with_time_limit(0.01, with_mutex(slow, true)), Status)).

test(a_goal_with_more_solutions_releases_it, [X, Status] == [a, unlocked]) :-
    with_mutex(once, member(X, [a, b])),
    mutex_property(once, status(Status)).
test(an_inner_cleanup_runs_before_the_release, Status == locked(main, 1)) :-
    with_mutex(inner, call_cleanup(member(_, [a, b]), mutex_property(inner, status(Status)))).
test(destroying_an_engine_releases_it, Held-After == locked(main, 1)-unlocked) :-
    engine_create(_, with_mutex(yielded, engine_yield(inside)), Engine),
    engine_next(Engine, inside),
    mutex_property(yielded, status(Held)),
    engine_destroy(Engine),
    mutex_property(yielded, status(After)).
test(a_query_after_a_thread_is_shown_as_the_holder, Status == locked(main, 1)) :-
    status_of(with_mutex(in_turn, true), true),
    with_mutex(in_turn, mutex_property(in_turn, status(Status))).

:- end_tests(mutexes).

:- begin_tests(concurrent_goals).

test(maplist_keeps_the_order, Squares == Expected) :-
    numlist(1, 301, Numbers),
    maplist(square, Numbers, Expected),
    concurrent_maplist(square, Numbers, Squares).
test(maplist_takes_its_length_from_any_list, Numbers == [0, 1]) :-
    concurrent_maplist(succ, Numbers, [1, 2]).
test(maplist_of_three_lists, Sums == [4, 6]) :-
    concurrent_maplist(plus, [1, 2], [3, 4], Sums).
test(maplist_of_nothing, Squares == []) :-
    concurrent_maplist(square, [], Squares).
test(maplist_fails_with_a_goal, fail) :-
    concurrent_maplist(picky, [4, 5, 6], _).
test(maplist_raises_with_a_goal, throws(three)) :-
    concurrent_maplist(picky, [2, 3, 4], _).
test(maplist_needs_a_list, error(instantiation_error)) :-
    concurrent_maplist(square, [1|_], _).
test(a_failure_has_ended_the_others, Messages == [ended]) :-
    message_queue_create(Queue),
    \+ concurrent(2, [spin_and_tell(Queue), (thread_get_message(Queue, started), fail)], []),
    messages(Queue, Messages).
test(a_time_limit_cancels_the_tasks) :-
    message_queue_create(Queue),
    % On a busy machine the time may be up before the task has started.
    between(1, inf, Try),
    Seconds is Try / 50,
    catch(call_with_time_limit(Seconds, concurrent(1, [spin_and_tell(Queue)], [])), time_limit_exceeded, true),
    thread_peek_message(Queue, started),
    !,
    thread_get_message(Queue, ended).
test(forall_tests_every_solution, Sorted == [1, 2, 3]) :-
    message_queue_create(Queue),
    concurrent_forall(between(1, 3, N), thread_send_message(Queue, N)),
    messages(Queue, Messages),
    msort(Messages, Sorted).
test(forall_stops_an_endless_generator, fail) :-
    concurrent_forall(between(1, inf, N), N =\= 30).
test(the_first_to_end_wins, X == 1) :-
    first_solution(X, [spin, X = 1], []).
test(a_race_can_outlast_failures_and_errors, X == 1) :-
    first_solution(X, [fail, throw(x), (sleep(0.01), X = 1)], [on_fail(continue), on_error(continue)]).

test(maplist_maps_and_then_raises, Ys-Ball == [1, 4, 9]-three) :-
    concurrent_maplist(square, [1, 2, 3], Ys), catch(concurrent_maplist(picky, [1, 2, 3], _), Ball, true).

:- end_tests(concurrent_goals).

:- begin_tests(parallel_streams).

test(par_map_keeps_the_order, Elements == Expected) :-
    findall(Square, ( between(0, 49, N), square(N, Square) ), Expected),
    range(0, 50, Numbers),
    par_map(square, Numbers, Gen),
    elements(Gen, Elements).
test(par_map_ends_where_the_function_fails, Elements == [4]) :-
    range(4, 100, Numbers),
    par_map(picky, Numbers, Gen),
    elements(Gen, Elements).
test(par_map_pulls_a_bounded_way_ahead, true(Next =< 4 * Cores + 1)) :-
    current_prolog_flag(cpu_count, Cores),
    nat(Numbers),
    par_map(square, Numbers, Gen),
    ask(Gen, 0),
    ask(Numbers, Next),
    stop(Gen).
test(an_exception_comes_after_the_elements_before_it,
     [forall(member(Make, [par_map(picky), picky_then(par_map(=)), picky_then(prefetch(9))])), Got == [1, 2, three]]) :-
    pos(Numbers),
    call(Make, Numbers, Gen),
    findall(Element, catch(Element in Gen, Element, true), Got),
    stop(Gen).
test(prefetch_runs_a_copy, Elements-First == [0, 1, 2, 3, 4]-0) :-
    range(0, 5, Numbers),
    prefetch(2, Numbers, Gen),
    elements(Gen, Elements),
    ask(Numbers, First).
test(prefetch_runs_only_so_far_ahead, fail) :-
    message_queue_create(Queue),
    eng(N, ( between(1, inf, N), thread_send_message(Queue, N) ), Numbers),
    prefetch(3, Numbers, Gen),
    thread_get_message(Queue, 3),
    call_cleanup(thread_get_message(Queue, 4, [timeout(0.02)]), stop(Gen)).
test(stopping_cancels_the_work) :-
    message_queue_create(Queue),
    const(Queue, Queues),
    map(spin_for, Queues, Stuck),
    prefetch(1, Stuck, Gen),
    thread_get_message(Queue, started),
    stop(Gen),
    thread_get_message(Queue, ended).

picky_then(Make, Gen0, Gen) :-
    map(picky, Gen0, Picked),
    call(Make, Picked, Gen).

spin_for(Queue, _) :-
    spin_and_tell(Queue).

test(par_map_on_an_infinite_stream, Output == "[0, 1, 4, 9, 16].\n") :-
    nat(N), par_map(square, N, G), with_output_to(string(Output), show(5, G)), stop(G).

:- end_tests(parallel_streams).

:- begin_tests(contention).

spawn(N, Goal, Ids) :- findall(Id, ( between(1, N, I), thread_create(call(Goal, I), Id) ), Ids).

tally(N0) :- engine_fetch(K), N is N0 + K, engine_yield(N), tally(N).

bump(E, _) :- forall(between(1, 5000, _), with_mutex(counter, engine_post(E, 1, _))).

record(I) :- forall(between(1, 5000, J), assertz(hit(I, J))).

claim(Me) :- ( retract(hit(I, J)) -> thread_send_message(claims, I-J), claim(Me) ; true ).

drain(Q, N0, N) :- ( thread_get_message(Q, _, [timeout(0)]) -> N1 is N0 + 1, drain(Q, N1, N) ; N = N0 ).

busy(_) :- repeat, hit(stop, _), !.

test(one_engine_many_threads, N == 20000) :-
    engine_create(_, tally(0), E),
    spawn(4, bump(E), Ids),
    maplist(thread_join, Ids),
    engine_post(E, 0, N).

test(each_clause_is_retracted_once, N == 20000) :-
    spawn(4, record, Writers),
    maplist(thread_join, Writers),
    message_queue_create(_, [alias(claims)]),
    spawn(4, claim, Takers),
    maplist(thread_join, Takers),
    drain(claims, 0, N).

test(endless_threads_starve_nobody) :-
    spawn(16, busy, Ids),
    thread_create(assertz(hit(stop, now)), Last),
    maplist(thread_join, [Last|Ids]).

test(threads_may_switch_one_debug_topic) :-
    spawn(4, switch_topic, Ids), maplist(thread_join, Ids).

switch_topic(_) :- forall(between(1, 200, _), ( debug(contended), debugging(contended) )).

test(threads_share_one_run_of_a_memoized_goal, Runs == 200) :-
    spawn(4, call_memoized, Ids), maplist(thread_join, Ids), aggregate_all(count, hit(memoized, _), Runs).

call_memoized(_) :- forall(between(1, 200, I), forall(memo_call(assertz(hit(memoized, I))), true)).

:- end_tests(contention).
