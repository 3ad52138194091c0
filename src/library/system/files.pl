% Finding files, and the file-system predicates that are short in terms of others.

:- dynamic user:file_search_path/2.
:- multifile user:file_search_path/2.

%!  absolute_file_name(+Spec, -Path) is det.
%!  absolute_file_name(+Spec, -Path, +Options) is nondet.
%   Path is the absolute name of Spec: text, Dir/File, or Alias(Spec) for a directory that
%   user:file_search_path(Alias, Dir) gives. The options are extensions(List), file_type(prolog|
%   source|directory), access(read|write|append|execute|exist|none), relative_to(FileOrDirectory),
%   solutions(first|all) and file_errors(error|fail).
absolute_file_name(Spec, Path) :-
    absolute_file_name(Spec, Path, []).

absolute_file_name(Spec, Path, Options) :-
    must_be(acyclic, Spec),
    must_be(ground, Spec),
    must_be(list, Options),
    (   (   memberchk(solutions(all), Options)
        ->  '$file_candidate'(Spec, Options, Found)
        ;   once('$file_candidate'(Spec, Options, Found))
        )
    *-> Path = Found
    ;   \+ memberchk(file_errors(fail), Options),
        throw(error(existence_error(source_sink, Spec), context(absolute_file_name/3, _)))
    ).

'$file_candidate'(Spec, Options, Path) :-
    '$file_spec_name'(Spec, 0, Name),
    '$file_base_directory'(Options, Directory),
    '$file_extension'(Options, Extension),
    file_name_extension(Name, Extension, File),
    '$absolute_path'(File, Directory, Path),
    '$file_suits'(Options, Path).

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
        user:file_search_path(Alias, Outer),
        '$file_spec_name'(Outer/Inner, Deeper, Name)
    ;   atom_string(Name, Spec)
    ).

'$file_base_directory'(Options, Directory) :-
    (   memberchk(relative_to(Base), Options)
    ->  (   exists_file(Base)
        ->  file_directory_name(Base, Directory)
        ;   Directory = Base
        )
    ;   prolog_load_context(directory, Loading)
    ->  (   Directory = Loading
        ;   Directory = '.'
        )
    ;   Directory = '.'
    ).

'$file_extension'(Options, Extension) :-
    (   memberchk(extensions(Extensions), Options)
    ->  must_be(list, Extensions),
        (   member(Extension, Extensions)
        ;   \+ memberchk('', Extensions),
            Extension = ''
        )
    ;   memberchk(file_type(Type), Options),
        memberchk(Type, [prolog, source])
    ->  member(Extension, [pl, prolog, ''])
    ;   Extension = ''
    ).

'$file_suits'(Options, Path) :-
    (   memberchk(access(Access), Options)
    ->  access_file(Path, Access)
    ;   Access = none
    ),
    (   memberchk(file_type(directory), Options)
    ->  exists_directory(Path)
    ;   Access == none
    ->  true
    ;   \+ exists_directory(Path)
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
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

%!  expand_file_name(+Pattern, -Files) is det.
%   Files are the sorted names that match Pattern, as wildcard_match/2 matches each step of a path.
%   Only a step that starts with a dot matches a hidden file. A plain name gives itself.
expand_file_name(Pattern, Files) :-
    atom_string(Name, Pattern),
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
        directory_file_path(Directory, Entry, File)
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
