% Engines on many cores.
:- use_module(library(lazy_streams)).
:- use_module(library(lazy_lists)).
:- discontiguous(case/1).
:- dynamic(hit/2).

say(X) :- writeq(X), nl.
square(X, Y) :- Y is X * X.
picky(X, X) :- ( X =:= 3 -> throw(three) ; true ).
tally(N0) :- engine_fetch(K), N is N0 + K, engine_yield(N), tally(N).
spawn(N, Goal, Ids) :- findall(Id, ( between(1, N, I), thread_create(call(Goal, I), Id) ), Ids).
bump(E, _) :- forall(between(1, 5000, _), with_mutex(counter, engine_post(E, 1, _))).
record(I) :- forall(between(1, 5000, J), assertz(hit(I, J))).
claim(Me) :- ( retract(hit(I, J)) -> thread_send_message(claims, I-J), claim(Me) ; true ).
drain(Q, N0, N) :- ( thread_get_message(Q, _, [timeout(0)]) -> N1 is N0 + 1, drain(Q, N1, N) ; N = N0 ).
nap(_) :- sleep(0.5).
busy(_) :- repeat, hit(stop, _), !.

case(join_reports_the_outcome) :-
    forall(member(G, [true, fail, throw(x)]), ( thread_create(G, Id), thread_join(Id, S), say(S) )).
%> true
%> false
%> exception(x)
case(queue_as_a_blackboard) :-
    message_queue_create(Q), thread_create(( thread_get_message(Q, ask(X)), Y is X + 1, thread_send_message(Q, reply(Y)) ), Id),
    thread_send_message(Q, noise), thread_send_message(Q, ask(1)), thread_get_message(Q, reply(R)), thread_join(Id), say(R).
%> 2
case(queue_as_a_lazy_list) :-
    message_queue_create(Q, [max_size(2)]), thread_create(forall(between(1, 5, I), thread_send_message(Q, I)), Id),
    lazy_list(lazy_message_queue(Q, []), Xs), Xs = [A, B, C, D, E|_], thread_join(Id), say([A, B, C, D, E]).
%> [1,2,3,4,5]
case(one_engine_many_threads) :-
    engine_create(_, tally(0), E), spawn(4, bump(E), Ids), maplist(thread_join, Ids), engine_post(E, 0, N), say(N).
%> 20000
case(each_clause_is_retracted_once) :-
    spawn(4, record, Writers), maplist(thread_join, Writers), message_queue_create(_, [alias(claims)]),
    spawn(4, claim, Takers), maplist(thread_join, Takers), drain(claims, 0, N), say(N).
%> 20000
case(concurrent_maplist) :- concurrent_maplist(square, [1, 2, 3], Ys), say(Ys), catch(concurrent_maplist(picky, [1, 2, 3], _), E, say(E)).
%> [1,4,9]
%> three
case(endless_threads_starve_nobody) :-
    spawn(16, busy, Ids), thread_create(assertz(hit(stop, now)), Last), maplist(thread_join, [Last|Ids]), say(done).
%> done
case(par_map_on_an_infinite_stream) :- nat(N), par_map(square, N, G), show(5, G), stop(G).
%> [0, 1, 4, 9, 16].
case(a_hundred_thousand_sleepers) :- spawn(100000, nap, Ids), maplist(thread_join, Ids), say(done).
%> done
%! memory 768
