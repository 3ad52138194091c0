% What the `hornpipe` command runs. It is here, and not in the command's own queries, so that no
% predicate or operator of the program can change what it means.

'$cli_start'(Arguments, Verbosity) :-
    '$store_flag'(user, argv, Arguments),
    '$store_flag'(user, verbose, Verbosity),
    '$set_terminal_interruptible'(true).

% The toplevel's line editor reads the terminal itself.
'$cli_start_editor' :-
    '$set_terminal_interruptible'(false).

'$cli_load'(File, Options) :-
    load_files(user:File, Options).

'$cli_goal'(Text) :-
    term_string(Typed, Text),
    '$expand_typed_goal'(Text, Typed, Goal),
    \+ \+ '$cli_once'(user:Goal, Typed, 'command line').

'$cli_has_main' :-
    '$main_goal'(_).

'$cli_main' :-
    '$main_goal'(Goal),
    '$cli_once'(Goal, Goal, main).

'$cli_once'(Goal, Shown, Role) :-
    (   call(Goal)
    ->  true
    ;   print_message(warning, goal_failed(Shown, Role)),
        fail
    ).

'$cli_query'(Text, Format, Limit) :-
    '$load_library'(toplevel, Toplevel),
    Toplevel:print_answers(Text, Format, Limit, Count),
    (   Count > 0
    ;   Limit == 0
    ).

'$cli_test' :-
    '$load_library'(plunit, Plunit),
    Plunit:run_all_tests(Passed, Failed),
    format("~N~d passed, ~d failed~n", [Passed, Failed]),
    Failed =:= 0.

% Calls a predicate of library(toplevel).
'$cli_toplevel'(Goal) :-
    '$load_library'(toplevel, Toplevel),
    Toplevel:Goal.

'$cli_answer'(Text, Answer-More) :-
    '$cli_toplevel'(query_answer(Text, Answer, More)).

'$cli_yielded'(Term) :-
    format(user_output, "~N% yielded ~q~n", [Term]),
    flush_output(user_output).

% The next four run without limits, so they call nothing that a program can define.

% Query is Text up to the full stop that ends its first query, and Rest follows it.
% Both are empty if Text has only layout and comments. Fails if the query goes on.
'$cli_split_query'(Text, Query, Rest) :-
    '$split_clause'(Text, Query, Rest).

'$cli_line'(Line) :-
    read_line_to_string(user_input, Line),
    Line \== end_of_file.

'$cli_print'(Format, Text) :-
    format(user_output, Format, [Text]),
    flush_output(user_output).

'$cli_load_errors'(Count) :-
    get_flag('$load_error_count', Count).

'$cli_report'(Ball, Frames) :-
    print_message(error, with_frames(Ball, Frames)).

'$cli_halt_hooks' :-
    forall(retract('$halt_hook'(Goal)),
           ignore(catch(Goal, Ball, '$warn_of'(Ball, unhandled_exception(Ball))))).
