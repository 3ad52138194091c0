% Option lists. An option is Name(Value) or Name = Value, and the first of a name counts.
:- module(option,
          [ option/2, option/3, select_option/3, select_option/4, merge_options/3,
            meta_options/3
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
%   Merged holds New, and those of Old whose names are not in New, sorted by name.
merge_options(New, Old, Merged) :-
    must_be(list, New),
    must_be(list, Old),
    append(New, Old, Written),
    maplist(plain_option, Written, Options),
    map_list_to_pairs(option_name, Options, Named),
    sort(1, @<, Named, Firsts),
    pairs_values(Firsts, Merged).

option_name(Option, Name/Arity) :-
    functor(Option, Name, Arity).

%!  meta_options(:IsMeta, :Options, -Qualified) is det.
%   Adds the caller's module to the value of each option whose name passes IsMeta.
meta_options(IsMeta, Options, Qualified) :-
    strip_module(Options, Module, List),
    must_be(list, List),
    maplist(qualify_option(IsMeta, Module), List, Qualified).

qualify_option(IsMeta, Module, Written, Qualified) :-
    (   plain_option(Written, Option),
        Option =.. [Name, Value],
        call(IsMeta, Name)
    ->  strip_module(Module:Value, Home, Plain),
        Qualified =.. [Name, Home:Plain]
    ;   Qualified = Written
    ).
