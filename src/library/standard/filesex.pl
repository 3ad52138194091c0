:- module(files_ex,
          [ directory_member/3, relative_file_name/3,
            copy_directory/2, delete_directory_contents/1, delete_directory_and_contents/1,
            ensure_directory/1, link_file/3, chmod/2, set_time_file/3
          ]).

% More on files and directories. copy_file/2, directory_file_path/3 and make_directory_path/1 are built in.

%!  directory_member(+Directory, -Member, +Options) is nondet.
%   Member is the path of each entry of Directory. With recursive(true) it also enters each directory
%   once, unless that matches exclude_directory(Pattern), or is a link and follow_links(false).
%   hidden(false), matches(Pattern), exclude(Pattern), extensions(List), file_type(Type) and access(Mode)
%   choose among the entries. file_errors(fail|warning|error) is for a directory that cannot be read.
directory_member(Directory, Member, Options) :-
    empty_nb_set(Entered),
    absolute_file_name(Directory, Absolute),
    real_directory(Absolute, Real),
    add_nb_set(Real, Entered),
    member_below(Directory, Real, Entered, Options, Member).

member_below(Directory, Real, Entered, Options, Member) :-
    catch(entries(Directory, Entries), error(Formal, Context), unreadable(error(Formal, Context), Options)),
    member(Entry, Entries),
    \+ ( option(hidden(false), Options),
         sub_atom(Entry, 0, 1, _, '.')
       ),
    directory_file_path(Directory, Entry, Path),
    (   is_chosen(Entry, Path, Options),
        Member = Path
    ;   may_enter(Entry, Path, Options),
        follow_step(Entry, Real, Inner),
        add_nb_set(Inner, Entered, true),
        member_below(Path, Inner, Entered, Options, Member)
    ).

unreadable(Error, Options) :-
    option(file_errors(Action), Options, warning),
    (   ( Action == error ; Error = error(permission_error(access, _, _), _) )
    ->  throw(Error)
    ;   Action == warning,
        print_message(warning, Error),
        fail
    ).

may_enter(Entry, Path, Options) :-
    option(recursive(true), Options),
    exists_directory(Path),
    \+ ( option(exclude_directory(Pattern), Options),
         wildcard_match(Pattern, Entry)
       ),
    \+ ( option(follow_links(false), Options),
         read_link(Path, _, _)
       ).

is_chosen(Entry, Path, Options) :-
    forall(option(matches(Pattern), Options), wildcard_match(Pattern, Entry)),
    forall(option(exclude(Pattern), Options), \+ wildcard_match(Pattern, Entry)),
    forall(option(extensions(Extensions), Options), has_extension(Entry, Extensions)),
    forall(option(file_type(Type), Options), has_type(Type, Path)),
    forall(option(access(Mode), Options), access_file(Path, Mode)).

has_extension(Name, Extensions) :-
    must_be(list, Extensions),
    member(Extension, Extensions),
    file_name_extension(_, Extension, Name).

has_type(Type, Path) :-
    must_be(oneof([directory, regular, txt, prolog, source]), Type),
    (   Type == directory
    ->  exists_directory(Path)
    ;   exists_file(Path),
        (   memberchk(Type, [prolog, source])
        ->  has_extension(Path, [pl, prolog])
        ;   true
        )
    ).

% Real names the same directory as Absolute without a link, so that a cycle of links can be seen.
real_directory(Absolute, Real) :-
    steps(Absolute, Steps),
    foldl(follow_step, Steps, /, Real).

follow_step(Step, Directory, Real) :-
    directory_file_path(Directory, Step, Path),
    (   read_link(Path, _, Target),
        exists_directory(Path)
    ->  absolute_file_name(Target, Absolute),
        real_directory(Absolute, Real)
    ;   Real = Path
    ).

steps(Path, Steps) :-
    atomic_list_concat(Parts, /, Path),
    exclude(==(''), Parts, Steps).

entries(Directory, Entries) :-
    directory_files(Directory, All),
    subtract(All, ['.', '..'], Found),
    sort(Found, Entries).

%!  relative_file_name(?Path, +Base, ?Relative) is det.
%   Relative leads to Path from the directory of the file Base, or from Base if that ends in a slash.
relative_file_name(Path, Base, Relative) :-
    absolute_file_name(Base, AbsoluteBase),
    (   sub_atom(AbsoluteBase, _, 1, 0, /)
    ->  Directory = AbsoluteBase
    ;   file_directory_name(AbsoluteBase, Directory)
    ),
    (   var(Path)
    ->  directory_file_path(Directory, Relative, Joined),
        absolute_file_name(Joined, Path)
    ;   absolute_file_name(Path, Absolute),
        (   Absolute == AbsoluteBase
        ->  Steps = []
        ;   steps(Directory, From),
            steps(Absolute, To),
            way(From, To, Steps)
        ),
        (   Steps == []
        ->  Relative = '.'
        ;   atomic_list_concat(Steps, /, Relative)
        )
    ).

