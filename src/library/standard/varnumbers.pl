% The inverse of numbervars/3: from '$VAR'/1 terms back to variables.
:- module(varnumbers,
          [ numbervars/1, varnumbers/2, varnumbers/3, varnumbers_names/3,
            max_var_number/3
          ]).

%!  numbervars(?Term) is det.
%   Numbers the variables of Term from 0.
numbervars(Term) :-
    numbervars(Term, 0, _).

%!  varnumbers(+Term, -Copy) is det.
%   Copy is Term with a variable for each '$VAR'(Number).
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).

%!  varnumbers(+Term, +Start, -Copy) is det.
%   As varnumbers/2, but leaves the numbers below Start.
varnumbers(Term, Start, Copy) :-
    must_be(integer, Start),
    empty_assoc(None),
    foldsubterms(numbered_variable(Start), Term, Copy, None, _).

numbered_variable(Start, '$VAR'(Number), Variable, Known0, Known) :-
    integer(Number),
    Number >= Start,
    named_variable('$VAR'(Number), Variable, Known0, Known).

named_variable('$VAR'(Name), Variable, Known0, Known) :-
    (   get_assoc(Name, Known0, Variable)
    ->  Known = Known0
    ;   put_assoc(Name, Known0, Variable, Known)
    ).

%!  varnumbers_names(+Term, -Copy, -Bindings) is det.
%   Copy is Term with a variable for each '$VAR'(Name); Bindings lists Name = Variable.
varnumbers_names(Term, Copy, Bindings) :-
    empty_assoc(None),
    foldsubterms(named_variable, Term, Copy, None, Known),
    assoc_to_list(Known, Pairs),
    maplist(binding, Pairs, Bindings).

binding(Name-Variable, Name = Variable).

%!  max_var_number(+Term, +Least, -Max) is det.
%   Max is the largest of Least and the numbers in the '$VAR'(Number) terms of Term.
max_var_number(Term, Least, Max) :-
    foldsubterms(larger_number, Term, Least, Max).

larger_number('$VAR'(Number), Max0, Max) :-
    integer(Number),
    Max is max(Max0, Number).
