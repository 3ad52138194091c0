% format/1,2,3 and with_output_to/2.

:- begin_tests(format).

gives("~w ~q ~a", ['a b', 'a b', 'a b'], "a b 'a b' a b").
gives("~a~a", [1, "s"], "1s").
gives("~w", foo, "foo").
gives("~w", [[a]], "[a]").
gives("~p", ['A'+'$VAR'(1)], "'A'+B").
gives("~k", [['B'+1]], "[+('B',1)]").
gives("~W", ['A b', [quoted(true)]], "'A b'").
gives("~i~w", [a, b], "b").
gives("~s~s~s", [`ab`, "cd", [e]], "abcde").
gives("~c~3c~*c", [955, 65, 2, 66], "λAAABB").
gives("~~~2n", [], "~\n\n").
gives("a~Nb~N~Nc", [], "a\nb\nc").
gives([a, b], [], "ab").
gives([], [], "").
gives("~d ~d", [-12, 1+2], "-12 3").
gives("~2d ~2d ~0d", [5, -314, 12], "0.05 -3.14 12").
gives("~D ~D ~2D", [-1234567, 123, 123456789], "-1,234,567 123 1,234,567.89").
gives("~I ~2I", [1234567, 1234567], "1_234_567 1_23_45_67").
gives("~8r ~16r ~16R", [64, -255, 255], "100 -ff FF").
gives("~f ~0f", [1, 3], "1.000000 3").
gives("~0f ~0f ~2f ~2f", [1.5, 2.5, 0.125, 1.005], "2 2 0.12 1.00").
gives("~20f", [0.1], "0.10000000000000000555").
gives("~2f", [100000000000000000000001], "100000000000000000000001.00").
gives("~2f ~e ~2f", [inf, -inf, nan], "inf -inf nan").
gives("~e ~2e", [1234.5, 100], "1.234500e+03 1.00e+02").
gives("~g ~g ~g ~3g", [1234.5, 0.00001, 1.0e10, 100], "1234.5 1e-05 1e+10 100").
gives("ab~6|c", [], "ab    c").
gives("~t~w~6|", [ab], "    ab").
gives("~ta~t~6|b", [], "  a   b").
gives("~ta~t~t~7|b", [], "  a    b").
gives("~`*t~3|~45t~*+", [2], "***--").
gives("a~+b", [], "a       b").
gives("~ta~tb~tc~10|", [], "  a   b  c").
gives("~`at~`bt~`ct~`dt~7|", [], "aabccdd").
gives("~`at~`bt~`ct~`dt~`et~`ft~`gt~6|", [], "abcdeg").
gives("~r ~2s", [10, "abc"], "12 ab").
gives("a~|b~t~4+c", [], "ab   c").
gives("abcdef~3|x~3+y", [], "abcdefx  y").
gives("a\nb~t~4|c", [], "a\nb   c").
gives("é~t~3|λ", [], "é  λ").
gives("~t~@~3|~p~t~3+.", [write(x), y], "  xy  .").

test(directives, [forall(gives(Template, Arguments, Expected)), true(Text == Expected)]) :-
    format(string(Text), Template, Arguments).

refuses("~w", [], format('not enough arguments')).
refuses("~w", [a, b], format('too many arguments')).
refuses("~a", [f(x)], format_argument_type(a, f(x))).
refuses("~d", [1.0], format_argument_type(d, 1.0)).
refuses("~d", [_], instantiation_error).
refuses("~2f", [a], type_error(evaluable, a/0)).
refuses("~c", [-1], format_argument_type(c, -1)).
refuses("~s", [f(x)], format_argument_type(s, f(x))).
refuses("~37r", [1], domain_error(radix, 37)).
refuses("~*c", [-1, 65], format(_)).
refuses("~z", [1], existence_error(format_character, z)).
refuses(f(x), [], type_error(text, f(x))).
refuses(_, [], instantiation_error).

test(mistakes, [forall(refuses(Template, Arguments, Formal)), error(Formal)]) :-
    format(string(_), Template, Arguments).

test(columns_count_from_the_start_of_the_line, Text == "abc   d") :-
    with_output_to(string(Text), (write(abc), format("~6|d"))).

test(every_sink, Texts == [ab, "ab", `ab`, [a, b], `abc`]) :-
    format(atom(Atom), ab, []),
    format(string(String), ab, []),
    format(codes(Codes), ab, []),
    format(chars(Chars), ab, []),
    format(codes(Open, `c`), ab, []),
    Texts = [Atom, String, Codes, Chars, Open].

test(more_digits_than_a_float_has, Length == 70002) :-
    format(string(Text), "~70000f", [0.5]),
    string_length(Text, Length).

greet :-
    write(hello).

test(a_goal_runs_in_the_callers_module, Text == hello) :-
    format(atom(Text), "~@", [greet]).

joined(Count, Left, Right) :-
    write(Left-Count-Right).

test(a_program_defines_a_directive, Text-Code == "a-default-b   c-3-d."-0'J) :-
    format_predicate('J', joined(_, _, _)),
    format(string(Text), "~J~t~3J~19|~w", [a, b, c, d, '.']),
    current_format_predicate(Code, joined(_, _, _)).

test(a_failing_goal_fails, fail) :-
    format(atom(_), "~@", [fail]).

test(captures_nest, Outer-Inner == ac-b) :-
    with_output_to(atom(Outer), (write(a), with_output_to(atom(Inner), write(b)), write(c))).

test(the_output_is_restored_after_failure_and_errors, After == Before) :-
    current_output(Before),
    \+ with_output_to(atom(_), fail),
    catch(with_output_to(atom(_), throw(out)), out, true),
    current_output(After).

test(an_unknown_sink, error(type_error(output, list(_)))) :-
    with_output_to(list(_), true).

test(directives_mix_in_one_template, R == "a b 'a b' x 42 3.14 hi A\n~") :-
    format(string(R), "~w ~q ~a ~d ~2f ~s ~c~n~~", ['a b', 'a b', x, 42, 3.14159, `hi`, 65]).

test(column_stops_mix_in_one_template, R == "ab          12------") :-
    format(string(R), "~w~t~8|~t~w~6+~`-t~20|", [ab, 12]).

:- end_tests(format).

:- begin_tests(format_guarantees).

test(an_engine_yields_inside_a_capture, Results == [paused, "outside", ab]) :-
    engine_create(Text, with_output_to(atom(Text), (write(a), engine_yield(paused), write(b))), Engine),
    with_output_to(string(Outside), (engine_next(Engine, First), write(outside))),
    engine_next(Engine, Second),
    Results = [First, Outside, Second].

test(huge_counts_meet_the_memory_limit,
     [ forall(member(Letter, [c, d, e, f, n, '|', +])),
       error(resource_error(memory))
     ]) :-
    atom_concat('~99999999999999999999', Letter, Template),
    format(string(_), Template, [65]).

test(a_new_line_forgets_the_last_stop, Text == "a   \nb c") :-
    format(string(Text), "a~4|~nb~2+c", []).

test(an_unfinished_directive, [forall(member(Template, ["~", "~2", "~`"])), error(format(_))]) :-
    format(string(_), Template, []).

test(a_qualified_argument_keeps_its_module, Text == "a:b") :-
    format(string(Text), "~w", a:b).

:- end_tests(format_guarantees).
