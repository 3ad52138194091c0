% Loading source files: which to load, and what happens before and after.
% The clauses themselves pass through load_terms.pl.

:- meta_predicate
    consult(:),
    '[|]'(:, +),
    ensure_loaded(:),
    use_module(:),
    use_module(:, +),
    reexport(:),
    reexport(:, +),
    autoload(:),
    autoload(:, +),
    load_files(:),
    load_files(:, +),
    at_halt(0),
    initialization(0),
    initialization(0, +).

:- dynamic
    '$loaded_file'/4,           % File, Module loaded into, Module defined or [], Time
    '$unfinished_load'/1,       % File whose load is in progress, or was cut short
    '$included_file'/3,         % Owner, File, Time
    '$imported_by'/2,           % Owner, Module
    '$after_load'/3,            % Source, Goal, Place
    '$main_goal'/1,
    '$halt_hook'/1.

%!  consult(:Files) is det.
%   Loads a source file or a list of them; `.pl` may be left out. Loading a file
%   again replaces its clauses. `consult(user)` reads standard input, up to its end
%   or the line `end_of_file.`
consult(Files) :-
    load_files(Files, []).

'[|]'(Qualified, More) :-
    strip_module(Qualified, Module, File),
    load_files(Module:[File|More], []).

%!  ensure_loaded(:Files) is det.
%   Loads those of Files that are not loaded yet, and imports what they export.
%   It waits for a file that another thread is loading.
ensure_loaded(Files) :-
    load_files(Files, [if(not_loaded)]).

%!  use_module(:Files) is det.
%   Loads modules, unless they are loaded, and imports all that they export.
use_module(Files) :-
    load_files(Files, [if(not_loaded)]).

%!  use_module(:File, +Imports) is det.
%   As use_module/1 for the Imports alone: a list of `Name/Arity`,
%   `Name/Arity as NewName` and `op(P, T, Name)`, or `except(List)`.
use_module(File, Imports) :-
    load_files(File, [if(not_loaded), imports(Imports)]).

%!  reexport(:Files) is det.
%   As use_module/1, and exports what it imports.
reexport(Files) :-
    load_files(Files, [if(not_loaded), reexport(true)]).

%!  reexport(:File, +Imports) is det.
%   As use_module/2, and exports what it imports.
reexport(File, Imports) :-
    load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).

%!  autoload(:File) is det.
%   The same as use_module/1.
autoload(File) :-
    use_module(File).

%!  autoload(:File, +Imports) is det.
%   The same as use_module/2.
autoload(File, Imports) :-
    use_module(File, Imports).

%!  load_files(:Files) is det.
%   The same as consult/1.
load_files(Files) :-
    load_files(Files, []).

%!  load_files(:Files, +Options) is det.
%   Loads Files. The options are `if(true|changed|not_loaded|exists)`, `imports(Imports)`,
%   `reexport(Bool)`, `encoding(Name)`, and `stream(Stream)` or `bytes(String)` to
%   give the contents, for which Files is then only a name.
load_files(Qualified, Options) :-
    strip_module(Qualified, Module, Files),
    (   var(Files)
    ->  throw(error(instantiation_error, _))
    ;   \+ acyclic_term(Files)
    ->  throw(error(type_error(acyclic_term, Files), _))
    ;   Files == []
    ->  true
    ;   Files = [File|More]
    ->  load_files(Module:File, Options),
        load_files(Module:More, Options)
    ;   '$load_one'(Files, Module, Options, Defined)
    ->  '$import_from'(Defined, Module, Options)
    ).

'$load_one'(Name, Module, Options, Defined) :-
    memberchk(stream(Stream), Options),
    !,
    read_string(Stream, _, Text),
    '$load_text'(Name, text(Text), Module, Defined).
'$load_one'(Name, Module, Options, Defined) :-
    memberchk(bytes(Bytes), Options),
    !,
    '$load_text'(Name, bytes(Bytes), Module, Defined).
'$load_one'(user, Module, _, Defined) :-
    !,
    '$typed_lines'(Lines),
    atomics_to_string(Lines, Text),
    '$load_text'(user, text(Text), Module, Defined).
'$load_one'(library(Path), _, _, Defined) :-
    '$file_spec_name'(Path, 0, Name),
    '$library_module'(Name, Defined),
    !.
'$load_one'(Spec, Module, Options, Defined) :-
    '$option'(if(Condition), Options, true),
    (   '$find_source'(Spec, File)
    ->  '$option'(encoding(Encoding), Options, default),
        '$with_claim'(File, Granted, '$load_file'(File, Granted, Condition, Encoding, Module, Defined))
    ;   Condition == exists
    ->  Defined = []
    ;   throw(error(existence_error(source_sink, Spec), _))
    ).

