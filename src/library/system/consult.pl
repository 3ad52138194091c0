% Loading source files: which to load, and what happens before and after.
% The files are found in sources.pl, and their clauses pass through load_terms.pl.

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
    load_files(:, +).

:- dynamic user:prolog_load_file/2.
:- multifile user:prolog_load_file/2.

:- dynamic
    '$loaded_file'/4,           % File, Module loaded into, Module defined or [], Time
    '$unfinished_load'/1,       % File whose load is in progress, or was cut short
    '$included_file'/3,         % Owner, File, Time
    '$imported_by'/2,           % Owner, Module
    '$load_setting'/2,          % Source or `everywhere`, Setting
    '$autoload_source'/3.       % Module, Library, Imports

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
%   As use_module/1, but a library on the search path loads only once the module calls a
%   predicate that is not defined.
autoload(File) :-
    '$autoload'(File, all).

%!  autoload(:File, +Imports) is det.
%   As use_module/2, but a library on the search path loads only once one of Imports is called.
autoload(File, Imports) :-
    '$autoload'(File, Imports).

'$autoload'(Qualified, Imports) :-
    strip_module(Qualified, Module, Spec),
    (   subsumes_term(library(_), Spec),
        ground(Spec),
        \+ '$embedded_library'(Spec, _)
    ->  assertz('$autoload_source'(Module, Spec, Imports))
    ;   use_module(Qualified, Imports)
    ).

% Loads libraries that autoload/1,2 have named, until one defines the predicate.
'$load_on_demand'(Module:Head) :-
    functor(Head, Name, Arity),
    clause('$autoload_source'(Module, Spec, Imports), true, Reference),
    (   is_list(Imports)
    ->  once(( '$element'(Imports, Import), '$import_spec'(Import, _, Name/Arity) ))
    ;   exists_source(Spec)
    ),
    use_module(Module:Spec, Imports),
    ignore(catch(erase(Reference), error(existence_error(_, _), _), true)),
    '$predicate_properties'(Module:Head, defined, _),
    !.

%!  load_files(:Files) is det.
%   The same as consult/1.
load_files(Files) :-
    load_files(Files, []).

%!  load_files(:Files, +Options) is det.
%   Loads Files. The options are `if(true|changed|not_loaded|exists)`, `imports(Imports)`,
%   `reexport(Bool)`, `encoding(Name)`, `expand(true)` for wildcards, `module(Module)` to load
%   into Module whatever the file declares, `must_be_module(true)`, `redefine_module(true)`,
%   `dialect(Name)`, and `stream(Stream)` or `bytes(String)` to give the contents, for which Files
%   is then only a name. A clause of `user:prolog_load_file(Module:Spec, Options)` that succeeds
%   takes a load over.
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
    ;   Files = _:_
    ->  throw(error(instantiation_error, _))
    ;   '$has_clauses'(user:prolog_load_file(_, _)),
        user:prolog_load_file(Module:Files, Options)
    ->  true
    ;   atomic(Files),
        '$select_option'(expand(true), Options, Others)
    ->  expand_file_name(Files, Found),
        load_files(Module:Found, Others)
    ;   '$expanded_sources'(Files, Options, Found)
    ->  load_files(Module:Found, Options)
    ;   '$option'(module(Into), Options, Module),
        '$load_one'(Files, Into, Options, Defined)
    ->  '$check_is_module'(Defined, Files, Options),
        '$import_from'(Defined, Module, Options)
    ).

'$select_option'(Option, Options, Others) :-
    is_list(Options),
    '$append'(Before, [Option|After], Options),
    '$append'(Before, After, Others).

'$check_is_module'(Defined, Spec, Options) :-
    (   Defined == [],
        memberchk(must_be_module(true), Options),
        \+ '$embedded_library'(Spec, _)
    ->  throw(error(domain_error(module_file, Spec), _))
    ;   true
    ).

'$load_one'(Name, Module, Options, Defined) :-
    memberchk(stream(Stream), Options),
    !,
    read_string(Stream, _, Text),
    '$load_text'(Name, text(Text), Module, Options, Defined).
'$load_one'(Name, Module, Options, Defined) :-
    memberchk(bytes(Bytes), Options),
    !,
    '$load_text'(Name, bytes(Bytes), Module, Options, Defined).
