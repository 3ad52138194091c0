% Runs tests. Part of library(plunit).
%
% A run is a goal that gives one verdict per test on backtracking: passed,
% nondet (passed, leaving a choicepoint), failed(Why), blocked(Reason) or
% fixme(Reason, Verdict). A test whose condition fails gives none.

run_selection(Selection, Passed, Failed) :-
    findall(Verdict, reported_verdict(Selection, Verdict), Verdicts),
    include(is_pass, Verdicts, Passes),
    include(is_failure, Verdicts, Failures),
    length(Passes, Passed),
    length(Failures, Failed).

is_pass(passed).
is_pass(nondet).

is_failure(failed(_)).

reported_verdict(Selection, Verdict) :-
    selected(Selection, Unit, Names),
    unit_verdict(Unit, Names, Subject, Verdict),
    report(Verdict, Subject).

selected(Selection, Unit, Names) :-
    must_be(nonvar, Selection),
    (   is_list(Selection)
    ->  member(Part, Selection),
        selected(Part, Unit, Names)
    ;   Selection = Unit:Wanted
    ->  (   is_list(Wanted)
        ->  Names = Wanted
        ;   Names = [Wanted]
        ),
        forall(member(Name, Names), check_test_exists(Unit, Name))
    ;   Unit = Selection,
        Names = [_]
    ).

check_test_exists(Unit, Name) :-
    (   unit_test(Unit, Name, _, _, _)
    ->  true
    ;   existence_error(unit_test, Unit:Name)
    ).

unit_verdict(Unit, Names, Subject, Verdict) :-
    (   unit(Unit, Module, Options)
    ->  true
    ;   existence_error(unit_test, Unit)
    ),
    (   memberchk(blocked(Reason), Options)
    ->  Subject = unit(Unit),
        Verdict = blocked(Reason)
    ;   prepare(Options, Module, Readiness),
        (   Readiness == ready
        ->  (   test_verdict(Unit, Names, Module, Subject, Verdict)
            ;   Subject = unit(Unit),
                clean_up(Options, Module, Verdict),
                Verdict \== done
            )
        ;   Subject = unit(Unit),
            Verdict = Readiness
        )
    ).

% Fails if the condition does. Otherwise Readiness is ready or failed(Why).
prepare(Options, Module, Readiness) :-
    run_option(condition(_), Options, Module, Condition),
    Condition \== failed(option_failed(condition)),
    (   Condition == done
    ->  run_option(setup(_), Options, Module, Setup),
        (   Setup == done
        ->  Readiness = ready
        ;   Readiness = Setup
        )
    ;   Readiness = Condition
    ).

clean_up(Options, Module, Result) :-
    run_option(cleanup(_), Options, Module, Result).

run_option(Option, Options, Module, Result) :-
    (   memberchk(Option, Options)
    ->  Option =.. [Name, Goal],
        outcome(Module:Goal, Outcome),
        option_result(Outcome, Name, Result)
    ;   Result = done
    ).

option_result(succeeded(_), _, done).
option_result(failed, Name, failed(option_failed(Name))).
option_result(raised(Ball), Name, failed(option_raised(Name, Ball))).

test_verdict(Unit, Names, Module, test(Unit, Name, Place, Instance), Verdict) :-
    unit_test(Unit, Name, Id, Place, Options-Variables),
    \+ \+ memberchk(Name, Names),
    Body = Module:'unit body'(Id, Variables),
    (   memberchk(blocked(Reason), Options)
    ->  Instance = [],
        Verdict = blocked(Reason)
    ;   memberchk(forall(Generator), Options)
    ->  term_variables(Generator, Values),
        catch(Module:Generator, Ball, true),
        (   var(Ball)
        ->  copy_term(Values, Instance),
            instance_verdict(Body, Options, Module, Verdict)
        ;   Instance = [],
            Verdict = failed(option_raised(forall, Ball))
        )
    ;   Instance = [],
        instance_verdict(Body, Options, Module, Verdict)
    ).

