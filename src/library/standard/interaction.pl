% What programs that talk to a person at a terminal call.
:- module('$interaction', [abort/0, prompt/2, prompt1/1, get_single_char/1]).

%!  abort is det.
%   Gives up the current query by throwing '$aborted'.
abort :-
    throw('$aborted').

%!  prompt(-Old, +New) is det.
%   Exchanges the stored prompt. Reading never prints it: write a prompt yourself.
prompt(Old, New) :-
    get_flag('$prompt', Stored),
    (   Stored == 0
    ->  Old = '|: '
    ;   Old = Stored
    ),
    atom_string(Atom, New),
    set_flag('$prompt', Atom).

%!  prompt1(+Text) is det.
%   Prints Text as the prompt for the next read.
prompt1(Text) :-
    write(user_output, Text),
    flush_output(user_output).

%!  get_single_char(-Code) is det.
%   Reads a line from standard input. Code is its first character that is not
%   layout, 10 if there is none, and -1 at the end of the input.
get_single_char(Code) :-
    read_line_to_string(user_input, Line),
    (   Line == end_of_file
    ->  Code = -1
    ;   normalize_space(codes([First|_]), Line)
    ->  Code = First
    ;   Code = 0'\n
    ).
