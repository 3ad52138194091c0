% library(quintus), library(edinburgh), library(operators), library(oset) and library(readln).

:- begin_tests(older_dialects).

test(functions_as_predicates, [A, B, C, D] == [1, 2, 2.0, 8]) :- abs(-1, A), round(1.5, B), sqrt(4, C), pow(2, 3, D).
test(midstring_takes_apart, all(Middle-Fringes == [''-abc, b-ac, bc-a])) :- midstring(abc, Middle, Fringes, 1).
test(midstring_joins, all(Whole == [bac, abc, acb])) :- midstring(Whole, b, ac).
test(exceptions, Ball == oops) :- on_exception(Ball, raise_exception(oops), otherwise).
test(simple) :- simple(_), simple("a"), \+ simple(f(x)).
test(skip_line, Char == c) :- open_string("ab\ncd", In), skip_line(In), get_char(In, Char), close(In).
test(stream_position_goes_back, Char == a) :-
    open_string("ab", In),
    stream_position(In, Start, Start),
    get_char(In, _),
    stream_position(In, _, Start),
    get_char(In, Char),
    close(In).
test(today, Year >= 2024) :- date(date(Year, _, _)).
test(edinburgh_imports, Output == "+(1,2)") :-
    use_module(older:library(edinburgh)),
    with_output_to(string(Output), older:display(1+2)).
test(a_program_keeps_its_own_facts, all(Day == [monday])) :- assertz(diary:date(monday)), diary:date(Day).

test(pop_restores_and_removes, During-After == 200-500) :-
    push_operators(scratch:[op(200, xfy, +), op(200, fy, novel)]),
    push_op(300, xfx, scratch:(+)),
    push_op(200, xfy, scratch:(+)),
    once(current_op(During, xfy, scratch:(+))),
    pop_operators,
    once(current_op(After, yfx, scratch:(+))),
    \+ current_op(_, _, scratch:novel).
test(undo_list, Undo == [op(0, fy, scratch:novel)]) :-
    push_operators(scratch:[op(200, fy, novel)], Undo),
    pop_operators(Undo).
test(nothing_to_pop, fail) :- pop_operators.

test(power_set_is_ordered, Sets == [[], [a], [a, b], [b]]) :- oset_power([a, b], Sets).
test(oset_operations, [U, I, D] == [[a, b, c], [b], [a]]) :-
    oset_dunion([[a, b], [b, c]], U),
    oset_dint([[a, b], [b, c]], I),
    oset_diff([a, b], [b, c], D).

reading(Text, Goal) :-
    current_input(Old),
    setup_call_cleanup(( open_string(Text, In), set_input(In) ), Goal, ( set_input(Old), close(In) )).

test(readln_tokens, Tokens-Last == ['Hello', ',', a_1, 12, 1.5, -, 3, '.']-10) :-
    reading("Hello, a_1 12 1.5 -3.\nmore", readln(Tokens, Last)).
test(readln_sentence, Tokens == [well, 'wo-rd', ?]) :-
    reading("Well\nwo-rd? more", readln(Tokens, _, `.?`, `-`, lowercase)).
test(readln_at_the_end, Tokens-Last == []-end_of_file) :- reading("", readln(Tokens, Last)).

:- end_tests(older_dialects).
