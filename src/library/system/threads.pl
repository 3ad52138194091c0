% Threads, message queues and mutexes. A thread is an engine on the instance's scheduler.
% This file reads options and runs goals; builtins/threads has the rest.

:- meta_predicate
    thread_create(0, -),
    thread_create(0, -, :),
    thread_initialization(0),
    thread_signal(+, 0),
    sig_atomic(0),
    with_mutex(+, 0).

:- dynamic '$thread_initializer'/1.

%!  thread_create(:Goal, -Id) is det.
%   Starts a thread that runs a copy of Goal once.
thread_create(Goal, Id) :-
    '$thread_goal'(Goal),
    '$thread_create'('$thread_run'(Goal, Status), Status, Id, [], false).

%!  thread_create(:Goal, -Id, :Options) is det.
%   As thread_create/2. The options are alias(Name), detached(Bool) for a thread that
%   nobody will join, at_exit(Goal), which runs in the thread when it ends, and stack_limit(Bytes).
thread_create(Goal, Id, Qualified) :-
    '$thread_goal'(Goal),
    strip_module(Qualified, Module, Options),
    '$thread_option'(alias, Options, atom, [], Alias),
    '$thread_option'(detached, Options, boolean, false, Detached),
    '$thread_option'(at_exit, Options, callable, true, AtExit),
    '$thread_option'(stack_limit, Options, positive_integer, inherited, Limit),
    (   Limit == inherited
    ->  Limited = Goal
    ;   Limited = ( set_prolog_flag(stack_limit, Limit), Goal )
    ),
    Run = call_cleanup('$thread_run'(Limited, Status), Module:AtExit),
    '$thread_create'(Run, Status, Id, Alias, Detached).

'$thread_goal'(Goal) :-
    strip_module(Goal, _, Plain),
    must_be(callable, Plain).

'$thread_option'(Name, Given, Type, Default, Value) :-
    '$option_list'(Given, Options),
    must_be(list, Options),
    Option =.. [Name, Value],
    (   option(Option, Options)
    ->  must_be(Type, Value)
    ;   Value = Default
    ).

%!  thread_initialization(:Goal) is det.
%   Runs Goal now, and first in each thread that is created later, as to call nb_setval/2.
thread_initialization(Goal) :-
    '$thread_goal'(Goal),
    assertz('$thread_initializer'(Goal)),
    ignore(Goal).

% The test comes first because a call of a dynamic predicate would wait for any reload to end.
'$thread_start'(Goal) :-
    (   '$has_clauses'('$thread_initializer'(_))
    ->  forall('$thread_initializer'(Initializer), ignore(Initializer))
    ;   true
    ),
    call(Goal).

'$thread_run'(Goal, Status) :-
    (   catch('$thread_start'(Goal), Ball, true)
    ->  (   var(Ball)
        ->  Status = true
        ;   Ball = unwind(thread_exit(Result))
        ->  Status = exited(Result)
        ;   Status = exception(Ball)
        )
    ;   Status = false
    ),
    '$thread_report'(Status).

% Nobody can join a detached thread, so it prints a warning if it fails or raises an exception.
'$thread_report'(Status) :-
    (   Status \== true,
        Status \= exited(_),
        \+ ( Status = exception(Ball), '$is_closed_output'(Ball) ),
        thread_self(Id),
        thread_property(Id, detached(true))
    ->  print_message(warning, format("Thread ~p ended with ~p", [Id, Status]))
    ;   true
    ).

%!  thread_exit(+Result) is det.
%   Ends the calling thread with the status exited(Result), running its cleanup handlers.
thread_exit(Result) :-
    (   thread_self(main)
    ->  permission_error(exit, thread, main)
    ;   throw(unwind(thread_exit(Result)))
    ).

%!  thread_signal(+Id, :Goal) is det.
%   Has the thread call a copy of Goal once, as soon as it can. If Goal raises an exception, that is
%   thrown in the thread. A signal to `main` goes to the query that the sender comes from.
thread_signal(Id, Goal) :-
    '$thread_signal'(Id, Goal),
    '$checkpoint'.

% The driver has blocked signals, and calls this between two goals of the thread.
'$run_signal'(Goal) :-
    ignore(Goal),
    b_setval('$signals_blocked', false),
    '$checkpoint'.

%!  sig_atomic(:Goal) is semidet.
%   Calls Goal once. Signals wait until it is over.
sig_atomic(Goal) :-
    (   nb_current('$signals_blocked', true)
    ->  once(Goal)
    ;   b_setval('$signals_blocked', true),
        once(Goal),
        b_setval('$signals_blocked', false),
        '$checkpoint'
    ).

%!  thread_join(+Id) is det.
%   Waits for a thread, and raises thread_error(Id, Status) unless its goal succeeded.
thread_join(Id) :-
    thread_join(Id, Status),
    (   Status == true
    ->  true
    ;   throw(error(thread_error(Id, Status), context(thread_join/1, _)))
    ).

%!  thread_property(?Id, ?Property) is nondet.
%   Property is alias(Name), detached(Bool), id(Integer), or status(S) with `running` or a
%   status of thread_join/2.
thread_property(Id, Property) :-
    '$thread_properties'(Id, Pairs),
    '$thread_pick_property'(Pairs, Id, Property).

%!  message_queue_property(?Queue, ?Property) is nondet.
%   Property is alias(Name), size(Count) or max_size(Count).
message_queue_property(Queue, Property) :-
    '$queue_properties'(Queue, Pairs),
    '$thread_pick_property'(Pairs, Queue, Property).

