% Checking the specifications of options.
% Each becomes opt(Key, ShortFlags, LongFlags, Type, Default, Meta, Help).

specified_options(Specification, MayLackFlags, Options) :-
    must_be(list(list), Specification),
    must_be(boolean, MayLackFlags),
    maplist(specified_option(MayLackFlags), Specification, Options),
    foldl(option_flags, Options, Flags, []),
    must_be_unique(unique_atom, Flags).

specified_option(MayLackFlags, Parts, opt(Key, Short, Long, Type, Default, Meta, Help)) :-
    maplist(part_name, Parts, Names),
    must_be_unique(unique_functor, Names),
    (   memberchk(opt(Key), Parts)
    ->  must_be(atom, Key)
    ;   refuse_specification(Parts, 'an option needs opt(Key)')
    ),
    option(shortflags(Short), Parts, []),
    option(longflags(Long), Parts, []),
    option(type(Type), Parts, term),
    option(meta(Meta), Parts, ''),
    option(help(Help), Parts, ''),
    maplist(must_be(list(atom)), [Short, Long]),
    maplist(must_be_short_flag, Short),
    (   MayLackFlags == false,
        Short-Long == []-[]
    ->  refuse_specification(Parts, 'an option needs a flag')
    ;   true
    ),
    must_be_known_type(Type),
    (   memberchk(default(Given), Parts),
        nonvar(Given),
        Given \== '_'
    ->  must_suit_type(Type, Given),
        Default = Given
    ;   true
    ).

part_name(Part, Name) :-
    must_be(callable, Part),
    functor(Part, Name, Arity),
    (   Arity =:= 1,
        memberchk(Name, [opt, shortflags, longflags, type, default, meta, help])
    ->  true
    ;   domain_error(opt_spec, Name)
    ).

refuse_specification(Parts, Remark) :-
    throw(error(domain_error(unique_atom, Parts), context(_, Remark))).

must_be_short_flag(Flag) :-
    (   atom_length(Flag, 1)
    ->  true
    ;   domain_error(short_flag, Flag)
    ).

is_standard_type(Type) :-
    memberchk(Type, [boolean, atom, integer, float]).

must_be_known_type(Type) :-
    must_be(callable, Type),
    (   ( Type == term ; is_standard_type(Type) ; \+ \+ clause(parse_type(Type, _, _), _) )
    ->  true
    ;   existence_error(type, Type)
    ).

must_suit_type(Type, Default) :-
    (   is_standard_type(Type)
    ->  must_be(Type, Default)
    ;   true
    ).

option_flags(opt(_, Short, Long, _, _, _, _), Flags, Tail) :-
    union(Short, Long, Own),
    append(Own, Tail, Flags).

must_be_unique(Domain, Names) :-
    msort(Names, Sorted),
    (   nextto(Name, Name, Sorted)
    ->  throw(error(domain_error(Domain, Name), context(_, 'it is specified twice')))
    ;   true
    ).
