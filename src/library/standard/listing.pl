% Printing the clauses of a program so that they read back the same.
:- module(prolog_listing,
          [ listing/0, listing/1, listing/2,
            portray_clause/1, portray_clause/2, portray_clause/3
          ]).

:- meta_predicate
    listing(:),
    listing(:, +),
    portray_clause(+, +, :).

:- include('../common/variable_names').
:- include(listing/layout).
:- include(listing/sources).

%!  listing is det.
%   Prints every predicate of module `user`.
listing :-
    findall(user:Head, matching_predicate(user, _/_, Head), Predicates),
    list_predicates(Predicates, user, []).

%!  listing(:Spec) is det.
%   Prints the predicates that match Name, Name/Arity, Name//Arity or a list of these, or the clause
%   that has the reference Spec.
listing(Spec) :-
    listing(Spec, []).

%!  listing(:Spec, +Options) is det.
%   As listing/1. Variables have the names that their file gives them, unless there is the option
%   variable_names(generated). With source(true), a clause is printed as it stands in its file.
listing(Qualified, Options) :-
    strip_module(Qualified, Module, Spec),
    (   is_list(Spec)
    ->  forall(member(Part, Spec), listing(Module:Part, Options))
    ;   blob(Spec, clause)
    ->  clause_property(Spec, predicate(Home:_)),
        read_sources([Spec], Home, Options, Sources),
        list_clause(Spec, Home, Module, Sources)
    ;   spec_indicator(Spec, Indicator),
        findall(Predicate, listed_predicate(Module, Indicator, Predicate), Predicates),
        (   Predicates == [],
            nonvar(Spec)
        ->  existence_error(procedure, Spec)
        ;   list_predicates(Predicates, Module, Options)
        )
    ).

spec_indicator(Spec, Indicator) :-
    (   ( var(Spec) ; atom(Spec) )
    ->  Indicator = Spec/_
    ;   Spec = _/_
    ->  Indicator = Spec
    ;   Spec = Name//Written
    ->  (   var(Written)
        ->  true
        ;   Arity is Written + 2
        ),
        Indicator = Name/Arity
    ;   callable(Spec)
    ->  functor(Spec, Name, Arity),
        Indicator = Name/Arity
    ;   type_error(predicate_indicator, Spec)
    ).

% A name that the module neither defines nor imports may be a builtin's or a library's.
listed_predicate(Module, Name/Arity, Home:Head) :-
    (   matching_predicate(Module, Name/Arity, Head)
    *-> true
    ;   atom(Name),
        '$callable_predicates'(Module, Indicators),
        member(Name/Arity, Indicators),
        functor(Head, Name, Arity)
    ),
    (   predicate_property(Module:Head, imported_from(From)),
        current_predicate(From:Name/Arity)
    ->  Home = From
    ;   Home = Module
    ).

matching_predicate(Module, Pattern, Head) :-
    findall(Pattern, defined_in(Module, Pattern), Found),
    sort(Found, Indicators),
    member(Name/Arity, Indicators),
    functor(Head, Name, Arity).

defined_in(Module, Name/Arity) :-
    (   nonvar(Name)
    ->  current_predicate(Module:Name/Arity)
    ;   current_predicate(Module:Name/Arity),
        \+ sub_atom(Name, 0, _, _, $),
        functor(Head, Name, Arity),
        \+ predicate_property(Module:Head, imported_from(_))
    ).

% What is not in Context is printed with its module.
list_predicates(Predicates, Context, Options) :-
    findall(Reference, ( member(Predicate, Predicates), reference_in(Predicate, Reference) ), References),
    read_sources(References, Context, Options, Sources),
    forall(member(Predicate, Predicates), list_predicate(Predicate, Context, Sources)).

reference_in(Predicate, Reference) :-
    \+ predicate_property(Predicate, built_in),
    clause(Predicate, _, Reference).

list_predicate(Module:Head, _, _) :-
    predicate_property(Module:Head, built_in),
    !,
    functor(Head, Name, Arity),
    format("%   Foreign: ~q~n~n", [system:Name/Arity]).
list_predicate(Module:Head, Context, Sources) :-
    findall(Declaration, declaration(Module, Head, Declaration), Declarations),
    forall(member(Kind-What, Declarations),
           (   seen_from(Context, Module, What, Shown),
               format(":- ~w ~q.~n", [Kind, Shown])
           )),
    (   Declarations == []
    ->  true
    ;   nl
    ),
    findall(Reference, reference_in(Module:Head, Reference), References),
    (   Sources = texts(_)
    ->  foldl(list_source(Module, Context, Sources), References, none, _)
    ;   forall(member(Reference, References), list_clause(Reference, Module, Context, Sources))
    ),
    nl.

