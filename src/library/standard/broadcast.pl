% Publishing terms to whoever listens for them.
:- module(broadcast,
          [ broadcast/1, broadcast_request/1, listen/2, listen/3, listening/3,
            unlisten/1, unlisten/2, unlisten/3
          ]).

:- meta_predicate
    listen(+, 0),
    listen(+, +, 0),
    unlisten(+, +, 0).

:- dynamic listener/3.                  % Template, Listener, Goal; the newest first

%!  broadcast(+Term) is det.
%   Calls the goal of each listener whose template unifies with Term, once, the newest first.
broadcast(Term) :-
    forall(listener(Term, _, Goal), ignore(Goal)).

%!  broadcast_request(?Term) is nondet.
%   Gives the solutions of the goal of each listener whose template unifies with Term.
broadcast_request(Term) :-
    listener(Term, _, Goal),
    call(Goal).

%!  listen(+Template, :Goal) is det.
%!  listen(+Listener, +Template, :Goal) is det.
%   Has Goal called for each broadcast that unifies with Template. Listener owns
%   this entry, and is the module of Goal by default.
listen(Template, Goal) :-
    strip_module(Goal, Module, _),
    listen(Module, Template, Goal).

listen(Listener, Template, Goal) :-
    with_mutex('$broadcast', add_listener(listener(Template, Listener, Goal))).

add_listener(Entry) :-
    (   copy_term(Entry, Stored),
        clause(Stored, true, Reference),
        clause(Found, true, Reference),
        strip_module(Found, _, Plain),
        Plain =@= Entry
    ->  true
    ;   asserta(Entry)
    ).

%!  unlisten(+Listener) is det.
%!  unlisten(+Listener, +Template) is det.
%!  unlisten(+Listener, +Template, :Goal) is det.
%   Removes the entries that unify with the arguments.
unlisten(Listener) :-
    retractall(listener(_, Listener, _)).

unlisten(Listener, Template) :-
    retractall(listener(Template, Listener, _)).

unlisten(Listener, Template, Goal) :-
    retractall(listener(Template, Listener, Goal)).

%!  listening(?Listener, ?Template, ?Goal) is nondet.
%   Listener has Goal called for each broadcast that unifies with Template.
listening(Listener, Template, Goal) :-
    listener(Template, Listener, Goal).
