% Options: a list of Name(Value) or Name = Value, in which the first of a name counts, or a dict.
:- module(option,
          [ option/2, option/3, select_option/3, select_option/4, merge_options/3,
            meta_options/3, dict_options/2
          ]).

:- meta_predicate meta_options(1, :, -).

%!  option(?Option, +Options) is semidet.
%   Option unifies with the first of Options that has its name.
option(Option, Options) :-
    select_option(Option, Options, _).

%!  option(?Option, +Options, +Default) is semidet.
%   As option/2; if the name is absent, the value of Option is Default.
option(Option, Options, Default) :-
    select_option(Option, Options, _, Default).

%!  select_option(?Option, +Options, -Rest) is semidet.
%   As option/2; Rest holds the other options.
select_option(Option, Options, Rest) :-
    take_namesake(Option, Options, Found, Rest),
    Option = Found.

%!  select_option(?Option, +Options, -Rest, +Default) is semidet.
%   As option/3; Rest holds the other options.
select_option(Option, Options, Rest, Default) :-
    (   take_namesake(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

take_namesake(Option, Options, Found, Rest) :-
    is_dict(Options),
    !,
    functor(Option, Name, 1),
    del_dict(Name, Options, Value, Rest),
    Found =.. [Name, Value].
take_namesake(Option, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    select(Written, Options, Others),
    nonvar(Written),
    plain_option(Written, Found),
    functor(Found, Name, Arity),
    !,
    Rest = Others.

plain_option(Written, Option) :-
    (   Written = (Name = Value),
        atom(Name)
    ->  Option =.. [Name, Value]
    ;   Option = Written
    ).

%!  merge_options(+New, +Old, -Merged) is det.
%   Merged holds New, and those of Old whose names are not in New. It is a list, which is sorted
%   by name unless New or Old is empty.
merge_options(New, Old, Merged) :-
    option_list(New, NewList),
    option_list(Old, OldList),
    append(NewList, OldList, Options),
    (   ( NewList == [] ; OldList == [] )
    ->  Merged = Options
    ;   first_of_each_name(Options, Merged)
    ).

option_list(Options, List) :-
    (   is_dict(Options)
    ->  dict_pairs(Options, _, Pairs),
        maplist(pair_option, Pairs, List)
    ;   must_be(list, Options),
        maplist(plain_option, Options, List)
    ).

pair_option(Name-Value, Option) :-
    must_be(atom, Name),
    Option =.. [Name, Value].

first_of_each_name(Options, Merged) :-
    map_list_to_pairs(option_name, Options, Named),
    sort(1, @<, Named, Firsts),
    pairs_values(Firsts, Merged).

option_name(Option, Name/Arity) :-
    functor(Option, Name, Arity).

%!  meta_options(:IsMeta, :Options, -Qualified) is det.
%   Adds the caller's module to the value of each option whose name passes IsMeta.
meta_options(IsMeta, Options, Qualified) :-
    strip_module(Options, Module, Plain),
    (   is_dict(Plain, Tag)
    ->  option_list(Plain, List),
        maplist(qualify_option(IsMeta, Module), List, QualifiedList),
        dict_create(Qualified, Tag, QualifiedList)
    ;   must_be(list, Plain),
        maplist(qualify_option(IsMeta, Module), Plain, Qualified)
    ).

qualify_option(IsMeta, Module, Written, Qualified) :-
    (   plain_option(Written, Option),
        Option =.. [Name, Value],
        call(IsMeta, Name)
    ->  strip_module(Module:Value, Home, Plain),
        Qualified =.. [Name, Home:Plain]
    ;   Qualified = Written
    ).

%!  dict_options(?Dict, ?Options) is det.
%   Dict has a key for the first of each name in the list Options. One of the two must be bound.
dict_options(Dict, Options) :-
    (   nonvar(Dict)
    ->  must_be(dict, Dict),
        option_list(Dict, Options)
    ;   option_list(Options, List),
        first_of_each_name(List, Firsts),
        dict_create(Dict, _, Firsts)
    ).
