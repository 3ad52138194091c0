% Reading terms, and operators.

read_text(Text, Term, Options) :-
    setup_call_cleanup(open_string(Text, In), read_term(In, Term, Options), close(In)).

:- begin_tests(reading).

test(terms_come_one_at_a_time, Terms == [a, "b. c", 0'., end_of_file]) :-
    open_string("a. \"b. c\".\n% note.\n0'. .", In),
    length(Terms, 4),
    maplist(read(In), Terms).
test(reading_stops_after_the_full_stop, Rest == " rest") :-
    open_string("a. rest", In),
    read(In, a),
    read_string(In, _, Rest).
test(reading_goes_on_after_a_syntax_error, Term == next) :-
    open_string("a b. next.", In),
    catch(read(In, _), error(syntax_error(operator_expected), _), true),
    read(In, Term).
test(a_stream_needs_the_last_full_stop, error(syntax_error(end_of_file))) :-
    read_text("a", _, []).
test(an_operator_of_too_high_a_priority_clashes, error(syntax_error(operator_clash))) :-
    term_to_atom(_, 'a = \\+b').
test(an_error_gives_line_and_column, Line-Column == 2-4) :-
    catch(read_text("\nf(a b).", _, []), error(_, stream(_, Line, Column, _)), true).
test(syntax_errors_can_fail_quietly, fail) :-
    read_text("a b.", _, [syntax_errors(quiet)]).
test(variables_are_listed, Found == [[A, B, C, D], ['X' = A, 'Y' = C, '_Z' = D], ['Y' = C, '_Z' = D]]) :-
    Found = [Variables, Names, Singletons],
    read_text("f(X, _, Y, X, _Z).", f(A, B, C, _, D),
              [variables(Variables), variable_names(Names), singletons(Singletons)]).
test(double_quotes_is_an_option, Terms == [[97], [a], a, "a"]) :-
    findall(Term,
            ( member(Kind, [codes, chars, atom, string]),
              read_text("\"a\".", Term, [double_quotes(Kind)])
            ),
            Terms).
test(cycles_read_back, Back == Term) :-
    Term = f(Term, List),
    List = [1|List],
    term_string(Term, Text),
    term_string(Back, Text, [cycles(true)]).
test(the_position_is_that_of_the_first_token, Line == 3) :-
    read_text("% one\n\n  a.", a, [term_position(Position)]),
    stream_position_data(line_count, Position, Line).
test(options_must_be_a_list, error(instantiation_error)) :-
    read_text("a.", _, [variables(_)|_]).
test(an_option_must_be_known, error(domain_error(read_option, bar))) :-
    read_text("a.", _, [bar]).
test(text_needs_no_full_stop, Term-Names == f(X)-['X' = X]) :-
    atom_to_term('f(X)', Term, Names),
    Term = f(X).
test(empty_text_is_the_end_of_file, Term == end_of_file) :-
    term_to_atom(Term, '').
test(a_deep_term_reads_back, Back == Deep) :-
    numlist(1, 2000, Numbers),
    foldl([N, Inner, f(Inner, N)]>>true, Numbers, a, Deep),
    term_string(Deep, Text),
    term_string(Back, Text).
test(characters_are_converted_outside_quotes,
     [ Term == f(b, 'a'),
       setup(( char_conversion(a, b), set_prolog_flag(char_conversion, true) )),
       cleanup(( char_conversion(a, a), set_prolog_flag(char_conversion, false) ))
     ]) :-
    current_char_conversion(a, b),
    read_text("f(a, 'a').", Term, []).

test(numbers_have_many_notations, R == [31, 15, 5, 97, 35, 1000000, 1500.0]) :-
    term_to_atom(R, '[0x1F, 0o17, 0b101, 0\'a, 36\'z, 1_000_000, 1.5e3]').
test(a_string_gives_its_variable_names, T-Vs =@= p(A, B, A)-['X' = A, 'Y' = B]) :-
    term_string(T, "p(X, Y, X)", [variable_names(Vs)]).

:- end_tests(reading).

:- begin_tests(operators).

test(an_operator_can_be_added_and_removed, Texts == ["a likes b", "likes(a,b)"]) :-
    findall(Text,
            ( member(Priority, [700, 0]),
              op(Priority, xfx, [likes]),
              term_string(likes(a, b), Text)
            ),
            Texts).
test(operators_are_enumerated, set(Priority-Kind == [200-fy, 500-yfx])) :-
    current_op(Priority, Kind, -).
test(an_operator_belongs_to_its_module, Term == near(a, b)) :-
    op(700, xfx, geometry:near),
    \+ current_op(_, _, near),
    term_string(Term, "a near b", [module(geometry)]).
test(bad_definitions_raise_the_iso_errors,
     [ forall(member(Goal-Expected,
                     [ op(_, xfx, a)-instantiation_error,
                       op(1, xfx, [a|_])-instantiation_error,
                       op(a, xfx, a)-type_error(integer, a),
                       op(1201, xfx, a)-domain_error(operator_priority, 1201),
                       op(1, 2, a)-type_error(atom, 2),
                       op(1, yfy, a)-domain_error(operator_specifier, yfy),
                       op(1, xfx, f(a))-type_error(list, f(a)),
                       op(1, xfx, [1])-type_error(atom, 1),
                       op(1, xfx, ',')-permission_error(modify, operator, ','),
                       op(1, xfx, '|')-permission_error(create, operator, '|'),
                       op(1, xfx, {})-permission_error(create, operator, {}),
                       current_op(1201, _, _)-domain_error(operator_priority, 1201),
                       current_op(_, yfy, _)-domain_error(operator_specifier, yfy),
                       current_op(_, _, 1)-type_error(atom, 1)
                     ])),
       Formal == Expected
     ]) :-
    catch(Goal, error(Formal, _), true).

test(a_new_operator_is_read_and_written,
     [Text == "(a likes b)-[likes,a,b]", cleanup(op(0, xfx, user:likes))]) :-
    op(700, xfx, user:likes),
    term_to_atom(T, 'a likes b'),
    T =.. L,
    with_output_to(string(Text), print(T-L)).

:- end_tests(operators).