% Runs Goal once no other thread is loading the source, unless Granted says that this one cannot wait.
'$with_claim'(Name, Granted, Goal) :-
    '$source_guard'(Guard),
    call_cleanup('$claimed'(Guard, Name, Granted, Goal), '$release_source'(Guard)).

'$claimed'(Guard, Name, Granted, Goal) :-
    '$claim_source'(Guard, Name, Granted),
    call(Goal),
    !.

'$load_text'(Name, From, Module, Defined) :-
    '$with_claim'(Name, _, '$load_source'(Name, From, Module, Defined)).

'$load_file'(File, Granted, Condition, Encoding, Module, Defined) :-
    (   '$loaded_file'(File, _, Defined, _),
        '$needs_no_load'(Granted, Condition, File)
    ->  true
    ;   '$load_source'(File, file(Encoding), Module, Defined)
    ).

'$needs_no_load'(cycle, _, _).
'$needs_no_load'(inside, Condition, File) :-
    (   '$is_loading'(File)
    ;   '$is_fresh_enough'(Condition, File)
    ).
'$needs_no_load'(alone, Condition, File) :-
    \+ '$unfinished_load'(File),
    '$is_fresh_enough'(Condition, File).

'$typed_lines'(Lines) :-
    read_line_to_string(user_input, Line),
    (   (   Line == end_of_file
        ;   split_string(Line, "", " \t", ["end_of_file."])
        )
    ->  Lines = []
    ;   Lines = [Line, "\n"|More],
        '$typed_lines'(More)
    ).

% What some of SWI-Prolog's libraries offer is built in, so they have nothing to import.
% A module whose name starts with `$` holds builtins, and is no library to a program.
'$library_module'(Name, Module) :-
    (   '$load_library'(Name, Loaded)
    ->  \+ sub_atom(Loaded, 0, 1, _, $),
        Module = Loaded
    ;   memberchk(Name, [apply_macros, filesex, format, make, shell, system, tables, tabling, time]),
        Module = []
    ).

% Looks beside the file that is loading, and then in the working directory.
'$find_source'(Spec, File) :-
    (   ground(Spec)
    ->  true
    ;   throw(error(instantiation_error, _))
    ),
    '$file_spec_name'(Spec, 0, Name),
    '$file_base_directory'([], Directory),
    '$element'(['.pl', '.prolog', ''], Extension),
    atom_concat(Name, Extension, Relative),
    '$absolute_path'(Relative, Directory, File),
    exists_file(File),
    !.

'$option'(Option, Options, Default) :-
    (   memberchk(Option, Options)
    ->  true
    ;   arg(1, Option, Default)
    ).

'$is_fresh_enough'(not_loaded, _).
'$is_fresh_enough'(changed, File) :-
    \+ '$has_changed'(File).

'$has_changed'(Owner) :-
    (   '$loaded_file'(Owner, _, _, Then),
        File = Owner
    ;   '$included_file'(Owner, File, Then)
    ),
    Then \== none,
    exists_file(File),
    time_file(File, Now),
    Now =\= Then,
    !.

% Defined is the module that the source declares, or [].
'$load_source'(Name, From, Module, Defined) :-
    '$open_source'(Name, From, Source),
    (   From = file(_)
    ->  time_file(Name, Time)
    ;   Time = none
    ),
    assertz('$unfinished_load'(Name)),
    call_cleanup('$run_load'(Source, Name, Module, Time), retractall('$after_load'(Source, _, _))),
    retractall('$unfinished_load'(Name)),
    (   '$loaded_file'(Name, _, Declared, _)
    ->  Defined = Declared
    ;   Defined = []
    ).

'$run_load'(Source, Name, Module, Time) :-
    setup_call_cleanup('$enter_source'(Source, Module),
                       '$replace_source'(Source, Name, Module, Time),
                       '$leave_source'(Source)),
    forall(retract('$after_load'(Source, Goal, Place)),
           '$run_initialization'(Goal, Place)).

'$replace_source'(Source, Name, Module, Time) :-
    (   '$loaded_file'(Name, _, _, _)
    ->  '$begin_reload'(Source),
        retractall('$included_file'(Name, _, _)),
        retractall('$imported_by'(Name, _)),
        '$unload'(Name),
        retractall('$loaded_file'(Name, _, _, _))
    ;   true
    ),
    assertz('$loaded_file'(Name, Module, [], Time)),
    '$load_all'(Source).

% The host loads through this. Errors are error_at(File, Line, Column, Ball), and are not printed.
'$load_collecting'(What, Errors) :-
    '$db_new'(Store),
    (   nb_current('$load_errors', Outer)
    ->  true
    ;   Outer = []
    ),
    b_setval('$load_errors', Store),
    '$load_for_host'(What),
    b_setval('$load_errors', Outer),
    findall(Error, '$db_match'(Store, Error), Errors).

'$load_for_host'(file(Path)) :-
    consult(user:Path).
