% Loading and reloading while other threads load and call.

:- use_module(library(fair)).
:- use_module('../support/sizes').

:- dynamic ran/1.

source(Text, File) :-
    tmp_file_stream(Path, Out, [extension(pl)]), write(Out, Text), close(Out), absolute_file_name(Path, File).

load(Name, Text) :-
    setup_call_cleanup(open_string(Text, In), load_files(user:Name, [stream(In)]), close(In)).

% A directive that stops its load until the thread is sent a goal, and then runs that.
gate :- thread_send_message(main, at_gate), thread_get_message(pass(Goal)), call(Goal).

% Starts a thread, and waits until it is at a gate.
at_gate(Goal, Id) :- thread_create(Goal, Id), thread_get_message(at_gate).
pass(Id, Goal) :- thread_send_message(Id, pass(Goal)).

waits(Goal) :- catch(( call_with_time_limit(0.05, Goal), fail ), time_limit_exceeded, true).

waits_when_told(Goal) :- thread_get_message(go), waits(Goal).
tell_and_join(Id) :- thread_send_message(Id, go), thread_join(Id).

% Runs Goal with its warnings dropped.
quietly(Goal) :- setup_call_cleanup(asserta(user:message_hook(_, warning, _), Hook), Goal, erase(Hook)).

:- begin_tests(loading_threads).

test(a_load_waits_for_another_of_its_file, [forall(member(Load, [use_module, ensure_loaded, consult]))]) :-
    source(":- gate.", File),
    at_gate(ensure_loaded(user:File), Loader), waits(call(Load, user:File)), waits(unload_file(File)),
    pass(Loader, true), thread_join(Loader).
test(it_waits_for_initialization_goals) :-
    source(":- initialization(gate).", File),
    at_gate(ensure_loaded(user:File), Loader), waits(ensure_loaded(user:File)),
    pass(Loader, true), thread_join(Loader).
test(waiters_find_the_module_whole_and_load_it_once, Runs == [late]) :-
    source(":- module(late, [late/1]). :- gate. :- assertz(user:ran(late)). late(1).", File),
    at_gate(use_module(user:File), Loader),
    findall(Id, ( between(1, 5, _), thread_create(( use_module(user:File), user:late(1) ), Id) ), Ids),
    waits(use_module(user:File)),
    pass(Loader, true), maplist(thread_join, [Loader|Ids]), findall(late, ran(late), Runs).
test(a_waiter_takes_over_a_load_that_is_cut_short) :-
    source(":- ( ran(cut_short) -> true ; assertz(ran(cut_short)), gate ). taken_over.", File),
    thread_create(first_solution(_, [ensure_loaded(user:File), thread_get_message(main, cancel)], []), Racer),
    thread_get_message(at_gate),
    thread_create(( ensure_loaded(user:File), user:taken_over ), Waiter),
    waits(ensure_loaded(user:File)),
    thread_send_message(main, cancel), maplist(thread_join, [Racer, Waiter]).
test(files_that_load_each_other_do_not_deadlock) :-
    source(":- module(east, [east/0]). :- gate. east.", East),
    source(":- module(west, [west/0]). :- gate. west.", West),
    at_gate(use_module(user:East), A), at_gate(use_module(user:West), B),
    pass(A, use_module(east:West)), pass(B, use_module(west:East)),
    maplist(thread_join, [A, B]), east:west, west:east.
test(a_load_may_wait_for_its_own_thread, [forall(member(Text, [":- gate.", ":- initialization(gate)."]))]) :-
    source(Text, File),
    at_gate(ensure_loaded(user:File), Loader),
    pass(Loader, ( thread_create(ensure_loaded(user:File), Inner), thread_join(Inner) )),
    thread_join(Loader).

% The first thread has the code linked that the others need, since linking waits for a reload too.
test(a_call_waits_for_a_reload_within_its_limits, Xs == [2]) :-
    load(limited, ":- table limited/1. limited(1)."),
    thread_create(waits_when_told(thread_get_message(never)), First, [alias(first)]), tell_and_join(First),
    forall(member(Alias, [one, two]), thread_create(waits_when_told(user:limited(_)), _, [alias(Alias)])),
    load(limited, ":- table limited/1. :- tell_and_join(one), tell_and_join(two), assertz(ran(joined)). limited(2)."),
    ran(joined), findall(X, user:limited(X), Xs).
test(a_thread_can_start_during_a_reload) :-
    load(starting, "starting."),
    Start = ( thread_create(true, Id), thread_join(Id) ),
    \+ \+ Start,
    assertz(user:(start_in_time :- call_with_time_limit(2, Start), assertz(ran(started)))),
    load(starting, ":- start_in_time."),
    ran(started).
test(a_reload_may_wait_for_a_load_in_another_thread) :-
    source(":- module(north, [north/0]). :- gate. :- ran(reloading). north.", File),
    load(importer, "importer."),
    thread_create(use_module(user:File), Loader, [alias(guest)]), thread_get_message(at_gate),
    format(string(Text), ":- assertz(ran(reloading)), pass(guest, true), use_module(~q). importer :- north.", [File]),
    load(importer, Text), user:importer, thread_join(Loader).
test(a_table_does_not_outlast_the_clauses_it_came_from, Xs == [2]) :-
    load(first_text, ":- table replaced/1. replaced(1)."),
    at_gate(quietly(load(second_text, ":- table replaced/1. :- gate. replaced(2).")), Loader),
    findall(X, user:replaced(X), [1]),
    pass(Loader, true), thread_join(Loader), findall(X, user:replaced(X), Xs).
test(a_table_that_is_being_filled_does_not_outlast_a_reload, Xs == [2]) :-
    load(slow, ":- table slow/1. slow(1) :- gate."),
    at_gate(user:slow(_), Filler),
    load(slow, ":- table slow/1. slow(2)."),
    pass(Filler, true), thread_join(Filler), findall(X, user:slow(X), Xs).

check_until_stopped(Check) :- repeat, ( call(Check) -> thread_peek_message(stop), ! ; !, fail ).

test(a_reloaded_predicate_never_vanishes, [forall(member(Check, [
        findall(X, user:least(X), [1]), findall(X, fair(user:both(X)), [_, _]), findall(X, user:both(X), [_, _]),
        findall(X, clause(user:both(X), true), [1, 2]), current_predicate(user:both/1)
    ]))]) :-
    Text = ":- table both/1, least(min). both(1). both(2). least(2). least(1).",
    load(steady, Text),
    thread_create(check_until_stopped(Check), Id),
    scaled(1000, Count), forall(between(0, Count, _), load(steady, Text)),
    catch(thread_send_message(Id, stop), error(existence_error(_, _), _), true), thread_join(Id).

:- end_tests(loading_threads).
