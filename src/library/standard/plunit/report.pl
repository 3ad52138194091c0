% Tells the user, on standard error, about each test that did not simply pass.
% Part of library(plunit).

report(passed, _).
report(nondet, Subject) :-
    headline("warning", Subject, "succeeded but left a choicepoint", []).
report(blocked(Reason), Subject) :-
    headline("note", Subject, "is blocked: ~w", [Reason]).
report(fixme(Reason, Verdict), Subject) :-
    (   is_pass(Verdict)
    ->  headline("note", Subject, "passes but is marked fixme: ~w", [Reason])
    ;   headline("note", Subject, "still needs a fix: ~w", [Reason])
    ).
report(failed(Why), Subject) :-
    headline("error", Subject, "failed", []),
    explain(Why).

headline(Level, Subject, Format, Arguments) :-
    format(user_error, "~s: ", [Level]),
    name_subject(Subject),
    format(user_error, Format, Arguments),
    nl(user_error).

name_subject(unit(Unit)) :-
    format(user_error, "unit ~q ", [Unit]).
name_subject(test(Unit, Name, File:Line, Instance)) :-
    format(user_error, "~w:~d: test ~q:~q ", [File, Line, Unit, Name]),
    (   Instance == []
    ->  true
    ;   write(user_error, 'for '),
        show(Instance),
        write(user_error, ' ')
    ).

explain(option_failed(Option)) :-
    format(user_error, "    its ~w goal failed~n", [Option]).
explain(option_raised(Option, Ball)) :-
    format(string(Label), "its ~w goal raised", [Option]),
    detail(Label, Ball).
explain(wrong_answer(Check)) :-
    (   Check =.. [Compare, Found, Expected],
        memberchk(Compare, [=, ==, =:=, =@=])
    ->  detail("expected", Expected),
        detail("got     ", Found)
    ;   detail("this does not hold:", Check)
    ).
explain(unexpected(Outcome, Wanted)) :-
    (   Wanted = exception(Ball)
    ->  detail("expected the exception", Ball)
    ;   format(user_error, "    expected ~w~n", [Wanted])
    ),
    explain_outcome(Outcome).

explain_outcome(succeeded(_)) :-
    format(user_error, "    but it succeeded~n", []).
explain_outcome(failed) :-
    format(user_error, "    but it failed~n", []).
explain_outcome(raised(Ball)) :-
    detail("but it raised", Ball).

detail(Label, Term) :-
    format(user_error, "    ~s ", [Label]),
    show(Term),
    nl(user_error).

show(Term) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    write_term(user_error, Copy,
               [quoted(true), numbervars(true), cycles(true), max_depth(60)]).
