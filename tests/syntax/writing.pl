% Writing terms.

:- multifile user:portray/1.

user:portray(secret(_)) :-
    write('<hidden>').

printed(Goal, Text) :-
    with_output_to(string(Text), Goal).

:- begin_tests(writing).

test(write_does_not_quote, Text == "f(a b,c,B)") :-
    printed(write(f('a b', "c", '$VAR'(1))), Text).
test(writeq_quotes, Text == "f('a b',\"c\",B,[],'[]')") :-
    printed(writeq(f('a b', "c", '$VAR'(1), [], '[]')), Text).
test(write_canonical_names_shared_variables, Text == "f(A,_,A,[+(1,2)],'$VAR'(1))") :-
    printed(write_canonical(f(X, _, X, [1+2], '$VAR'(1))), Text).
test(print_asks_portray_about_every_part, Text == "f(<hidden>,['A',<hidden>])") :-
    printed(print(f(secret(1), ['A', secret(2)])), Text).
test(options_take_effect,
     [ forall(member(Term-Options-Expected,
                     [ (1+2)-[ignore_ops(true)]-"+(1,2)",
                       '$VAR'(27)-[]-"$VAR(27)",
                       '$VAR'(27)-[numbervars(true)]-"B1",
                       [1, 2, 3, 4]-[max_depth(3)]-"[1,2|...]",
                       (a:-b)-[priority(999)]-"(a:-b)",
                       f(a, [b, c])-[spacing(next_argument)]-"f(a, [b, c])",
                       [a]-[no_lists(true), quoted(true)]-"'[|]'(a,[])",
                       (+)-[fullstop(true), nl(true)]-"+ .\n",
                       a-[fullstop(true)]-"a. ",
                       f(X, Y)-[variable_names(['X' = X, 'Y' = Y, 'Z' = X])]-"f(X,Y)"
                     ])),
       Text == Expected
     ]) :-
    printed(write_term(Term, Options), Text).
test(a_cycle_is_written_as_equations, Text == "@(S_1,[S_1=f(S_1)])") :-
    Term = f(Term),
    printed(print(Term), Text).
test(max_depth_ends_a_cycle, Text == "f(f(...))") :-
    Term = f(Term),
    printed(write_term(Term, [max_depth(2)]), Text).
test(a_variable_keeps_its_name, First == Second) :-
    printed(( write(X), write(' '), write(X) ), Text),
    split_string(Text, " ", "", [First, Second]).
test(bad_options_raise_errors,
     [ forall(member(Options-Expected,
                     [ _-instantiation_error,
                       [quoted(_)]-instantiation_error,
                       [_]-instantiation_error,
                       none-type_error(list, none),
                       [foo]-domain_error(write_option, foo),
                       [quoted(maybe)]-type_error(bool, maybe)
                     ])),
       Formal == Expected
     ]) :-
    catch(write_term(a, Options), error(Formal, _), true).

test(floats_print_shortest, Text == "[0.30000000000000004,1.0e+22,1.0e-7,-0.0,100.0]") :-
    A is 0.1 + 0.2, B is 1.0e22, C is 1.0e-7, D is -0.0, E is 100.0, printed(print([A, B, C, D, E]), Text).
test(operators_get_only_the_brackets_they_need,
     Text == "[1-(2-3),1-2-3,-a,\\+a,1*(2+3),(a:-b,c;d),f((a,b)),- -a,2**3,{x,y}]") :-
    R = [1-(2-3), (1-2)-3, -a, \+a, 1*(2+3), (a:-b, c;d), f((a, b)), - - a, 2**3, {x, y}],
    printed(print(R), Text).
test(atoms_get_only_the_quotes_they_need,
     Text == "['hello world','A',[],'[]',{},'don\\'t','\\n',é,'É',+,'',\"a\\\"b\",a_B1]") :-
    R = ['hello world', 'A', [], '[]', {}, 'don\'t', '\n', é, 'É', +, '', "a\"b", a_B1],
    printed(print(R), Text).
test(a_list_is_an_operand, Text == "[p,q]-[3]+[r]") :- Tail = [], printed(writeq([p, q|Tail]-[3]+[r]), Text).
test(write_canonical_quotes_text, Text == "f(A,_,A,\"s\",'a b',[+(1,2)])") :-
    printed(write_canonical(f(X, _, X, "s", 'a b', [1+2])), Text).
test(write_canonical_quotes_only_what_is_beyond_latin_1, Text == "f(größe,'αβ')") :-
    with_output_to(string(Text), write_canonical(f(größe, αβ))).
test(portray_implies_numbervars, Text == "B $VAR(1)") :-
    format(string(Text), "~W ~W", ['$VAR'(1), [portray(true)], '$VAR'(1), [portray(true), numbervars(false)]]).
test(put_takes_a_text_of_one_character, Text == "ab") :-
    with_output_to(string(Text), ( put("a"), put([0'b]) )).

:- end_tests(writing).
