% Pools that bound how many threads of a kind run at a time. A pool has a queue with a token for
% each free place: a thread takes one before it starts, and puts it back when it ends.
:- module(thread_pool,
          [ thread_pool_create/3, thread_pool_destroy/1, thread_create_in_pool/4,
            current_thread_pool/1, thread_pool_property/2
          ]).

:- meta_predicate
    thread_pool_create(+, +, :),
    thread_create_in_pool(+, 0, -, :).

:- multifile create_pool/1.
:- dynamic
    pool/4,                     % Name, Size, Tokens, Module:Options
    running/2,                  % Tokens, Thread
    waiting/1.                  % Tokens

%!  thread_pool_create(+Pool, +Size, :Options) is det.
%   Makes a pool of up to Size threads. With backlog(Count), only so many callers may wait for a
%   place. The other options are defaults for thread_create/3.
thread_pool_create(Pool, Size, Options) :-
    must_be(atom, Pool),
    must_be(between(1, 1000000), Size),
    strip_module(Options, _, List),
    must_be(list, List),
    with_mutex('$thread_pools', add_pool(Pool, Size, Options)).

add_pool(Pool, Size, Options) :-
    (   pool(Pool, _, _, _)
    ->  permission_error(create, thread_pool, Pool)
    ;   message_queue_create(Tokens),
        forall(between(1, Size, _), thread_send_message(Tokens, free)),
        assertz(pool(Pool, Size, Tokens, Options))
    ).

%!  thread_pool_destroy(+Pool) is det.
%   Removes Pool. Its threads run on.
thread_pool_destroy(Pool) :-
    must_be(atom, Pool),
    (   retract(pool(Pool, _, Tokens, _))
    ->  message_queue_destroy(Tokens)
    ;   existence_error(thread_pool, Pool)
    ).

%!  current_thread_pool(?Pool) is nondet.
%   Pool exists.
current_thread_pool(Pool) :-
    pool(Pool, _, _, _).

%!  thread_pool_property(?Pool, ?Property) is nondet.
%   Property is options(List), size(Count), free(Count), running(Count), members(Threads), or
%   backlog(Count) for the callers that wait.
thread_pool_property(Pool, Property) :-
    pool(Pool, Size, Tokens, _:Options),
    message_queue_property(Tokens, size(Free)),
    Running is Size - Free,
    findall(Thread, running(Tokens, Thread), Members),
    aggregate_all(count, waiting(Tokens), Backlog),
    Properties = [options(Options), size(Size), free(Free), running(Running), members(Members), backlog(Backlog)],
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).

%!  thread_create_in_pool(+Pool, :Goal, -Id, :Options) is det.
%   As thread_create/3, once Pool has a free place. With wait(false), a full pool is a resource error.
%   If there is no Pool, thread_pool:create_pool(Pool) may make it.
thread_create_in_pool(Pool, Goal, Id, Qualified) :-
    must_be(atom, Pool),
    (   (   pool(Pool, _, Tokens, PoolModule:Defaults)
        ;   create_pool(Pool),
            pool(Pool, _, Tokens, PoolModule:Defaults)
        )
    ->  true
    ;   existence_error(thread_pool, Pool)
    ),
    meta_options(==(at_exit), Qualified, Given),
    meta_options(==(at_exit), PoolModule:Defaults, Usual),
    merge_options(Given, Usual, Options),
    select_option(at_exit(AtExit), Options, Others, true),
    take_place(Pool, Tokens, Options),
    catch(thread_create(run_in_pool(Tokens, Goal), Id, [at_exit(leave(Tokens, AtExit))|Others]),
          Ball,
          ( give_back(Tokens), throw(Ball) )).

take_place(Pool, Tokens, Options) :-
    (   thread_get_message(Tokens, free, [timeout(0)])
    ->  true
    ;   option(wait(true), Options, true),
        option(backlog(Most), Options, infinite),
        (   Most == infinite
        ;   aggregate_all(count, waiting(Tokens), Backlog),
            Backlog < Most
        )
    ->  setup_call_cleanup(assertz(waiting(Tokens), Reference),
                           thread_get_message(Tokens, free),
                           erase(Reference))
    ;   resource_error(threads_in_pool(Pool))
    ).

run_in_pool(Tokens, Goal) :-
    thread_self(Thread),
    assertz(running(Tokens, Thread)),
    call(Goal).

leave(Tokens, AtExit) :-
    thread_self(Thread),
    retractall(running(Tokens, Thread)),
    give_back(Tokens),
    call(AtExit).

% The pool may have been destroyed meanwhile.
give_back(Tokens) :-
    catch(thread_send_message(Tokens, free), error(existence_error(_, _), _), true).
