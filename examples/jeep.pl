% The jeep problem. A jeep carries four cans of fuel and burns one for each stage of a desert. Fuel is
% free at the base, and cans can be left at any stage. How little fuel takes the jeep across?
%
% The jeep can drive in circles, so depth-first search never ends. Tabling visits each state once.
:- use_module(library(fair)).

capacity(4).

% reach(Width, State, Burnt): the least fuel that leads to jeep(Stage, Cans, Depots).
:- table reach(_, _, min).

reach(Width, jeep(0, Full, Depots), 0) :-
    capacity(Full),
    Inner is Width - 1,
    findall(0, between(1, Inner, _), Depots).
reach(Width, After, Burnt) :-
    reach(Width, Before, SoFar),
    drive(Width, Before, After),
    Burnt is SoFar + 1.

% Drives one stage either way, then loads or unloads.
drive(Width, jeep(From, Cans, Depots), jeep(To, Loaded, Left)) :-
    From < Width,
    Cans > 0,
    Arriving is Cans - 1,
    (   To is From + 1
    ;   From > 0,
        To is From - 1
    ),
    stop(Width, To, Arriving, Depots, Loaded, Left).

stop(_, 0, _, Depots, Full, Depots) :-
    capacity(Full).
stop(Width, Width, Cans, Depots, Cans, Depots).
stop(_, Stage, Cans, Depots, Loaded, Left) :-
    Stage > 0,
    nth1(Stage, Depots, Stored, Others),
    capacity(Full),
    between(0, Full, Loaded),
    Stays is Stored + Cans - Loaded,
    between(0, Full, Stays),
    nth1(Stage, Left, Stays, Others).

least_fuel(Width, Least) :-
    aggregate_all(min(Burnt), ( reach(Width, State, Burnt), State = jeep(Width, _, _) ), Least).

% route(Width, State, Stages): there are routes without end, so this table is never complete.
% Under fair/1 its answers come as they are found.
:- table route/3.

route(Width, jeep(0, Full, Depots), [0]) :-
    reach(Width, jeep(0, Full, Depots), 0).
route(Width, After, [To|Stages]) :-
    route(Width, Before, Stages),
    drive(Width, Before, After),
    After = jeep(To, _, _).

main :-
    forall(between(4, 6, Width),
           (   least_fuel(Width, Least),
               format("~d stages take ~d cans~n", [Width, Least])
           )),
    once(fair(( route(5, State, Stages), State = jeep(5, _, _) ))),
    reverse(Stages, Route),
    format("a route over 5 stages: ~w~n", [Route]).
%> 4 stages take 4 cans
%> 5 stages take 7 cans
%> 6 stages take 12 cans
%> a route over 5 stages: [0,1,0,1,2,3,4,5]
