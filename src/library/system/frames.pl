% Checks of determinism, and questions about the clauses that are running.

:- meta_predicate
    $(0),
    prolog_frame_attribute(+, +, :).

%!  $ is det.
%   A cut, after which the goals that follow it must have exactly one solution and leave no choicepoint.
($).

%!  $(:Goal) is det.
%   Calls Goal, which must succeed and leave no choicepoint. Otherwise it raises a `determinism_error`.
$(Goal) :-
    (   call_det(Goal, IsDeterministic)
    ->  (   IsDeterministic == true
        ->  true
        ;   '$determinism_error'(Goal, nondet, goal)
        )
    ;   '$determinism_error'(Goal, fail, goal)
    ).

% The compiler calls this for the goals that follow $/0 in a clause of Module:Name/Arity.
'$determinism_guard'(Goal, Module, Name, Arity) :-
    (   call_det(Goal, IsDeterministic)
    ->  (   IsDeterministic == true
        ->  true
        ;   '$determinism_error'(Module:Name/Arity, nondet, guard)
        )
    ;   '$determinism_error'(Module:Name/Arity, fail, guard)
    ).

'$determinism_error'(Qualified, Found, Kind) :-
    (   (   Kind == goal
        ;   Qualified = user:_
        )
    ->  strip_module(Qualified, _, Culprit)
    ;   Culprit = Qualified
    ),
    Error = error(determinism_error(Culprit, det, Found, Kind), _),
    current_prolog_flag(determinism_error, Action),
    (   Action == error
    ->  throw(Error)
    ;   print_message(Action, Error),
        Found == nondet
    ).

%!  deterministic(-IsDeterministic) is det.
%   IsDeterministic is `true` if no choicepoint has been left since the predicate that calls this was entered.
deterministic(true).

%!  prolog_current_frame(-Frame) is det.
%   Frame is an integer that stands for the clause that calls this, for as long as that runs.
%   The goal of a query is frame 0.
prolog_current_frame(Frame) :-
    current_prolog_flag(max_tagged_integer, Newest),
    '$frame_within'(Newest, Frame).

'$frame_within'(Newest, Frame) :-
    (   '$running_clause'(Newest, frame(Found, _, _, _))
    ->  Frame = Found
    ;   Frame = 0
    ).

%!  prolog_frame_attribute(+Frame, +Key, :Value) is semidet.
%   The keys are `parent`, `level`, `top`, `predicate_indicator`, `context_module`, `goal`, and `parent_goal`
%   or `parent_goal(Parent)` to find the nearest frame that runs the goal Value. A clause that has made its
%   last call has no frame. A goal has its arguments only if a loaded clause looks for it with `parent_goal`.
prolog_frame_attribute(Frame, Key, Qualified) :-
    must_be(nonneg, Frame),
    must_be(nonvar, Key),
    strip_module(Qualified, Module, Value),
    (   '$running_clause'(Frame, frame(Frame, Home, Name, Arity))
    ->  Running = Home:Name/Arity
    ;   Frame == 0
    ->  Running = system:call/1
    ;   existence_error(frame, Frame)
    ),
    '$frame_attribute'(Key, Frame, Running, Module, Value).

'$frame_attribute'(parent, Frame, _, _, Parent) :-
    !,
    succ(Older, Frame),
    '$frame_within'(Older, Parent).
'$frame_attribute'(level, Frame, _, _, Level) :-
    !,
    '$frame_level'(Frame, Outer),
    Level is Outer + sign(Frame).
'$frame_attribute'(top, Frame, _, _, IsTop) :-
    !,
    (   Frame == 0
    ->  IsTop = true
    ;   IsTop = false
    ).
'$frame_attribute'(context_module, _, Home:_, _, Value) :-
    !,
    Value = Home.
'$frame_attribute'(predicate_indicator, _, Home:Indicator, Module, Value) :-
    !,
    '$as_seen_from'(Module, Home:Indicator, Value).
'$frame_attribute'(goal, Frame, Home:Name/Arity, Module, Value) :-
    !,
    functor(Goal, Name, Arity),
    ignore('$kept_goal'(Frame, Home:Goal, _)),
    '$as_seen_from'(Module, Home:Goal, Value).
'$frame_attribute'(parent_goal, Frame, _, Module, Goal) :-
    !,
    '$frame_running'(Frame, Module:Goal, _).
'$frame_attribute'(parent_goal(Parent), Frame, _, Module, Goal) :-
    !,
    '$frame_running'(Frame, Module:Goal, Parent).
'$frame_attribute'(Key, _, _, _, _) :-
    domain_error(key, Key).

'$as_seen_from'(Module, Home:Term, Seen) :-
    (   Home == Module
    ->  Seen = Term
    ;   Seen = Home:Term
    ).

% Parent is the frame that has called the nearest running Goal.
'$frame_running'(Newest, Module:Goal, Parent) :-
    must_be(callable, Goal),
    predicate_property(Module:Goal, implementation_module(Home)),
    functor(Goal, Name, Arity),
    functor(General, Name, Arity),
    (   \+ \+ '$kept_goal'(Newest, Home:General, _)
    ->  once('$kept_goal'(Newest, Home:Goal, Parent))
    ;   '$frame_of'(Newest, frame(Frame, Home, Name, Arity)),
        '$frame_attribute'(parent, Frame, _, _, Parent)
    ).

% Calls of a predicate that a clause looks for as a `parent_goal` come here.
'$keeping_goal'(Goal) :-
    prolog_current_frame(Parent),
    (   nb_current('$kept_goals', Outer)
    ->  true
    ;   Outer = []
    ),
    b_setval('$kept_goals', [Parent-Goal|Outer]),
    '$call_unwrapped'(Goal),
    b_setval('$kept_goals', Outer).

'$kept_goal'(Newest, Goal, Parent) :-
    nb_current('$kept_goals', Kept),
    '$element'(Kept, Parent-Goal),
    Parent < Newest.

'$frame_of'(Newest, Wanted) :-
    '$running_clause'(Newest, Found),
    (   Found = Wanted
    ->  true
    ;   arg(1, Found, Frame),
        succ(Older, Frame),
        '$frame_of'(Older, Wanted)
    ).
