% Many messages and many waiters on one queue.

:- use_module('../support/growth').

:- begin_tests(waiters).

each(N, I, Goal) :- forall(between(1, N, I), Goal).

% Starts a thread of Goal for each I up to N, runs Release once they have all begun, and joins them.
% Total is the inferences that the threads made.
waiters(N, I, Goal, Release, Total) :-
    message_queue_create(Reports),
    findall(Id, ( between(1, N, I), thread_create(report(Reports, Goal), Id) ), Ids),
    each(N, _, thread_get_message(Reports, begun)),
    call(Release),
    maplist(thread_join, Ids),
    aggregate_all(sum(Count), ( between(1, N, _), thread_get_message(Reports, made(Count)) ), Total).

report(Reports, Goal) :-
    thread_send_message(Reports, begun),
    call(Goal),
    statistics(inferences, Count),
    thread_send_message(Reports, made(Count)).

% Sends a message, and waits until it has been taken.
hand_over(Queue, Message) :- thread_send_message(Queue, Message), thread_get_message(Queue, taken).
accept(Queue, Message) :- thread_get_message(Queue, Message), thread_send_message(Queue, taken).

test(a_message_wakes_one_of_like_readers, true(Total < 50 * 300)) :-
    message_queue_create(Q), waiters(300, _, accept(Q, job(_)), each(300, I, hand_over(Q, job(I))), Total).
test(a_message_wakes_only_the_reader_that_wants_it, true(Total < 50 * 300)) :-
    message_queue_create(Q),
    waiters(300, I, accept(Q, job(id(I), _)), each(300, J, ( K is 301 - J, hand_over(Q, job(id(K), x)) )), Total).
test(an_unwanted_message_wakes_nobody, true(Total < 50 * 300)) :-
    message_queue_create(Q),
    waiters(300, _, accept(Q, job(_)), each(300, I, ( thread_send_message(Q, noise(I)), hand_over(Q, job(I)) )), Total).
test(room_wakes_one_sender, true(Total < 50 * 300)) :-
    message_queue_create(Q, [max_size(1)]),
    waiters(300, I, thread_send_message(Q, I), each(300, _, thread_get_message(Q, _)), Total).
test(a_reader_whose_constraints_fail_passes_the_message_on) :-
    message_queue_create(Q),
    waiters(30, I, ( freeze(X, X =:= I), accept(Q, job(X)) ), each(30, J, ( K is 31 - J, hand_over(Q, job(K)) )), _).
test(a_reader_with_a_repeated_variable_passes_the_message_on) :-
    message_queue_create(Q),
    waiters(30, I, accept(Q, job(X, X, I)), send_near_misses(Q), _).

send_near_misses(Q) :- each(30, I, ( thread_send_message(Q, job(a, b, _)), hand_over(Q, job(a, a, I)) )).

behind_unwanted(N) :-
    message_queue_create(Q),
    each(N, I, thread_send_message(Q, job(other, I))),
    each(N, I, ( thread_send_message(Q, job(mine, I)), thread_peek_message(Q, job(mine, _)), thread_get_message(Q, job(mine, _)) )).
newest_first(N) :-
    message_queue_create(Q),
    each(N, I, thread_send_message(Q, job(I))),
    each(N, I, ( Last is N + 1 - I, thread_get_message(Q, job(Last)) )).

test(messages_that_stay_are_not_searched_again) :- grows_linearly(behind_unwanted).
test(a_message_is_found_directly) :- grows_linearly(newest_first).

:- end_tests(waiters).
