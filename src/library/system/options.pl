% Dicts of options, for the builtins that are written in Prolog.

% Options are the pairs of Given as `Name(Value)` if that is a dict, and otherwise Given itself.
'$option_list'(Given, Options) :-
    (   is_dict(Given)
    ->  dict_pairs(Given, _, Pairs),
        convlist('$pair_option', Pairs, Options)
    ;   Options = Given
    ).

'$pair_option'(Name-Value, Option) :-
    atom(Name),
    Option =.. [Name, Value].
