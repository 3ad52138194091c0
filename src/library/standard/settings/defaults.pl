% Evaluating the default of a setting.

default_value(Module, Name, Users, Value) :-
    (   declared(Name, Module, Type, Declared, _, _)
    ->  true
    ;   existence_error(setting, Module:Name)
    ),
    (   memberchk(Module:Name, Users)
    ->  throw(error(permission_error(evaluate, setting, Module:Name), context(_, 'its default depends on itself')))
    ;   changed_default(Name, Module, Changed)
    ->  Default = Changed
    ;   Default = Declared
    ),
    evaluated(Default, Type, Module, [Module:Name|Users], Value).

is_computed(Type, Default) :-
    compound(Default),
    (   is_reference(Default)
    ->  true
    ;   is_numeric(Type)
    ->  true
    ;   Default = _+_,
        is_joined(Type)
    ).

is_reference(env(_)).
is_reference(env(_, _)).
is_reference(setting(_)).

is_numeric(Type) :-
    memberchk(Type, [number, float, integer, nonneg, positive_integer, negative_integer, between(_, _)]).

is_joined(atom).
is_joined(list(_)).

evaluated(Default, Type, Module, Users, Value) :-
    (   is_computed(Type, Default)
    ->  computed(Default, Type, Module, Users, Value)
    ;   Value = Default
    ).

computed(env(Variable), Type, _, _, Value) :-
    !,
    (   getenv(Variable, Text)
    ->  convert_setting_text(Type, Text, Value)
    ;   existence_error(environment_variable, Variable)
    ).
computed(env(Variable, Otherwise), Type, Module, Users, Value) :-
    !,
    (   getenv(Variable, Text)
    ->  convert_setting_text(Type, Text, Value)
    ;   evaluated(Otherwise, Type, Module, Users, Value)
    ).
computed(setting(Qualified), _, Context, Users, Value) :-
    !,
    setting_name(Context:Qualified, Module, Name),
    current_value(Module, Name, Users, Value).
computed(Default, Type, Module, Users, Value) :-
    compound_name_arguments(Default, Name, Arguments),
    (   is_numeric(Type)
    ->  maplist(evaluated_part(number, Module, Users), Arguments, Parts),
        compound_name_arguments(Expression, Name, Parts),
        Number is Expression,
        number_of_type(Type, Number, Value)
    ;   maplist(evaluated_part(Type, Module, Users), Arguments, Parts),
        (   Type == atom
        ->  atomic_list_concat(Parts, Value)
        ;   append(Parts, Value)
        )
    ).

evaluated_part(Type, Module, Users, Part, Value) :-
    evaluated(Part, Type, Module, Users, Value).

number_of_type(Type, Number, Value) :-
    (   Type == float
    ->  Value is float(Number)
    ;   must_be(Type, Number),
        Value = Number
    ).

%!  convert_setting_text(+Type, +Text, -Value) is det.
%   Value is what Text means for a setting of Type: an atom or a string as it stands,
%   the value of an arithmetic expression, or a term.
convert_setting_text(Type, Text, Value) :-
    must_be(nonvar, Type),
    (   Type == atom
    ->  atom_string(Converted, Text)
    ;   Type == string
    ->  atom_string(Text, Converted)
    ;   term_string(Term, Text),
        (   is_numeric(Type)
        ->  Number is Term,
            number_of_type(Type, Number, Converted)
        ;   must_be(Type, Term),
            Converted = Term
        )
    ),
    Value = Converted.
