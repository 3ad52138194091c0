% library(pcre).

:- begin_tests(pcre).

first_match(Regex, Text, Match) :-
    re_matchsub(Regex, Text, Captures),
    get_dict(0, Captures, Match).

% Each of these means something else, or nothing, in the syntax of the engine.
test(pcre_syntax, [ forall(member(case(Regex, Text, Wanted),
                                  [ case("\\w+", "\xe9\ab", "ab"), case("\\d+", "\x661\12", "12"),
                                    case("a$", "a\n", "a"), case("\\s*$", "a \n", " \n"),
                                    case("(?m)a$", "a\nb", "a"), case("a\\Z", "a\n", "a"),
                                    case("{a}x{,2}", "{a}x{,2}", "{a}x{,2}"), case("a{2}", "aaa", "aa"),
                                    case("[]a[]+", "[a]", "[a]"), case("[a&&b]+", "a&b", "a&b"),
                                    case("[+--]+", "a,-", ",-"), case("[\\w-]+", " a-b", "a-b"),
                                    case("[[:upper:]\\d]+", "aB1", "B1"), case("[^\\W_]+", "_a_", "a"),
                                    case("[ #]+ b # c"/x, "a #b", " #b"), case("(?x: a ) b", "a b", "a b"),
                                    case("\\<a\\>", "<a>", "<a>"), case("\\Qa.\\E+", "a..", "a.."),
                                    case("\\e\\cA\\0\\x41\\x{42}", "\e\1\\0\AB", "\e\1\\0\AB"),
                                    case("a(?#note)b", "ab", "ab"), case("\\h\\R", " \r\n", " \r\n"),
                                    case("\\bb\\B.", "ab bc", "bc"), case("(?i)\xe9\", "\xc9\", "\xc9\"),
                                    case("\\p{Lu}\\PL", "aB1", "B1"), case("a.*?c", "abcc", "abc")
                                  ])),
                    Match == Wanted ]) :-
    first_match(Regex, Text, Match).
test(needs_backtracking, [ forall(member(Pattern-Feature,
                                         [ "(a)\\1"-back_reference, "a(?=b)"-look_around, "(?<!a)b"-look_around,
                                           "a++"-possessive_quantifier, "(?>a)"-atomic_group, "(a(?1))"-recursion
                                         ])),
                           error(existence_error(regex_feature, Feature)) ]) :-
    re_match(Pattern, "a").
test(malformed, [ forall(member(Pattern, ["(", ")", "[a", "*a", "a**", "\\", "\\y", "[b-a]", "(?<1>a)", "\\p{Nope}"])),
                  error(syntax_error(_)) ]) :-
    re_compile(Pattern, _, []).
test(too_large, error(resource_error(_))) :- re_compile("((a{1000}){1000}){1000}", _, []).
test(no_exponential_time, fail) :- format(string(Text), "~*c", [2000, 0'a]), re_match("(a*)*b", Text).

test(flags_and_options) :- re_match("A"/i, a), re_match('A', a, [caseless]), \+ re_match('A', a).
test(first_option_counts, fail) :- re_match('A', a, [caseless(false), caseless(true)]).
test(anchors) :-
    \+ re_match(b, ab, [anchored(true)]),
    re_match(b, ab, [anchored(true), start(1)]),
    \+ re_match(a, ab, [endanchored(true)]),
    \+ re_match("^a", a, [bol(false)]),
    \+ re_match("a$", a, [eol(false)]),
    \+ re_match("a$", "a\n", [dollar_endonly(true)]).
test(unicode_classes) :- re_match("^\\w$", "\xe9\", [ucp(true)]).
test(literal) :- re_match("a(", "a(", [literal(true)]).
test(any_line_end) :- re_match("^b$"/m, "a\r\nb\r\n", [newline(anycrlf)]).
test(start_past_the_end, error(domain_error(offset, 3))) :- re_match(a, abc, [start(3)]).
test(unknown_flag, error(existence_error(re_flag, z))) :- re_match(a/z, a).
test(option_of_pcre_alone, error(existence_error(regex_feature, partial_soft(true)))) :- re_match(a, a, [partial_soft(true)]).

test(typed_groups, C == re_match{0:"\xe9\ 07 x", 1:"\xe9\", day:7, tail:5-1}) :-
    re_matchsub("(.) (?<day_I>\\d+) (?<tail_R>.)", "\xe9\ 07 x", C).
test(unset_groups, C == re_match{0:b, 1:'', 2:b}) :- re_matchsub("(a)|(b)|(c)"/a, b, C).
test(dollar_takes_no_group_number, C == re_match{0:"b", 1:"b"}) :- re_matchsub("a$|(b$)", "b\n", C).
test(compiled_keeps_its_options, C == re_match{0:'A'}) :-
    re_compile(a, Regex, [caseless(true), capture_type(atom)]),
    re_matchsub(Regex, "A", C).

add_match(Captures, [Match|Tail], Tail) :-
    get_dict(0, Captures, Match).

test(ranges_count_characters, Ranges == [1-1, 3-2]) :- re_foldl(add_match, "a+"/r, "\xe9\a\x20ac\aa", Ranges, [], []).
test(split, Parts == ["", "a", "b", "aa", "c"]) :- re_split("a+", "abaac", Parts).
test(split_to_numbers, Parts == ['Age', ': ', 33]) :- re_split(":\\s*"/n, "Age: 33", Parts).
test(replace_first_or_all, A-B == "[a]b"-'[a][b]') :- re_replace(".", "[$0]", ab, A), re_replace("."/ga, "[\\0]", ab, B).
test(replace_names_and_escapes, R == "7x$\\") :- re_replace("(?<n_I>\\d+)", "${n}x$$\\\\", "007", R).
test(replace_empty_matches, R == "-\xe9\-b-") :- re_replace("x*"/g, -, "\xe9\b", R).
test(replace_keeps_the_last_newline, R == "b\n") :- re_replace("a$"/g, b, "a\n", R).
test(replace_unknown_group, error(existence_error(key, 1, _))) :- re_replace(a, "$1", a, _).
test(cache_is_bounded, Count =< 64) :-
    forall(between(1, 70, N), ( atom_number(Pattern, N), re_match(Pattern, Pattern) )),
    aggregate_all(count, pcre:cached(_, _, _, _), Count).

:- end_tests(pcre).
