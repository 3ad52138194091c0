% Generators that work ahead on other cores. Unlike the others, they pull before they are
% asked, but only a bounded number of elements. Stopping one cancels its work, and so does
% losing the last reference to it.

:- meta_predicate
    par_map(2, 1, -),
    prefetch(+, 1, -).

%!  par_map(:Function, :Gen0, -Gen) is det.
%   As map/3, in the same order, with a few calls of Function running on each core.
par_map(Function, Gen0, Gen) :-
    input(Gen0, Input),
    current_prolog_flag(cpu_count, Workers),
    Window is 4 * Workers,
    '$tasks_new'(in_order, Tasks),
    new_generator(par_map(Function, Input, Window, Tasks), Gen).

step(par_map(Function, Input, Window, Tasks), _, Result) :-
    fill_window(Function, Input, Window, Tasks),
    '$tasks_next'(Tasks, Result).

release(par_map(_, _, _, Tasks)) :-
    '$tasks_cancel'(Tasks).

% An exception from the input becomes a task, so that it is raised after the elements before it.
fill_window(Function, Input, Window, Tasks) :-
    (   '$tasks_pending'(Tasks, Pending),
        Pending < Window,
        catch(pull(Input, Element), Ball, true)
    ->  (   var(Ball)
        ->  '$tasks_add'(Tasks, Result, call(Function, Element, Result)),
            fill_window(Function, Input, Window, Tasks)
        ;   '$tasks_add'(Tasks, _, throw(Ball))
        )
    ;   true
    ).

%!  prefetch(+Count, :Gen0, -Gen) is det.
%   Gen gives the elements of a copy of Gen0, which runs up to Count elements ahead on
%   another core from now on.
prefetch(Count, Gen0, Gen) :-
    must_be(positive_integer, Count),
    input(Gen0, Input),
    message_queue_create(Queue, [max_size(Count)]),
    '$tasks_new'(in_order, Tasks),
    '$tasks_add'(Tasks, _, lazy_streams:call_cleanup(feed(Input, Queue), '$queue_finish'(Queue))),
    new_generator(prefetch(Queue, Tasks), Gen).

% Once the queue is drained, the feeder's task gives its ending: failure or an exception.
step(prefetch(Queue, Tasks), _, Element) :-
    (   '$queue_drain'(Queue, Element)
    ->  true
    ;   '$tasks_next'(Tasks, Element)
    ).

release(prefetch(_, Tasks)) :-
    '$tasks_cancel'(Tasks).

feed(Input, Queue) :-
    '$queue_await_room'(Queue, never),
    pull(Input, Element),
    thread_send_message(Queue, Element),
    feed(Input, Queue).
