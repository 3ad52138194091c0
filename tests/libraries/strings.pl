% library(strings), text_concat/3 and ansi_format/3.

:- begin_tests(strings).

test(dedent_keeps_relative_depth, S == "a\n\n b") :- dedent_lines("  a\n\n   b", S, []).
test(indent_skips_blank_lines, S == "> a\n\n> b") :- indent_lines("> ", "a\n\nb", S).
test(concat_keeps_the_type, L == [ab, "ab", [a, b], `ab`]) :-
    maplist(text_concat, [a, "a", [a], `a`], [b, b, [b], `b`], L).
test(concat_splits, X == a) :- text_concat(X, b, ab).
test(colour_needs_a_terminal, S == "1") :- with_output_to(string(S), ansi_format([bold, fg(red)], "~w", [1])).

:- end_tests(strings).
