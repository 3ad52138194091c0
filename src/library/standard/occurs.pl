% Finding and counting subterms. The search of a cyclic term turns back where a
% subterm is met inside itself, so it ends.
:- module(occurs,
          [ sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2,
            free_of_var/2, occurrences_of_term/3, occurrences_of_var/3,
            sub_term_shared_variables/3
          ]).

%!  sub_term(?Subterm, +Term) is nondet.
%   Subterm unifies with Term or a part of it, parents first and from left to right.
sub_term(Subterm, Term) :-
    (   acyclic_term(Term)
    ->  part(Term, Subterm)
    ;   part_outside_cycle(Term, [], Subterm)
    ).

part(Term, Term).
part(Term, Part) :-
    compound(Term),
    arg(_, Term, Argument),
    part(Argument, Part).

part_outside_cycle(Term, Ancestors, Part) :-
    \+ ( member(Ancestor, Ancestors), same_term(Ancestor, Term) ),
    (   Part = Term
    ;   compound(Term),
        arg(_, Term, Argument),
        part_outside_cycle(Argument, [Term|Ancestors], Part)
    ).

%!  sub_var(@Subterm, +Term) is semidet.
%   The same as contains_var/2.
sub_var(Subterm, Term) :-
    contains_var(Subterm, Term).

%!  contains_term(?Subterm, +Term) is semidet.
%   Subterm unifies with a part of Term.
contains_term(Subterm, Term) :-
    once(sub_term(Subterm, Term)).

%!  contains_var(@Subterm, +Term) is semidet.
%   Subterm is identical to a part of Term.
contains_var(Subterm, Term) :-
    once(identical_part(Subterm, Term)).

identical_part(Subterm, Term) :-
    sub_term(Part, Term),
    Part == Subterm.

%!  free_of_term(@Subterm, +Term) is semidet.
%   Subterm unifies with no part of Term.
free_of_term(Subterm, Term) :-
    \+ sub_term(Subterm, Term).

%!  free_of_var(@Subterm, +Term) is semidet.
%   Subterm is identical to no part of Term.
free_of_var(Subterm, Term) :-
    \+ identical_part(Subterm, Term).

%!  occurrences_of_term(@Subterm, +Term, -Count) is det.
%   Count parts of Term unify with Subterm.
occurrences_of_term(Subterm, Term, Count) :-
    aggregate_all(count, sub_term(Subterm, Term), Count).

%!  occurrences_of_var(@Subterm, +Term, -Count) is det.
%   Count parts of Term are identical to Subterm.
occurrences_of_var(Subterm, Term, Count) :-
    aggregate_all(count, identical_part(Subterm, Term), Count).

%!  sub_term_shared_variables(+Subterm, +Term, -Variables) is det.
%   Variables is the ordered set of the variables of Subterm, a part of Term, that
%   also occur elsewhere in Term.
sub_term_shared_variables(Subterm, Term, Variables) :-
    term_variables(Subterm, Own),
    include(occurs_outside(Subterm, Term), Own, Shared),
    sort(Shared, Variables).

occurs_outside(Subterm, Term, Variable) :-
    occurrences_of_var(Variable, Subterm, Inside),
    occurrences_of_var(Variable, Term, All),
    All > Inside.
