% Declaring predicates, asking about them, and the recorded database.

:- meta_predicate
    dynamic(:), discontiguous(:), multifile(:), thread_local(:), meta_predicate(:),
    redefine_system_predicate(:),
    abolish(:), abolish(:, +), current_predicate(:), current_predicate(?, :),
    predicate_property(:, ?), nth_clause(:, ?, ?),
    assert(:), asserta(:), assertz(:), retract(:), retractall(:), clause(:, ?).

:- dynamic '$recorded'/2.

%!  dynamic(:Indicators) is det.
%   The clauses of these predicates can be added and removed as the program runs.
dynamic(Module:Indicators) :-
    '$declare_each'(Indicators, Module, dynamic).

%!  thread_local(:Indicators) is det.
%   As dynamic/1, but each thread and each query from Rust has clauses of its own.
thread_local(Module:Indicators) :-
    '$declare_each'(Indicators, Module, thread_local).

%!  discontiguous(:Indicators) is det.
%   The clauses of these predicates need not stand together.
discontiguous(Module:Indicators) :-
    '$declare_each'(Indicators, Module, discontiguous).

%!  multifile(:Indicators) is det.
%   The clauses of these predicates may come from several files.
multifile(Module:Indicators) :-
    '$declare_each'(Indicators, Module, multifile).

%!  meta_predicate(:Heads) is det.
%   Arguments marked 0 to 9, `:`, `^` or `//` are given the caller's module as a prefix.
meta_predicate(Module:Heads) :-
    '$declare_each'(Heads, Module, meta_predicate).

'$declare_each'(Items, Module, Directive) :-
    (   acyclic_term(Items)
    ->  forall('$declared_item'(Items, Module, Item), '$declare_item'(Directive, Item))
    ;   type_error(acyclic_term, Items)
    ).

'$declared_item'(Items, Module, Item) :-
    (   var(Items)
    ->  instantiation_error(Items)
    ;   (   Items = [First|Rest]
        ;   Items = (First, Rest)
        )
    ->  (   '$declared_item'(First, Module, Item)
        ;   '$declared_item'(Rest, Module, Item)
        )
    ;   Items = Inner:Rest
    ->  must_be(atom, Inner),
        '$declared_item'(Rest, Inner, Item)
    ;   Items = as(Rest, _)
    ->  '$declared_item'(Rest, Module, Item)
    ;   Items \== [],
        Item = Module:Items
    ).

'$declare_item'(meta_predicate, Head) :-
    !,
    '$declare_meta'(Head).
'$declare_item'(Directive, Indicator) :-
    '$indicator_parts'(Indicator, Module, Name, Arity),
    '$declare'(Directive, Module, Name, Arity).

'$indicator_parts'(Qualified, Module, Name, Arity) :-
    strip_module(Qualified, Outer, Indicator),
    (   var(Indicator)
    ->  instantiation_error(Indicator)
    ;   Indicator = Prefixed/Arity
    ->  true
    ;   Indicator = Prefixed//Visible
    ->  must_be(nonneg, Visible),
        Arity is Visible + 2
    ;   type_error(predicate_indicator, Indicator)
    ),
    strip_module(Outer:Prefixed, Module, Name),
    (   integer(Arity),
        Arity < 0
    ->  domain_error(not_less_than_zero, Arity)
    ;   true
    ).

%!  redefine_system_predicate(:Head) is det.
%   Lets the module define a predicate that ISO reserves, such as false/0 or write/1. Any other builtin
%   needs no such leave. Control constructs, type tests, unification and comparison stay as they are.
redefine_system_predicate(Head) :-
    '$redefine_reserved'(Head).

%!  abolish(:Indicator) is det.
%   Removes a predicate, which becomes unknown. One that is dynamic and also `multifile` or
%   `thread_local` only loses its clauses.
abolish(Indicator) :-
    '$indicator_parts'(Indicator, Module, Name, Arity),
    '$abolish'(Module, Name, Arity).

%!  abolish(:Name, +Arity) is det.
%   The same as abolish(Name/Arity).
abolish(Module:Name, Arity) :-
    abolish(Module:Name/Arity).

%!  current_module(?Module) is nondet.
%   Module exists.
current_module(Module) :-
    (   var(Module)
    ->  '$modules'(Modules),
        member(Module, Modules)
    ;   '$is_module'(Module)
    ).

% Leaves Module unbound if the term's innermost prefix is.
'$strip_open_module'(Qualified, Module, Plain) :-
    strip_module(Qualified, Outer, Rest),
    (   nonvar(Rest),
        Rest = Inner:Plain0,
        var(Inner)
    ->  Module = Inner,
        Plain = Plain0
    ;   Module = Outer,
        Plain = Rest
    ).

'$module_predicate'(Module, Name, Arity) :-
    (   atom(Module)
    ->  true
    ;   current_module(Module)
    ),
    (   atom(Name),
        integer(Arity)
    ->  Arity >= 0,
        '$is_user_predicate'(Module, Name, Arity)
    ;   \+ ( nonvar(Name), \+ atom(Name) ),
        '$module_predicates'(Module, Name, Indicators),
        member(Name/Arity, Indicators)
    ).

%!  current_predicate(:Indicator) is nondet.
%   Name/Arity is a predicate that is defined. A builtin is found only by its name.
current_predicate(Module:Indicator) :-
    atom(Module),
    nonvar(Indicator),
    Indicator = Name/Arity,
    atom(Name),
    integer(Arity),
    !,
    (   '$module_predicate'(Module, Name, Arity)
    ->  true
    ;   '$sees_built_in'(Module, Name, Arity)
    ).
