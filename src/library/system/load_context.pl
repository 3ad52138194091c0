% What a directive or a hook can learn about the load in progress.

%!  source_location(-File, -Line) is semidet.
%   The term that is being loaded starts at this Line of File.
source_location(File, Line) :-
    '$loading'(Source),
    '$source_place'(Source, _, place(File, Line, _)).

%!  prolog_load_context(?Key, ?Value) is nondet.
%   Describes the load in progress. The keys are `module`, `source`, `file` (which differs from
%   the source inside an include), `directory`, `dialect`, `variable_names`, `term`, `term_position`,
%   `script`, `reloading` (only in a reload) and `stream`. What is read from that stream is not loaded.
prolog_load_context(module, Module) :-
    '$set_source_module'(Module, Module).
prolog_load_context(source, Owner) :-
    '$loading'(Source),
    '$source_place'(Source, Owner, _).
prolog_load_context(file, File) :-
    source_location(File, _).
prolog_load_context(directory, Directory) :-
    source_location(File, _),
    file_directory_name(File, Directory).
prolog_load_context(dialect, Dialect) :-
    (   '$loading'(Source),
        '$load_setting'(Source, dialect(Expected))
    ->  Dialect = Expected
    ;   Dialect = swi
    ).
prolog_load_context(variable_names, Names) :-
    nb_current('$loading_term', term(_, Names)).
prolog_load_context(term, Term) :-
    nb_current('$loading_term', term(Term, _)).
prolog_load_context(term_position, Position) :-
    '$loading'(Source),
    '$source_positions'(Source, Position, _).
prolog_load_context(script, IsScript) :-
    '$loading'(Source),
    '$source_is_script'(Source, IsScript).
prolog_load_context(reload, true) :-
    prolog_load_context(reloading, true).
prolog_load_context(reloading, true) :-
    '$loading'(Source),
    once('$load_setting'(Source, reloading)).
prolog_load_context(stream, Stream) :-
    '$loading'(Source),
    '$lend_stream'(Source, Stream).

% The loader reads no stream, so it opens one on its text when there is a need.
'$source_stream'(Source, Stream) :-
    '$source_place'(Source, _, place(File, _, _)),
    (   '$load_setting'(Source, stream(File, Stream))
    ->  true
    ;   '$source_text'(Source, Text),
        open_string(Text, Stream),
        set_stream(Stream, file_name(File)),
        assertz('$load_setting'(Source, stream(File, Stream)))
    ).

% Reads the last term again for its layout. Fails unless there is a hook that takes one.
'$source_layout'(Source, Layout) :-
    '$set_source_module'(Module, Module),
    '$element'([term_expansion, goal_expansion], Name),
    '$expansion_hooks'(Name, Module, Hooks),
    memberchk(hook(_, true, _), Hooks),
    !,
    '$source_positions'(Source, Start, Next),
    Start \== Next,
    '$source_stream'(Source, Stream),
    set_stream_position(Stream, Start),
    read_term(Stream, _, [subterm_positions(Layout), module(Module), syntax_errors(quiet)]).

'$lend_stream'(Source, Stream) :-
    '$source_stream'(Source, Open),
    (   '$load_setting'(Source, lent(Open))
    ->  true
    ;   '$source_positions'(Source, _, Next),
        set_stream_position(Open, Next),
        assertz('$load_setting'(Source, lent(Open)))
    ),
    Stream = Open.

% Has the loader go on after what was read from the stream that it has lent.
'$take_stream_back'(Source) :-
    (   retract('$load_setting'(Source, lent(Stream))),
        is_stream(Stream)
    ->  byte_count(Stream, Offset),
        '$skip_source'(Source, Offset)
    ;   true
    ).

%!  expects_dialect(+Dialect) is det.
%   Says that the rest of the file was written for another Prolog, and loads `library(dialect/Dialect)`
%   if the search path has it. Hornpipe has no such library of its own, so otherwise it warns.
expects_dialect(Dialect) :-
    must_be(atom, Dialect),
    forall('$loading'(Source), asserta('$load_setting'(Source, dialect(Dialect)))),
    (   memberchk(Dialect, [swi, hornpipe, iso])
    ->  true
    ;   exists_source(library(dialect/Dialect))
    ->  '$set_source_module'(Module, Module),
        use_module(Module:library(dialect/Dialect))
    ;   print_message(warning, format("Hornpipe does not emulate ~q: the file loads as any other", [Dialect]))
    ).
