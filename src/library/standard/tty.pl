% Controlling a terminal that understands ANSI escapes.
:- module(tty, [tty_clear/0, tty_flash/0]).

%!  tty_clear is det.
%   Clears the screen, and puts the cursor at its top.
tty_clear :-
    format(user_output, "\e[H\e[2J", []),
    flush_output(user_output).

%!  tty_flash is det.
%   Shows the screen in reverse video for a tenth of a second.
tty_flash :-
    format(user_output, "\e[?5h", []),
    flush_output(user_output),
    call_cleanup(sleep(0.1), format(user_output, "\e[?5l", [])),
    flush_output(user_output).