current_predicate(Qualified) :-
    '$strip_open_module'(Qualified, Outer, Indicator),
    (   (   Indicator = Prefixed/Arity
        ->  true
        ;   Indicator = Prefixed//Visible,
            integer(Visible),
            Arity is Visible + 2
        ),
        (   nonvar(Prefixed),
            Prefixed = Module:Name
        ->  true
        ;   Module:Name = Outer:Prefixed
        ),
        \+ ( nonvar(Name), \+ atom(Name) ),
        \+ ( nonvar(Arity), \+ integer(Arity) )
    ->  (   atom(Module),
            atom(Name),
            '$built_in_arities'(Module, Name, _, [_|_])
        ->  (   '$module_predicate'(Module, Name, Arity)
            ;   '$sees_built_in'(Module, Name, Arity)
            )
        ;   '$module_predicate'(Module, Name, Arity)
        )
    ;   type_error(predicate_indicator, Indicator)
    ).

'$sees_built_in'(Module, Name, Arity) :-
    \+ ( integer(Arity), Arity < 0 ),
    '$built_in_arities'(Module, Name, Arity, Arities),
    '$element'(Arities, Arity).

%!  current_predicate(?Name, :Head) is nondet.
%   The same, for the predicate with this Name and Head.
current_predicate(Name, Qualified) :-
    '$strip_open_module'(Qualified, Module, Head),
    (   var(Head)
    ->  '$module_predicate'(Module, Name, Arity),
        functor(Head, Name, Arity)
    ;   functor(Head, Name, Arity),
        (   atom(Module)
        ->  current_predicate(Module:Name/Arity)
        ;   '$module_predicate'(Module, Name, Arity)
        )
    ).

%!  predicate_property(:Head, ?Property) is nondet.
%   The predicate of Head has Property, such as `dynamic`, `built_in`, `defined`,
%   `number_of_clauses(N)`, `imported_from(Module)` or `meta_predicate(Head)`.
predicate_property(Qualified, Property) :-
    '$strip_open_module'(Qualified, Module, Head),
    (   atom(Module),
        nonvar(Head)
    ->  callable(Head)
    ;   current_predicate(_, Module:Head)
    ),
    (   Property == built_in
    ->  '$is_built_in'(Module:Head)
    ;   '$predicate_properties'(Module:Head, Property, Properties),
        (   nonvar(Property)
        ->  memberchk(Property, Properties)
        ;   member(Property, Properties)
        )
    ).

%!  clause_property(+Reference, ?Property) is nondet.
%   The clause has Property: `predicate(Indicator)`, `module(Module)`, `fact`,
%   `file(File)`, `line_count(Line)` or `erased`.
clause_property(Reference, Property) :-
    '$clause_properties'(Reference, Properties),
    (   nonvar(Property)
    ->  memberchk(Property, Properties)
    ;   member(Property, Properties)
    ).

%!  nth_clause(:Head, ?Index, ?Reference) is nondet.
%   Reference is clause number Index of the predicate of Head.
nth_clause(Module:Head, Index, Reference) :-
    (   var(Head)
    ->  clause_property(Reference, predicate(Home:Name/Arity)),
        functor(Head, Name, Arity)
    ;   Home = Module,
        functor(Head, Name, Arity)
    ),
    functor(General, Name, Arity),
    (   nonvar(Reference)
    ->  '$clause_number'(Home:General, Reference, Index)
    ;   nonvar(Index)
    ->  must_be(nonneg, Index),
        '$nth_clause'(Home:General, Index, Reference)
    ;   '$numbered_clause'(Home:General, Index, Reference)
    ).

%!  instance(+Reference, -Term) is semidet.
%   Term is the record or the clause with this reference.
instance(Reference, Term) :-
    clause(_:Head, Body, Reference),
    (   Head = '$recorded'(_, Value)
    ->  Term = Value
    ;   Body == true
    ->  Term = Head
    ;   Term = (Head :- Body)
    ).

%!  recorda(+Key, +Term) is det.
%   Records Term before the others under Key. Of a compound key only the name and arity count.
recorda(Key, Term) :-
    '$record_key'(Key, General),
    asserta('$recorded'(General, Term)).

%!  recorda(+Key, +Term, -Reference) is det.
%   The same, and gives a reference for erase/1.
recorda(Key, Term, Reference) :-
    '$record_key'(Key, General),
    asserta('$recorded'(General, Term), Reference).

%!  recordz(+Key, +Term) is det.
%   Records Term after the others under Key.
recordz(Key, Term) :-
    '$record_key'(Key, General),
    assertz('$recorded'(General, Term)).

%!  recordz(+Key, +Term, -Reference) is det.
%   The same, and gives a reference for erase/1.
recordz(Key, Term, Reference) :-
    '$record_key'(Key, General),
    assertz('$recorded'(General, Term), Reference).

%!  recorded(?Key, ?Term) is nondet.
%   Term is recorded under Key.
recorded(Key, Term) :-
    '$recorded'(Key, Term).

%!  recorded(?Key, ?Term, ?Reference) is nondet.
%   The same, for the record with this reference.
recorded(Key, Term, Reference) :-
    clause('$recorded'(Key, Term), true, Reference).

%!  current_key(?Key) is nondet.
%   Something is recorded under Key.
current_key(Key) :-
    distinct(Key, '$recorded'(Key, _)).

'$record_key'(Key, General) :-
    (   compound(Key)
    ->  compound_name_arity(Key, Name, Arity),
        compound_name_arity(General, Name, Arity)
    ;   atomic(Key)
    ->  General = Key
    ;   must_be(atomic, Key)
    ).
