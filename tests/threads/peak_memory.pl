% A waiting thread is small.

:- use_module('../support/sizes').
:- discontiguous case/1.

spawn(N, Goal, Ids) :- findall(Id, ( between(1, N, I), thread_create(call(Goal, I), Id) ), Ids).

nap(_) :- sleep(0.5).

case(a_hundred_thousand_sleepers) :-
    scaled(100000, Count),
    spawn(Count, nap, Ids),
    maplist(thread_join, Ids),
    writeln(done).
%> done
%! memory 768
