% The syntax of dicts and numbers, and the options and flags of the reader and the writer.

reads(Text, Options, Expected) :-
    catch(term_string(Found, Text, Options), error(syntax_error(Problem), _), Found = refused(Problem)),
    assertion(Text-Found =@= Text-Expected).

writes(Term, Options, Expected) :-
    with_output_to(string(Found), write_term(Term, Options)),
    assertion(Found == Expected).

:- begin_tests(dict_syntax).

test(mistakes_are_named, forall(member(Text-Problem,
        [ "t{a:1, a:2}"-duplicate_key(a), "t{a}"-colon_expected, "t{X:1}"-key_expected, "t{1.0:1}"-key_domain,
          "t {a:1}"-operator_expected ]))) :-
    reads(Text, [], refused(Problem)).

test(a_prefix_operator_before_braces_still_applies) :-
    reads("\\+{m:a}", [], \+({m:a})),
    reads("dynamic{a}", [], dynamic({a})),
    dict_create(Dict, table, [a-1]),
    reads("table{a:1}", [], Dict).

test(a_key_after_a_dot_may_be_an_operator) :-
    compound_name_arguments(Dot, '.', [_, table]),
    reads("X.table - 1", [], Dot - 1).

test(dicts_are_written_in_the_order_of_their_keys) :-
    writes('A'{b: (x, y), a: -1, 'c d': "e"}, [quoted(true)], "'A'{a: -1,b: (x,y),'c d':\"e\"}").

test(a_dict_with_unsound_keys_is_written_as_a_compound) :-
    functor(t{a: 1}, Name, _),
    Term =.. [Name, t, 1, b, 2, a],
    format(string(Text), "~q", [Term]),
    reads(Text, [], Term).

test(portray_reaches_values_and_not_keys, Text == "t{k:shown}") :-
    with_output_to(string(Text), write_term(t{k: k}, [portray_goal([T, _]>>(T == k, write(shown)))])).

:- end_tests(dict_syntax).

:- begin_tests(number_syntax).

test(numbers, forall(member(Text-Number,
        [ "2r4"-1r2, "-4r2"-(-2), "1r0"-refused(illegal_number), "0b1111 0000"-240, "0o7 7"-63, "0xff_ff"-65535,
          "1 000.5"-1000.5, "[1 2]"-refused(operator_expected), "١٢"-12, "-١.٥e٢"-(-150.0), "१r२"-1r2 ]))) :-
    reads(Text, [], Number).

test(digits_of_two_scripts_make_no_number, fail) :-
    atom_number('١2', _).

:- end_tests(number_syntax).

:- begin_tests(read_options).

test(positions_count_characters, Places == term_position(0, 28, 0, 1,
        [ string_position(2, 5), list_position(6, 11, [7-8], 9-10),
          parentheses_term_position(12, 17, term_position(13, 16, 14, 15, [13-14, 15-16])),
          brace_term_position(18, 22, term_position(19, 21, 19, 20, [20-21])),
          23-25, 26-27 ])) :-
    term_string(_, "f(\"é\",[a|T],(a+b),{-x},[],1)", [subterm_positions(Places)]).

test(pairs_are_placed_as_they_were_written, Places == dict_position(0, 12, 0, 1,
        [key_value_position(2, 5, 3, 4, k, 2-3, 4-5), key_value_position(6, 11, 9, 10, -1, 6-8, 10-11)])) :-
    term_string(_, "t{k:v,-1 :w}", [subterm_positions(Places)]).

test(positions_fit_their_term) :-
    term_string(Term, "f([a|T], (x), {-y}, t{k: \"s\"}, g())", [subterm_positions(Places)]),
    valid_term_position(Term, Places),
    \+ valid_term_position(f(a), term_position(0, 4, 0, 1, [7-9])),
    \+ valid_term_position([a, b], list_position(0, 3, [1-2], none)).

test(positions_count_from_the_start_of_the_stream, Places-Line-Comments == (18-19)-2-["% b\n% c", "/* d */"]) :-
    open_string("a.\n% b\n% c\n/* d */e. % f", In),
    read(In, a),
    read_term(In, e, [subterm_positions(Places), comments(Pairs)]),
    pairs_keys_values(Pairs, [First, _], Comments),
    stream_position_data(line_count, First, Line).

test(options_change_the_syntax) :-
    reads("f(Abc, _b, _b)", [var_prefix(true)], f('Abc', X, X)),
    reads("'a\\'", [character_escapes(false)], 'a\\'),
    reads(".(a, [])", [dotlists(true)], [a]),
    reads("`+ - a", [back_quotes(symbol_char)], '`+' - a).

