% Collecting the rules of a file.
%
% A function may be used before it is defined, so rules wait until the file ends. A directive
% that might call them gets them sooner, and what later rules change is then defined again.

% While Source loads: its rules, whether any is not defined yet, and the clauses made so far.
:- dynamic
    pending_rule/3,
    out_of_date/1,
    installed/3.

% takes_term(+Term): Term is a rule, and is kept for later. Other terms are only noted.
takes_term(Head = Body) :-
    takes_rule(Head, Body, true).
takes_term((Left :- Conditions)) :-
    nonvar(Left),
    Left = (Head = Body),
    takes_rule(Head, Body, Conditions).
takes_term((:- Directive)) :-
    \+ only_declares(Directive),
    prolog_load_context(source, Source),
    define_functions(Source),
    fail.
takes_term((?- Directive)) :-
    takes_term((:- Directive)).
takes_term(begin_of_file) :-
    prolog_load_context(source, Source),
    retractall(function(_, _, _, _, Source)),
    retractall(lazy_constructor(_, _, _, _, Source)),
    forget_rules(Source),
    fail.
takes_term(end_of_file) :-
    prolog_load_context(source, Source),
    call_cleanup(define_functions(Source), forget_rules(Source)),
    fail.

only_declares(lazy(_)).
only_declares(use_module(_)).
only_declares(use_module(_, _)).
only_declares(dynamic(_)).
only_declares(discontiguous(_)).
only_declares(table(_)).
only_declares(op(_, _, _)).
only_declares(initialization(_)).

forget_rules(Source) :-
    retractall(pending_rule(Source, _, _)),
    retractall(out_of_date(Source)),
    retractall(installed(Source, _, _)).

% Translating the rule and declaring its predicate now puts any error at the rule's own line.
takes_rule(Written, Body, Conditions) :-
    prolog_load_context(source, Source),
    prolog_load_context(module, Module),
    imports_library(Source),
    must_be(callable, Written),
    name_arguments(Written, Name, Arguments),
    Head =.. [Name|Arguments],
    must_not_be_reserved(Head, function),
    Rule = (Head = Body :- Conditions),
    \+ \+ rule_steps(Module, Rule, _),
    length(Arguments, Arity),
    PredicateArity is Arity + 1,
    discontiguous(Module:Name/PredicateArity),
    assertz(pending_rule(Source, defined(Module, Name, Arity), Rule)),
    mark_out_of_date(Source).

imports_library(Source) :-
    source_file_property(Source, imports(Module)),
    module_property(Module, exports(Exports)),
    memberchk((lazy)/1, Exports),
    predicate_property(Module:lazy(_), implementation_module(functional)),
    !.

must_not_be_reserved(Term, Role) :-
    (   (   reserved(Term, _)
        ;   Role == function,
            is_syntax(Term)
        )
    ->  functor(Term, Name, Arity),
        throw(error(permission_error(define, Role, Name/Arity),
                    context(_, 'this form has a fixed meaning in expressions')))
    ;   true
    ).

is_syntax([_|_]).
is_syntax((_, _)).
is_syntax((_ ; _)).
is_syntax(_:_).

mark_out_of_date(Source) :-
    (   out_of_date(Source)
    ->  true
    ;   assertz(out_of_date(Source))
    ).

:- multifile
    system:term_expansion/2.

system:term_expansion(Term, []) :-
    nonvar(Term),
    functional:takes_term(Term).
