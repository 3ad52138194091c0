% library(broadcast) and library(intercept).

:- begin_tests(broadcast).

test(each_listener_runs_once_newest_first, [cleanup(unlisten(me)), Output == "21"]) :-
    listen(me, event, ( member(X, [1, a]), write(X) )),
    listen(me, event, fail),
    listen(me, event, write(2)),
    with_output_to(string(Output), broadcast(event)).
test(a_request_gives_all_answers, [cleanup(unlisten(me)), all(Age == [3, 1, 2])]) :-
    listen(me, age(X), member(X, [1, 2])),
    listen(me, age(3), true),
    broadcast_request(age(Age)).
test(listening_twice_counts_once, [cleanup(unlisten(me)), all(Who == [me])]) :-
    listen(me, event(X), print(X)),
    listen(me, event(Y), print(Y)),
    listening(Who, event(_), _).
test(unlisten_by_template, [cleanup(unlisten(me)), all(Template == [b])]) :-
    listen(me, a, true),
    listen(me, b, true),
    unlisten(me, a),
    listening(me, Template, _).
test(the_module_owns_by_default, [cleanup(unlisten(_, event)), all(Who == [somewhere])]) :-
    listen(event, somewhere:true),
    listening(Who, event, _).
test(exceptions_pass, [cleanup(unlisten(me)), throws(oops)]) :- listen(me, event, throw(oops)), broadcast(event).

:- end_tests(broadcast).

:- begin_tests(intercept).

test(handler_is_copied, Output-X == "ab"-X) :-
    with_output_to(string(Output), intercept(( send_signal(a), send_signal(b) ), X, write(X))),
    var(X).
test(argument_is_shared, Y == x) :- intercept(send_signal(x), X, =(X), Y).
test(handler_answers_the_signal, all(X == [1, 2])) :- intercept(send_signal(ask(X)), ask(Y), member(Y, [1, 2])).
test(innermost_match_wins, Outer-Inner == [2]-[1]) :-
    intercept_all(X, intercept_all(Y, ( send_signal(a(1)), send_signal(b(2)) ), a(Y), Inner), b(X), Outer).
test(handler_ends_with_its_goal, error(unintercepted_signal(a))) :- intercept(true, a, true), send_signal(a).
test(handler_ends_with_an_exception, error(unintercepted_signal(a))) :-
    catch(intercept(throw(out), a, true), out, true),
    send_signal(a).
test(handler_is_back_on_retry, all(Seen == [[1], [2]])) :-
    intercept_all(X, ( member(N, [1, 2]), send_signal(N) ), X, Seen).
test(only_nb_keeps_what_was_undone, Lost-Kept == []-[f(1), f(2)]) :-
    Goal = forall(member(N, [1, 2]), send_signal(N)),
    intercept_all(f(X), Goal, X, Lost),
    nb_intercept_all(f(X), Goal, X, Kept).
test(silent_without_a_handler) :- send_silent_signal(a).
test(silent_still_obeys_a_handler, fail) :- intercept(send_silent_signal(a), a, fail).

:- end_tests(intercept).
