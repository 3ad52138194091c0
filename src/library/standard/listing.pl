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

%!  listing is det.
%   Prints every predicate of module `user`.
listing :-
    forall(matching_predicate(user, _/_, Head), list_predicate(user, Head)).

%!  listing(:Spec) is det.
%   Prints the predicates that match Name, Name/Arity, Name//Arity or a list of these.
listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    (   is_list(Spec)
    ->  forall(member(Part, Spec), listing(Module:Part))
    ;   spec_indicator(Spec, Indicator),
        findall(Head, matching_predicate(Module, Indicator, Head), Heads),
        (   Heads == [],
            nonvar(Spec)
        ->  existence_error(procedure, Spec)
        ;   forall(member(Head, Heads), list_predicate(Module, Head))
        )
    ).

%!  listing(:Spec, +Options) is det.
%   As listing/1. Clauses always come from the database, so no option has an effect.
listing(Spec, Options) :-
    must_be(list, Options),
    listing(Spec).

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

list_predicate(Module, Head) :-
    findall(Declaration, declaration(Module, Head, Declaration), Declarations),
    forall(member(Kind-What, Declarations), format(":- ~w ~q.~n", [Kind, What])),
    (   Declarations == []
    ->  true
    ;   nl
    ),
    forall(clause(Module:Head, Body), portray_clause((Head :- Body))),
    nl.

declaration(Module, Head, Kind-Name/Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, thread_local)
    ->  member(Kind, [thread_local, multifile])
    ;   member(Kind, [dynamic, multifile])
    ),
    predicate_property(Module:Head, Kind).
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
%   As portray_clause/2. The option variable_names(Bindings) names variables, and
%   the others go to write_term/3.
portray_clause(Stream, Clause, Qualified) :-
    strip_module(Qualified, Module, Options),
    select_option(variable_names(Given), Options, Others, []),
    copy_term_nat(Clause-Given, Copy-GivenCopy),
    finite_form(Copy, Finite),
    name_variables(Finite, GivenCopy, Names),
    name_index(Names, Index),
    merge_options(Others,
                  [ quoted(true), numbervars(true), spacing(next_argument),
                    portray(true), module(Module)
                  ],
                  WriteOptions),
    with_output_to(string(Text), print_clause(Finite, style(Index, WriteOptions))),
    write(Stream, Text).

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
