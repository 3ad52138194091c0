% Prolog flags (ISO 7.11, 8.17), and the counters of flag/3.

% '$created_flag'(Name, Values): what create_prolog_flag/3 was told about a flag's values.
% Searching '$flag'/3 costs less than compiling it, for the few calls that a program makes.
:- dynamic '$flag'/3, '$created_flag'/2.

% '$flag'(Name, Default, Values): Values is a list, a type of must_be/2, or read_only.
'$flag'(unix, true, read_only) :-
    '$system_family'(unix).
'$flag'(windows, true, read_only) :-
    '$system_family'(windows).
'$flag'(bounded, false, read_only).
'$flag'(max_integer, 9223372036854775807, read_only).
'$flag'(min_integer, -9223372036854775808, read_only).
'$flag'(max_tagged_integer, 1152921504606846975, read_only).
'$flag'(min_tagged_integer, -1152921504606846976, read_only).
'$flag'(integer_rounding_function, toward_zero, read_only).
'$flag'(max_arity, unbounded, read_only).
'$flag'(max_procedure_arity, 1024, read_only).
'$flag'(dialect, hornpipe, read_only).
% These name the release of SWI-Prolog whose dialect this is. A program may use the names for flags of its own.
'$flag'(version, 90004, nonvar).
'$flag'(version_data, swi(9, 0, 4, []), nonvar).
'$flag'(emulated_dialect, Dialect, nonvar) :-
    prolog_load_context(dialect, Dialect).
'$flag'(determinism_error, error, [error, warning, silent]).
'$flag'(sandboxed, false, read_only).
'$flag'(threads, true, read_only).
'$flag'(cpu_count, Count, positive_integer) :-
    '$cpu_count'(Count).
'$flag'(max_char_code, 0x10FFFF, read_only).
'$flag'(autoload, true, boolean).
'$flag'(encoding, utf8, encoding).
'$flag'(gc, true, boolean).
'$flag'(iso, false, boolean).
'$flag'(prefer_rationals, false, boolean).
'$flag'(max_rational_size_action, error, [error, float]).
'$flag'(float_overflow, error, [error, infinity]).
'$flag'(float_zero_div, error, [error, infinity]).
'$flag'(float_undefined, error, [error, nan]).
'$flag'(float_underflow, ignore, [error, ignore]).
'$flag'(float_rounding, to_nearest, [to_nearest, to_positive, to_negative, to_zero]).
'$flag'(float_min, 2.2250738585072014e-308, read_only).
'$flag'(float_max, 1.7976931348623157e308, read_only).
'$flag'(float_max_integer, 9007199254740992.0, read_only).
'$flag'(file_name_variables, false, boolean).
'$flag'(path_max, 4096, nonvar).
'$flag'(pipe, true, nonvar).
'$flag'(pid, Number, nonvar) :-
    '$stored_flag'(system, sandboxed, false),
    '$own_process'(Number).
'$flag'(argv, [], list).
'$flag'(char_conversion, false, boolean).
'$flag'(debug, false, boolean).
'$flag'(double_quotes, string, [codes, chars, atom, string]).
'$flag'(back_quotes, codes, [codes, chars, atom, string, symbol_char]).
'$flag'(character_escapes, true, boolean).
'$flag'(var_prefix, false, boolean).
'$flag'(allow_variable_name_as_functor, false, boolean).
'$flag'(rational_syntax, compatibility, [compatibility, natural]).
'$flag'(gc_stress, false, boolean).
'$flag'(native, auto, [auto, off, always]).
'$flag'(occurs_check, false, [true, false, error]).
'$flag'(optimise, false, boolean).
'$flag'(stack_limit, 1073741824, positive_integer).
'$flag'(unknown, error, [error, fail, warning]).
'$flag'(verbose, normal, [normal, silent]).

%!  current_prolog_flag(?Name, ?Value) is nondet.
%   The flag Name has this Value.
current_prolog_flag(Flag, Value) :-
    '$flag_module'(Flag, Module, Name),
    (   var(Name)
    ->  '$stored_flags'(Stored),
        findall(Known, '$flag'(Known, _, _), All, Stored),
        sort(All, Names),
        member(Name, Names)
    ;   true
    ),
    (   '$stored_flag'(Module, Name, Current)
    ->  Value = Current
    ;   '$flag'(Name, Value, _)
    ).