%!  mutex_property(?Mutex, ?Property) is nondet.
%   Property is alias(Name), status(unlocked) or status(locked(Thread, Count)).
mutex_property(Mutex, Property) :-
    '$mutex_properties'(Mutex, Pairs),
    '$thread_pick_property'(Pairs, Mutex, Property).

% Pairs has Object-Properties for Object, or for all of its kind if it is unbound.
'$thread_pick_property'(Pairs, Object, Property) :-
    (   nonvar(Object),
        nonvar(Property)
    ->  Pairs = [_-Properties],
        memberchk(Property, Properties)
    ;   (   var(Object)
        ->  member(Object-Properties, Pairs)
        ;   Pairs = [_-Properties]
        ),
        member(Property, Properties)
    ).

%!  message_queue_create(?Queue) is det.
%   Makes a queue of any size. An atom given as Queue becomes its alias.
message_queue_create(Queue) :-
    (   atom(Queue)
    ->  '$queue_create'(_, Queue, 0)
    ;   '$queue_create'(Queue, [], 0)
    ).

%!  message_queue_create(-Queue, +Options) is det.
%   The options are alias(Name) and max_size(Count), past which senders wait.
message_queue_create(Queue, Options) :-
    '$thread_option'(alias, Options, atom, [], Alias),
    '$thread_option'(max_size, Options, nonneg, 0, Size),
    '$queue_create'(Queue, Alias, Size).

%!  thread_send_message(+QueueOrThread, +Message) is det.
%   Adds a copy of Message to the queue, waiting while it is full.
thread_send_message(Queue, Message) :-
    '$queue_send'(Queue, Message, never).

%!  thread_send_message(+QueueOrThread, +Message, +Options) is semidet.
%   As thread_send_message/2, but fails after timeout(Seconds) or at deadline(Time).
thread_send_message(Queue, Message, Options) :-
    '$thread_deadline'(Options, Deadline),
    '$queue_send'(Queue, Message, Deadline).

%!  thread_get_message(?Message) is det.
%   As thread_get_message/2 on the calling thread's own queue.
thread_get_message(Message) :-
    thread_self(Id),
    '$queue_get'(Id, 0, Message, never).

%!  thread_get_message(+Queue, ?Message) is det.
%   Takes the oldest message that unifies with Message, waiting until there is one.
thread_get_message(Queue, Message) :-
    '$queue_get'(Queue, 0, Message, never).

%!  thread_get_message(+Queue, ?Message, +Options) is semidet.
%   As thread_get_message/2, but fails after timeout(Seconds) or at deadline(Time).
thread_get_message(Queue, Message, Options) :-
    '$thread_deadline'(Options, Deadline),
    '$queue_get'(Queue, 0, Message, Deadline).

% A message is unified, and its constraints run, before it is claimed. No lock is held
% meanwhile, so another reader may claim it first.
'$queue_get'(Queue, Seen, Message, Deadline) :-
    '$queue_next'(Queue, Seen, Message, Deadline, Serial, Found),
    (   Found == taken
    ->  true
    ;   Found = [Message],
        '$queue_claim'(Queue, Serial)
    ->  true
    ;   '$queue_get'(Queue, Serial, Message, Deadline)
    ).

%!  thread_peek_message(?Message) is semidet.
%   As thread_peek_message/2 on the calling thread's own queue.
thread_peek_message(Message) :-
    thread_self(Id),
    thread_peek_message(Id, Message).

%!  thread_peek_message(+Queue, ?Message) is semidet.
%   Message unifies with a message in the queue, which stays there.
thread_peek_message(Queue, Message) :-
    '$queue_find'(Queue, 0, Message).

'$queue_find'(Queue, Seen, Message) :-
    '$queue_peek'(Queue, Seen, Message, Serial, Candidate),
    (   Message = Candidate
    ->  true
    ;   '$queue_find'(Queue, Serial, Message)
    ).

% Deadline is `never`, or seconds on a clock that only goes forward.
'$thread_deadline'(Options, Deadline) :-
    '$thread_option'(timeout, Options, number, never, Timeout),
    '$thread_option'(deadline, Options, number, never, Time),
    (   Time == never
    ->  Wait = Timeout
    ;   get_time(Now),
        (   Timeout == never
        ->  Wait is Time - Now
        ;   Wait is min(Timeout, Time - Now)
        )
    ),
    (   Wait == never
    ->  Deadline = never
    ;   '$thread_clock'(Clock),
        Deadline is Clock + Wait
    ).

%!  mutex_create(?Mutex) is det.
%   Makes a mutex. An atom given as Mutex becomes its alias.
mutex_create(Mutex) :-
    (   atom(Mutex)
    ->  '$mutex_create'(_, Mutex)
    ;   '$mutex_create'(Mutex, [])
    ).

%!  mutex_create(-Mutex, +Options) is det.
%   The one option is alias(Name).
mutex_create(Mutex, Options) :-
    '$thread_option'(alias, Options, atom, [], Alias),
    '$mutex_create'(Mutex, Alias).

%!  with_mutex(+Mutex, :Goal) is semidet.
%   Runs Goal once while holding Mutex. An atom names a mutex that is made at first use.
with_mutex(Mutex, Goal) :-
    '$mutex_hold'(Mutex),
    call(Goal),
    !.
