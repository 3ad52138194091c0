% Finding source files, and what is known of those that have loaded.

% What some of SWI-Prolog's libraries offer is built in, so they have nothing to import.
% A module whose name starts with `$` holds builtins, and is no library to a program.
'$embedded_library'(library(Path), Module) :-
    ground(Path),
    '$file_spec_name'(Path, 0, Name),
    (   '$load_library'(Name, Loaded)
    ->  \+ sub_atom(Loaded, 0, 1, _, $),
        Module = Loaded
    ;   memberchk(Name, [dialect, format, make, predicate_options, system, tabling, time]),
        Module = []
    ).

% Looks beside the file that is loading, and then in the working directory.
'$find_source'(Spec, File) :-
    (   ground(Spec)
    ->  true
    ;   throw(error(instantiation_error, _))
    ),
    '$source_name'(Spec, Name),
    '$file_base_directory'([], Directory),
    '$source_extension'(Extension),
    atom_concat(Name, Extension, Relative),
    '$absolute_path'(Relative, Directory, File),
    exists_file(File),
    !.

% Found are the files that a name with `~`, a variable or a wildcard stands for, unless it names a source as it is.
'$expanded_sources'(Spec, Options, Found) :-
    atomic(Spec),
    split_string(Spec, "~$*?[{", "", [_, _|_]),
    \+ memberchk(stream(_), Options),
    \+ memberchk(bytes(_), Options),
    \+ '$find_source'(Spec, _),
    expand_file_name(Spec, Found),
    Found \== [],
    forall('$element'(Found, File), '$find_source'(File, _)).

'$source_name'(Spec, Name) :-
    '$file_spec_name'(Spec, 0, Name).
'$source_name'(library(Path), Name) :-
    '$has_clauses'(user:library_directory(_)),
    user:library_directory(Directory),
    '$file_spec_name'(Directory/Path, 0, Name).

'$source_extension'('.pl').
'$source_extension'('.prolog').
'$source_extension'(Extension) :-
    '$has_clauses'(user:prolog_file_type(_, _)),
    user:prolog_file_type(Name, prolog),
    atom_concat('.', Name, Extension).
'$source_extension'('').

% Raises the error for a source that was not found. If that is a library of SWI-Prolog that Hornpipe lacks, the
% error says so, and stands for the syntax errors that its operators will cause in the rest of the file.
'$missing_source'(Spec) :-
    (   Spec = library(Path),
        '$file_spec_name'(Path, 0, Name),
        '$absent_library'(Name, What, Syntax)
    ->  (   Syntax == operators,
            '$loading'(Source)
        ->  assertz('$load_setting'(Source, lacks_operators)),
            atomic_list_concat(['Hornpipe does not have ', What, ', so clauses in that syntax are skipped'], Remark)
        ;   atom_concat('Hornpipe does not have ', What, Remark)
        ),
        throw(error(existence_error(source_sink, Spec), context(_, Remark)))
    ;   throw(error(existence_error(source_sink, Spec), _))
    ).

'$absent_library'(Name, What, Syntax) :-
    '$absent_feature'(What, Syntax, Prefixes),
    '$element'(Prefixes, Prefix),
    sub_atom(Name, 0, _, _, Prefix),
    !.

'$absent_feature'('Constraint Handling Rules (CHR)', operators, [chr]).
'$absent_feature'('this constraint solver', operators, [clpfd, clpb, clpq, clpr, 'clp/']).
'$absent_feature'('this HTTP client; with the feature net, url_char_reader/2 reads a URL', plain,
                  ['http/http_open', 'http/http_client']).
'$absent_feature'('library(socket); with the feature net, tcp_connect/3 is built in', plain, [socket]).
'$absent_feature'('saved states', plain, [qsave]).
'$absent_feature'('quasi-quotations', operators, [quasi_quotations]).
'$absent_feature'('this tool', plain, [pldoc, prolog_xref, test_cover]).
'$absent_feature'('library(sandbox); its own sandbox is an option of the host', plain, [sandbox]).
'$absent_feature'('an HTTP server or its libraries', operators, ['http/html_']).
'$absent_feature'('an HTTP server or its libraries', plain, ['http/']).
'$absent_feature'('the graphical toolkit XPCE', operators, [pce]).
'$absent_feature'('the semantic web libraries', operators, ['semweb/']).
'$absent_feature'('foreign libraries', plain, [shlib, jpl, janus, odbc, sgml, ssl, unix]).

%!  use_foreign_library(+Spec) is det.
%!  use_foreign_library(+Spec, +Entry) is det.
%!  load_foreign_library(+Spec) is det.
%!  load_foreign_library(+Spec, +Entry) is det.
%   Raises an error: there are no foreign libraries. A host defines predicates in Rust.
use_foreign_library(Spec) :-
    throw(error(existence_error(foreign_library, Spec),
                context(_, 'Hornpipe does not load foreign libraries; a host can define predicates in Rust'))).

use_foreign_library(Spec, _) :-
    use_foreign_library(Spec).

load_foreign_library(Spec) :-
    use_foreign_library(Spec).

load_foreign_library(Spec, _) :-
    use_foreign_library(Spec).

%!  exists_source(+Spec) is semidet.
%   True if Spec names a library or a file that can be loaded.
exists_source(Spec) :-
    (   nonvar(Spec),
        '$embedded_library'(Spec, _)
    ->  true
    ;   '$find_source'(Spec, _)
    ).

%!  exists_source(+Spec, -File) is semidet.
%   File is the source file that Spec names. An embedded library has none.
exists_source(Spec, File) :-
    '$find_source'(Spec, File).

%!  source_file(?File) is nondet.
%   File is the absolute name of a loaded source file.
source_file(File) :-
    '$loaded_file'(File, _, _, _).

%!  source_file_property(?File, ?Property) is nondet.
%   The loaded File has Property: `module(Module)`, `modified(Time)`, `includes(Other, Time)`,
%   `load_context(Module, user, [])` for the module that loaded it, or `imports(Module)` for a
%   module that its directives import.
source_file_property(File, module(Module)) :-
    '$loaded_file'(File, _, Module, _),
    Module \== [].
source_file_property(File, modified(Time)) :-
    '$loaded_file'(File, _, _, Time),
    Time \== none.
source_file_property(File, includes(Other, Time)) :-
    '$included_file'(File, Other, Time).
source_file_property(File, imports(Module)) :-
    '$imported_by'(File, Module).
source_file_property(File, load_context(Module, user, [])) :-
    '$loaded_file'(File, Module, _, _).
