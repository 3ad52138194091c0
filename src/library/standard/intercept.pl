% Signals that a goal sends to a handler around it, and then carries on.
% A backtrackable global variable holds the handlers that are in force, the innermost first.
:- module(intercept,
          [ intercept/3, intercept/4, intercept_all/4, nb_intercept_all/4,
            send_signal/1, send_silent_signal/1
          ]).

:- meta_predicate
    intercept(0, ?, 0),
    intercept(0, ?, 1, ?),
    intercept_all(?, 0, ?, -),
    nb_intercept_all(?, 0, ?, -).

%!  intercept(:Goal, ?Ball, :Handler) is nondet.
%   Calls Goal. When that sends a signal that unifies with a copy of Ball, the same copy
%   of Handler is called in its place.
intercept(Goal, Ball, Handler) :-
    with_handler(handler(Ball, Handler, none), Goal).

%!  intercept(:Goal, ?Ball, :Handler, ?Argument) is nondet.
%   As intercept/3, and Handler also gets Argument, which is not copied.
intercept(Goal, Ball, Handler, Argument) :-
    with_handler(handler(Ball, Handler, with(Argument)), Goal).

with_handler(Handler, Goal) :-
    handlers(Outer),
    b_setval('$intercept', [Handler|Outer]),
    call(Goal),
    b_setval('$intercept', Outer).

handlers(Handlers) :-
    (   nb_current('$intercept', Current)
    ->  Handlers = Current
    ;   Handlers = []
    ).

%!  intercept_all(+Template, :Goal, ?Ball, -List) is nondet.
%   List has Template for each signal that unifies with Ball, on the way to a solution of Goal.
intercept_all(Template, Goal, Ball, List) :-
    Seen = seen([]),
    intercept(Goal, Ball, note(Template), Seen),
    arg(1, Seen, Reversed),
    reverse(Reversed, List).

note(Item, Seen) :-
    arg(1, Seen, Earlier),
    setarg(1, Seen, [Item|Earlier]).

%!  nb_intercept_all(+Template, :Goal, ?Ball, -List) is nondet.
%   As intercept_all/4, but List keeps the signals that Goal has backtracked over.
nb_intercept_all(Template, Goal, Ball, List) :-
    duplicate_term(seen([]), Seen),
    intercept(Goal, Ball, note_for_good(Template), Seen),
    arg(1, Seen, Reversed),
    reverse(Reversed, List).

note_for_good(Item, Seen) :-
    arg(1, Seen, Earlier),
    nb_setarg(1, Seen, [Item]),
    arg(1, Seen, Newest),
    nb_linkarg(2, Newest, Earlier).

%!  send_signal(+Signal) is nondet.
%   Calls the handler of the innermost intercept/3 whose ball unifies with Signal.
%   It is an error if there is none.
send_signal(Signal) :-
    handlers(Handlers),
    (   handling_goal(Handlers, Signal, Goal)
    ->  call(Goal)
    ;   throw(error(unintercepted_signal(Signal), context(send_signal/1, 'no intercept/3 takes this signal')))
    ).

%!  send_silent_signal(+Signal) is nondet.
%   As send_signal/1, but succeeds if there is no handler.
send_silent_signal(Signal) :-
    handlers(Handlers),
    (   handling_goal(Handlers, Signal, Goal)
    ->  call(Goal)
    ;   true
    ).

handling_goal(Handlers, Signal, Goal) :-
    member(handler(Ball, Handler, Extra), Handlers),
    \+ Ball \= Signal,
    copy_term(Ball-Handler, Signal-Copy),
    (   Extra = with(Argument)
    ->  Goal = call(Copy, Argument)
    ;   Goal = Copy
    ).
