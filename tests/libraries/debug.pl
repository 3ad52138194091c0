% library(debug).

:- begin_tests(debug).

test(assertion_binds_nothing, true(var(X))) :- assertion(X = 1).
test(topic_is_off_at_first, fail) :- debugging(never_mentioned).
test(silent_topic_formats_nothing) :- debug(never_mentioned, "~d", [not_a_number]).
test(topic_switches) :- debug(topic(a)), debugging(topic(a)), nodebug(topic(_)), \+ debugging(topic(a)).

test(topic_goes_to_its_stream, Text == "% a1\n") :-
    with_output_to(string(Text), ( current_output(Out), debug(routed > Out), debug(routed, "a~d", [1]), nodebug(routed) )).
test(topics_are_listed_by_pattern, Lines == 1) :-
    debug(listed(a)), debug(other), with_output_to(string(Text), list_debug_topics([search(listed(_))])),
    string_lines(Text, All), length(All, Lines).

:- end_tests(debug).
