% Waiting until the database makes a goal true. A change wakes nobody, since that would slow every
% assert: the waiter looks again after pauses that grow to a hundredth of a second.
:- module('$thread_wait', [thread_wait/2, thread_update/2]).

:- meta_predicate
    thread_wait(0, :),
    thread_update(0, :).

%!  thread_wait(:Goal, :Options) is semidet.
%   Waits until Goal succeeds. Fails after timeout(Seconds) or at deadline(Time). With
%   wait_preds(Indicators), Goal is tried again only when one of those has changed, or after
%   retry_every(Seconds), and modified(List) tells it which.
thread_wait(Goal, Qualified) :-
    strip_module(Qualified, Context, Options),
    option(module(Module), Options, Context),
    '$thread_deadline'(Options, Deadline),
    '$thread_option'(retry_every, Options, number, 1, Period),
    '$thread_option'(wait_preds, Options, list, [], Indicators),
    option(modified(Modified), Options, _),
    maplist(watched(Module), Indicators, Watched),
    maplist(generation, Watched, Generations),
    (   try(Goal, Modified, Watched)
    ->  true
    ;   '$thread_clock'(Now),
        Retry is Now + Period,
        wait(wait(Goal, Modified, Watched, Period, Deadline), Generations, Retry, 0.0002)
    ).

% A sign, as in `+p/1`, asks only for some changes. It is safe to look at all of them.
watched(Module, Signed, Home:Name/Arity) :-
    must_be(ground, Signed),
    (   (   memberchk(Signed, [+Indicator, -Indicator])
        ;   memberchk(Signed-Indicator, [(+N)/A-N/A, (-N)/A-N/A])
        )
    ->  true
    ;   Indicator = Signed
    ),
    '$indicator_parts'(Module:Indicator, Home, Name, Arity).

generation(Module:Name/Arity, Generation) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, last_modified_generation(Generation))
    ->  true
    ;   Generation = none
    ).

try(Goal, Modified, Modified) :-
    with_mutex('$thread_update', Goal).

wait(Wait, Before, Retry, Pause) :-
    Wait = wait(Goal, Modified, Watched, Period, Deadline),
    '$thread_clock'(Now),
    (   Deadline == never
    ->  sleep(Pause)
    ;   Now < Deadline,
        Shorter is min(Pause, Deadline - Now),
        sleep(Shorter)
    ),
    Longer is min(2 * Pause, 0.01),
    maplist(generation, Watched, After),
    foldl(if_changed, Watched, Before, After, Changed, []),
    (   Watched \== [],
        Changed == [],
        Now < Retry
    ->  wait(Wait, After, Retry, Longer)
    ;   try(Goal, Modified, Changed)
    ->  true
    ;   Later is Now + Period,
        wait(Wait, After, Later, Longer)
    ).

if_changed(Indicator, Before, After, Changed, Tail) :-
    (   Before == After
    ->  Changed = Tail
    ;   Changed = [Indicator|Tail]
    ).

%!  thread_update(:Goal, :Options) is semidet.
%   Runs Goal once. No goal of thread_wait/2 runs meanwhile, and all of them are tried afterwards,
%   whatever module(Module) and notify(Whom) say.
thread_update(Goal, Qualified) :-
    strip_module(Qualified, _, Options),
    must_be(list, Options),
    with_mutex('$thread_update', Goal).
