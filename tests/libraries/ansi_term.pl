% library(ansi_term), on an output that claims to be a terminal.

:- begin_tests(ansi_term).

on_terminal(Goal, Text) :-
    with_output_to(string(Text), ( current_output(Out), set_stream(Out, tty(true)), Goal )).

sequence([bold, fg(red)], '1;31').
sequence(bg('#f00'), '48;2;255;0;0').
sequence(fg8(h(red)), '38;5;9').
sequence(fg(1, 2, 3), '38;2;1;2;3').
sequence(error, '1;31').

test(attributes_become_codes, [forall(sequence(Attributes, Codes)), Text == Expected]) :-
    on_terminal(ansi_format(Attributes, "x", []), Text),
    format(string(Expected), "\e[~wmx\e[0m", [Codes]).
test(escapes_take_no_columns, Text == "\e[1mx\e[0m\e[1m   y\e[0m") :-
    on_terminal(( ansi_format(bold, "x", []), ansi_format(bold, "~4|y", []) ), Text).
test(unknown_attribute, error(domain_error(sgr_code, fg(mauve)))) :- on_terminal(ansi_format(fg(mauve), "x", []), _).
test(flag_turns_colour_off, [cleanup(set_prolog_flag(color_term, true)), Text == "x"]) :-
    set_prolog_flag(color_term, false),
    on_terminal(ansi_format(bold, "x", []), Text).
test(link_has_a_label, [cleanup(set_prolog_flag(hyperlink_term, false)), Text == "\e]8;;a://b\e\\c\e]8;;\e\\"]) :-
    set_prolog_flag(hyperlink_term, true),
    on_terminal(ansi_hyperlink(current_output, 'a://b', c), Text).

:- end_tests(ansi_term).
