% The wording of messages, and help/1.

:- multifile prolog:message//1, user:message_property/2.

user:message_property(starred, prefix('* ')).
user:message_property(starred, stream(current_output)).

prolog:message(greeting(Name)) -->
    ['Hello,'-[], nl, '~w'-[Name]].

:- begin_tests(messages).

test(a_program_words_its_own_messages, Text == "Hello,\nann") :-
    message_to_string(greeting(ann), Text).
test(a_message_translates_to_lines, Lines == ['Hello,'-[], nl, '~w'-[ann]]) :-
    phrase(prolog:translate_message(greeting(ann)), Lines).
test(every_line_gets_the_prefix, Text == "> a\n> 1\n") :-
    with_output_to(string(Text), print_message_lines(current_output, '> ', [a, nl, '~d'-[1]])).
test(an_unknown_predicate_suggests_others) :-
    catch(lenght([], _), Error, true),
    message_to_string(Error, Text),
    once(sub_string(Text, _, _, _, "Did you mean length/2")).
test(help_covers_builtins_and_libraries, forall(member(Topic-Usage, [atom_length-"atom_length(+", foldl/4-"foldl(:", (;)/2-"(:Either"]))) :-
    with_output_to(string(Text), help(Topic)),
    once(sub_string(Text, 0, _, _, Usage)).

test(a_thread_takes_its_own_messages, Seen == [warning-greeting(bo)]) :-
    setup_call_cleanup(asserta((user:thread_message_hook(M, K, _) :- recordz(hooked, K-M)), Reference),
                       print_message(warning, greeting(bo)),
                       erase(Reference)),
    findall(Message, recorded(hooked, Message), Seen).
test(a_kind_has_its_own_prefix_and_stream, Text == "* Hello,\n* cy\n") :-
    with_output_to(string(Text), print_message(starred, greeting(cy))).
test(a_line_can_be_continued, Text == "ab\n") :-
    with_output_to(string(Text), print_message_lines(current_output, '> ', [at_same_line, a, url(place, b)])).
test(a_final_nl_ends_the_last_line, Text == "> a\n") :-
    with_output_to(string(Text), print_message_lines(current_output, "> ", [a-[], nl])).

:- end_tests(messages).
