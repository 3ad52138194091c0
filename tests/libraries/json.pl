% library(json).

:- use_module(library(http/json)).

:- begin_tests(json).

reads('{"a": [1, -2.5, 1e3], "b": {}, "c": []}', [], json([a=[1, -2.5, 1000.0], b=json([]), c=[]])).
reads(' [true, false, null] ', [], [@(true), @(false), @(null)]).
reads('[true, null]', [true(yes), null(nothing)], [yes, nothing]).
reads('"\\"\\n\\u00e9\\/"', [], '"\né/').
reads('100000000000000000000', [], 100000000000000000000).
reads(' ', [end_of_file(done)], done).

test(reading, [forall(reads(Text, Options, Expected)), true(Term == Expected)]) :-
    open_string(Text, In),
    json_read(In, Term, Options).

test(values_follow_each_other, Terms == [json([a=1]), [2], 3]) :-
    open_string("{\"a\":1}\n[2] 3", In),
    findall(Term, (between(1, 3, _), json_read(In, Term)), Terms).

test(bad_text, [forall(member(Text, ['', '{a:1}', tru, '[1 2]', '"open', '1e999'])), error(syntax_error(_))]) :-
    atom_json_term(Text, _, []).

writes(json([a=1, b-x, c("y")]), '{"a":1, "b":"x", "c":"y"}').
writes(json([a=json([b= @(null)]), c=[1, 2.5]]), '{"a": {"b":null}, "c": [1, 2.5 ]}').
writes([json([a=1]), json([])], '[ {"a":1},  {} ]').
writes('</\n\x01\é"', '"<\\/\\n\\u0001é\\""').

test(writing, [forall(writes(Term, Expected)), true(Text == Expected)]) :-
    with_output_to(atom(Text), json_write(current_output, Term)).

test(what_does_not_fit_is_indented, Text == '{\n  "first":"one",\n  "second": [1, 2 ]\n}') :-
    with_output_to(atom(Text), json_write(current_output, json([first=one, second=[1, 2]]), [width(24)])).

test(not_every_term_is_json, error(type_error(json_term, f(x)))) :-
    atom_json_term(_, [f(x)], []).

test(recognising) :-
    is_json_term(json([a=[1]])),
    \+ is_json_term(json([a=f(x)])).

:- end_tests(json).

:- begin_tests(json_guarantees).

test(only_standard_text_is_read,
     [ forall(member(Text, ['[1,]', '01', '1.', '-', '"\\ud83d"', '"a\nb"', '{"a":1} x'])),
       error(syntax_error(json(_)))
     ]) :-
    atom_json_term(Text, _, []).

test(a_surrogate_pair_is_one_character, Term == '😀') :-
    atom_json_term('"\\ud83d\\ude00"', Term, []).

test(strings_get_the_type_asked_for, Term == json([k="v"])) :-
    atom_json_term('{"k": "v"}', Term, [string(string)]).

test(an_error_names_its_place, Line-Column == 2-4) :-
    catch(atom_json_term('[1,\n 2, x]', _, []), error(syntax_error(_), stream(_, Line, Column, _)), true).

test(nesting_is_not_limited, Back == Term) :-
    format(atom(Text), "~*c~*c", [50000, 0'[, 50000, 0']]),
    atom_json_term(Text, Term, []),
    atom_json_term(Again, Term, [width(0)]),
    atom_json_term(Again, Back, []).

test(a_cycle_is_refused, error(type_error(acyclic_term, _))) :-
    Term = json([self=Term]),
    atom_json_term(_, Term, []).

test(infinity_is_refused, error(domain_error(finite_number, _))) :-
    Infinity is inf,
    atom_json_term(_, Infinity, []).

:- end_tests(json_guarantees).

:- begin_tests(json_dicts).

reads('{"b": [true, null, "true"], "a": {}}', [], _{a: _{}, b: [true, null, "true"]}).
reads('{"1": "x"}', [value_string_as(atom), default_tag(t)], t{'1': x}).
reads('{"type": "p", "in": {"type": 1}}', [tag(type)], p{in: _{type: 1}}).
reads('[null, false]', [null(nil), false(0)], [nil, 0]).

test(reading, [forall(reads(Text, Options, Expected)), true(Dict =@= Expected)]) :-
    atom_json_dict(Text, Dict, Options).

writes(_{b: [true, x], a: "s"}, [], '{"a":"s", "b": [true, "x" ]}').
writes(p{a: q{}, b: _{}}, [tag(type)], '{"type":"p", "a": {"type":"q"}, "b": {}}').
writes(_{1: f('X')}, [serialize_unknown(true)], '{"1":"f(\'X\')"}').
writes(_{a: [1]}, [width(1), step(4)], '{\n    "a": [\n\t1\n    ]\n}').
writes(_{a: [1]}, [width(1), step(4), tab(0)], '{\n    "a": [\n        1\n    ]\n}').

test(writing, [forall(writes(Dict, Options, Expected)), true(Text == Expected)]) :-
    atom_json_dict(Text, Dict, Options).

test(json_write_takes_a_dict_with_its_own_constants, Text == '{"a":"true", "b":true}') :-
    atom_json_term(Text, _{a: true, b: @(true)}, []).

test(a_repeated_key_is_an_error_with_a_place, Line == 2) :-
    catch(atom_json_dict('{"a": 1,\n "a": 2}', _, []), error(duplicate_key(a), stream(_, Line, _, _)), true).

test(a_rational_is_not_rounded, error(type_error(json_term, 1r3))) :-
    atom_json_dict(_, [1r3], []).

test(a_compound_is_no_json, error(type_error(json_term, f(x)))) :-
    atom_json_dict(_, _{a: f(x)}, []).

test(values_follow_each_other, Dicts =@= [_{a: 1}, _{a: 2}, done]) :-
    open_string("{\"a\":1}\n\uFEFF{\"a\":2}\n", In),
    findall(Dict, (between(1, 3, _), json_read_dict(In, Dict, [end_of_file(done)])), Dicts).

:- end_tests(json_dicts).
