% library(plunit) itself. Each test loads a small unit and asks for its verdicts
% directly, so that the failures it provokes are neither printed nor counted.

:- begin_tests(plunit).

verdicts(UnitOptions, Text, Verdicts) :-
    gensym(probe_, Unit),
    format(string(Source), ":- begin_tests(~q, ~q).~n~s~n:- end_tests(~q).~n",
           [Unit, UnitOptions, Text, Unit]),
    setup_call_cleanup(open_string(Source, In), load_files(Unit, [stream(In)]), close(In)),
    findall(Name, ( plunit:unit_verdict(Unit, [_], _, Verdict), functor(Verdict, Name, _) ), Verdicts),
    retractall(plunit:unit(Unit, _, _)).

save(File, Text) :- setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)).

judged("test(t) :- true.", [passed]).
judged("test(t) :- fail.", [failed]).
judged("test(t, exception(a)) :- throw(a).", [passed]).
judged("test(t, [sto(finite_trees), fail]) :- X = f(X).", [passed]).
judged("test(t) :- throw(a).", [failed]).
judged("test(t) :- member(_, [1, 2]).", [nondet]).
judged("test(t, nondet) :- member(_, [1, 2]).", [passed]).
judged("test(t, fail) :- fail. test(u, fail).", [passed, failed]).
judged("test(t, X == 1) :- X = 1. test(u, X == 1) :- X = 2.", [passed, failed]).
judged("test(t, true(X > 1)) :- X = 2. test(u, true(X > 1)) :- X = a.", [passed, failed]).
judged("test(t, throws(a)) :- throw(a). test(u, throws(a)) :- throw(b). test(v, throws(a)).",
       [passed, failed, failed]).
judged("test(t, error(instantiation_error)) :- atom_length(_, _).", [passed]).
judged("test(t, all(X == [1, 2])) :- member(X, [1, 2]). test(u, all(X == [1, 2])) :- member(X, [2, 1]).",
       [passed, failed]).
judged("test(t, all(X == [1])) :- member(X, [1, 1]).", [failed]).
judged("test(t, set(X == [1, 2])) :- member(X, [2, 1, 2]).", [passed]).
judged("test(t, forall(member(X, [1, a]))) :- integer(X).", [passed, failed]).
judged("test(t, [setup(X = 1), true(Y == 1)]) :- Y = X.", [passed]).
judged("test(t, setup(fail)).", [failed]).
judged("test(t, cleanup(nb_setval(cleaned, yes))) :- nb_setval(cleaned, no), fail.
        test(u) :- nb_getval(cleaned, yes).", [failed, passed]).
judged("test(t, condition(fail)) :- fail.", []).
judged("test(t, blocked(later)) :- fail.", [blocked]).
judged("test(t, fixme(later)) :- fail.", [fixme]).
judged("test(t, timeout(0.01)) :- repeat, fail.", [failed]).
judged("test(t, occurs_check(true)) :- \\+ same(X, f(X)). same(Y, Y).", [passed]).

test(options_decide_the_verdict, [forall(judged(Text, Expected)), Found == Expected]) :-
    verdicts([], Text, Found).
test(unit_setup_runs_first, V == [passed]) :-
    verdicts([setup(nb_setval(prepared, yes))], "test(t) :- nb_getval(prepared, yes).", V).
test(blocked_unit_runs_nothing, V == [blocked]) :- verdicts([blocked(later)], "test(t) :- fail.", V).
test(unit_of_another_file_is_kept, error(permission_error(redefine, test_unit, plunit))) :- begin_tests(plunit).
test(tests_beside_a_file_are_loaded, V == [passed]) :-
    tmp_file(beside, Base),
    file_name_extension(Base, pl, Code),
    file_name_extension(Base, plt, Tests),
    setup_call_cleanup(
        ( save(Code, ":- module(beside, []). hidden."),
          save(Tests, ":- begin_tests(beside). test(t) :- hidden. :- end_tests(beside).") ),
        ( use_module(Code), load_test_files([]) ),
        ( delete_file(Code), delete_file(Tests) )),
    findall(Verdict, plunit:unit_verdict(beside, [_], _, Verdict), V),
    retractall(plunit:unit(beside, _, _)).
test(unknown_unit, error(existence_error(unit_test, no_such_unit))) :- run_tests(no_such_unit).

test(tests_can_be_left_out, [cleanup(set_test_options([load(always)])), Verdicts == []]) :-
    set_test_options([load(never)]),
    verdicts([], "test(t) :- fail.", Verdicts).
test(tests_can_be_listed, Options == [true(1 == 1)]) :-
    current_test_unit(plunit, []),
    once(current_test(plunit, listed, _, _, Options)).
test(listed, 1 == 1).

:- end_tests(plunit).
