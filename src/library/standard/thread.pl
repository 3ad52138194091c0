% Goals run side by side on all cores.
%
% Each goal is copied into a task of its own and run once, so goals must not share
% unbound variables. When one fails or raises an exception, the others are cancelled,
% and have ended by the time the caller hears of it.

:- module(thread,
          [ concurrent/3,
            concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4,
            concurrent_forall/2, concurrent_forall/3,
            concurrent_and/2, concurrent_and/3,
            first_solution/3, call_in_thread/2
          ]).

:- meta_predicate
    concurrent(+, :, +),
    concurrent_maplist(1, ?),
    concurrent_maplist(2, ?, ?),
    concurrent_maplist(3, ?, ?, ?),
    concurrent_forall(0, 0),
    concurrent_forall(0, 0, +),
    concurrent_and(0, 0),
    concurrent_and(0, 0, +),
    first_solution(?, :, +),
    call_in_thread(+, 0).

%!  concurrent(+Count, :Goals, +Options) is semidet.
%   Runs the list Goals, up to Count at a time, and keeps their bindings. Options is ignored.
concurrent(Count, Qualified, Options) :-
    must_be(positive_integer, Count),
    '$option_list'(Options, List),
    must_be(list, List),
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    maplist(term_variables, Goals, Lists),
    compound_name_arguments(Bindings, bindings, Lists),
    with_tasks(Tasks, run_all(Goals, Module, 1, Count, Tasks, Bindings)).

run_all(Goals, Module, Index, Count, Tasks, Bindings) :-
    '$tasks_pending'(Tasks, Pending),
    (   Pending < Count,
        Goals = [Goal|Rest]
    ->  arg(Index, Bindings, Variables),
        '$tasks_add'(Tasks, Index-Variables, Module:Goal),
        Next is Index + 1,
        run_all(Rest, Module, Next, Count, Tasks, Bindings)
    ;   Pending > 0
    ->  '$tasks_next'(Tasks, Done-Values),
        arg(Done, Bindings, Values),
        run_all(Goals, Module, Index, Count, Tasks, Bindings)
    ;   true
    ).

% with_tasks(-Tasks, +Goal): runs Goal once with a set of tasks, none of which outlives it.
with_tasks(Tasks, Goal) :-
    '$tasks_new'(as_finished, Tasks),
    call_cleanup(run_and_join(Goal, Tasks), '$tasks_cancel'(Tasks)).

run_and_join(Goal, Tasks) :-
    (   catch(Goal, Ball, true)
    ->  '$tasks_stop'(Tasks),
        (   var(Ball)
        ->  true
        ;   throw(Ball)
        )
    ;   '$tasks_stop'(Tasks),
        fail
    ).

%!  concurrent_maplist(:Goal, +List) is semidet.
%   As maplist/2 with one solution for each element, on all cores.
concurrent_maplist(Goal, List) :-
    map_in_batches(Goal, [List]).

%!  concurrent_maplist(:Goal, +List1, ?List2) is semidet.
%   As maplist/3 with one solution for each element, on all cores.
concurrent_maplist(Goal, List1, List2) :-
    map_in_batches(Goal, [List1, List2]).

%!  concurrent_maplist(:Goal, +List1, ?List2, ?List3) is semidet.
%   As maplist/4 with one solution for each element, on all cores.
concurrent_maplist(Goal, List1, List2, List3) :-
    map_in_batches(Goal, [List1, List2, List3]).