instance_verdict(Body, Options, Module, Verdict) :-
    prepare(Options, Module, Readiness),
    (   Readiness == ready
    ->  memberchk(expect(Expectation), Options),
        foldl(wrap_body, Options, Body, Goal),
        judge(Expectation, Goal, Module, Judged),
        clean_up(Options, Module, Cleanup),
        settle(Judged, Cleanup, Options, Verdict)
    ;   Verdict = Readiness
    ).

wrap_body(Option, Goal, Wrapped) :-
    (   Option = timeout(Seconds)
    ->  Wrapped = call_with_time_limit(Seconds, Goal)
    ;   (   Option = occurs_check(Mode)
        ;   Option == sto(finite_trees),
            Mode = true
        )
    ->  current_prolog_flag(occurs_check, Usual),
        Wrapped = setup_call_cleanup(set_prolog_flag(occurs_check, Mode),
                                     Goal,
                                     set_prolog_flag(occurs_check, Usual))
    ;   Wrapped = Goal
    ).

settle(Judged, Cleanup, Options, Verdict) :-
    (   memberchk(fixme(Reason), Options)
    ->  Verdict = fixme(Reason, Judged)
    ;   Cleanup \== done,
        is_pass(Judged)
    ->  Verdict = Cleanup
    ;   Judged == nondet,
        memberchk(nondet, Options)
    ->  Verdict = passed
    ;   Verdict = Judged
    ).

% Outcome is succeeded(passed), succeeded(nondet), failed or raised(Ball).
outcome(Goal, Outcome) :-
    catch(first_outcome(Goal, Outcome), Ball, Outcome = raised(Ball)).

first_outcome(Goal, Outcome) :-
    (   call_cleanup(Goal, Finished = true),
        (   Finished == true
        ->  Pass = passed
        ;   Pass = nondet
        )
    ->  Outcome = succeeded(Pass)
    ;   Outcome = failed
    ).

judge(true(Check), Goal, Module, Verdict) :-
    outcome(Goal, Outcome),
    (   Outcome = succeeded(Pass)
    ->  check_answer(Check, Module, Pass, Verdict)
    ;   Verdict = failed(unexpected(Outcome, success))
    ).
judge(fail, Goal, _, Verdict) :-
    outcome(Goal, Outcome),
    (   Outcome == failed
    ->  Verdict = passed
    ;   Verdict = failed(unexpected(Outcome, failure))
    ).
judge(throws(Expected), Goal, _, Verdict) :-
    outcome(Goal, Outcome),
    (   Outcome = raised(Ball),
        subsumes_term(Expected, Ball)
    ->  Verdict = passed
    ;   Verdict = failed(unexpected(Outcome, exception(Expected)))
    ).
judge(all(Check), Goal, Module, Verdict) :-
    judge_answers(Check, =, Goal, Module, Verdict).
judge(set(Check), Goal, Module, Verdict) :-
    judge_answers(Check, sort, Goal, Module, Verdict).

judge_answers(Check, Arrange, Goal, Module, Verdict) :-
    Check =.. [Compare, Template, Listed],
    outcome(findall(Template, Goal, Answers), Outcome),
    (   Outcome = succeeded(_)
    ->  call(Arrange, Answers, Found),
        call(Arrange, Listed, Expected),
        (   outcome(maplist(Module:Compare, Found, Expected), succeeded(_))
        ->  Verdict = passed
        ;   Mismatch =.. [Compare, Found, Expected],
            Verdict = failed(wrong_answer(Mismatch))
        )
    ;   Verdict = failed(unexpected(Outcome, success))
    ).

check_answer(Check, Module, Pass, Verdict) :-
    outcome(Module:Check, Outcome),
    (   Outcome = succeeded(_)
    ->  Verdict = Pass
    ;   Outcome = raised(Ball)
    ->  Verdict = failed(option_raised(true, Ball))
    ;   Verdict = failed(wrong_answer(Check))
    ).
