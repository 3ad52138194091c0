% The predicates that are running. A backtrace is a list of frame(Level, Module:Name/Arity), the innermost first.
% It has no arguments or source lines, and lacks the clauses that have made their last call.
:- module(prolog_stack,
          [ backtrace/1, get_prolog_backtrace/2, get_prolog_backtrace/3,
            print_prolog_backtrace/2, print_prolog_backtrace/3, prolog_stack_frame_property/2
          ]).

%!  backtrace(+Depth) is det.
%   Prints at most Depth of the predicates that are running, on standard error.
backtrace(Depth) :-
    get_prolog_backtrace(Depth, Backtrace),
    print_prolog_backtrace(user_error, Backtrace).

%!  get_prolog_backtrace(+Depth, -Backtrace) is det.
%!  get_prolog_backtrace(+Depth, -Backtrace, +Options) is det.
%   Backtrace has at most Depth of the predicates that are running. The option frame(Frame) says where to start.
get_prolog_backtrace(Depth, Backtrace) :-
    get_prolog_backtrace(Depth, Backtrace, []).

get_prolog_backtrace(Depth, Backtrace, Options) :-
    must_be(nonneg, Depth),
    prolog_current_frame(Current),
    option(frame(Frame), Options, Current),
    prolog_frame_attribute(Frame, level, Level),
    frames(Frame, Level, Depth, Frames),
    Backtrace = Frames.

frames(Frame, Level, Depth, Frames) :-
    (   Depth > 0,
        prolog_frame_attribute(Frame, parent, Parent)
    ->  prolog_frame_attribute(Frame, predicate_indicator, Indicator),
        Outer is Level - 1,
        (   Indicator = _:_
        ->  Frames = [frame(Level, Indicator)|More],
            Fewer is Depth - 1
        ;   Frames = More,
            Fewer = Depth
        ),
        frames(Parent, Outer, Fewer, More)
    ;   Frames = []
    ).

%!  print_prolog_backtrace(+Stream, +Backtrace) is det.
%!  print_prolog_backtrace(+Stream, +Backtrace, +Options) is det.
%   Prints a line for each frame. SWI-Prolog's options are about source lines, and so change nothing.
print_prolog_backtrace(Stream, Backtrace) :-
    must_be(list, Backtrace),
    maplist(print_frame(Stream), Backtrace).

print_prolog_backtrace(Stream, Backtrace, Options) :-
    must_be(list, Options),
    print_prolog_backtrace(Stream, Backtrace).

print_frame(Stream, Frame) :-
    (   Frame = frame(Level, Indicator)
    ->  format(Stream, "  [~d] ~q~n", [Level, Indicator])
    ;   type_error(frame, Frame)
    ).

%!  prolog_stack_frame_property(+Frame, ?Property) is nondet.
%   An element of a backtrace has level(Level) and predicate(Indicator).
prolog_stack_frame_property(frame(Level, _), level(Level)).
prolog_stack_frame_property(frame(_, Indicator), predicate(Indicator)).