seen_from(Context, Module, Term, Shown) :-
    (   Context == Module
    ->  Shown = Term
    ;   Term = Name/Arity
    ->  Shown = Module:Name/Arity
    ;   Shown = Module:Term
    ).

list_clause(Reference, Module, Context, Sources) :-
    (   clause(Module:Head, Body, Reference)
    ->  source_names(Reference, (Head :- Body), Sources, Names),
        (   Context == Module
        ->  Shown = Head
        ;   Shown = Module:Head
        ),
        current_output(Stream),
        portray_clause(Stream, (Shown :- Body), user:[variable_names(Names)])
    ;   true
    ).

declaration(Module, Head, Kind-Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, thread_local)
    ->  member(Kind, [thread_local, multifile])
    ;   member(Kind, [dynamic, multifile])
    ),
    predicate_property(Module:Head, Kind).
declaration(Module, Head, (table)-(Name/Arity as variant)) :-
    predicate_property(Module:Head, tabled),
    functor(Head, Name, Arity).
declaration(Module, Head, (module_transparent)-Name/Arity) :-
    \+ predicate_property(Module:Head, meta_predicate(_)),
    predicate_property(Module:Head, transparent),
    functor(Head, Name, Arity).
declaration(Module, Head, (meta_predicate)-Modes) :-
    predicate_property(Module:Head, meta_predicate(Modes)).

%!  portray_clause(+Clause) is det.
%   Prints Clause with a goal a line, its variables named A, B and so on, and `_`
%   for each that occurs once.
portray_clause(Clause) :-
    current_output(Stream),
    portray_clause(Stream, Clause).

%!  portray_clause(+Stream, +Clause) is det.
%   As portray_clause/1, to Stream.
portray_clause(Stream, Clause) :-
    portray_clause(Stream, Clause, user:[]).

%!  portray_clause(+Stream, +Clause, :Options) is det.
%   As portray_clause/2. The option variable_names(Bindings) names variables, indent(Columns)
%   sets the left margin, and the others go to write_term/3.
portray_clause(Stream, Clause, Qualified) :-
    strip_module(Qualified, Module, Options),
    select_option(variable_names(Given), Options, Rest, []),
    select_option(indent(Margin), Rest, Others, 0),
    must_be(nonneg, Margin),
    copy_term_nat(Clause-Given, Copy-GivenCopy),
    finite_form(Copy, Finite),
    name_variables(Finite, GivenCopy, Names),
    name_index(Names, Index),
    merge_options(Others,
                  [ module(Module), numbervars(true), portray(true), quoted(true),
                    spacing(next_argument)
                  ],
                  WriteOptions),
    with_output_to(string(Text), print_clause(Finite, style(Index, WriteOptions))),
    (   Margin =:= 0
    ->  write(Stream, Text)
    ;   format(string(Blanks), "~*c", [Margin, 0'\s]),
        indent_lines(Blanks, Text, Indented),
        write(Stream, Indented)
    ).

finite_form(Term, Finite) :-
    (   acyclic_term(Term)
    ->  Finite = Term
    ;   term_decompose(Term, Skeleton, Equations),
        Finite = @(Skeleton, Equations)
    ).

% Names covers every variable of Term, and takes no name from Given twice.
name_variables(Term, Given, Names) :-
    include(names_variable, Given, Kept),
    check_names(Kept),
    term_variables(Kept, Named),
    term_singletons(Term, Lone),
    term_variables(Named-Lone, Settled),
    append(Named, Singletons, Settled),
    term_variables(Settled-Term, All),
    append(Settled, Shared, All),
    maplist(anonymous, Singletons, Blanks),
    findall(Name-taken, member(Name = _, Kept), Pairs),
    sort(Pairs, Distinct),
    ord_list_to_assoc(Distinct, Taken),
    foldl(fresh_name(Taken), Shared, Lettered, 0, _),
    append([Kept, Blanks, Lettered], Names).

names_variable(_ = Variable) :-
    var(Variable).

% Raises the error of write_term/2 for a bad name, even if its variable is never written.
check_names(Names) :-
    (   Names == []
    ->  true
    ;   format(atom(_), "~W", [[], [variable_names(Names)]])
    ).

anonymous(Variable, '_' = Variable).

fresh_name(Taken, Variable, Binding, Number, Next) :-
    format(atom(Name), "~W", ['$VAR'(Number), [numbervars(true)]]),
    Following is Number + 1,
    (   get_assoc(Name, Taken, _)
    ->  fresh_name(Taken, Variable, Binding, Following, Next)
    ;   Binding = (Name = Variable),
        Next = Following
    ).