% Batches keep the cost of a task small beside cheap goals. There are many for each
% core, so that uneven goals still end together.
map_in_batches(Goal, Lists) :-
    (   member(List, Lists),
        is_list(List)
    ->  length(List, Length)
    ;   Lists = [First|_],
        must_be(list, First)
    ),
    maplist(has_length(Length), Lists),
    current_prolog_flag(cpu_count, Workers),
    Size is max(1, Length // (32 * Workers)),
    batches(Length, Size, Goal, Lists, Batches),
    Count is 2 * Workers,
    concurrent(Count, Batches, []).

has_length(Length, List) :-
    length(List, Length).

batches(Left, Size, Goal, Lists, Batches) :-
    (   Left =:= 0
    ->  Batches = []
    ;   Taken is min(Left, Size),
        maplist(split(Taken), Lists, Fronts, Rests),
        Batch =.. [map_once, Goal|Fronts],
        Batches = [Batch|Others],
        StillLeft is Left - Taken,
        batches(StillLeft, Size, Goal, Rests, Others)
    ).

split(Count, List, Front, Rest) :-
    length(Front, Count),
    append(Front, Rest, List).

map_once(Goal, As) :-
    maplist(call_once(Goal), As).
map_once(Goal, As, Bs) :-
    maplist(call_once(Goal), As, Bs).
map_once(Goal, As, Bs, Cs) :-
    maplist(call_once(Goal), As, Bs, Cs).

call_once(Goal, A) :-
    once(call(Goal, A)).
call_once(Goal, A, B) :-
    once(call(Goal, A, B)).
call_once(Goal, A, B, C) :-
    once(call(Goal, A, B, C)).

%!  concurrent_forall(:Generate, :Test) is semidet.
%   As forall/2 with the tests on all cores. Generate runs only a little ahead of them.
concurrent_forall(Generate, Test) :-
    concurrent_forall(Generate, Test, []).

%!  concurrent_forall(:Generate, :Test, +Options) is semidet.
%   As concurrent_forall/2. With threads(Count), up to Count tests run at a time.
concurrent_forall(Generate, Test, Options) :-
    current_prolog_flag(cpu_count, Workers),
    Default is 4 * Workers,
    '$thread_option'(threads, Options, positive_integer, Default, Count),
    with_tasks(Tasks, test_all(Generate, Test, Count, Tasks)).

test_all(Generate, Test, Count, Tasks) :-
    forall(Generate,
           (   wait_until_below(Count, Tasks),
               '$tasks_add'(Tasks, true, Test)
           )),
    wait_until_below(1, Tasks).

wait_until_below(Count, Tasks) :-
    '$tasks_pending'(Tasks, Pending),
    (   Pending < Count
    ->  true
    ;   '$tasks_next'(Tasks, _),
        wait_until_below(Count, Tasks)
    ).

%!  concurrent_and(:Generate, :Test) is nondet.
%   As `Generate, Test` with the tests on all cores. The solutions come in any order.
concurrent_and(Generate, Test) :-
    concurrent_and(Generate, Test, []).

%!  concurrent_and(:Generate, :Test, +Options) is nondet.
%   As concurrent_and/2. With threads(Count), up to Count tests run at a time.
concurrent_and(Generate, Test, Options) :-
    current_prolog_flag(cpu_count, Workers),
    '$thread_option'(threads, Options, positive_integer, Workers, Count),
    term_variables(Generate-Test, Variables),
    copy_term(Generate-findall(Variables, Test), Ahead-Collect),
    '$tasks_new'(as_finished, Tasks),
    call_cleanup(finished_test(Ahead, Collect, Count, Tasks, Answers),
                 '$tasks_cancel'(Tasks)),
    member(Variables, Answers).

% Generate runs ahead of the answers, so it is a copy that shares no variable with them.
finished_test(Generate, Collect, Count, Tasks, Answers) :-
    (   call(Generate),
        '$tasks_add'(Tasks, Found, call(Collect, Found)),
        '$tasks_pending'(Tasks, Count)
    ;   '$tasks_pending'(Tasks, Left),
        between(1, Left, _)
    ),
    '$tasks_next'(Tasks, Answers).

%!  first_solution(?Template, :Goals, +Options) is semidet.
%   Races the list Goals, and gives Template as the first to end left it. With
%   on_fail(continue) or on_error(continue), such an end does not decide the race.
first_solution(Template, Qualified, Options) :-
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    '$thread_option'(on_fail, Options, oneof([stop, continue]), stop, OnFail),
    '$thread_option'(on_error, Options, oneof([stop, continue]), stop, OnError),
    with_tasks(Tasks,
               (   forall(member(Goal, Goals), '$tasks_add'(Tasks, Template, Module:Goal)),
                   winner(Tasks, OnFail, OnError, Result)
               )),
    Template = Result.

winner(Tasks, OnFail, OnError, Result) :-
    (   catch('$tasks_next'(Tasks, Result), Ball, true)
    ->  (   var(Ball)
        ->  true
        ;   goes_on(OnError, Tasks)
        ->  winner(Tasks, OnFail, OnError, Result)
        ;   throw(Ball)
        )
    ;   goes_on(OnFail, Tasks),
        winner(Tasks, OnFail, OnError, Result)
    ).

goes_on(continue, Tasks) :-
    '$tasks_pending'(Tasks, Pending),
    Pending > 0.

%!  call_in_thread(+Thread, :Goal) is semidet.
%   Has Thread run Goal once, as thread_signal/2 does, and waits for its bindings, failure or exception.
call_in_thread(Thread, Goal) :-
    term_variables(Goal, Variables),
    message_queue_create(Queue),
    thread_signal(Thread, reply_to(Queue, Goal, Variables)),
    await_reply(Queue, Thread, Reply),
    (   Reply = raised(Ball)
    ->  throw(Ball)
    ;   Reply = true(Variables)
    ).

reply_to(Queue, Goal, Variables) :-
    (   catch(( Goal, Reply = true(Variables) ), Ball, Reply = raised(Ball))
    ->  true
    ;   Reply = false
    ),
    thread_send_message(Queue, Reply).

% Thread may end before it sees the signal.
await_reply(Queue, Thread, Reply) :-
    (   thread_get_message(Queue, Reply, [timeout(0.25)])
    ->  true
    ;   thread_property(Thread, status(running))
    ->  await_reply(Queue, Thread, Reply)
    ;   thread_get_message(Queue, Reply, [timeout(0)])
    ->  true
    ;   existence_error(thread, Thread)
    ).
