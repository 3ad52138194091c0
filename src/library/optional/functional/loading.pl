% Collecting the rules of a file, and defining its functions.
%
% A function may be used before it is defined, so rules wait until the file ends. A directive
% that might call them gets them sooner, and what later rules change is then defined again.
%
% A function has one of three forms. A `lazy` one may meet and make suspensions. In a file that
% makes none, the predicate is the one that would be written by hand: a `plain` function needs
% nothing else, and a `twinned` one has a second predicate that forces, for lazy callers.

:- meta_predicate
    lazy(:).

% function(Name, Arity, Module, Form, Source)
% lazy_constructor(Name, Arity, Module, Modes, Source)
:- dynamic
    function/5,
    lazy_constructor/5.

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

%!  lazy(:Constructors) is det.
%   Declares which arguments of a constructor this module builds as suspensions, as in
%   `:- lazy [on|on].` or `:- lazy stream(off, on), node(on, off, on).`
lazy(Qualified) :-
    strip_module(Qualified, Module, Constructor),
    must_be(compound, Constructor),
    (   Constructor = (First, Rest),
        compound(First)
    ->  lazy(Module:First),
        lazy(Module:Rest)
    ;   must_not_be_reserved(Constructor, lazy_constructor),
        compound_name_arguments(Constructor, Name, Modes),
        maplist(must_be_mode, Modes),
        length(Modes, Arity),
        (   prolog_load_context(source, Source)
        ->  mark_out_of_date(Source)
        ;   Source = []
        ),
        retractall(lazy_constructor(Name, Arity, Module, _, _)),
        assertz(lazy_constructor(Name, Arity, Module, Modes, Source))
    ).

must_be_mode(Mode) :-
    must_be(nonvar, Mode),
    (   memberchk(Mode, [on, off])
    ->  true
    ;   domain_error(on_or_off, Mode)
    ).

argument_modes(Module, Constructor, Modes) :-
    compound_name_arity(Constructor, Name, Arity),
    (   lazy_constructor(Name, Arity, Module, Declared, _)
    ->  Modes = Declared
    ;   length(Modes, Arity),
        maplist(=(off), Modes)
    ).

% visible_function(+Module, +Name, +Given, -Function, -Arity): of the functions that take
% Given arguments or more, Function takes fewest.
visible_function(Module, Name, Given, Function, Arity) :-
    (   \+ \+ function(Name, _, _, _, _),
        findall(Count-Home, own_or_imported(Module, Name, Given, Count, Home), Candidates),
        keysort(Candidates, [Arity-Nearest|_])
    ->  Function = defined(Nearest, Name, Arity)
    ;   prelude(Name, Arity, Module, Closure),
        Arity >= Given,
        Function = prelude(Closure)
    ).

own_or_imported(Module, Name, Given, Arity, Home) :-
    function(Name, Arity, Home, _, _),
    Arity >= Given,
    (   Home == Module
    ->  true
    ;   \+ is_only_inherited(Home, Module),
        predicate_head(Name, Arity, Head),
        predicate_property(Module:Head, implementation_module(Home))
    ).

% A function of `user` must not change the meaning of a constructor in a module's own file.
is_only_inherited(user, Module) :-
    source_file_property(_, module(Module)).

predicate_head(Name, FunctionArity, Head) :-
    Arity is FunctionArity + 1,
    functor(Head, Name, Arity).

predicate_name(Mode, defined(Module, Name, Arity), Predicate) :-
    (   Mode \== strict,
        function(Name, Arity, Module, twinned, _)
    ->  format(atom(Predicate), "~w/~d forcing", [Name, Arity])
    ;   Predicate = Name
    ).

define_functions(Source) :-
    (   retract(out_of_date(Source))
    ->  findall(Function-Rule, pending_rule(Source, Function, Rule), Pairs),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Written),
        forall(member(Function-_, Written), set_form(Source, plain, Function)),
        maplist(definition, Written, Definitions),
        choose_forms(Definitions, Source),
        maplist(install(Source), Definitions)
    ;   true
    ).