'$load_one'(user, Module, Options, Defined) :-
    !,
    '$typed_lines'(Lines),
    atomics_to_string(Lines, Text),
    '$load_text'(user, text(Text), Module, Options, Defined).
'$load_one'(Spec, _, _, Defined) :-
    '$embedded_library'(Spec, Defined),
    !.
'$load_one'(Spec, Module, Options, Defined) :-
    '$option'(if(Condition), Options, true),
    (   '$find_source'(Spec, File)
    ->  '$with_claim'(File, Granted, '$load_file'(File, Granted, Condition, Module, Options, Defined))
    ;   Condition == exists
    ->  Defined = []
    ;   '$missing_source'(Spec)
    ).

% Runs Goal once no other thread is loading the source, unless Granted says that this one cannot wait.
'$with_claim'(Name, Granted, Goal) :-
    '$source_guard'(Guard),
    call_cleanup('$claimed'(Guard, Name, Granted, Goal), '$release_source'(Guard)).

'$claimed'(Guard, Name, Granted, Goal) :-
    '$claim_source'(Guard, Name, Granted),
    call(Goal),
    !.

'$load_text'(Name, From, Module, Options, Defined) :-
    '$with_claim'(Name, _, '$load_source'(Name, From, Module, Options, Defined)).

'$load_file'(File, Granted, Condition, Module, Options, Defined) :-
    (   '$loaded_file'(File, _, Defined, _),
        '$needs_no_load'(Granted, Condition, File)
    ->  true
    ;   '$option'(encoding(Encoding), Options, default),
        '$load_source'(File, file(Encoding), Module, Options, Defined)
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
'$load_source'(Name, From, Module, Options, Defined) :-
    '$open_source'(Name, From, Source),
    (   From = file(_)
    ->  time_file(Name, Time)
    ;   Time = none
    ),
    assertz('$unfinished_load'(Name)),
    call_cleanup('$run_load'(Source, Name, Module, Options, Time), '$forget_load'(Source)),
    retractall('$unfinished_load'(Name)),
    (   '$loaded_file'(Name, _, Declared, _)
    ->  Defined = Declared
    ;   Defined = []
    ).

'$forget_load'(Source) :-
    retractall('$after_load'(Source, _, _)),
    forall('$load_setting'(Source, stream(_, Stream)), close(Stream, [force(true)])),
    retractall('$load_setting'(Source, _)).

% A load starts with the style and the dialect of the load that it is inside.
'$begin_settings'(Source, Options) :-
    forall(( '$element'([module(_), redefine_module(true), dialect(_)], Option),
             memberchk(Option, Options)
           ),
           assertz('$load_setting'(Source, Option))),
    forall(( '$loading'(Outer),
             '$load_setting'(Outer, Setting),
             ( Setting = style(_, _) ; Setting = dialect(_) )
           ),
           assertz('$load_setting'(Source, Setting))).

'$run_load'(Source, Name, Module, Options, Time) :-
    '$begin_settings'(Source, Options),
    setup_call_cleanup('$enter_source'(Source, Module),
                       '$replace_source'(Source, Name, Module, Time),
                       '$leave_source'(Source)),
    forall(retract('$after_load'(Source, Goal, Place)),
           '$run_initialization'(Goal, Place)).

'$replace_source'(Source, Name, Module, Time) :-
    (   '$loaded_file'(Name, _, _, _)
    ->  '$begin_reload'(Source),
        assertz('$load_setting'(Source, reloading)),
        retractall('$included_file'(Name, _, _)),
        retractall('$imported_by'(Name, _)),
        '$unload'(Name, Orders),
        assertz('$load_setting'(Source, clause_order(Orders))),
        retractall('$loaded_file'(Name, _, _, _))
    ;   true
    ),
    assertz('$loaded_file'(Name, Module, [], Time)),
    '$load_all'(Source).

% Puts the clauses that a reload has added so far where the old ones stood among those from elsewhere.
'$restore_clause_order'(Source) :-
    forall('$load_setting'(Source, clause_order(Orders)), '$restore_order'(Orders)).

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
    '$load_text'(Name, text(Text), user, [], Defined),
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
    ->  '$unload'(File, _)
    ;   true
    ).
