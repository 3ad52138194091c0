% Loops run in constant space, and what is unreachable is freed.

:- use_module('../support/sizes').
:- dynamic fact/1.
:- discontiguous case/1.

spin(0, _) :- !.
spin(N, _) :- M is N - 1, spin(M, f(M, [a, b, c], 1.5)).

branchy(N) :- ( N =:= 0 -> true ; M is N - 1, branchy(M) ).

guarded(N) :- N > 0, M is N - 1, guarded(M).
guarded(N) :- N =< 0.

by_call(0) :- !.
by_call(N) :- M is N - 1, G = by_call(M), call(G).

caught(0) :- !.
caught(N) :- catch(M is N - 1, _, true), caught(M).

mint(0) :- !.
mint(N) :- atom_concat(key_, N, _), M is N - 1, mint(M).

grow(L) :- grow([x|L]), L = [].

case(last_call_with_garbage) :-
    scaled(20000000, Steps),
    spin(Steps, none),
    writeln(done).
%> done
%! memory 48

case(last_call_in_a_branch) :-
    scaled(20000000, Steps),
    branchy(Steps),
    writeln(done).
%> done
%! memory 48

case(last_call_through_call) :-
    scaled(5000000, Steps),
    by_call(Steps),
    writeln(done).
%> done
%! memory 48

case(last_call_in_a_branch_of_an_asserted_rule) :-
    scaled(1000000, Steps),
    assertz((add_up(N, A, S) :- ( N > 0 -> B is A + N, M is N - 1, add_up(M, B, S) ; S = A ))),
    add_up(Steps, 0, Total),
    Total is Steps * (Steps + 1) // 2,
    writeln(done).
%> done
%! memory 48

case(last_call_after_a_cut_in_an_asserted_rule) :-
    scaled(1000000, Steps),
    assertz(pick(l)),
    assertz(pick(r)),
    assertz((go(N) :- N > 0, pick(_), !, M is N - 1, go(M))),
    assertz(go(0)),
    go(Steps),
    writeln(done).
%> done
%! memory 48

case(catch_leaves_nothing_behind) :-
    scaled(5000000, Steps),
    caught(Steps),
    writeln(done).
%> done
%! memory 48

case(exclusive_guards_leave_no_choicepoint) :-
    scaled(10000000, Steps),
    guarded(Steps),
    writeln(done).
%> done
%! memory 48

case(unused_atoms_are_collected) :-
    scaled(5000000, Steps),
    mint(Steps),
    writeln(done).
%> done
%! memory 64

case(retracted_clauses_are_collected) :-
    scaled(3000000, Steps),
    forall(between(1, Steps, I), ( assertz(fact(f(I))), retract(fact(f(I))) )),
    writeln(done).
%> done
%! memory 64

case(nb_setarg_in_constant_space) :-
    scaled(5000000, Steps),
    S = s(none),
    forall(between(1, Steps, I), nb_setarg(1, S, p(I, [I]))),
    S == s(p(Steps, [Steps])),
    writeln(done).
%> done
%! memory 48

case(running_out_of_memory_is_an_exception) :-
    (   current_prolog_flag(gc_stress, true)
    ->  set_prolog_flag(stack_limit, 16000000)
    ;   true
    ),
    catch(grow([]), error(resource_error(_), _), writeln(caught)),
    spin(9, none),
    writeln(alive).
%> caught
%> alive
%! memory 2600
