% Unit tests. Between begin_tests/1 and end_tests/1, clauses load into a module of
% the unit's own, and each clause of test/1,2 becomes a record of the test plus
% a clause for its body. Running never depends on the order of anything but loading.
:- module(plunit,
          [ begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1,
            load_test_files/1, set_test_options/1, current_test/5, current_test_unit/2
          ]).

:- dynamic
    unit/3,                     % Unit, Module, Options
    unit_source/2,              % Unit, Source
    open_unit/4,                % Unit, Module, Source, OuterModule; innermost first
    unit_test/5,                % Unit, Name, Id, Place, Options-Variables
    loads_tests/1,              % never, normal or always
    is_silent/0.

:- multifile system:term_expansion/2.

:- include(plunit/options).
:- include(plunit/run).
:- include(plunit/report).

%!  begin_tests(+Unit) is det.
%   Starts the test unit Unit. Until end_tests/1, each clause `test(Name) :- Body`
%   or `test(Name, Options) :- Body` is a test. Options is one option or a list of:
%   true(Check) or a comparison such as `X == 1`, all(X == List), set(X == List),
%   fail, throws(Ball), error(Formal), error(Formal, Context), nondet,
%   forall(Generator), setup(Goal), cleanup(Goal), condition(Goal),
%   blocked(Reason), fixme(Reason), timeout(Seconds), occurs_check(Mode), and
%   sto(finite_trees), which is occurs_check(true).
begin_tests(Unit) :-
    begin_tests(Unit, []).

%!  begin_tests(+Unit, +Options) is det.
%   As begin_tests/1, with options for the unit as a whole: setup(Goal),
%   cleanup(Goal), condition(Goal) and blocked(Reason).
begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    maplist(check_unit_option, Options),
    atom_concat(plunit_, Unit, Module),
    loading_source(Source),
    claim_unit(Unit, Source),
    retractall(unit(Unit, _, _)),
    retractall(unit_test(Unit, _, _, _, _)),
    assertz(unit(Unit, Module, Options)),
    '$set_source_module'(Outer, Module),
    inherit_from(Outer, Module),
    discontiguous(Module:'unit body'/2),
    asserta(open_unit(Unit, Module, Source, Outer)).

% Loading a file again replaces its units. Another file may not redefine one, or tests would vanish.
claim_unit(Unit, Source) :-
    (   unit_source(Unit, Owner)
    ->  (   Owner == Source
        ->  true
        ;   throw(error(permission_error(redefine, test_unit, Unit), context(_, Owner)))
        )
    ;   assertz(unit_source(Unit, Source))
    ).

% Tests written inside a module see its private predicates.
inherit_from(Outer, Module) :-
    (   Outer == user
    ->  true
    ;   add_import_module(Module, Outer, start)
    ).

loading_source(Source) :-
    (   prolog_load_context(source, Source)
    ->  true
    ;   Source = user
    ).

%!  end_tests(+Unit) is det.
%   Ends the test unit that begin_tests/1 started last.
end_tests(Unit) :-
    must_be(atom, Unit),
    (   once(open_unit(Innermost, Module, Source, Outer)),
        Innermost == Unit
    ->  once(retract(open_unit(Unit, Module, Source, Outer))),
        '$set_source_module'(_, Outer)
    ;   existence_error(open_test_unit, Unit)
    ).

system:term_expansion(Clause, Expanded) :-
    plunit:expand_test(Clause, Expanded).

expand_test(Clause, []) :-
    skips_tests,
    once(open_unit(_, Module, _, _)),
    prolog_load_context(module, Module),
    \+ memberchk(Clause, [end_of_file, (:- end_tests(_)), (:- begin_tests(_)), (:- begin_tests(_, _))]),
    !.
expand_test(Clause, ('unit body'(Id, Variables) :- Body)) :-
    once(open_unit(Unit, Module, _, _)),
    test_clause(Clause, Name, Written, Body),
    prolog_load_context(module, Module),
    test_options(Written, Options),
    term_variables(Options, Variables),
    test_place(Place),
    flag('$plunit_test', Id, Id + 1),
    assertz(unit_test(Unit, Name, Id, Place, Options-Variables)).

skips_tests :-
    loads_tests(When),
    (   When == never
    ;   When == normal,
        current_prolog_flag(optimise, true)
    ).

test_clause(Clause, Name, Options, Body) :-
    nonvar(Clause),
    (   Clause = (Head :- Body)
    ->  nonvar(Head)
    ;   Head = Clause,
        Body = true
    ),
    test_head(Head, Name, Options).

test_head(test(Name), Name, []).
test_head(test(Name, Options), Name, Options).

test_place(Place) :-
    (   source_location(File, Line)
    ->  Place = File:Line
    ;   Place = user:0
    ).

%!  load_test_files(+Options) is det.
%   Loads NAME.plt, where there is one, into the module of each loaded file NAME.pl.
load_test_files(Options) :-
    must_be(list, Options),
    forall(( source_file(File),
             file_name_extension(Base, pl, File),
             file_name_extension(Base, plt, Tests),
             exists_file(Tests)
           ),
           load_tests_of(File, Tests)).

load_tests_of(File, Tests) :-
    (   source_file_property(File, module(Module))
    ->  true
    ;   Module = user
    ),
    load_files(Module:Tests, [if(changed)]).

%!  set_test_options(+Options) is det.
%   With load(never), or load(normal) and the flag `optimise`, what stands in a unit is not loaded;
%   load(always) is the default. With silent(true), run_tests/0,1 print no totals. Tests run only
%   when asked, whatever run(When) says.
set_test_options(Options) :-
    must_be(list, Options),
    (   option(load(When), Options)
    ->  must_be(oneof([never, normal, always]), When),
        retractall(loads_tests(_)),
        assertz(loads_tests(When))
    ;   true
    ),
    (   option(silent(Silent), Options)
    ->  must_be(boolean, Silent),
        retractall(is_silent),
        forall(Silent == true, assertz(is_silent))
    ;   true
    ).

%!  current_test_unit(?Unit, ?Options) is nondet.
%   Unit has been loaded, with these Options.
current_test_unit(Unit, Options) :-
    unit(Unit, _, Options).

%!  current_test(?Unit, ?Name, ?Line, ?Body, ?Options) is nondet.
%   The test Name of Unit starts at Line, and Body is a goal that runs it.
current_test(Unit, Name, Line, Module:'unit body'(Id, Variables), [Expectation|Settings]) :-
    unit_test(Unit, Name, Id, _:Line, [expect(Expectation)|Settings]-Variables),
    unit(Unit, Module, _).

%!  run_tests is semidet.
%   Runs every loaded test, reports on standard error, and fails if any test failed.
run_tests :-
    loaded_units(Units),
    run_tests(Units).

%!  run_tests(+Selection) is semidet.
%   As run_tests/0 for a Unit, a Unit:Test, a Unit:ListOfTests or a list of these.
run_tests(Selection) :-
    run_selection(Selection, Passed, Failed),
    (   is_silent
    ->  true
    ;   format(user_error, "% ~d passed, ~d failed~n", [Passed, Failed])
    ),
    Failed =:= 0.

% The entry point of `hornpipe test`, which prints the totals itself.
run_all_tests(Passed, Failed) :-
    loaded_units(Units),
    run_selection(Units, Passed, Failed).

loaded_units(Units) :-
    findall(Unit, unit(Unit, _, _), Units).
