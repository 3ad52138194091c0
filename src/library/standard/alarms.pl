% The alarms of SWI-Prolog's library(time). An alarm that is installed has a thread, which waits out
% the time and then signals the alarm's owner. The owner checks that the alarm is still wanted, so
% one that has been removed never fires.
:- module('$alarms',
          [ alarm/3, alarm/4, alarm_at/3, alarm_at/4, remove_alarm/1, install_alarm/1,
            install_alarm/2, uninstall_alarm/1, current_alarm/4
          ]).

:- meta_predicate
    alarm(+, 0, -),
    alarm(+, 0, -, +),
    alarm_at(+, 0, -),
    alarm_at(+, 0, -, +),
    current_alarm(?, :, ?, ?).

% State is inactive, done, or scheduled(Queue), where a message to Queue ends the wait.
:- thread_local
    defined/3,                  % Id, Goal, IsRemovedWhenDone
    state/3.                    % Id, Time, State

%!  alarm(+Seconds, :Goal, -Id) is det.
%   Interrupts the calling thread after Seconds to call Goal, as thread_signal/2 would.
alarm(Seconds, Goal, Id) :-
    alarm(Seconds, Goal, Id, []).

%!  alarm(+Seconds, :Goal, -Id, +Options) is det.
%   As alarm/3. With remove(true) the alarm is removed when it fires, and with install(false) it
%   waits for install_alarm/1.
alarm(Seconds, Goal, Id, Options) :-
    time_after(Seconds, Time),
    alarm_at(Time, Goal, Id, Options).

time_after(Seconds, Time) :-
    must_be(number, Seconds),
    get_time(Now),
    Time is Now + Seconds.

%!  alarm_at(+Time, :Goal, -Id) is det.
%   As alarm/3, at a time stamp.
alarm_at(Time, Goal, Id) :-
    alarm_at(Time, Goal, Id, []).

%!  alarm_at(+Time, :Goal, -Id, +Options) is det.
%   As alarm/4, at a time stamp.
alarm_at(Time, Goal, Id, Options) :-
    must_be(number, Time),
    '$thread_goal'(Goal),
    must_be(var, Id),
    '$thread_option'(remove, Options, boolean, false, Remove),
    '$thread_option'(install, Options, boolean, true, Install),
    flag('$alarm', Serial, Serial + 1),
    Id = '$alarm'(Serial),
    assertz(defined(Id, Goal, Remove)),
    assertz(state(Id, Time, inactive)),
    (   Install == true
    ->  install_alarm(Id)
    ;   true
    ).

%!  install_alarm(+Id) is det.
%   Schedules an alarm that is not scheduled.
install_alarm(Id) :-
    alarm_state(Id, Time, _),
    install_at(Id, Time).

%!  install_alarm(+Id, +Seconds) is det.
%   The same, for so long from now.
install_alarm(Id, Seconds) :-
    time_after(Seconds, Time),
    install_at(Id, Time).

install_at(Id, Time) :-
    (   alarm_state(Id, _, scheduled(_))
    ->  permission_error(install, alarm, Id)
    ;   thread_self(Owner),
        message_queue_create(Queue),
        set_state(Id, Time, scheduled(Queue)),
        thread_create(wait(Queue, Time, Owner, Id), _, [detached(true)])
    ).

alarm_state(Id, Time, State) :-
    must_be(ground, Id),
    (   state(Id, Time0, State0)
    ->  Time-State = Time0-State0
    ;   Id = '$alarm'(_)
    ->  existence_error(alarm, Id)
    ;   type_error(alarm, Id)
    ).

set_state(Id, Time, State) :-
    asserta(state(Id, Time, State)),
    forall(( clause(state(Id, _, Old), true, Reference), Old \== State ), erase(Reference)).

% The owner may have ended meanwhile.
wait(Queue, Time, Owner, Id) :-
    (   thread_get_message(Queue, stop, [deadline(Time)])
    ->  true
    ;   catch(thread_signal(Owner, fire(Id, Queue)), error(existence_error(_, _), _), true)
    ).

fire(Id, Queue) :-
    (   state(Id, Time, scheduled(Queue)),
        defined(Id, Goal, Remove)
    ->  set_state(Id, Time, done),
        (   Remove == true
        ->  forget(Id)
        ;   true
        ),
        ignore(Goal)
    ;   true
    ).

%!  uninstall_alarm(+Id) is det.
%   Keeps an alarm from firing until it is installed again.
uninstall_alarm(Id) :-
    alarm_state(Id, Time, State),
    (   State = scheduled(Queue)
    ->  set_state(Id, Time, inactive),
        thread_send_message(Queue, stop)
    ;   true
    ).

%!  remove_alarm(+Id) is det.
%   Removes an alarm of the calling thread, whether or not it has fired.
remove_alarm(Id) :-
    uninstall_alarm(Id),
    forget(Id).

forget(Id) :-
    retractall(state(Id, _, _)),
    retractall(defined(Id, _, _)).

%!  current_alarm(?Time, :Goal, ?Id, ?Status) is nondet.
%   The calling thread has an alarm for Time, whose Status is `scheduled`, `inactive` or `done`.
current_alarm(Time, Qualified, Id, Status) :-
    strip_module(Qualified, Context, Goal),
    defined(Id, Module:Plain, _),
    (   Module == Context
    ->  Goal = Plain
    ;   Goal = Module:Plain
    ),
    once(state(Id, Time, State)),
    functor(State, Status, _).