'$load_for_host'(text(Label, Text)) :-
    atom_string(Name, Label),
    '$load_text'(Name, text(Text), user, Defined),
    '$import_from'(Defined, user, []).

% A closed pipe is no fault of the source: it ends the load.
'$load_error'(Place, Ball) :-
    (   nb_current('$load_errors', Store),
        Store \== []
    ->  Place = place(File, Line, Column),
        '$db_add'(Store, error_at(File, Line, Column, Ball))
    ;   '$is_closed_output'(Ball)
    ->  throw(Ball)
    ;   flag('$load_error_count', Count, Count + 1),
        '$last_backtrace'(Frames),
        call_cleanup(once(print_message(error, at(Place, with_frames(Ball, Frames)))),
                     exception(_),
                     '$print_without_hooks'(Place, Ball))
    ).

% Shows an error whose message a hook or a limit has cut short. A hook that halts has dealt with it.
'$print_without_hooks'(place(File, Line, Column), Ball) :-
    (   '$is_halting'
    ->  true
    ;   '$describe_error'(Ball, Text),
        format(user_error, "ERROR: ~w:~d:~d: ~w~n", [File, Line, Column, Text])
    ).

% member/2, without loading a library.
'$element'([First|Rest], Element) :-
    (   Rest == []
    ->  Element = First
    ;   (   Element = First
        ;   '$element'(Rest, Element)
        )
    ).

%!  initialization(:Goal) is det.
%   Runs Goal once the file that is loading has loaded.
initialization(Goal) :-
    initialization(Goal, after_load).

%!  initialization(:Goal, +When) is det.
%   Runs Goal `now`, `after_load`, or as the `main` goal of a script: the command
%   line runs it when all files have loaded, and halts with its outcome.
initialization(Goal, When) :-
    (   var(When)
    ->  throw(error(instantiation_error, _))
    ;   When == main
    ->  retractall('$main_goal'(_)),
        assertz('$main_goal'(Goal))
    ;   \+ memberchk(When, [now, after_load, program, restore])
    ->  throw(error(domain_error(initialization_type, When), _))
    ;   When \== now,
        '$loading'(Source)
    ->  '$source_place'(Source, _, Place),
        assertz('$after_load'(Source, Goal, Place))
    ;   once(Goal)
    ).

'$run_initialization'(Goal, Place) :-
    catch('$run_goal'(Goal, initialization, Place), Ball, '$load_error'(Place, Ball)).

'$run_goal'(Goal, Role, Place) :-
    (   call(Goal)
    ->  true
    ;   print_message(warning, at(Place, goal_failed(Goal, Role)))
    ).

%!  make is det.
%   Loads again every source file that has changed since it was loaded.
make :-
    findall(Module:File,
            ( '$loaded_file'(File, Module, _, _),
              '$has_changed'(File)
            ),
            Changed),
    load_files(Changed, [if(changed)]).

%!  unload_file(+File) is det.
%   Removes the clauses that File has loaded.
unload_file(Spec) :-
    (   (   '$loaded_file'(Spec, _, _, _)
        ->  File = Spec
        ;   '$find_source'(Spec, File)
        )
    ->  '$with_claim'(File, _, '$unload_file'(File))
    ;   true
    ).

'$unload_file'(File) :-
    (   retract('$loaded_file'(File, _, _, _))
    ->  '$unload'(File)
    ;   true
    ).

%!  source_file(?File) is nondet.
%   File is the absolute name of a loaded source file.
source_file(File) :-
    '$loaded_file'(File, _, _, _).

%!  source_file_property(?File, ?Property) is nondet.
%   The loaded File has Property: `module(Module)`, `modified(Time)`,
%   `includes(Other, Time)`, or `imports(Module)` for a module that its directives import.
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

%!  exists_source(+Spec) is semidet.
%   True if Spec names a library or a file that can be loaded.
exists_source(library(Path)) :-
    '$file_spec_name'(Path, 0, Name),
    '$library_module'(Name, _),
    !.
exists_source(Spec) :-
    '$find_source'(Spec, _).

%!  source_location(-File, -Line) is semidet.
%   The term that is being loaded starts at this Line of File.
source_location(File, Line) :-
    '$loading'(Source),
    '$source_place'(Source, _, place(File, Line, _)).

%!  prolog_load_context(?Key, ?Value) is nondet.
%   Describes the load in progress. The keys are `module`, `source`, `file` (which
%   differs from the source inside an include), `directory`, `dialect`,
%   `variable_names` and `term`.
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
prolog_load_context(dialect, swi).
prolog_load_context(variable_names, Names) :-
    nb_current('$loading_term', term(_, Names)).
prolog_load_context(term, Term) :-
    nb_current('$loading_term', term(Term, _)).

%!  at_halt(:Goal) is det.
%   Has Goal run when the command line is about to exit. The latest such goal runs first.
at_halt(Goal) :-
    asserta('$halt_hook'(Goal)).
