% library(strings), text_concat/3 and ansi_format/3.

:- begin_tests(strings).

test(dedent_keeps_relative_depth, S == "a\n\n b") :- dedent_lines("  a\n\n   b", S, []).
test(indent_skips_blank_lines, S == "> a\n\n> b") :- indent_lines("> ", "a\n\nb", S).
test(concat_keeps_the_type, L == [ab, "ab", [a, b], `ab`]) :-
    maplist(text_concat, [a, "a", [a], `a`], [b, b, [b], `b`], L).
test(concat_splits, X == a) :- text_concat(X, b, ab).
test(colour_needs_a_terminal, S == "1") :- with_output_to(string(S), ansi_format([bold, fg(red)], "~w", [1])).

test(dedent_tells_tabs_from_spaces, S == "  a\n\tb") :- dedent_lines("  a\n\tb", S, []).
test(dedent_with_tab_stops, S == "    a\nb\n") :- dedent_lines("\ta\n    b\n", S, [tab(8)]).
test(dedent_of_other_characters, S == "a\nb") :- dedent_lines(" | a\n | b", S, [chars(` |`)]).
test(indent_by_a_filter, S == "> a\n> \n") :- indent_lines(string, "> ", "a\n\n", S).
test(template_is_filled, S == "f(A) d {z} {X") :- interpolate_string("{X} {Y,d} {z} {X", S, ['X' = f('A')], []).
test(template_needs_its_values, error(existence_error(template_var, 'X'))) :- interpolate_string("{X}", _, [], []).
test(template_runs_goals_if_asked, A-B == "a"-"{@write(a)}") :-
    interpolate_string("{@write(a)}", A, [], [goals(true)]), interpolate_string("{@write(a)}", B, [], []).
test(last_line_may_be_given_empty) :- string_lines("a\n", ["a", ""]), string_lines("a\n", ["a"]).

:- end_tests(strings).
