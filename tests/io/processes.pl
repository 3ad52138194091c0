% library(process).

% Text is what a script writes, given Options.
output_of(Script, Arguments, Options, Text) :-
    process_create(path(sh), ['-c', Script, sh|Arguments], [stdout(pipe(Out))|Options]),
    read_string(Out, _, Text),
    close(Out).

:- begin_tests(processes, [condition(current_prolog_flag(unix, true))]).

test(arguments_are_not_split, Text == "<a b><1><x$y>") :-
    output_of('printf "<%s>" "$@"', ["a b", 1, [x, file('$y')]], [], Text).

test(the_directory_and_the_environment, Text == "/ 1 2\n") :-
    setenv('HORNPIPE_ONE', 1),
    output_of('echo $PWD $HORNPIPE_ONE $TWO', [], [cwd(/), environment(['TWO' = 2])], Text).

test(pipes_in_both_directions, Text-Status == "AB"-exit(0)) :-
    process_create(path(tr), ['a-z', 'A-Z'], [stdin(pipe(In)), stdout(pipe(Out, [encoding(utf8)])), process(Process)]),
    write(In, ab),
    close(In),
    read_string(Out, _, Text),
    close(Out),
    process_wait(Process, Status).

test(both_outputs_in_one_pipe, Text == "a\nb\n") :-
    process_create(path(sh), ['-c', 'echo a; echo b >&2'], [stdout(pipe(Out)), stderr(pipe(Out))]),
    read_string(Out, _, Text),
    close(Out).

test(output_to_a_file, Text == "a\nb\n") :-
    tmp_file_stream(text, File, Out),
    writeln(Out, a),
    process_create(path(echo), [b], [stdout(stream(Out))]),
    close(Out),
    read_file_to_string(File, Text, []).

test(a_signal_ends_a_process, [forall(member(Signal, [term, 15, 'SIGTERM'])), true(Statuses == [timeout, killed(15)])]) :-
    process_create(path(sleep), [20], [process(Process)]),
    process_wait(Process, Early, [timeout(0)]),
    process_kill(Process, Signal),
    process_wait(Process, Late),
    Statuses = [Early, Late].

refuses(process_create(path(sh), ['-c', 'exit 3'], []), process_error(_, exit(3))).
refuses(process_create(path('no such program'), [], []), existence_error(source_sink, _)).
refuses(process_create(path(true), [], [stdout(odd)]), type_error(process_stream, odd)).
refuses(( process_create(path(true), [], [process(P)]), process_wait(P, _), process_kill(P) ), existence_error(process, _)).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

:- end_tests(processes).
