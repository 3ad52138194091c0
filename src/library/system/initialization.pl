% Goals that run after a load, or before the command line exits.

:- meta_predicate
    at_halt(0),
    initialization(0),
    initialization(0, +).

:- dynamic
    '$after_load'/3,            % Source, Goal, Place
    '$main_goal'/1,
    '$halt_hook'/1.

%!  initialization(:Goal) is det.
%   Runs Goal once the file that is loading has loaded.
initialization(Goal) :-
    initialization(Goal, after_load).

%!  initialization(:Goal, +When) is det.
%   Runs Goal `now`, `after_load`, or as the `main` goal of a script: the command
%   line runs it when all files have loaded, and halts with its outcome. There are no saved
%   states, so the time for `prepare_state` and `restore_state` never comes.
initialization(Goal, When) :-
    (   var(When)
    ->  throw(error(instantiation_error, _))
    ;   When == main
    ->  retractall('$main_goal'(_)),
        assertz('$main_goal'(Goal))
    ;   \+ memberchk(When, [now, after_load, program, restore, restore_state, prepare_state])
    ->  throw(error(domain_error(initialization_type, When), _))
    ;   memberchk(When, [restore_state, prepare_state])
    ->  true
    ;   When \== now,
        '$loading'(Source)
    ->  '$source_place'(Source, _, Place),
        assertz('$after_load'(Source, Goal, Place))
    ;   once(Goal)
    ).

'$run_initialization'(Goal, Place) :-
    catch('$run_goal'(Goal, initialization, Place), Ball, '$load_error'(Place, Ball)).

'$run_goal'(Goal, Role, Place) :-
    (   call(Goal)
    ->  true
    ;   print_message(warning, at(Place, goal_failed(Goal, Role)))
    ).

%!  at_halt(:Goal) is det.
%   Has Goal run when the command line is about to exit. The latest such goal runs first.
at_halt(Goal) :-
    asserta('$halt_hook'(Goal)).
