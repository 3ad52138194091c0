% Typed settings of a module, with defaults, that can be saved to a file.
:- module(settings,
          [ setting/4, setting/2, set_setting/2, set_setting_default/2, restore_setting/1,
            current_setting/1, setting_property/2, list_settings/0, list_settings/1,
            load_settings/1, load_settings/2, save_settings/0, save_settings/1,
            convert_setting_text/3
          ]).

:- meta_predicate
    setting(:, +, +, +),
    setting(:, ?),
    set_setting(:, +),
    set_setting_default(:, +),
    restore_setting(:),
    current_setting(:).

:- multifile declared/6.                % Name, Module, Type, Default, Comment, File:Line
:- dynamic
    declared/6,
    changed_default/3,                  % Name, Module, Default
    changed_value/3.                    % Name, Module, Value

:- include('../common/directives').
:- include(settings/defaults).
:- include(settings/files).

%!  setting(:Name, +Type, +Default, +Comment) is det.
%   A directive that declares a setting with a type of must_be/2. Default can be env(Variable),
%   env(Variable, Otherwise) or setting(Name), and can do arithmetic on those, or join atoms with `+`.
setting(Qualified, Type, Default, Comment) :-
    must_be_directive(setting(Qualified, Type, Default, Comment)),
    setting_name(Qualified, Module, Name),
    must_be(nonvar, Type),
    must_be(acyclic, Default),
    (   is_computed(Type, Default)
    ->  true
    ;   must_be(Type, Default)
    ),
    (   declared(Name, Module, OldType, OldDefault, _, File:Line)
    ->  (   OldType-OldDefault =@= Type-Default
        ->  true
        ;   format(atom(Remark), "it is declared at ~w:~d", [File, Line]),
            throw(error(permission_error(redefine, setting, Module:Name), context(_, Remark)))
        )
    ;   source_location(File, Line),
        compile_aux_clauses(settings:declared(Name, Module, Type, Default, Comment, File:Line))
    ).

setting_name(Qualified, Module, Name) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name).

%!  setting(:Name, ?Value) is nondet.
%   The setting Name has Value. An unbound Name or module enumerates.
setting(Qualified, Value) :-
    name_pattern(Qualified, Module, Name),
    (   ground(Module:Name)
    ->  (   declared(Name, Module, _, _, _, _)
        ->  true
        ;   existence_error(setting, Module:Name)
        )
    ;   declared(Name, Module, _, _, _, _)
    ),
    current_value(Module, Name, [], Current),
    Value = Current.

name_pattern(Qualified, Module, Name) :-
    strip_module(Qualified, Context, Plain),
    (   subsumes_term(_:_, Plain)
    ->  Plain = Module:Name
    ;   Module = Context,
        Name = Plain
    ).

% Users are the settings whose defaults need this value.
current_value(Module, Name, Users, Value) :-
    (   changed_value(Name, Module, Changed)
    ->  Value = Changed
    ;   default_value(Module, Name, Users, Value)
    ).

%!  set_setting(:Name, +Value) is det.
%   Changes a setting, and broadcasts settings(changed(Module:Name, Old, New)) if Value is new.
set_setting(Qualified, Value) :-
    setting_name(Qualified, Module, Name),
    (   declared(Name, Module, Type, _, _, _)
    ->  must_be(Type, Value)
    ;   existence_error(setting, Name)
    ),
    changing(Module, Name, store_value(Module, Name, Value)).

store_value(Module, Name, Value) :-
    retractall(changed_value(Name, Module, _)),
    assertz(changed_value(Name, Module, Value)).

changing(Module, Name, Change) :-
    known_value(Module, Name, Old),
    with_mutex('$settings', Change),
    known_value(Module, Name, New),
    (   Old =@= New
    ->  true
    ;   broadcast(settings(changed(Module:Name, Old, New)))
    ).

% Value stays unbound if the default needs an environment variable that is not set.
known_value(Module, Name, Value) :-
    catch(current_value(Module, Name, [], Value), error(existence_error(environment_variable, _), _), true).

%!  restore_setting(:Name) is det.
%   Gives a setting its default again, and broadcasts as set_setting/2 does.
restore_setting(Qualified) :-
    setting_name(Qualified, Module, Name),
    (   declared(Name, Module, _, _, _, _)
    ->  changing(Module, Name, retractall(changed_value(Name, Module, _)))
    ;   true
    ).

%!  set_setting_default(:Name, +Default) is det.
%   Changes the default of a setting.
set_setting_default(Qualified, Default) :-
    setting_name(Qualified, Module, Name),
    must_be(acyclic, Default),
    (   declared(Name, Module, _, _, _, _)
    ->  retractall(changed_default(Name, Module, _)),
        assertz(changed_default(Name, Module, Default))
    ;   existence_error(setting, Module:Name)
    ).

%!  current_setting(:Name) is nondet.
%   Name is a declared setting.
current_setting(Qualified) :-
    name_pattern(Qualified, Module, Name),
    declared(Name, Module, _, _, _, _).

%!  setting_property(?Setting, ?Property) is nondet.
%   Setting, which is Module:Name, has type(Type), default(Value), comment(Text) and source(File:Line).
setting_property(Module:Name, Property) :-
    declared(Name, Module, Type, _, Comment, Source),
    (   nonvar(Property)
    ->  once(property(Property, Module:Name, Type, Comment, Source))
    ;   property(Property, Module:Name, Type, Comment, Source)
    ).

property(type(Type), _, Type, _, _).
property(default(Value), Module:Name, _, _, _) :-
    default_value(Module, Name, [], Default),
    Value = Default.
property(comment(Comment), _, _, Comment, _).
property(source(Source), _, _, _, Source).

%!  list_settings is det.
%!  list_settings(?Module) is det.
%   Prints a table of all settings, or of those of Module.
list_settings :-
    list_settings(_).

list_settings(Module) :-
    format("~`=t~72|~nName~26|Value (*=modified) Comment~n~`=t~72|~n"),
    forall(declared(Name, Module, _, _, Comment, _), list_setting(Module, Name, Comment)).

list_setting(Module, Name, Comment) :-
    known_value(Module, Name, Value),
    (   is_modified(Module, Name, _)
    ->  Mark = (*)
    ;   Mark = ''
    ),
    format("~q ~26|~q~w ~41|~w~n", [Module:Name, Value, Mark, Comment]).

is_modified(Module, Name, Value) :-
    changed_value(Name, Module, Value),
    \+ ( catch(default_value(Module, Name, [], Default), error(_, _), fail),
         Default =@= Value
       ).
