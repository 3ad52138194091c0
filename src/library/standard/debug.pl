% Assertions, and messages that are printed only for the topics switched on.
:- module(prolog_debug,
          [ assertion/1, debug/1, debug/3, debugging/1, debugging/2, nodebug/1,
            list_debug_topics/0
          ]).

:- meta_predicate
    assertion(0),
    debug(+, +, :).

:- dynamic topic/2.             % Topic, true or false

%!  assertion(:Goal) is det.
%   Checks that Goal holds, and keeps none of its bindings. If it fails or raises,
%   prints a message and raises error(assertion_error(Reason, Goal), _).
assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, assertion_raised(Ball, Goal))
    ->  true
    ;   assertion_failed(fail, Goal)
    ).

assertion_raised(Ball, Goal) :-
    (   interrupts(Ball)
    ->  throw(Ball)
    ;   assertion_failed(Ball, Goal)
    ).

interrupts('$aborted').
interrupts(unwind(_)).
interrupts(time_limit_exceeded).
interrupts(time_limit_exceeded(_)).
interrupts(inference_limit_exceeded).

assertion_failed(Reason, Goal) :-
    print_message(error, format("assertion failed: ~p", [Goal])),
    throw(error(assertion_error(Reason, Goal), _)).

%!  debug(+Topic) is det.
%   Switches on the messages of debug/3 whose topic unifies with Topic.
debug(Topic) :-
    switch(Topic, true).

%!  nodebug(+Topic) is det.
%   Switches off the messages of debug/3 whose topic unifies with Topic.
nodebug(Topic) :-
    switch(Topic, false).

% The newest setting that matches decides, so an exception can follow a pattern.
switch(Topic, State) :-
    with_mutex('$debug_topics', replace_settings(Topic, State)).

replace_settings(Topic, State) :-
    findall(Reference,
            ( clause(topic(Known, _), true, Reference),
              subsumes_term(Topic, Known)
            ),
            Replaced),
    asserta(topic(Topic, State)),
    forall(member(Reference, Replaced), erase(Reference)).

%!  debugging(+Topic) is semidet.
%   Messages on Topic are switched on. An unbound Topic enumerates those that are.
debugging(Topic) :-
    debugging(Topic, true).

%!  debugging(?Topic, ?State) is nondet.
%   Topic was switched on (State is true) or off (false).
debugging(Topic, State) :-
    (   ground(Topic)
    ->  once(topic(Topic, Newest)),
        State = Newest
    ;   topic(Topic, State)
    ).

%!  debug(+Topic, +Format, :Arguments) is det.
%   Prints a line to standard error, as format/2 would, if Topic is switched on.
debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic)
    ->  strip_module(Arguments, Module, Plain),
        Module:format(string(Line), Format, Plain),
        format(user_error, "% ~s~n", [Line])
    ;   true
    ).

%!  list_debug_topics is det.
%   Prints each topic that was switched on or off.
list_debug_topics :-
    forall(topic(Topic, State), format("~p~t~32| ~w~n", [Topic, State])).
