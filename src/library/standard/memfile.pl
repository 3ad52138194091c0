:- module(memory_file,
          [ new_memory_file/1, free_memory_file/1, atom_to_memory_file/2,
            open_memory_file/3, open_memory_file/4,
            size_memory_file/2, size_memory_file/3,
            memory_file_to_atom/2, memory_file_to_atom/3,
            memory_file_to_codes/2, memory_file_to_codes/3,
            memory_file_to_string/2, memory_file_to_string/3,
            memory_file_substring/5, memory_file_line_position/4,
            insert_memory_file/3, delete_memory_file/3
          ]).

% Bytes in memory that streams read and write as they do a file. One stream at a time has them open.

%!  new_memory_file(-File) is det.
%   File is an empty memory file. It is freed when nothing refers to it.
new_memory_file(File) :-
    '$new_memory_file'(File).

%!  free_memory_file(+File) is det.
%   Frees the bytes of File at once.
free_memory_file(File) :-
    '$free_memory_file'(File).

%!  atom_to_memory_file(+Text, -File) is det.
%   File is a memory file that holds Text and can only be read.
atom_to_memory_file(Text, File) :-
    '$constant_memory_file'(Text, File).

%!  open_memory_file(+File, +Mode, -Stream) is det.
%!  open_memory_file(+File, +Mode, -Stream, +Options) is det.
%   Stream is File opened to read, write, append, update or insert, with the options of open/4. The
%   encoding is at first UTF-8, and then that of the last stream to write File.
open_memory_file(File, Mode, Stream) :-
    open_memory_file(File, Mode, Stream, []).

open_memory_file(File, Mode, Stream, Options) :-
    '$open_memory_file'(open, File, Mode, Stream, Options).

%!  memory_file_to_string(+File, -String) is det.
%!  memory_file_to_string(+File, -String, +Encoding) is det.
%   String is the text of File.
memory_file_to_string(File, String) :-
    file_text(to_string, File, [], String).

memory_file_to_string(File, String, Encoding) :-
    file_text(to_string, File, [encoding(Encoding)], String).

%!  memory_file_to_atom(+File, -Atom) is det.
%!  memory_file_to_atom(+File, -Atom, +Encoding) is det.
%   Atom is the text of File.
memory_file_to_atom(File, Atom) :-
    file_text(to_atom, File, [], Text),
    atom_string(Atom, Text).

memory_file_to_atom(File, Atom, Encoding) :-
    file_text(to_atom, File, [encoding(Encoding)], Text),
    atom_string(Atom, Text).

%!  memory_file_to_codes(+File, -Codes) is det.
%!  memory_file_to_codes(+File, -Codes, +Encoding) is det.
%   Codes are the text of File.
memory_file_to_codes(File, Codes) :-
    file_text(to_codes, File, [], Text),
    string_codes(Text, Codes).

memory_file_to_codes(File, Codes, Encoding) :-
    file_text(to_codes, File, [encoding(Encoding)], Text),
    string_codes(Text, Codes).

%!  size_memory_file(+File, -Size) is det.
%!  size_memory_file(+File, -Size, +Encoding) is det.
%   File has Size characters, or with the Encoding octet so many bytes.
size_memory_file(File, Size) :-
    file_text(size, File, [], Text),
    string_length(Text, Size).

size_memory_file(File, Size, Encoding) :-
    file_text(size, File, [encoding(Encoding)], Text),
    string_length(Text, Size).

file_text(Action, File, Options, Text) :-
    setup_call_cleanup(
        '$open_memory_file'(Action, File, read, In, Options),
        read_string(In, _, Read),
        close(In)),
    Text = Read.

%!  memory_file_substring(+File, ?Before, ?Length, ?After, ?String) is nondet.
%   As sub_string/5, for the text of File.
memory_file_substring(File, Before, Length, After, String) :-
    file_text(substring, File, [], Text),
    sub_string(Text, Before, Length, After, String).

%!  memory_file_line_position(+File, ?Line, ?Column, ?Offset) is semidet.
%   The character at Offset in File is on Line, counted from 1, at Column, counted from 0.
memory_file_line_position(File, Line, Column, Offset) :-
    file_text(line, File, [], Text),
    split_string(Text, "\n", "", Lines),
    (   nonvar(Offset)
    ->  must_be(nonneg, Offset)
    ;   must_be(positive_integer, Line),
        must_be(nonneg, Column)
    ),
    line_position(Lines, 1, 0, Line, Column, Offset).

line_position([Text|Texts], Number, Start, Line, Column, Offset) :-
    string_length(Text, Length),
    (   (   var(Offset)
        ->  Line =:= Number
        ;   Offset =< Start + Length
        )
    ->  Line = Number,
        plus(Start, Column, Offset),
        Column =< Length
    ;   Next is Number + 1,
        NextStart is Start + Length + 1,
        line_position(Texts, Next, NextStart, Line, Column, Offset)
    ).

%!  insert_memory_file(+File, +Offset, +Text) is det.
%   Puts Text before the character at Offset in File.
insert_memory_file(File, Offset, Text) :-
    replace(insert, File, Offset, 0, Text).

%!  delete_memory_file(+File, +Offset, +Length) is det.
%   Removes at most Length characters of File, from the one at Offset.
delete_memory_file(File, Offset, Length) :-
    must_be(nonneg, Length),
    replace(delete, File, Offset, Length, "").

% The new text is encoded first, so that File is left whole if it cannot be.
replace(Action, File, Offset, Length, New) :-
    must_be(nonneg, Offset),
    file_text(Action, File, [], Old),
    (   sub_string(Old, 0, Offset, Left, Front)
    ->  Kept is max(0, Left - Length),
        sub_string(Old, _, Kept, 0, Back)
    ;   domain_error(offset, Offset)
    ),
    (   is_list(New)
    ->  text_to_string(New, Middle)
    ;   atom_string(New, Middle)
    ),
    '$memory_file_encoding'(File, Encoding),
    string_bytes(Middle, _, Encoding),
    setup_call_cleanup(
        '$open_memory_file'(Action, File, write, Out, []),
        format(Out, "~s~s~s", [Front, Middle, Back]),
        close(Out)).
