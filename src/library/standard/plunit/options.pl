% Checks the options of tests and units as they load. Part of library(plunit).

% Options is the list form of Written, with its one expectation as expect(What).
test_options(Written, [expect(Expectation)|Settings]) :-
    (   is_list(Written)
    ->  List = Written
    ;   List = [Written]
    ),
    sort_options(List, Expectations, Settings),
    (   join_expectations(Expectations, Expectation)
    ->  true
    ;   domain_error(compatible_test_options, Written)
    ).

sort_options([], [], []).
sort_options([Option|Options], Expectations, Settings) :-
    must_be(callable, Option),
    (   expectation(Option, Expectation)
    ->  Expectations = [Expectation|Rest],
        sort_options(Options, Rest, Settings)
    ;   setting(Option)
    ->  Settings = [Option|Rest],
        sort_options(Options, Expectations, Rest)
    ;   domain_error(test_option, Option)
    ).

expectation(true, true(true)).
expectation(true(Check), true(Check)).
expectation(fail, fail).
expectation(false, fail).
expectation(throws(Ball), throws(Ball)).
expectation(exception(Ball), throws(Ball)).
expectation(error(Formal), throws(error(Formal, _))).
expectation(error(Formal, Context), throws(error(Formal, Context))).
expectation(all(Check), all(Check)) :-
    comparison(Check).
expectation(set(Check), set(Check)) :-
    comparison(Check).
expectation(Check, true(Check)) :-
    comparison(Check).

comparison(Check) :-
    compound(Check),
    compound_name_arity(Check, Name, 2),
    memberchk(Name, [=, ==, =:=, =@=, \=, \==, =\=, \=@=, <, >, =<, >=]).

% Several checks make a conjunction; any other expectation must stand alone.
join_expectations([], true(true)).
join_expectations([Expectation], Expectation) :-
    !.
join_expectations([true(First), true(Second)|Rest], Expectation) :-
    join_expectations([true((First, Second))|Rest], Expectation).

setting(nondet).
setting(forall(_)).
setting(fixme(_)).
setting(timeout(_)).
setting(occurs_check(_)).
setting(Option) :-
    unit_setting(Option).

unit_setting(setup(_)).
unit_setting(cleanup(_)).
unit_setting(condition(_)).
unit_setting(blocked(_)).
unit_setting(sto(_)).

check_unit_option(Option) :-
    must_be(callable, Option),
    (   unit_setting(Option)
    ->  true
    ;   domain_error(test_unit_option, Option)
    ).
