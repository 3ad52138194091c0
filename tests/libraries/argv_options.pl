% argv_options/3,4 of library(main).

:- begin_tests(argv_options).

typed:opt_type(v, verbose, boolean).
typed:opt_type(verbose, verbose, boolean).
typed:opt_type(p, percent, between(0.0, 100.0)).
typed:opt_type(n, count, nonneg).
typed:opt_type(max_count, count, nonneg).

test(free_form, P-O == [file, '--x']-[name(x), n(3), dry_run(true), colour(false)]) :-
    argv_options(['--name=x', '--n=3', file, '--dry-run', '--no-colour', '--', '--x'], P, O).
test(declared_long, O == [count(3), verbose(false)]) :- argv_options(typed:['--max-count=3', '--no-verbose'], [], O).
test(declared_short, P-O == [file]-[verbose(true), count(5)]) :- argv_options(typed:['-vn', '5', file], P, O).
test(declared_type_is_checked, error(_)) :- argv_options(typed:['-n', many], _, _, []).
test(undeclared_flag_is_refused, error(_)) :- argv_options(typed:['--loud'], _, _, []).

test(bad_value_is_named, error(opt_error(value_type(n, nonneg, many)))) :- argv_options(typed:['-n', many], _, _, []).
test(missing_value_is_named, error(opt_error(missing_value(n, nonneg)))) :- argv_options(typed:['-n'], _, _, []).
test(float_bounds_give_a_float, O == [percent(50.0)]) :- argv_options(typed:['-p', '50'], _, O).
test(error_has_words, S == "the option n needs a value of type nonneg") :-
    message_to_string(error(opt_error(missing_value(n, nonneg)), _), S).

:- end_tests(argv_options).
