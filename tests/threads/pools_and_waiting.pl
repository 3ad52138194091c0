% library(thread_pool), concurrent_and/2,3 and thread_wait/2.

:- begin_tests(thread_pools).

test(full_pool_refuses, [cleanup(thread_pool_destroy(one)), Formal-Free == resource_error(threads_in_pool(one))-1]) :-
    thread_pool_create(one, 1, []),
    thread_create_in_pool(one, thread_get_message(go), Id, []),
    catch(thread_create_in_pool(one, true, _, [wait(false)]), error(Formal, _), true),
    thread_send_message(Id, go),
    thread_join(Id),
    thread_pool_property(one, free(Free)).
test(callers_wait_their_turn, [cleanup(thread_pool_destroy(two)), Count == 6]) :-
    thread_pool_create(two, 2, [at_exit(flag(ended, N, N + 1))]),
    findall(Id, ( between(1, 6, _), thread_create_in_pool(two, true, Id, []) ), Ids),
    maplist(thread_join, Ids),
    get_flag(ended, Count).
test(unknown_pool, error(existence_error(thread_pool, none))) :- thread_create_in_pool(none, true, _, []).

:- end_tests(thread_pools).

:- begin_tests(concurrent_and).

test(gives_every_solution, set(X-Y == [1-1, 2-1, 2-2])) :- concurrent_and(between(0, 2, X), between(1, X, Y), [threads(2)]).
test(endless_generator_can_be_cut, true(X > 5)) :- once(concurrent_and(between(1, inf, X), X > 5)).
test(exception_reaches_the_caller, throws(oops)) :- concurrent_and(true, throw(oops)).

:- end_tests(concurrent_and).

:- begin_tests(thread_wait).

:- dynamic ready/1.

test(ends_when_the_goal_holds, X == 1) :-
    thread_create(( sleep(0.01), thread_update(assertz(ready(1)), []) ), Id),
    thread_wait(retract(ready(X)), []),
    thread_join(Id).
test(tells_what_changed, Changed == [plunit_thread_wait:ready/1]) :-
    thread_create(( sleep(0.01), assertz(ready(2)) ), Id),
    thread_wait(retract(ready(2)), [wait_preds([+ready/1]), modified(Changed), retry_every(60)]),
    thread_join(Id).
test(fails_at_the_timeout, fail) :- thread_wait(fail, [timeout(0.01)]).

:- end_tests(thread_wait).

:- begin_tests(thread_settings).

test(stack_limit_is_the_threads_own, Limit == Before) :-
    current_prolog_flag(stack_limit, Before),
    thread_create(( current_prolog_flag(stack_limit, 200000), length(List, 100000), is_list(List) ), Id, [stack_limit(200000)]),
    thread_join(Id, exception(error(resource_error(_), _))),
    current_prolog_flag(stack_limit, Limit).
test(initialization_runs_in_new_threads) :-
    thread_initialization(nb_setval(prepared, yes)),
    nb_getval(prepared, yes),
    thread_create(nb_getval(prepared, yes), Id),
    thread_join(Id).
test(call_in_another_thread, Self == Id) :-
    thread_create(thread_get_message(stop), Id),
    call_in_thread(Id, thread_self(Self)),
    \+ call_in_thread(Id, fail),
    catch(call_in_thread(Id, throw(ball)), ball, thread_send_message(Id, stop)),
    thread_join(Id).

:- end_tests(thread_settings).