%!  set_prolog_flag(+Name, +Value) is det.
%   Sets a flag, and makes it if it is new. Flags of syntax, such as `double_quotes`,
%   belong to the module that is loading, or else `user`, unless Name is `Module:Flag`.
%   `stack_limit` belongs to the engine, and the others to the whole program.
set_prolog_flag(Flag, Value) :-
    '$flag_module'(Flag, Module, Name),
    (   atom(Name),
        nonvar(Value)
    ->  true
    ;   must_be(atom, Name),
        instantiation_error(Value)
    ),
    (   (   '$flag'(Name, _, Values)
        ;   '$created_flag'(Name, Values)
        )
    ->  '$flag_value'(Values, Name, Value, Stored)
    ;   Name == max_rational_size,
        Value \== infinite
    ->  '$flag_value'(nonneg, Name, Value, Stored)
    ;   Stored = Value
    ),
    '$store_flag'(Module, Name, Stored).

'$flag_module'(Flag, Module, Name) :-
    '$set_source_module'(Source, Source),
    strip_module(Source:Flag, Module, Name).

'$flag_value'(read_only, Name, _, _) :-
    !,
    permission_error(modify, flag, Name).
'$flag_value'(boolean, _, Value, Stored) :-
    !,
    (   memberchk(Value-Stored, [true-true, on-true, false-false, off-false])
    ->  true
    ;   type_error(bool, Value)
    ).
'$flag_value'([First|Rest], Name, Value, Value) :-
    !,
    (   memberchk(Value, [First|Rest])
    ->  true
    ;   sub_atom(Name, 0, _, _, float_)
    ->  domain_error(flag_value, Value)
    ;   domain_error(Name, Value)
    ).
'$flag_value'(Type, _, Value, Value) :-
    must_be(Type, Value).

%!  create_prolog_flag(+Name, +Value, +Options) is det.
%   Makes a flag. With the option keep(true), one that exists keeps its value. type(Type) holds a new
%   flag to `boolean`, `atom`, `integer`, `float` or `term`, and access(read_only) to Value.
create_prolog_flag(Name, Value, Given) :-
    '$option_list'(Given, Options),
    with_mutex('$flags', '$create_flag'(Name, Value, Options)).

'$create_flag'(Name, Value, Options) :-
    (   nonvar(Name),
        current_prolog_flag(Name, _)
    ->  (   memberchk(keep(true), Options)
        ->  true
        ;   set_prolog_flag(Name, Value)
        )
    ;   '$created_flag_values'(Options, Name, Value, Values, Stored),
        set_prolog_flag(Name, Stored),
        (   memberchk(access(read_only), Options)
        ->  assertz('$created_flag'(Name, read_only))
        ;   Values == any
        ->  true
        ;   assertz('$created_flag'(Name, Values))
        )
    ).

'$created_flag_values'(Options, Name, Value, Values, Stored) :-
    (   memberchk(type(Type), Options)
    ->  (   memberchk(Type-Values, [boolean-boolean, atom-atom, integer-integer, float-number, term-ground])
        ->  '$flag_value'(Values, Name, Value, Stored)
        ;   domain_error(prolog_flag_type, Type)
        )
    ;   Values = any,
        Stored = Value
    ).

%!  flag(+Key, ?Old, +New) is semidet.
%   The counter Key had the value Old, and now has New, an atom or the value of
%   an expression. No other thread comes in between.
flag(Key, Old, New) :-
    repeat,
    get_flag(Key, Current),
    (   Old = Current
    ->  (   atom(New)
        ->  Value = New
        ;   Value is New
        ),
        '$replace_flag'(Key, Current, Value),
        !
    ;   !,
        fail
    ).

%!  set_flag(+Key, +Value) is det.
%   Sets the counter Key.
set_flag(Key, Value) :-
    flag(Key, _, Value).

%!  current_flag(?Key) is nondet.
%   The counter Key has been set.
current_flag(Key) :-
    '$flag_keys'(Keys),
    member(Key, Keys).
