% The atoms and functors of a program. The process has one table of atoms for all its instances,
% which must not see each other's, so these look in the program's own clauses instead.
:- module('$symbols', [current_atom/1, current_functor/2, current_blob/2]).

%!  current_atom(?Atom) is nondet.
%   Atom is an atom. If unbound, it is one that names a predicate or stands in a clause of the program.
current_atom(Atom) :-
    (   var(Atom)
    ->  setof(Name, Arity^symbol(Name, Arity), Names),
        member(Atom, Names)
    ;   true
    ),
    atom(Atom).

%!  current_functor(?Name, ?Arity) is nondet.
%   Name/Arity is a predicate that can be called, or a compound in a clause of the program.
current_functor(Name, Arity) :-
    (   ground(Name/Arity)
    ->  once(( symbol(Name, Arity), Arity \== none ))
    ;   setof(Name/Arity, ( symbol(Name, Arity), Arity \== none ), Functors),
        member(Name/Arity, Functors)
    ).

%!  current_blob(?Blob, ?Type) is nondet.
%   As blob/2. An unbound Blob is one of the atoms of current_atom/1.
current_blob(Blob, Type) :-
    (   var(Blob)
    ->  current_atom(Blob)
    ;   true
    ),
    blob(Blob, Type).

% Arity is `none` for an atom that is data.
symbol(Name, Arity) :-
    '$callable_predicates'(user, Indicators),
    member(Name/Arity, Indicators).
symbol(Name, Arity) :-
    current_module(Module),
    module_property(Module, class(user)),
    current_predicate(_, Module:Head),
    \+ predicate_property(Module:Head, imported_from(_)),
    \+ predicate_property(Module:Head, foreign),
    (   functor(Head, Name, Arity)
    ;   clause(Module:Head, Body),
        term_decompose(Head-Body, Skeleton, Equations),
        sub_term(Part, [Skeleton|Equations]),
        (   compound(Part)
        ->  compound_name_arity(Part, Name, Arity)
        ;   atom(Part),
            Name-Arity = Part-none
        )
    ).
