% Growth of message queues and mutexes. Each workload takes time in proportion to N, or N log N.

:- discontiguous size/2, workload/2.

each(N, I, Goal) :-
    forall(between(1, N, I), Goal).

% Starts a thread of Goal for each I up to N, runs Release once they have all begun, and joins them.
waiters(N, I, Goal, Release) :-
    message_queue_create(Begun),
    findall(Id, ( between(1, N, I), thread_create(( thread_send_message(Begun, begun), Goal ), Id) ), Ids),
    each(N, _, thread_get_message(Begun, begun)),
    call(Release),
    maplist(thread_join, Ids).

size(queue_waiters, 3000).
workload(queue_waiters, N) :-
    message_queue_create(Queue),
    waiters(N, _, thread_get_message(Queue, _), each(N, I, thread_send_message(Queue, job(I)))).

size(queue_waiters_with_patterns, 3000).
workload(queue_waiters_with_patterns, N) :-
    message_queue_create(Queue),
    waiters(N, I, thread_get_message(Queue, reply(I, _)),
            each(N, J, ( Last is N + 1 - J, thread_send_message(Queue, reply(Last, done)) ))).

size(queue_waiters_and_unwanted_messages, 3000).
workload(queue_waiters_and_unwanted_messages, N) :-
    message_queue_create(Queue),
    waiters(N, _, thread_get_message(Queue, job(_)),
            each(N, I, ( thread_send_message(Queue, noise(I)), thread_send_message(Queue, job(I)) ))).

size(queue_senders, 2000).
workload(queue_senders, N) :-
    message_queue_create(Queue, [max_size(1)]),
    waiters(N, I, thread_send_message(Queue, job(I)), each(N, _, thread_get_message(Queue, _))).

size(queue_unmatched_front, 25000).
workload(queue_unmatched_front, N) :-
    message_queue_create(Queue),
    each(N, I, thread_send_message(Queue, noise(I))),
    each(N, I, ( thread_send_message(Queue, job(I)), thread_get_message(Queue, job(_)) )).

size(queue_newest_first, 25000).
workload(queue_newest_first, N) :-
    message_queue_create(Queue),
    each(N, I, thread_send_message(Queue, job(I))),
    each(N, I, ( Last is N + 1 - I, thread_get_message(Queue, job(Last)) )).

size(mutex_waiters, 3000).
workload(mutex_waiters, N) :-
    mutex_create(Mutex),
    mutex_lock(Mutex),
    waiters(N, _, with_mutex(Mutex, true), mutex_unlock(Mutex)).
