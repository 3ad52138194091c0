% Showing the instructions that predicates are compiled to.

:- module(prolog_vm, [vm_list/1]).

:- meta_predicate vm_list(:).

%!  vm_list(:Spec) is det.
%   Prints the instructions of the predicates that Spec names: Name/Arity,
%   Name//Arity, a head, or a Name for every arity. The rules of a dynamic or
%   very large predicate are compiled one by one, and its facts not at all.
%   The instructions can change in any release.
vm_list(Qualified) :-
    strip_module(Qualified, Module, Spec),
    findall(Head, defined_head(Module, Spec, Head), Heads),
    (   Heads == []
    ->  existence_error(procedure, Spec)
    ;   maplist(print_predicate(Module), Heads)
    ).

defined_head(Module, Spec, Head) :-
    must_be(callable, Spec),
    spec_indicator(Spec, Name, Arity),
    must_be(atom, Name),
    (   var(Arity)
    ->  setof(Known, current_predicate(Module:Name/Known), Arities),
        member(Arity, Arities)
    ;   must_be(between(0, 1024), Arity)
    ),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, defined).

spec_indicator(Name/Arity, Name, Arity) :-
    !.
spec_indicator(Name//Visible, Name, Arity) :-
    !,
    must_be(nonneg, Visible),
    Arity is Visible + 2.
spec_indicator(Name, Name, _) :-
    atom(Name),
    !.
spec_indicator(Head, Name, Arity) :-
    compound_name_arity(Head, Name, Arity).

print_predicate(Module, Head) :-
    functor(Head, Name, Arity),
    forall('$vm_code'(Module:Head, Title, Text),
           ( print_title(Title, Name/Arity),
             write(Text)
           )).

print_title(entry, Indicator) :-
    format("~q:~n", [Indicator]).
print_title(untabled, Indicator) :-
    format("~q, filling its table:~n", [Indicator]).
print_title(clause(Position), Indicator) :-
    format("~q, clause ~d:~n", [Indicator, Position]).
