% Questions about the loaded program, and changes to it, beyond the ISO builtins.
:- module('$reflection',
          [ source_file/2, default_module/2, rule/2, rule/3, copy_predicate_clauses/2,
            (dynamic)/2
          ]).

:- meta_predicate
    source_file(:, ?),
    rule(:, -),
    rule(:, -, ?),
    copy_predicate_clauses(:, :),
    dynamic(:, +).

%!  source_file(:Head, ?File) is nondet.
%   File holds the first clause of the predicate of Head.
source_file(Head, File) :-
    current_predicate(_, Head),
    once(nth_clause(Head, 1, Reference)),
    clause_property(Reference, file(File)).

%!  default_module(+Module, -Default) is multi.
%   Default is Module, or a module from which it inherits.
default_module(Module, Default) :-
    distinct(Default, inherits(Module, Default)).

inherits(Module, Module).
inherits(Module, Ancestor) :-
    import_module(Module, Parent),
    inherits(Parent, Ancestor).

%!  rule(:Head, -Rule) is nondet.
%   Rule is a clause of the predicate of Head, as `Head :- Body` or a plain fact.
rule(Head, Rule) :-
    rule(Head, Rule, _).

%!  rule(:Head, -Rule, ?Reference) is nondet.
%   The same, for the clause with this reference.
rule(Qualified, Rule, Reference) :-
    strip_module(Qualified, Module, Given),
    (   var(Given)
    ->  clause(Module:Given, _, Reference)
    ;   true
    ),
    strip_module(Module:Given, Home, Head),
    most_general_goal(Head, Plain),
    '$written_rule'(Home:Plain, Written, Reference),
    Rule = Written.

%!  copy_predicate_clauses(:Source, :Target) is det.
%   Adds the clauses of the predicate Source to the dynamic predicate Target.
copy_predicate_clauses(Source, Target) :-
    '$indicator_parts'(Source, From, SourceName, Arity),
    '$indicator_parts'(Target, Into, TargetName, TargetArity),
    must_be(oneof([Arity]), TargetArity),
    length(Arguments, Arity),
    Old =.. [SourceName|Arguments],
    New =.. [TargetName|Arguments],
    dynamic(Into:TargetName/Arity),
    forall(clause(From:Old, Body), assertz(From:(Into:New :- Body))).

%!  dynamic(:Indicators, +Options) is det.
%   As dynamic/1. The options thread(local), multifile(true) and discontiguous(true)
%   add those declarations.
dynamic(Indicators, Options) :-
    (   option(thread(local), Options)
    ->  thread_local(Indicators)
    ;   dynamic(Indicators)
    ),
    forall(( member(Kind, [multifile, discontiguous]),
             Option =.. [Kind, true],
             option(Option, Options)
           ),
           call(Kind, Indicators)).
