% Unification, comparison, arithmetic and type tests as predicates, for meta-calls.
% In a clause they compile inline, so the definitions are not circular.

%!  ?A = ?B is semidet.
%   Unifies A and B.
A = A.

%!  @A \= @B is semidet.
%   A and B do not unify.
A \= B :- A \= B.

%!  @A == @B is semidet.
%   A and B are the same term.
A == B :- A == B.

%!  @A \== @B is semidet.
%   A and B are not the same term.
A \== B :- A \== B.

%!  @A @< @B is semidet.
%   A comes before B in the standard order: variables, numbers, strings, atoms, compounds.
A @< B :- A @< B.

%!  @A @> @B is semidet.
%   A comes after B in the standard order.
A @> B :- A @> B.

%!  @A @=< @B is semidet.
%   A does not come after B in the standard order.
A @=< B :- A @=< B.

%!  @A @>= @B is semidet.
%   A does not come before B in the standard order.
A @>= B :- A @>= B.

%!  ?=(@A, @B) is semidet.
%   No binding can change whether A and B are the same term.
?=(A, B) :-
    \+ unifiable(A, B, [_|_]).

%!  -Value is +Expression is semidet.
%   Value is that of the arithmetic Expression.
Value is Expression :- Value is Expression.

%!  +A =:= +B is semidet.
%   The two expressions have equal values.
A =:= B :- A =:= B.

%!  +A =\= +B is semidet.
%   The two expressions have different values.
A =\= B :- A =\= B.

%!  +A < +B is semidet.
%   The value of A is less than that of B.
A < B :- A < B.

%!  +A > +B is semidet.
%   The value of A is greater than that of B.
A > B :- A > B.

%!  +A =< +B is semidet.
%   The value of A is at most that of B.
A =< B :- A =< B.

%!  +A >= +B is semidet.
%   The value of A is at least that of B.
A >= B :- A >= B.

%!  var(@Term) is semidet.
%   Term is an unbound variable.
var(Term) :- var(Term).

%!  nonvar(@Term) is semidet.
%   Term is not an unbound variable.
nonvar(Term) :- nonvar(Term).

%!  atom(@Term) is semidet.
%   Term is an atom.
atom(Term) :- atom(Term).

%!  atomic(@Term) is semidet.
%   Term is an atom, a number, a string or a handle.
atomic(Term) :- atomic(Term).

%!  callable(@Term) is semidet.
%   Term is an atom or a compound.
callable(Term) :- callable(Term).

%!  compound(@Term) is semidet.
%   Term is a compound.
compound(Term) :- compound(Term).

%!  number(@Term) is semidet.
%   Term is an integer or a float.
number(Term) :- number(Term).

%!  integer(@Term) is semidet.
%   Term is an integer.
integer(Term) :- integer(Term).

%!  float(@Term) is semidet.
%   Term is a float.
float(Term) :- float(Term).

%!  string(@Term) is semidet.
%   Term is a string.
string(Term) :- string(Term).

%!  rational(@Term) is semidet.
%   Term is an integer, or a rational such as `1r3`.
rational(Term) :- number(Term), \+ float(Term).

%!  numbervars(?Term) is det.
%   Numbers the variables of Term from 0.
numbervars(Term) :-
    numbervars(Term, 0, _).

%!  numbervars(?Term, +Start, -End) is det.
%   Binds the variables of Term to '$VAR'(Start), '$VAR'(Start+1) and so on, up to End.
numbervars(Term, Start, End) :-
    (   integer(Start)
    ->  term_variables(Term, Variables),
        '$number_variables'(Variables, '$VAR', error, Start, End)
    ;   must_be(integer, Start)
    ).

%!  numbervars(?Term, +Start, -End, +Options) is det.
%   The options are singletons(true), to bind those to '$VAR'('_'), functor_name(Name),
%   and attvar(Action), which is `error`, `skip` or `bind`.
numbervars(Term, Start, End, Options) :-
    (   integer(Start)
    ->  true
    ;   must_be(integer, Start)
    ),
    '$numbervars_options'(Options, Name, Action, Singles),
    (   Singles == true
    ->  term_singletons(Term, Singletons),
        '$name_singletons'(Singletons, Name)
    ;   true
    ),
    term_variables(Term, Variables),
    '$number_variables'(Variables, Name, Action, Start, End).

'$numbervars_options'(Options, Name, Action, Singles) :-
    (   is_dict(Options)
    ->  dict_options(Options, List)
    ;   '$skip_list'(_, Options, Tail),
        (   Tail == []
        ->  List = Options
        ;   must_be(list, Tail)
        )
    ),
    '$numbervars_settings'(List, Name, Action, Singles).

% The first option of a name counts, so each overrides those after it.
'$numbervars_settings'([], '$VAR', error, false).
'$numbervars_settings'([Option|Options], Name, Action, Singles) :-
    '$numbervars_settings'(Options, Name0, Action0, Singles0),
    '$option_parts'(Option, singletons, Key, Value),
    (   Key == functor_name
    ->  must_be(atom, Value),
        Name-Action-Singles = Value-Action0-Singles0
    ;   Key == attvar
    ->  (   memberchk(Value, [error, skip, bind])
        ->  Name-Action-Singles = Name0-Value-Singles0
        ;   domain_error(numbervar_option, Option)
        )
    ;   Key == singletons
    ->  '$flag_value'(boolean, Key, Value, Singles),
        Name-Action = Name0-Action0
    ;   Name-Action-Singles = Name0-Action0-Singles0
    ).

% Switch is the name that may stand alone, to mean `true`.
'$option_parts'(Option, Switch, Key, Value) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   Option == Switch
    ->  Key-Value = Switch-true
    ;   (   Option = (Key = Value)
        ;   compound(Option),
            Option =.. [Key, Value]
        )
    ->  true
    ;   type_error(option, Option)
    ).

'$name_singletons'([], _).
'$name_singletons'([Variable|Variables], Name) :-
    (   attvar(Variable)
    ->  true
    ;   Variable =.. [Name, '_']
    ),
    '$name_singletons'(Variables, Name).

'$number_variables'([], _, _, End, End).
'$number_variables'([Variable|Variables], Name, Action, Number, End) :-
    (   Name == '$VAR',
        \+ attvar(Variable)
    ->  Variable = '$VAR'(Number),
        Next is Number + 1
    ;   Action \== bind,
        attvar(Variable)
    ->  (   Action == skip
        ->  Next = Number
        ;   throw(error(type_error(free_of_attvar, Variable), context(numbervars/4, _)))
        )
    ;   del_attrs(Variable),
        Variable =.. [Name, Number],
        Next is Number + 1
    ),
    '$number_variables'(Variables, Name, Action, Next, End).

% The rest of memberchk/2, once bindings can wake goals.
'$memberchk'([Member|Members], Element) :-
    (   Element = Member
    ->  true
    ;   memberchk(Element, Members)
    ).

% The rest of length/2, for a list whose open end has attributes.
'$grow_list'([], Length, Length).
'$grow_list'([_|Rest], Known, Length) :-
    Longer is Known + 1,
    '$grow_list'(Rest, Longer, Length).
