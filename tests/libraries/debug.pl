% library(debug).

:- begin_tests(debug).

test(assertion_binds_nothing, true(var(X))) :- assertion(X = 1).
test(topic_is_off_at_first, fail) :- debugging(never_mentioned).
test(silent_topic_formats_nothing) :- debug(never_mentioned, "~d", [not_a_number]).
test(topic_switches) :- debug(topic(a)), debugging(topic(a)), nodebug(topic(_)), \+ debugging(topic(a)).

:- end_tests(debug).
