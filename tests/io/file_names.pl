% Finding files, library(filesex) and library(shell), in a tree that each test makes.

% Calls Goal with the directory of a new tree, which is also the alias tree and the variable TREE.
in_tree(Root, Goal) :-
    tmp_file(tree, Root),
    setup_call_cleanup(
        make_tree(Root),
        Goal,
        ( retractall(user:file_search_path(tree, _)),
          delete_directory_and_contents(Root)
        )).

make_tree(Root) :-
    forall(member(Name, [a, 'a.pl', '.hidden', 'sub/b.pl', 'sub/deep/c.txt']),
           (   directory_file_path(Root, Name, File),
               file_directory_name(File, Directory),
               make_directory_path(Directory),
               open(File, write, Out),
               close(Out)
           )),
    setenv('TREE', Root),
    assertz(user:file_search_path(tree, Root)),
    assertz(user:file_search_path(tree, Root/sub)).

% Names are the Paths that Goal gives, without the directory of the tree.
within(Root, Path, Goal, Names) :-
    in_tree(Root, findall(Name, ( Goal, atom_concat(Root, Name, Path) ), Names)).

:- begin_tests(file_names).

finds(tree(a), [extensions([txt, pl]), access(read)], ['/a.pl']).
finds(tree(a), [extensions([txt]), access(read), file_errors(fail)], []).
finds(tree(b), [file_type(prolog), access([read, write])], ['/sub/b.pl']).
finds(tree(x), [solutions = all], ['/x', '/sub/x']).
finds(tree(deep), _{file_type: directory}, ['/sub/deep']).
finds(tree('sub/'), [], ['/sub/']).
finds('$TREE/x', [expand(true)], ['/x']).
finds('${TREE}/*/*.pl', [expand(true), solutions(all)], ['/sub/b.pl']).

test(options, [forall(finds(Spec, Options, Expected)), true(Names == Expected)]) :-
    within(_, Path, absolute_file_name(Spec, Path, Options), Names).

test(options_may_come_first, Path == '/x/y.pl') :-
    absolute_file_name('/x/y', [extensions([pl])], Path).

test(an_alias_prefers_a_file_that_exists, Names == ['/sub/b.pl']) :-
    within(_, Path, absolute_file_name(tree('b.pl'), Path), Names).

test(a_base_is_a_file_unless_it_ends_in_a_slash, Paths == ['/no/x', '/no/such/x']) :-
    findall(Path, ( member(Base, ['/no/such', '/no/such/']), absolute_file_name(x, Path, [relative_to(Base)]) ), Paths).

test(the_home_directory, Names == ['/home/ann/x', 'a~/$']) :-
    setenv('HOME', '/home/ann'),
    findall(Name, ( member(Pattern, ['~/x', 'a~/$']), expand_file_name(Pattern, [Name]) ), Names).

test(a_source_may_be_named_by_a_pattern, Names == ['/a.pl', '/sub/b.pl']) :-
    within(_, Path, ( consult(['$TREE/a', '$TREE/*/*.pl']), source_file(Path) ), Found),
    msort(Found, Names).

test(variables_in_every_name_need_the_flag) :-
    in_tree(_,
            (   \+ exists_file('$TREE/a'),
                setup_call_cleanup(
                    set_prolog_flag(file_name_variables, true),
                    exists_file('$TREE/a'),
                    set_prolog_flag(file_name_variables, false))
            )).

relative('/a/b/c', '/a/d/e', '../b/c').
relative('/a/b/c', '/a/', 'b/c').
relative('/a/b', '/a/b/', '.').

test(relative_names, [forall(relative(Path, Base, Expected)), true(Found-Back == Expected-Path)]) :-
    relative_file_name(Path, Base, Found),
    relative_file_name(Back, Base, Found).

test(wildcards) :-
    wildcard_match('a[x\\]]', 'a]'),
    wildcard_match('*.PL', 'a.pl', [case_sensitive(false)]).

refuses(expand_file_name('$HORNPIPE_UNSET/x', _), existence_error(variable, 'HORNPIPE_UNSET')).
refuses(absolute_file_name(a, _, [file_type(odd)]), domain_error(file_type, odd)).
refuses(absolute_file_name(a, _, [solutions(some)]), domain_error(solutions, some)).
refuses(wildcard_match('{a', a), syntax_error(_)).
refuses(chmod(a, uq), domain_error(posix_file_mode, uq)).
refuses(directory_member('no/such', _, [file_errors(error)]), existence_error(file, 'no/such')).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

:- end_tests(file_names).

:- begin_tests(directories, [condition(current_prolog_flag(unix, true))]).

lists([], ['/.hidden', '/a', '/a.pl', '/sub']).
lists([recursive(true), extensions([pl])], ['/a.pl', '/sub/b.pl']).
lists([recursive(true), file_type(directory)], ['/sub', '/sub/deep']).
lists([recursive(true), hidden(false), exclude('a*'), exclude_directory(deep)], ['/sub', '/sub/b.pl', '/sub/deep']).

test(members, [forall(lists(Options, Expected)), true(Names == Expected)]) :-
    within(Root, Path, directory_member(Root, Path, Options), Names).

test(a_cycle_of_links_is_entered_once, Names == ['/sub/deep/c.txt']) :-
    within(Root, Path,
           (   directory_file_path(Root, 'sub/up', Link),
               link_file('..', Link, symbolic),
               read_link(Link, '..', _),
               directory_member(Root, Path, [recursive(true), matches('c*')])
           ),
           Names).

test(deleting_follows_no_link) :-
    in_tree(Root,
            (   maplist(directory_file_path(Root), [sub, 'sub/up', a], [Sub, Link, Kept]),
                link_file(Root, Link, symbolic),
                delete_directory_and_contents(Sub),
                \+ exists_directory(Sub),
                exists_file(Kept)
            )).

test(a_directory_can_be_copied_into_itself, Names == ['/sub/copy/deep/c.txt', '/sub/deep/c.txt']) :-
    within(Root, Path,
           (   maplist(directory_file_path(Root), [sub, 'sub/copy'], [From, To]),
               copy_directory(From, To),
               directory_member(Root, Path, [recursive(true), matches('c.*')])
           ),
           Names).

test(permissions_and_times, Stamp == 1000.5) :-
    in_tree(Root,
            (   directory_file_path(Root, a, File),
                chmod(File, +ux),
                access_file(File, execute),
                chmod(File, urw + gor),
                \+ access_file(File, execute),
                set_time_file(File, _, [modified(1000.5)]),
                set_time_file(File, [modified(Stamp)], [])
            )).

test(commands_of_the_shell, Text == "a\ndeep/\n") :-
    in_tree(_,
            setup_call_cleanup(
                pushd('$TREE'),
                ( mv(a, sub),
                  rm(sub/'b.pl'),
                  with_output_to(string(Text), ls(sub))
                ),
                popd)).

:- end_tests(directories).