definition(Function-Written, Function-Rules) :-
    Function = defined(Module, _, _),
    maplist(rule_steps(Module), Written, Rules).

set_form(Source, Form, defined(Module, Name, Arity)) :-
    retractall(function(Name, Arity, Module, _, _)),
    assertz(function(Name, Arity, Module, Form, Source)).

has_form(defined(Module, Name, Arity), Form) :-
    function(Name, Arity, Module, Form, _).

choose_forms(Definitions, Source) :-
    (   member(Definition, Definitions),
        may_suspend(Definition)
    ->  forall(member(Function-_, Definitions), set_form(Source, lazy, Function))
    ;   add_twins(Definitions, Source)
    ).

may_suspend(defined(Module, _, _)-Rules) :-
    (   lazy_constructor(_, _, Module, _, _)
    ;   sub_term(Part, Rules),
        nonvar(Part),
        (   Part = prelude(_)
        ;   Part = defined(_, _, _),
            has_form(Part, lazy)
        )
    ).

% A function that calls a twinned one needs a twin too, so this goes on until none is new.
add_twins(Definitions, Source) :-
    partition(twin_if_needed(Source), Definitions, Twinned, Plain),
    (   Twinned == []
    ->  true
    ;   add_twins(Plain, Source)
    ).

twin_if_needed(Source, Function-Rules) :-
    phrase(predicate_clauses(strict, Function, Rules), Strict),
    phrase(predicate_clauses(forcing, Function, Rules), Forcing),
    Strict \=@= Forcing,
    (   is_declared(Function)
    ->  set_form(Source, lazy, Function)
    ;   set_form(Source, twinned, Function)
    ).

% A twin would go round the table, or miss clauses that come from elsewhere.
is_declared(defined(Module, Name, Arity)) :-
    predicate_head(Name, Arity, Head),
    member(Property, [tabled, dynamic, multifile]),
    predicate_property(Module:Head, Property),
    !.

predicate_clauses(Mode, Function, Rules) -->
    { Function = defined(Module, Name, Arity),
      predicate_name(Mode, Function, Predicate),
      (   Predicate == Name
      ->  format(atom(Prefix), "~w/~d", [Name, Arity])
      ;   Prefix = Predicate
      )
    },
    function_clauses(Rules, Predicate, target(Mode, Module, names(Prefix, 0))).

form_clauses(lazy, Function, Rules) -->
    predicate_clauses(forcing, Function, Rules).
form_clauses(plain, Function, Rules) -->
    predicate_clauses(strict, Function, Rules).
form_clauses(twinned, Function, Rules) -->
    predicate_clauses(strict, Function, Rules),
    predicate_clauses(forcing, Function, Rules).

install(Source, Function-Rules) :-
    Function = defined(Module, _, _),
    has_form(Function, Form),
    once(phrase(form_clauses(Form, Function, Rules), Clauses)),
    map_list_to_pairs(clause_indicator(Module), Clauses, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Predicates),
    maplist(install_predicate(Source), Predicates).

clause_indicator(Module, Clause, Module:Name/Arity) :-
    (   Clause = (Head :- _)
    ->  functor(Head, Name, Arity)
    ;   functor(Clause, Name, Arity)
    ).

install_predicate(Source, Indicator-Shared) :-
    Indicator = Module:_,
    maplist(qualified_copy(Module), Shared, Clauses),
    (   installed(Source, Indicator, Before),
        Before =@= Clauses
    ->  true
    ;   forall(retract(installed(Source, Indicator, _)), abolish(Indicator)),
        assertz(installed(Source, Indicator, Clauses)),
        compile_aux_clauses(Clauses)
    ).

qualified_copy(Module, Clause, Module:Copy) :-
    copy_term(Clause, Copy).

:- multifile
    system:term_expansion/2.

system:term_expansion(Term, []) :-
    nonvar(Term),
    functional:takes_term(Term).
