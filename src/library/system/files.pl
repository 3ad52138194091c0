% Finding files, and the file-system predicates that are short in terms of others.

:- dynamic user:file_search_path/2.
:- multifile user:file_search_path/2.

%!  absolute_file_name(+Spec, -Path) is semidet.
%   Path is the absolute name of Spec, from the working directory. Of the places that an alias
%   stands for, it is the first where the file can be read, or else the first.
absolute_file_name(Spec, Path) :-
    (   atomic(Spec)
    ->  '$absolute_path'(Spec, '.', Found)
    ;   absolute_file_name(Spec, Found, [access(read), file_errors(fail)])
    ->  true
    ;   absolute_file_name(Spec, Found, [file_errors(fail)])
    ),
    Path = Found.

%!  absolute_file_name(+Spec, -Path, +Options) is nondet.
%   Path is the absolute name of Spec: text, Dir/File, or Alias(Spec) for a directory that
%   user:file_search_path(Alias, Dir) gives; path(Spec) searches PATH. The options are extensions(List),
%   file_type(txt|regular|prolog|source|directory), access(Mode) or a list of the modes of access_file/2,
%   relative_to(FileOrDirectory), expand(true) for expand_file_name/2, solutions(first|all) and
%   file_errors(error|fail). Options may also come before Path.
absolute_file_name(Spec, Options, Path) :-
    '$are_file_options'(Options),
    \+ '$are_file_options'(Path),
    !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Given) :-
    must_be(acyclic, Spec),
    must_be(ground, Spec),
    '$file_options'(Given, Options),
    (   (   '$file_option'(solutions, Options, [first, all], all)
        ->  '$file_candidate'(Spec, Options, Found)
        ;   once('$file_candidate'(Spec, Options, Found))
        )
    *-> Path = Found
    ;   '$file_option'(file_errors, Options, [error, fail], error),
        throw(error(existence_error(source_sink, Spec), context(absolute_file_name/3, _)))
    ).

'$are_file_options'(Options) :-
    (   is_list(Options)
    ->  true
    ;   is_dict(Options)
    ).

% Options has each of Given as Name(Value).
'$file_options'(Given, Options) :-
    (   is_dict(Given)
    ->  findall(Name = Value, get_dict(Name, Given, Value), List)
    ;   must_be(list, Given),
        List = Given
    ),
    findall(Option,
            (   member(Written, List),
                must_be(nonvar, Written),
                (   Written = (Name = Value)
                ->  Option =.. [Name, Value]
                ;   Option = Written
                )
            ),
            Options).

% The option Name has Value, which must be one of Values and is by default the first.
'$file_option'(Name, Options, [Default|Others], Value) :-
    Option =.. [Name, Given],
    (   memberchk(Option, Options)
    ->  must_be(nonvar, Given),
        (   memberchk(Given, [Default|Others])
        ->  Value = Given
        ;   domain_error(Name, Given)
        )
    ;   Value = Default
    ).

% Each name that Spec stands for gives the first of its files that suits.
'$file_candidate'(Spec, Options, Path) :-
    '$file_option'(file_type, Options, [txt, regular, prolog, source, qlf, executable, directory], Type),
    '$file_spec_name'(Spec, 0, Pattern),
    (   memberchk(expand(true), Options)
    ->  expand_file_name(Pattern, Names),
        member(Name, Names)
    ;   Name = Pattern
    ),
    once(( '$file_base_directory'(Options, Directory),
           '$file_extension'(Options, Type, Extension),
           file_name_extension(Name, Extension, File),
           '$absolute_path'(File, Directory, Path),
           '$file_suits'(Options, Type, Path)
         )).

%!  expand_file_search_path(+Spec, -Path) is nondet.
%   Path is Spec with its alias replaced by each directory that the alias stands for.
expand_file_search_path(Spec, Path) :-
    must_be(acyclic, Spec),
    must_be(ground, Spec),
    '$file_spec_name'(Spec, 0, Path).

% Depth bounds the search, since aliases may be defined in terms of each other.
'$file_spec_name'(Spec, Depth, Name) :-
    (   atomic(Spec)
    ->  Name = Spec
    ;   Spec = Outer/Inner
    ->  '$file_spec_name'(Outer, Depth, Directory),
        '$file_spec_name'(Inner, Depth, File),
        atomic_list_concat([Directory, /, File], Name)
    ;   compound_name_arguments(Spec, Alias, [Inner])
    ->  Depth < 16,
        Deeper is Depth + 1,
        '$alias_directory'(Alias, Outer),
        '$file_spec_name'(Outer/Inner, Deeper, Name)
    ;   is_list(Spec),
        atom_string(Name, Spec)
    ).

'$alias_directory'(Alias, Directory) :-
    user:file_search_path(Alias, Directory).
'$alias_directory'(path, Directory) :-
    getenv('PATH', Path),
    (   current_prolog_flag(windows, true)
    ->  atomic_list_concat(Directories, ;, Path)
    ;   atomic_list_concat(Directories, :, Path)
    ),
    member(Directory, Directories),
    Directory \== ''.

