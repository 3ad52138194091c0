% library(optparse).

:- multifile optparse:parse_type/3.

optparse:parse_type(words, Codes, Words) :-
    split_string(Codes, ",", "", Words).

:- begin_tests(optparse).

specification([ [opt(loud), type(boolean), default(false), shortflags([v]), longflags([verbose]), help('say more')],
                [opt(depth), type(integer), default(3), meta('K'), shortflags([d]), longflags([depth])],
                [opt(seed), longflags([seed]), help([one, two])],
                [opt(home), default('/')]
              ]).

parse(Words, Options, Positional) :-
    specification(Specification),
    opt_parse(Specification, Words, Options, Positional).

test(defaults_come_first, O-P =@= [loud(false), seed(_), home(/), depth(5)]-[a, '-1']) :- parse([a, '-d5', '-1'], O, P).
test(forms_of_a_value, [forall(member(Words, [['-d', '7'], ['--depth=7'], ['--depth', '7'], ['--d=7']])), D == 7]) :-
    parse(Words, Options, []),
    memberchk(depth(D), Options).
test(forms_of_a_boolean, all(Loud-P == [true-[x], false-[], false-[], true-[]])) :-
    member(Words, [['-v', x], ['-v', false], ['--no-verbose'], ['--verbose=true']]),
    parse(Words, Options, P),
    memberchk(loud(Loud), Options).
test(terms_by_default, Seed == [1, f(x)]) :- parse(['--seed=[1,f(x)]'], Options, _), memberchk(seed(Seed), Options).
test(repeated_flags, all(O == [[o(n, 1)], [o(n, 2)], [o(n, 1), o(n, 2)]])) :-
    member(Keep, [keepfirst, keeplast, keepall]),
    opt_parse([[opt(n), shortflags([n])]], ['-n1', '-n2'], O, _, [duplicated_flags(Keep), output_functor(o)]).
test(a_type_of_the_program, O == [w(["a", "b"])]) :- opt_parse([[opt(w), type(words), shortflags([w])]], ['-wa,b'], O, _).
test(unknown_flag, error(existence_error(commandline_option, x))) :- parse(['-x'], _, _).
test(wrong_type, error(type_error(flag_value, integer))) :- parse(['-d1.5'], _, _).
test(short_flag_with_equals, error(syntax_error(_))) :- parse(['-d=1'], _, _).
test(bad_specification, [ forall(member(Specification-Formal,
                                        [ [[type(atom)]]-domain_error(_, _),
                                          [[opt(a), foo(1)]]-domain_error(opt_spec, foo),
                                          [[opt(a), type(foo)]]-existence_error(type, foo),
                                          [[opt(a), type(integer), default(x)]]-type_error(integer, x),
                                          [[opt(a), shortflags([ab])]]-domain_error(short_flag, ab),
                                          [[opt(a), shortflags([x])], [opt(b), longflags([x])]]-domain_error(_, x)
                                        ])),
                          error(Formal) ]) :-
    opt_parse(Specification, [], _, _).
test(help, Lines == [ "--verbose  -v  boolean=false  say more",
                      "--depth    -d  K:integer=3    ",
                      "--seed         term=_         one",
                      "                                two", "" ]) :-
    specification(Specification),
    opt_help(Specification, Help),
    split_string(Help, "\n", "", Lines).

:- end_tests(optparse).
