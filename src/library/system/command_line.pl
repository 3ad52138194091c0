% What the `hornpipe` command runs. It is here, and not in the command's own queries, so that no
% predicate or operator of the program can change what it means.

'$cli_start'(Arguments, Verbosity) :-
    set_prolog_flag(argv, Arguments),
    set_prolog_flag(verbose, Verbosity).

'$cli_load'(File, Options) :-
    load_files(user:File, Options).

'$cli_goal'(Text) :-
    term_string(Typed, Text),
    expand_goal(Typed, Goal),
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

'$cli_line'(Line) :-
    read_line_to_string(user_input, Line),
    Line \== end_of_file.

'$cli_print'(Format, Text) :-
    format(user_output, Format, [Text]),
    flush_output(user_output).

% Ball is a broken pipe on user_output or user_error, and not on a stream that the program opened.
'$cli_output_is_closed'(Ball) :-
    subsumes_term(error(io_error(write, _), context(_, 'Broken pipe')), Ball),
    Ball = error(io_error(_, Stream), _),
    is_stream(Stream),
    stream_property(Stream, alias(Alias)),
    memberchk(Alias, [user_output, user_error]).

'$cli_report'(Ball, Frames) :-
    print_message(error, with_frames(Ball, Frames)).

'$cli_finish'(LoadErrors) :-
    forall(retract('$halt_hook'(Goal)),
           ignore(catch(Goal, Ball, print_message(warning, unhandled_exception(Ball))))),
    '$remove_temporary_files',
    '$flush_all',
    get_flag('$load_error_count', LoadErrors).