way([Step|From], [Step|To], Steps) :-
    !,
    way(From, To, Steps).
way(From, To, Steps) :-
    findall('..', member(_, From), Steps, To).

%!  ensure_directory(+Directory) is det.
%   Creates Directory unless it exists.
ensure_directory(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   make_directory(Directory)
    ).

%!  copy_directory(+From, +To) is det.
%   Copies all that is in the directory From to the directory To, which is created if need be.
copy_directory(From, To) :-
    findall(Path, directory_member(From, Path, [recursive(true), file_errors(error)]), Paths),
    ensure_directory(To),
    forall(member(Path, Paths),
           (   directory_file_path(From, Inner, Path),
               directory_file_path(To, Inner, Copy),
               (   exists_directory(Path)
               ->  ensure_directory(Copy)
               ;   copy_file(Path, Copy)
               )
           )).

%!  delete_directory_and_contents(+Directory) is det.
%   Removes Directory and all that is in it. Of a link, only the link is removed.
delete_directory_and_contents(Directory) :-
    % With a slash at its end, the name of a link stands for its target.
    file_directory_name(Directory, Above),
    file_base_name(Directory, Name),
    directory_file_path(Above, Name, Path),
    (   read_link(Path, _, _)
    ->  delete_file(Path)
    ;   delete_directory_contents(Directory),
        delete_directory(Directory)
    ).

%!  delete_directory_contents(+Directory) is det.
%   Removes all that is in Directory. It follows no link.
delete_directory_contents(Directory) :-
    entries(Directory, Entries),
    forall(member(Entry, Entries),
           (   directory_file_path(Directory, Entry, Path),
               (   exists_directory(Path)
               ->  delete_directory_and_contents(Path)
               ;   delete_file(Path)
               )
           )).

%!  link_file(+Old, +New, +Type) is det.
%   Makes New a `hard` or a `symbolic` link to Old.
link_file(Old, New, Type) :-
    must_be(atom, Type),
    (   memberchk(Type-IsSymbolic, [hard-false, symbolic-true])
    ->  '$link_file'(Old, New, IsSymbolic)
    ;   domain_error(link_type, Type)
    ).

%!  chmod(+File, +Mode) is det.
%   Gives File the permissions Mode, or adds those of +Mode or removes those of -Mode. Mode is an
%   integer, suid, sgid, svtx, an atom such as ugx or rw, or a sum of those.
chmod(File, Mode) :-
    must_be(acyclic, Mode),
    must_be(ground, Mode),
    (   Mode = +Added
    ->  mode_bits(Added, Set),
        Clear = 0
    ;   Mode = -Removed
    ->  mode_bits(Removed, Clear),
        Set = 0
    ;   mode_bits(Mode, Set),
        Clear = 0o7777
    ),
    '$change_permissions'(File, Clear, Set).

mode_bits(Mode, Bits) :-
    (   integer(Mode),
        between(0, 0o7777, Mode)
    ->  Bits = Mode
    ;   Mode = First + Second
    ->  mode_bits(First, FirstBits),
        mode_bits(Second, SecondBits),
        Bits is FirstBits \/ SecondBits
    ;   memberchk(Mode-Special, [suid-0o4000, sgid-0o2000, svtx-0o1000])
    ->  Bits = Special
    ;   atom(Mode),
        atom_chars(Mode, Letters),
        foldl(add_letter, Letters, 0-0, Who-What),
        What > 0
    ->  (   Who =:= 0
        ->  Bits is 0o100 * What
        ;   Bits is Who * What
        )
    ;   domain_error(posix_file_mode, Mode)
    ).

add_letter(Letter, Who0-What0, Who-What) :-
    memberchk(Letter-(Class-Right), [u-(0o100-0), g-(0o10-0), o-(1-0), r-(0-4), w-(0-2), x-(0-1)]),
    Who is Who0 \/ Class,
    What is What0 \/ Right.

%!  set_time_file(+File, ?Old, +New) is det.
%   Old and New are lists of access(Stamp) and modified(Stamp), and Old also of changed(Stamp). File had
%   the times Old, and now has those of New, where a Stamp may be `now`.
set_time_file(File, Old, New) :-
    '$file_times'(File, Access, Modified, Changed),
    Times = [access(Access), modified(Modified), changed(Changed)],
    (   var(Old)
    ->  Old = Times
    ;   must_be(list, Old),
        subset(Old, Times)
    ),
    (   option(changed(_), New)
    ->  permission_error(set, ctime, File)
    ;   New == []
    ->  true
    ;   new_time(access(NewAccess), New, NewAccess, AccessStamp),
        new_time(modified(NewModified), New, NewModified, ModifiedStamp),
        '$set_file_times'(File, AccessStamp, ModifiedStamp)
    ).

new_time(Option, Options, Time, Stamp) :-
    (   option(Option, Options)
    ->  (   Time == now
        ->  get_time(Stamp)
        ;   must_be(number, Time),
            Stamp = Time
        )
    ;   true
    ).
