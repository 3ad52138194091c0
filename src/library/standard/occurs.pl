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
    ;   duplicate_term(Term, Twin),
        part_outside_cycle(Term, Twin, Subterm)
    ).

part(Term, Term).
part(Term, Part) :-
    compound(Term),
    arg(_, Term, Argument),
    part(Argument, Part).

% Twin is the same part of a duplicate, in which the compounds on the path to it are marked.
part_outside_cycle(Term, Twin, Part) :-
    \+ is_marked(Twin),
    (   Part = Term
    ;   compound(Term),
        arg(Index, Term, Argument),
        arg(Index, Twin, TwinArgument),
        setarg(1, Twin, '$marked'(Twin)),
        part_outside_cycle(Argument, TwinArgument, Part)
    ).

is_marked(Twin) :-
    compound(Twin),
    arg(1, Twin, First),
    nonvar(First),
    First = '$marked'(Owner),
    same_term(Owner, Twin).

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
    sort(Own, Sorted),
    foldl(number_variable, Sorted, Numbered, 0, _),
    ord_list_to_assoc(Numbered, Numbers),
    count_variables(Subterm, Numbers, Inside),
    count_variables(Term, Numbers, Everywhere),
    convlist(occurring_outside(Inside, Everywhere), Numbered, Shared),
    Variables = Shared.

number_variable(Variable, Variable-Number, Number, Next) :-
    Next is Number + 1.

% Counts maps the number of each variable in Numbers to how often it occurs in Term, if it does.
count_variables(Term, Numbers, Counts) :-
    findall(Number, ( sub_term(Part, Term), var(Part), get_assoc(Part, Numbers, Number) ), Found),
    msort(Found, Sorted),
    clumped(Sorted, Runs),
    ord_list_to_assoc(Runs, Counts).

occurring_outside(Inside, Everywhere, Variable-Number, Variable) :-
    get_assoc(Number, Inside, Some),
    get_assoc(Number, Everywhere, All),
    All > Some.