test(flags_belong_to_a_module, forall(member(Flag-Value-Text-Term,
        [ back_quotes-string-"`a`"-"a", rational_syntax-natural-"[2/4, 1/2.0]"-[1r2, 1/2.0], var_prefix-true-"A"-'A',
          allow_variable_name_as_functor-true-"F(a)"-'F'(a), character_escapes-false-"'\\n'"-'\\n' ]))) :-
    atom_concat(syntax_of_, Flag, Module),
    set_prolog_flag(Module:Flag, Value),
    reads(Text, [module(Module)], Term),
    \+ current_prolog_flag(user:Flag, Value).

test(a_name_can_be_infix_and_postfix) :-
    op(200, xf, both_ways:(++)),
    op(500, yfx, both_ways:(++)),
    reads("[a++ ++b, a++, a++ = b]", [module(both_ways)], [++(++(a), b), ++(a), ++(a) = b]).

test(brackets_can_be_postfix_operators) :-
    op(100, yf, blocks:[]),
    op(100, yf, blocks:{}),
    Term = {}({c}, []([j], []([i], a))),
    reads("a[i][j] {c}", [module(blocks)], Term),
    writes(Term, [module(blocks)], "a[i][j] {c}").

test(look_alikes_are_named, forall(member(Text-Problem,
        [ "f(\x2212\4)"-typographic_dash, "a :\x2013\ b"-typographic_dash, "f(a\x200e\)"-invisible_character(0x200e),
          "f(\x7\)"-invisible_character(7), "f({|html||<p>it's. </p>|})"-quasi_quotation ]))) :-
    reads(Text, [], refused(Problem)).

:- dynamic reported/1.

reports(Goal, Messages) :-
    setup_call_cleanup(asserta((user:message_hook(Message, _, _) :- assertz(plunit_read_options:reported(Message))), Hook),
                       Goal,
                       erase(Hook)),
    findall(Message, retract(reported(Message)), Messages).

test(read_clause_reports_and_reads_on, Term-Names =@= c(_, _)-['X']) :-
    open_string("a b. c(X, _Y).", In),
    reports(read_clause(In, Term, []), [error(syntax_error(operator_expected), _), singletons(_, Names)]).

:- end_tests(read_options).

:- begin_tests(write_options).

test(lists_and_braces_can_be_compounds) :-
    writes([a|b], [dotlists(true), quoted(true)], ".(a,b)"),
    writes({a}, [brace_terms(false)], "{}(a)").

test(quoting) :-
    writes(f(é, α), [quoted(true), quote_non_ascii(true)], "f(é,'α')"),
    writes('\x1\', [quoted(true), character_escapes_unicode(true)], "'\\u0001'"),
    writes('a\n''', [quoted(true), character_escapes(false)], "'a\n'''"),
    writes("a", [quoted(true), back_quotes(string)], "`a`").

test(what_an_encoding_lacks_is_escaped, Text == "f('\\x3B1\\')") :-
    tmp_file(ascii, File),
    setup_call_cleanup(open(File, write, Out, [encoding(ascii)]), writeq(Out, f(α)), close(Out)),
    read_file_to_string(File, Text, []),
    delete_file(File).

test(a_partial_term_keeps_its_distance, Text == "a b= (-)") :-
    with_output_to(string(Text),
                   ( write(a), write_term(b, [partial(true)]), write(=), write_term(-, [partial(true), priority(699)]) )).

shown:attr_portray_hook(Value, _) :-
    write(Value).

test(attributes_can_be_shown, forall(member(Style-End, [dots-"{...}", write-"{att(shown,1,[])}", portray-"{1}"]))) :-
    put_attr(X, shown, 1),
    with_output_to(string(Text), write_term(X, [attributes(Style)])),
    once(sub_string(Text, _, _, 0, End)).

test(cycles_can_be_refused, error(domain_error(cyclic_term, _))) :-
    X = f(X),
    write_term(X, [cycles(false)]).

test(a_variable_needs_the_name_of_one, error(domain_error(variable_name, a))) :-
    write_term(X, [variable_names([a=X])]).

test(a_length_can_be_bounded, Length == 8) :-
    write_length(f('a b'), Length, [quoted(true), max_length(8)]),
    length(Levels, 60),
    foldl([_, T, f(T, T)]>>true, Levels, a, Huge),
    \+ write_length(Huge, _, [max_length(80)]).

:- end_tests(write_options).
