% alarm/3 and its kin.

:- begin_tests(alarms).

test(interrupts_a_loop, throws(rang)) :- alarm(0.01, throw(rang), _, [remove(true)]), repeat, fail.
test(interrupts_a_wait, throws(rang)) :- alarm(0.01, throw(rang), _, [remove(true)]), sleep(60).
test(stays_until_removed, States == [inactive, done]) :-
    message_queue_create(Queue),
    alarm(0, thread_send_message(Queue, rang), Id, [install(false)]),
    current_alarm(_, _, Id, Before),
    install_alarm(Id),
    thread_get_message(Queue, rang),
    current_alarm(_, _, Id, After),
    remove_alarm(Id),
    \+ current_alarm(_, _, Id, _),
    States = [Before, After].
test(removed_alarm_is_silent) :- alarm(60, throw(rang), Id), remove_alarm(Id), sleep(0.01).
test(cannot_be_installed_twice, error(permission_error(install, alarm, _))) :-
    setup_call_cleanup(alarm(60, true, Id), install_alarm(Id), remove_alarm(Id)).
test(no_alarm, error(type_error(alarm, clock))) :- remove_alarm(clock).

:- end_tests(alarms).
