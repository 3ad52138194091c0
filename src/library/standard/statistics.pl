:- module(statistics,
          [ statistics/0,
            time/1,
            call_time/2,
            call_time/3
          ]).

% Reports of what goals cost. They go to user_error.

:- meta_predicate
    time(0),
    call_time(0, -),
    call_time(0, -, -).

%!  statistics is det.
%   Reports the time used so far, and this engine's inferences and memory.
statistics :-
    statistics(cputime, Seconds),
    statistics(inferences, Inferences),
    statistics(stack, Bytes),
    statistics(collections, Collections),
    format(user_error, "% ~3f CPU for ~D inferences~n% ~D bytes in use after ~D collections~n",
           [Seconds, Inferences, Bytes, Collections]).

%!  time(:Goal) is nondet.
%   Calls Goal, and reports the cost of each solution, and of its failure or exception.
time(Goal) :-
    readings(Start),
    (   call_cleanup(catch(Goal, Ball, (report(Start), throw(Ball))), IsLast = true),
        report(Start),
        (   IsLast == true
        ->  !
        ;   restart_on_redo(Start)
        )
    ;   report(Start),
        fail
    ).

restart_on_redo(_).
restart_on_redo(Start) :-
    readings(Now),
    forall(arg(Index, Now, Value), nb_setarg(Index, Start, Value)),
    fail.

%!  call_time(:Goal, -Cost) is nondet.
%   Cost is time(Inferences, CpuSeconds, WallSeconds) from the call of Goal to this solution.
call_time(Goal, Cost) :-
    readings(Start),
    call(Goal),
    since(Start, Cost).

%!  call_time(:Goal, -Cost, -Result) is nondet.
%   Cost is a dict with the keys `inferences`, `cpu` and `wall`. Result is `true` for each solution
%   of Goal, or `false` if it has none.
call_time(Goal, Cost, Result) :-
    readings(Start),
    (   call(Goal)
    *-> Result = true
    ;   Result = false
    ),
    since(Start, time(Inferences, Cpu, Wall)),
    dict_pairs(Cost, time, [cpu-Cpu, inferences-Inferences, wall-Wall]).

readings(time(Inferences, Cpu, Wall)) :-
    get_time(Wall),
    statistics(cputime, Cpu),
    statistics(inferences, Inferences).

since(time(Inferences0, Cpu0, Wall0), time(Inferences, Cpu, Wall)) :-
    readings(time(Inferences1, Cpu1, Wall1)),
    Inferences is Inferences1 - Inferences0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0.

report(Start) :-
    since(Start, time(Inferences, Cpu, Wall)),
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds~n", [Inferences, Cpu, Wall]).
