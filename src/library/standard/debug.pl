% Assertions, and messages that are printed only for the topics switched on.
:- module(prolog_debug,
          [ assertion/1, debug/1, debug/3, debugging/1, debugging/2, nodebug/1,
            list_debug_topics/0, list_debug_topics/1
          ]).

:- meta_predicate
    assertion(0),
    debug(+, +, :).

:- dynamic
    topic/2,                    % Topic, true or false
    output/2.                   % Topic, Stream

:- multifile
    prolog:assertion_failed/2,
    prolog:debug_print_hook/3.

%!  assertion(:Goal) is det.
%   Checks that Goal holds, and keeps none of its bindings. If it fails or raises,
%   prints a message and raises error(assertion_error(Reason, Goal), _), unless
%   prolog:assertion_failed(Reason, Goal) succeeds.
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
    prolog:assertion_failed(Reason, Goal),
    !.
assertion_failed(Reason, Goal) :-
    print_message(error, format("assertion failed: ~p", [Goal])),
    throw(error(assertion_error(Reason, Goal), _)).

%!  debug(+Topic) is det.
%   Switches on the messages of debug/3 whose topic unifies with Topic. With `Topic > Output`
%   they go to that stream or file, not to standard error.
debug(Spec) :-
    (   subsumes_term(_ > _, Spec)
    ->  Spec = (Topic > Output),
        (   is_stream(Output)
        ->  Stream = Output
        ;   open(Output, append, Stream, [buffer(line)])
        ),
        switch(Topic, true),
        asserta(output(Topic, Stream))
    ;   switch(Spec, true)
    ).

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
    retractall(output(Topic, _)),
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
%   If Topic is switched on, prints what format/2 would as a message of kind debug(Topic), unless
%   prolog:debug_print_hook(Topic, Format, Arguments) succeeds.
debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic)
    ->  strip_module(Arguments, Module, Plain),
        \+ \+ print_debug(Topic, Format, Module, Plain)
    ;   true
    ).

print_debug(Topic, Format, Module, Arguments) :-
    (   prolog:debug_print_hook(Topic, Format, Arguments)
    ->  true
    ;   Module:format(string(Line), Format, Arguments),
        (   output(Topic, Stream)
        ->  format(Stream, "% ~s~n", [Line])
        ;   print_message(debug(Topic), format("~s", [Line]))
        )
    ).

%!  list_debug_topics is det.
%   Prints each topic that was switched on or off.
list_debug_topics :-
    list_debug_topics([]).

%!  list_debug_topics(+Options) is det.
%   The same, for those that unify with search(Pattern) and are active(Bool).
list_debug_topics(Options) :-
    option(search(Topic), Options, _),
    option(active(State), Options, _),
    forall(topic(Topic, State), format("~p~t~32| ~w~n", [Topic, State])).
