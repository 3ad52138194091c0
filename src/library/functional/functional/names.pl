% What a name means in a module: a function, a lazy constructor or a plain one.

:- meta_predicate
    lazy(:).

% function(Name, Arity, Module, Form, Source)
% lazy_constructor(Name, Arity, Module, Modes, Source)
:- dynamic
    function/5,
    lazy_constructor/5.

%!  lazy(:Constructors) is det.
%   Declares which arguments of a constructor this module builds as suspensions, as in
%   `:- lazy [on|on].` or `:- lazy stream(off, on), node(on, off, on).`
lazy(Qualified) :-
    strip_module(Qualified, Module, Constructor),
    must_be(compound, Constructor),
    (   Constructor = (First, Rest),
        compound(First)
    ->  lazy(Module:First),
        lazy(Module:Rest)
    ;   must_not_be_reserved(Constructor, lazy_constructor),
        compound_name_arguments(Constructor, Name, Modes),
        maplist(must_be_mode, Modes),
        length(Modes, Arity),
        (   prolog_load_context(source, Source)
        ->  mark_out_of_date(Source)
        ;   Source = []
        ),
        retractall(lazy_constructor(Name, Arity, Module, _, _)),
        assertz(lazy_constructor(Name, Arity, Module, Modes, Source))
    ).

must_be_mode(Mode) :-
    must_be(nonvar, Mode),
    (   memberchk(Mode, [on, off])
    ->  true
    ;   domain_error(on_or_off, Mode)
    ).

argument_modes(Module, Constructor, Modes) :-
    compound_name_arity(Constructor, Name, Arity),
    (   lazy_constructor(Name, Arity, Module, Declared, _)
    ->  Modes = Declared
    ;   length(Modes, Arity),
        maplist(=(off), Modes)
    ).

% visible_function(+Module, +Name, +Given, -Function, -Arity): of the functions that take
% Given arguments or more, Function takes fewest.
visible_function(Module, Name, Given, Function, Arity) :-
    (   \+ \+ function(Name, _, _, _, _),
        findall(Count-Home, own_or_imported(Module, Name, Given, Count, Home), Candidates),
        keysort(Candidates, [Arity-Nearest|_])
    ->  Function = defined(Nearest, Name, Arity)
    ;   prelude(Name, Arity, Module, Closure),
        Arity >= Given,
        Function = prelude(Closure)
    ).

own_or_imported(Module, Name, Given, Arity, Home) :-
    function(Name, Arity, Home, _, _),
    Arity >= Given,
    (   Home == Module
    ->  true
    ;   \+ is_only_inherited(Home, Module),
        predicate_head(Name, Arity, Head),
        predicate_property(Module:Head, implementation_module(Home))
    ).

% A function of `user` must not change the meaning of a constructor in a module's own file.
is_only_inherited(user, Module) :-
    source_file_property(_, module(Module)).

predicate_head(Name, FunctionArity, Head) :-
    Arity is FunctionArity + 1,
    functor(Head, Name, Arity).

predicate_name(Mode, defined(Module, Name, Arity), Predicate) :-
    (   Mode \== strict,
        function(Name, Arity, Module, twinned, _)
    ->  format(atom(Predicate), "~w/~d forcing", [Name, Arity])
    ;   Predicate = Name
    ).
