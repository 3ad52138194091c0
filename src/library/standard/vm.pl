% Showing the instructions that predicates are compiled to.

:- module(prolog_vm, [vm_list/1]).

:- meta_predicate vm_list(:).

%!  vm_list(:Spec) is det.
%   Prints the instructions of the predicates that Spec names: Name/Arity,
%   Name//Arity, a head, or a Name for every arity. The rules of a dynamic or
%   very large predicate are compiled one by one, and its facts not at all.
%   The instructions can change in any release.
vm_list(Qualified) :-
    must_be(acyclic, Qualified),
    strip_plain(Qualified, Context, Spec),
    spec_indicator(Spec, QualifiedName, Arity),
    strip_plain(Context:QualifiedName, Module, Name),
    must_be(atom, Name),
    findall(Head, defined_head(Module, Name, Arity, Head), Heads),
    (   Heads == []
    ->  shown(Context, Spec, Culprit),
        existence_error(procedure, Culprit)
    ;   maplist(print_predicate(Module), Heads)
    ).

% As strip_module/3, but a qualifier that is not an atom is an error.
strip_plain(Qualified, Module, Plain) :-
    strip_module(Qualified, Module, Plain),
    must_be(callable, Plain),
    (   Plain = Qualifier:_
    ->  must_be(atom, Qualifier)
    ;   true
    ).

spec_indicator(Name/Arity, Name, Arity) :-
    !.
spec_indicator(Name//Visible, Name, Arity) :-
    !,
    (   var(Visible)
    ->  true
    ;   must_be(nonneg, Visible),
        Arity is Visible + 2
    ).
spec_indicator(Name, Name, _) :-
    atom(Name),
    !.
spec_indicator(Head, Name, Arity) :-
    compound_name_arity(Head, Name, Arity).

defined_head(Module, Name, Arity, Head) :-
    (   var(Arity)
    ->  setof(Known, known_arity(Module, Name, Known), Arities),
        member(Arity, Arities)
    ;   must_be(between(0, 1024), Arity)
    ),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, defined).

known_arity(Module, Name, Arity) :-
    current_predicate(Module:Name/Arity).
known_arity(Module, Name, Arity) :-
    '$callable_predicates'(Module, Indicators),
    member(Name/Arity, Indicators).

shown(user, Term, Term) :-
    !.
shown(Module, Term, Module:Term).

print_predicate(Module, Head) :-
    functor(Head, Name, Arity),
    shown(Module, Name/Arity, Indicator),
    forall('$vm_code'(Module:Head, Title, Text),
           ( print_title(Title, Indicator),
             write(Text)
           )).

print_title(entry, Indicator) :-
    format("~q:~n", [Indicator]).
print_title(untabled, Indicator) :-
    format("~q, filling its table:~n", [Indicator]).
print_title(clause(Position), Indicator) :-
    format("~q, clause ~d:~n", [Indicator, Position]).
