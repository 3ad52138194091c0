:- module(shell, [cd/0, cd/1, pwd/0, pushd/0, pushd/1, popd/0, dirs/0, ls/0, ls/1, mv/2, rm/1]).

% Commands of the shell for the toplevel. A name may have ~ and $NAME, and be a term such as src/lib.

:- dynamic pushed/1.

%!  cd is det.
%!  cd(+Directory) is det.
%   Makes Directory, or else the home directory, the working directory.
cd :-
    cd(~).

cd(Directory) :-
    absolute_file_name(Directory, Path, [expand(true), file_type(directory), relative_to('./')]),
    working_directory(_, Path).

%!  pwd is det.
%   Prints the working directory.
pwd :-
    absolute_file_name('.', Here),
    writeln(Here).

%!  pushd is det.
%!  pushd(+Directory) is det.
%   Remembers the working directory, and goes to Directory or else to the one that was last remembered.
pushd :-
    absolute_file_name('.', Here),
    popd,
    asserta(pushed(Here)).

pushd(Directory) :-
    absolute_file_name('.', Here),
    cd(Directory),
    asserta(pushed(Here)).

%!  popd is det.
%   Goes back to the directory that pushd/1 last remembered, and forgets it.
popd :-
    (   retract(pushed(Directory))
    ->  working_directory(_, Directory)
    ;   existence_error(directory, pushed)
    ).

%!  dirs is det.
%   Prints the working directory and those that are remembered.
dirs :-
    absolute_file_name('.', Here),
    findall(Directory, pushed(Directory), Pushed),
    atomic_list_concat([Here|Pushed], ' ', Line),
    writeln(Line).

%!  ls is det.
%!  ls(+Pattern) is det.
%   Prints the files that match Pattern, or those in it if it is a directory.
ls :-
    ls('.').

ls(Pattern) :-
    existing_files(Pattern, Files),
    (   Files = [Directory],
        exists_directory(Directory)
    ->  forall(directory_member(Directory, Path, [hidden(false)]),
               (   file_base_name(Path, Name),
                   print_entry(Path, Name)
               ))
    ;   forall(member(File, Files), print_entry(File, File))
    ).

print_entry(Path, Name) :-
    (   exists_directory(Path)
    ->  format("~w/~n", [Name])
    ;   writeln(Name)
    ).

%!  mv(+Pattern, +Target) is det.
%   Moves the files that match Pattern into the directory Target, or gives the one file that name.
mv(Pattern, Target) :-
    existing_files(Pattern, Files),
    absolute_file_name(Target, Path, [expand(true), relative_to('./')]),
    (   exists_directory(Path)
    ->  forall(member(File, Files),
               (   file_base_name(File, Name),
                   directory_file_path(Path, Name, Moved),
                   rename_file(File, Moved)
               ))
    ;   Files = [File]
    ->  rename_file(File, Path)
    ;   existence_error(directory, Target)
    ).

%!  rm(+File) is det.
%   Removes one file.
rm(File) :-
    existing_files(File, Files),
    (   Files = [Path]
    ->  delete_file(Path)
    ;   domain_error(single_file, File)
    ).

existing_files(Spec, Files) :-
    (   expand_file_search_path(Spec, Pattern),
        expand_file_name(Pattern, Files),
        Files = [First|_],
        access_file(First, exist)
    ->  true
    ;   existence_error(file, Spec)
    ).
