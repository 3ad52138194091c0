% Locales, and the directives of format/2 that use them.

:- begin_tests(locales).

in_locale(Options, Template, Arguments, Text) :-
    current_locale(Usual),
    locale_create(Locale, "C", Options),
    setup_call_cleanup(set_locale(Locale), format(atom(Text), Template, Arguments), set_locale(Usual)).

german([decimal_point(','), thousands_sep('.'), grouping([repeat(3)])]).

test(default_has_no_groups, T == '1234567 1234.50') :- format(atom(T), "~:d ~2:f", [1234567, 1234.5]).
test(colon_asks_for_the_locale, T == '-1.234.567 1.234,50 123,45 inf') :-
    german(O), Endless is inf, in_locale(O, "~:d ~2:f ~2:d ~:f", [-1234567, 1234.5, 12345, Endless], T).
test(no_colon_ignores_it, T == '1234 1,234 1234.50') :- german(O), in_locale(O, "~d ~D ~2f", [1234, 1234, 1234.5], T).
test(last_size_need_not_repeat, T == '1234_56_789') :- in_locale([thousands_sep('_'), grouping([3, 2])], "~:d", [123456789], T).
test(columns_count_separators, T == '  1.234') :- german(O), in_locale(O, "~t~:d~7|", [1234], T).
test(properties_are_the_options, Ps == O) :- german(O), locale_create(L, default, O), findall(P, locale_property(L, P), Ps).
test(base_gives_the_rest, P == ',') :-
    german(O), locale_create(Base, default, O), locale_create(L, Base, [thousands_sep(' ')]), locale_property(L, decimal_point(P)).
test(alias_lasts_until_destroyed, fail) :-
    locale_create(L, default, [alias(brief)]), assertion(L == brief), locale_destroy(brief), locale_property(brief, _).
test(alias_is_unique, error(permission_error(create, locale, default))) :- locale_create(_, "C", [alias(default)]).
test(unknown_system_locale, error(existence_error(locale, "xx_YY"))) :- locale_create(_, "xx_YY", []).
test(empty_group_is_refused, error(domain_error(digit_group_size, 0))) :- locale_create(_, "C", [grouping([0])]).
test(capital_exponent, T == '1.00E+01') :- format(atom(T), "~2E", [10]).

test(the_system_has_only_the_c_locale, error(existence_error(locale, nb_NO))) :-
    setlocale(time, 'C', 'POSIX'),
    setlocale(all, _, nb_NO).

:- end_tests(locales).
