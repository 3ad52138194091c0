% library(pprint) and library(portray_text).

:- begin_tests(pretty_printing).

lines(Term, Options, Lines) :-
    with_output_to(string(Text), print_term(Term, Options)),
    split_string(Text, "\n", "", Lines).

test(what_fits_is_one_line, L == ["f(A,_,A,'a b',[1|_])"]) :- lines(f(X, _, X, 'a b', [1|_]), [], L).
test(arguments_and_elements_align, L == ["foo([ alpha,", "      beta", "    | tail", "    ],", "    g(x))"]) :-
    lines(foo([alpha, beta|tail], g(x)), [right_margin(16)], L).
test(indents_with_tabs, L == ["abcdefgh(one,", "\t two)"]) :- lines(abcdefgh(one, two), [right_margin(15)], L).
test(fixed_indent, L == ["foo(", "  one,", "  two)"]) :- lines(foo(one, two), [right_margin(9), indent_arguments(2)], L).
test(dicts, L == ["t{ one:1,", "   two:2", " }"]) :- lines(t{one:1, two:2}, [right_margin(12)], L).
test(reads_back_at_any_width, [forall(between(0, 30, Margin)), Back =@= Term]) :-
    Term = f((a :- b, c ; d), 1 - (2 - 3) - -4, - (1), [(-) - (-), X|X], {p, q}, t{k: -1, l:(a:-b)}, \+ (a, b), "s"),
    with_output_to(string(Text), print_term(Term, [right_margin(Margin)])),
    term_string(Back, Text).
test(cycles, L == ["_S1, % where", "    _S1=f(_S1)"]) :- X = f(X), lines(X, [], L).
test(constraints, L == ["f(A), % with constraints", "    dif(A,1)"]) :- dif(X, 1), lines(f(X), [], L).
test(full_stop, L == ["a b.", ""]) :- lines('a b', [fullstop(true), nl(true), write_options([quoted(false)])], L).

test(codes_as_text, [ setup(portray_text(true)), cleanup(portray_text(false)),
                      Text == "f(`a\\nb`,[97,98],`ABCDEFGHIJKLMNOPQRSTUVWXY...tuvwx`)" ]) :-
    numlist(65, 120, Long),
    format(string(Text), "~p", [f(`a\nb`, `ab`, Long)]).
test(text_can_be_turned_off, Text == "[97,98,99]") :- portray_text(false), format(string(Text), "~p", [`abc`]).

:- end_tests(pretty_printing).
