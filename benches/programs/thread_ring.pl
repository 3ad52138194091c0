% A token passed half a million times round a ring of a hundred threads.
%> 500000

main :-
    thread_self(Main),
    numlist(1, 99, Places),
    foldl(start_relay, Places, Main, First),
    laps(5000, First, 0, Hops),
    thread_send_message(First, stop),
    thread_get_message(stop),
    print(Hops),
    nl.

start_relay(_, Next, Relay) :-
    thread_create(relay(Next), Relay, [detached(true)]).

relay(Next) :-
    thread_get_message(Message),
    (   Message = token(Hops0)
    ->  Hops is Hops0 + 1,
        thread_send_message(Next, token(Hops)),
        relay(Next)
    ;   thread_send_message(Next, Message)
    ).

laps(Left, First, Hops0, Hops) :-
    (   Left =:= 0
    ->  Hops = Hops0
    ;   Sent is Hops0 + 1,
        thread_send_message(First, token(Sent)),
        thread_get_message(token(Hops1)),
        Next is Left - 1,
        laps(Next, First, Hops1, Hops)
    ).