'$file_base_directory'(Options, Directory) :-
    (   memberchk(relative_to(Base), Options)
    ->  (   (   exists_directory(Base)
            ;   sub_atom(Base, _, 1, 0, /)
            )
        ->  Directory = Base
        ;   file_directory_name(Base, Directory)
        )
    ;   prolog_load_context(directory, Loading)
    ->  (   Directory = Loading
        ;   Directory = '.'
        )
    ;   Directory = '.'
    ).

'$file_extension'(Options, Type, Extension) :-
    (   memberchk(extensions(Extensions), Options)
    ->  must_be(list, Extensions)
    ;   memberchk(Type-Extensions, [prolog-[pl, prolog, ''], source-[pl, prolog, ''], qlf-[qlf, ''], executable-[so, '']])
    ->  true
    ;   Extensions = ['']
    ),
    member(Extension, Extensions).

'$file_suits'(Options, Type, Path) :-
    (   memberchk(access(Access), Options)
    ->  true
    ;   Access = none
    ),
    (   is_list(Access)
    ->  forall(member(Mode, Access), access_file(Path, Mode))
    ;   access_file(Path, Access)
    ),
    (   Type == directory
    ->  exists_directory(Path)
    ;   Access == none,
        Type \== regular
    ->  true
    ;   \+ exists_directory(Path)
    ).

%!  prolog_to_os_filename(?Name, ?Native) is det.
%   Native is the file Name as the operating system writes it, which on Windows is with backslashes.
prolog_to_os_filename(Name, Native) :-
    (   \+ current_prolog_flag(windows, true)
    ->  Name = Native
    ;   nonvar(Name)
    ->  atomic_list_concat(Steps, /, Name),
        atomic_list_concat(Steps, \, Native)
    ;   atomic_list_concat(Steps, \, Native),
        atomic_list_concat(Steps, /, Name)
    ).

%!  directory_file_path(?Directory, ?File, ?Path) is semidet.
%   Path is File in Directory. An absolute File is its own Path.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory),
        nonvar(File)
    ->  (   (   is_absolute_file_name(File)
            ;   atom_string(Directory, ".")
            ;   atom_length(Directory, 0)
            )
        ->  atom_string(Path, File)
        ;   sub_atom(Directory, _, 1, 0, /)
        ->  atom_concat(Directory, File, Path)
        ;   atomic_list_concat([Directory, /, File], Path)
        )
    ;   nonvar(Directory)
    ->  directory_file_path(Directory, '', Prefix),
        atom_concat(Prefix, File, Path)
    ;   nonvar(File),
        atom_concat(/, File, Suffix),
        atom_concat(Above, Suffix, Path),
        Above \== ''
    ->  Directory = Above
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

%!  expand_file_name(+Pattern, -Files) is det.
%   Files are the sorted names that match Pattern, as wildcard_match/2 matches each step of a path.
%   Only a step that starts with a dot matches a hidden file. A plain name gives itself.
%   First a leading ~ becomes the home directory, and $NAME or ${NAME} the value of that variable.
expand_file_name(Pattern, Files) :-
    '$expand_variables'(Pattern, Name),
    (   '$has_wildcard'(Name)
    ->  findall(File, '$matching_file'(Name, File), Found),
        sort(Found, Files)
    ;   Files = [Name]
    ).

'$has_wildcard'(Name) :-
    split_string(Name, "*?[{", "", [_, _|_]).

'$matching_file'(Pattern, File) :-
    (   '$has_wildcard'(Pattern)
    ->  file_directory_name(Pattern, Outer),
        file_base_name(Pattern, Step),
        '$matching_file'(Outer, Directory),
        exists_directory(Directory),
        directory_files(Directory, Entries),
        member(Entry, Entries),
        (   sub_atom(Entry, 0, 1, _, '.')
        ->  sub_atom(Step, 0, 1, _, '.')
        ;   true
        ),
        wildcard_match(Step, Entry),
        (   Directory == '.',
            sub_atom(Pattern, 0, _, _, './')
        ->  atom_concat('./', Entry, File)
        ;   directory_file_path(Directory, Entry, File)
        )
    ;   File = Pattern
    ).

%!  tmp_file_stream(+How, -File, -Stream) is det.
%!  tmp_file_stream(-File, -Stream, +Options) is det.
%   Stream writes the new temporary File. How is text, binary or an encoding; the options are
%   encoding(How) and extension(Extension).
tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  must_be(list, Third),
        option(encoding(How), Third, text),
        option(extension(Extension), Third, ''),
        '$open_temporary'(How, Extension, First, Second)
    ;   '$open_temporary'(First, '', Second, Third)
    ).

'$open_temporary'(How, Extension, File, Stream) :-
    tmp_file(stream, Base),
    file_name_extension(Base, Extension, File),
    (   How == binary
    ->  open(File, write, Stream, [type(binary)])
    ;   open(File, write, Stream, [encoding(How)])
    ).

%!  shell(+Command) is semidet.
%   Runs Command as shell/2 does, and succeeds if its status is 0.
shell(Command) :-
    shell(Command, 0).
