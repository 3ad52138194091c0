:- module(process,
          [ process_create/3, process_wait/2, process_wait/3,
            process_kill/1, process_kill/2, process_group_kill/1, process_group_kill/2,
            process_id/1, process_id/2, is_process/1
          ]).

% Running other programs, with no shell in between. A process is its number.

%!  process_create(+Program, +Arguments, +Options) is det.
%   Starts Program, a file or path(Name). An argument is atomic, file(Name), or a list of those to join.
%   The options stdin, stdout and stderr take std, null, pipe(Stream), pipe(Stream, Settings) or
%   stream(FileStream). The others are cwd(Directory), environment([Name=Value, ...]), env(List) to
%   replace the environment, detached(true) for a process group of its own, and process(Process). With
%   neither that nor a pipe it waits, and raises process_error(Program, Status) unless the status is exit(0).
process_create(Program, Arguments, Options) :-
    absolute_file_name(Program, File, [access(execute)]),
    must_be(list, Arguments),
    must_be(acyclic, Arguments),
    maplist(argument_text, Arguments, Texts),
    foldl(plain_pipe(Options), [stdin, stdout, stderr], Plain, Pipes, []),
    merge_options(Plain, Options, Native),
    (   option(process(Process), Options)
    ->  must_be(var, Process),
        '$start_process'(File, Texts, Native, true, Process)
    ;   Pipes \== []
    ->  '$start_process'(File, Texts, Native, false, _)
    ;   '$start_process'(File, Texts, Native, true, Process),
        process_wait(Process, Status),
        (   Status == exit(0)
        ->  true
        ;   throw(error(process_error(File, Status), context(process_create/3, _)))
        )
    ),
    forall(( member(Stream-Settings, Pipes), member(Setting, Settings) ),
           set_stream(Stream, Setting)).

argument_text(Argument, Text) :-
    (   is_list(Argument)
    ->  maplist(argument_text, Argument, Parts),
        atomic_list_concat(Parts, Text)
    ;   subsumes_term(file(_), Argument)
    ->  Argument = file(Spec),
        (   compound(Spec)
        ->  absolute_file_name(Spec, Name, [])
        ;   Name = Spec
        ),
        prolog_to_os_filename(Name, Text)
    ;   must_be(atomic, Argument),
        Text = Argument
    ).

% Plain is the option Name without the settings of its pipe, which go in the list.
plain_pipe(Options, Name, Plain) -->
    { Given =.. [Name, How],
      option(Given, Options, std),
      must_be(nonvar, How),
      Plain =.. [Name, PlainHow]
    },
    (   { How = pipe(Stream, Settings) ; How = pipe(Stream), Settings = [] }
    ->  { must_be(list, Settings),
          PlainHow = pipe(Stream)
        },
        [Stream-Settings]
    ;   { PlainHow = How }
    ).

%!  process_wait(+Process, -Status) is det.
%!  process_wait(+Process, -Status, +Options) is det.
%   Waits until Process ends with the Status exit(Code) or killed(Signal). After the option
%   timeout(Seconds) has run out, Status is `timeout`.
process_wait(Process, Status) :-
    '$wait_for_process'(Process, Status, infinite).

process_wait(Process, Status, Options) :-
    option(timeout(Seconds), Options, infinite),
    '$wait_for_process'(Process, Status, Seconds).

%!  process_kill(+Process) is det.
%!  process_kill(+Process, +Signal) is det.
%   Sends Signal, a number or a name and by default `term`, to a process that process_create/3 started
%   and that has not been waited for.
process_kill(Process) :-
    process_kill(Process, term).

process_kill(Process, Signal) :-
    send_signal(Process, '', Signal).

%!  process_group_kill(+Process) is det.
%!  process_group_kill(+Process, +Signal) is det.
%   As process_kill/2, by default with `kill`, for the whole group of a process that was started detached.
process_group_kill(Process) :-
    process_group_kill(Process, kill).

process_group_kill(Process, Signal) :-
    send_signal(Process, -, Signal).

% The shell knows the names and numbers of this system's signals.
send_signal(Process, Sign, Signal) :-
    (   '$is_child'(Process)
    ->  true
    ;   existence_error(process, Process)
    ),
    must_be(atomic, Signal),
    upcase_atom(Signal, Upper),
    (   atom_concat('SIG', Name, Upper)
    ->  true
    ;   Name = Upper
    ),
    (   split_string(Name, "", "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", [""]),
        format(atom(Command), "kill -s ~w -- ~w~d 2>/dev/null", [Name, Sign, Process]),
        shell(Command)
    ->  true
    ;   domain_error(signal, Signal)
    ).

%!  process_id(-Number) is det.
%!  process_id(+Process, -Number) is det.
%   Number is that of this process, or of Process.
process_id(Number) :-
    '$own_process'(Number).

process_id(Process, Process) :-
    must_be(positive_integer, Process).

%!  is_process(@Term) is semidet.
%   Term could be a process.
is_process(Term) :-
    integer(Term),
    Term > 0.
