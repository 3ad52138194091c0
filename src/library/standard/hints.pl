% Directives and goals by which a program advises SWI-Prolog's compiler, tools and
% memory manager. Hornpipe needs none of the advice, so it checks and accepts it.
:- module('$hints',
          [ (public)/1, (volatile)/1, det/1, non_terminal/1,
            noprofile/1, compile_predicates/1, require/1,
            predicate_options/3, set_prolog_stack/2, garbage_collect_atoms/0,
            garbage_collect_clauses/0, trim_stacks/0, notrace/0, notrace/1, nodebug/0, debug/0,
            mode/1, license/1, license/2, license/3
          ]).

:- meta_predicate notrace(0).

check_indicators(Indicators) :-
    must_be(acyclic, Indicators),
    forall('$declared_item'(Indicators, user, Item), '$indicator_parts'(Item, _, _, _)).

%!  public(+Indicators) is det.
%   Has no effect: clause/2 can read every predicate of a program.
public(Indicators) :-
    check_indicators(Indicators).

%!  volatile(+Indicators) is det.
%   Has no effect, since there are no saved states.
volatile(Indicators) :-
    check_indicators(Indicators).

%!  det(+Indicators) is det.
%   Has no effect: the promise of exactly one solution is not checked.
det(Indicators) :-
    check_indicators(Indicators).

%!  non_terminal(+Indicators) is det.
%   Has no effect.
non_terminal(Indicators) :-
    check_indicators(Indicators).

%!  noprofile(+Indicators) is det.
%   Has no effect, since there is no profiler.
noprofile(Indicators) :-
    check_indicators(Indicators).

%!  compile_predicates(+Indicators) is det.
%   Has no effect: the predicates stay dynamic.
compile_predicates(Indicators) :-
    check_indicators(Indicators).

%!  require(+Indicators) is det.
%   Has no effect: library predicates load on first use.
require(Indicators) :-
    check_indicators(Indicators).

%!  predicate_options(+Indicator, +Argument, +Options) is det.
%   Has no effect: option lists are checked when they are used.
predicate_options(Indicator, Argument, Options) :-
    check_indicators(Indicator),
    must_be(positive_integer, Argument),
    must_be(list, Options).

%!  mode(+Heads) is det.
%   Has no effect: the compiler needs no modes.
mode(Heads) :-
    must_be(callable, Heads).

%!  license(+Name) is det.
%!  license(+Name, +Component) is det.
%!  license(+Name, +Category, +Properties) is det.
%   Has no effect: nothing lists the licenses of a program.
license(Name) :-
    must_be(atom, Name).

license(Name, _) :-
    license(Name).

license(Name, Category, Properties) :-
    license(Name),
    must_be(atom, Category),
    must_be(list, Properties).

%!  set_prolog_stack(+Stack, +Setting) is det.
%   Has no effect. The flag `stack_limit` bounds the memory of an engine.
set_prolog_stack(Stack, Setting) :-
    must_be(atom, Stack),
    must_be(compound, Setting).

%!  garbage_collect_atoms is det.
%   The same as garbage_collect/0, which also lets go of atoms.
garbage_collect_atoms :-
    garbage_collect.

%!  garbage_collect_clauses is det.
%   The same as garbage_collect/0, which also lets go of retracted clauses.
garbage_collect_clauses :-
    garbage_collect.

%!  trim_stacks is det.
%   The same as garbage_collect/0.
trim_stacks :-
    garbage_collect.

%!  notrace is det.
%   Has no effect, since there is no tracer.
notrace.

%!  notrace(:Goal) is semidet.
%   The same as once/1.
notrace(Goal) :-
    once(Goal).

%!  nodebug is det.
%   Sets the flag `debug` to false.
nodebug :-
    set_prolog_flag(debug, false).

%!  debug is det.
%   Sets the flag `debug` to true, which has no effect: there is no debug mode.
debug :-
    set_prolog_flag(debug, true).
