% Saving settings to a file, and loading them from one.

:- dynamic default_file/1.

%!  load_settings(+File) is det.
%!  load_settings(+File, +Options) is det.
%   Sets what File holds, if it exists, and makes it the file of save_settings/0. A setting that is not declared
%   is ignored. With undefined(error) it also gets a warning, and with undefined(load) it is kept for later.
load_settings(File) :-
    load_settings(File, []).

load_settings(Spec, Options) :-
    option(undefined(Undefined), Options, ignore),
    must_be(oneof([ignore, error, load]), Undefined),
    absolute_file_name(Spec, File, []),
    retractall(default_file(_)),
    assertz(default_file(File)),
    (   exists_file(File)
    ->  read_file_to_terms(File, Terms, [encoding(utf8)]),
        forall(member(Term, Terms),
               catch(load_setting(Term, Undefined), error(Formal, _), warn_of(Formal, File)))
    ;   true
    ).

warn_of(Formal, File) :-
    print_message(warning, error(Formal, context(_, File))).

load_setting(Term, Undefined) :-
    (   Term = setting(Module:Name, Value),
        atom(Module),
        atom(Name)
    ->  true
    ;   type_error(setting, Term)
    ),
    (   declared(Name, Module, _, _, _, _)
    ->  set_setting(Module:Name, Value)
    ;   Undefined == load
    ->  store_value(Module, Name, Value)
    ;   Undefined == error
    ->  existence_error(setting, Module:Name)
    ;   true
    ).

%!  save_settings is semidet.
%!  save_settings(+File) is semidet.
%   Writes the settings that differ from their defaults to File, or to that of the
%   last load_settings/1. Fails if the file cannot be written.
save_settings :-
    (   default_file(File)
    ->  (   changed_value(_, _, _)
        ->  save_settings(File)
        ;   exists_file(File)
        ->  save_settings(File)
        ;   true
        )
    ;   throw(error(context_error(settings, no_default_file), context(_, 'call load_settings/1 first')))
    ).

save_settings(Spec) :-
    absolute_file_name(Spec, File, []),
    access_file(File, write),
    findall(setting(Module:Name, Value), is_modified(Module, Name, Value), Unsorted),
    sort(Unsorted, Settings),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]),
                       ( format(Out, "/*  Saved settings~n*/~n", []),
                         maplist(save_setting(Out), Settings)
                       ),
                       close(Out)).

save_setting(Out, setting(Module:Name, Value)) :-
    nl(Out),
    forall(( declared(Name, Module, _, _, Comment, _),
             format(string(Text), "~w", [Comment]),
             split_string(Text, "\n", "", Lines),
             member(Line, Lines)
           ),
           format(Out, "%\t~w~n", [Line])),
    format(Out, "setting(~q, ~W).~n", [Module:Name, Value, [quoted(true), priority(999)]]).
