% Streams: the ISO builtins (8.11 to 8.13), and reading lines and text.

:- use_module(library(readutil)).

file_holding(Bytes, File) :-
    tmp_file_stream(binary, File, Out),
    format(Out, "~s", [Bytes]),
    close(Out).

reading_bytes(Bytes, Options, In) :-
    file_holding(Bytes, File),
    open(File, read, In, Options),
    delete_file(File).

bytes_written(Options, Out, Goal, Bytes) :-
    tmp_file(io, File),
    setup_call_cleanup(open(File, write, Out, Options), Goal, close(Out)),
    read_file_to_codes(File, Bytes, [type(binary)]),
    delete_file(File).

:- begin_tests(io).

refuses(open(_, read, _), instantiation_error).
refuses(open(f, _, _), instantiation_error).
refuses(open(f, 1, _), type_error(atom, 1)).
refuses(open(f, red, _), domain_error(io_mode, red)).
refuses(open(f, read, _, _), instantiation_error).
refuses(open(f, read, _, [_]), instantiation_error).
refuses(open(f, read, _, options), type_error(list, options)).
refuses(open(f, read, _, [type(b)]), domain_error(stream_option, type(b))).
refuses(open(f, read, _, [encoding(b)]), domain_error(encoding, b)).
refuses(open('no/such/file', read, _), existence_error(source_sink, 'no/such/file')).
refuses(close(_), instantiation_error).
refuses(close(1), domain_error(stream_or_alias, 1)).
refuses(close(nothing), existence_error(stream, nothing)).
refuses(get_char(user_output, _), permission_error(input, stream, user_output)).
refuses(put_char(user_input, a), permission_error(output, stream, user_input)).
refuses(nl(user_input), permission_error(output, stream, user_input)).
refuses(flush_output(user_input), permission_error(output, stream, user_input)).
refuses(set_input(user_output), permission_error(input, stream, user_output)).
refuses(set_output(user_input), permission_error(output, stream, user_input)).
refuses(put_char(_), instantiation_error).
refuses(put_char(ab), type_error(character, ab)).
refuses(tab(a), type_error(evaluable, a/0)).
refuses(set_stream_position(user_input, a), domain_error(stream_position, a)).
refuses(seek(user_input, 0, a, _), domain_error(seek_method, a)).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

test(peeking_does_not_read, Read == [é, é, 0'b, 0'b, end_of_file, -1]) :-
    open_string("éb", In),
    peek_char(In, A),
    get_char(In, B),
    peek_code(In, C),
    get_code(In, D),
    peek_char(In, E),
    get_code(In, F),
    Read = [A, B, C, D, E, F].

test(bytes_pass_unchanged, Bytes == [239, 187, 191, 13, 10, 0, 255]) :-
    bytes_written([type(binary)], Out, maplist(put_byte(Out), [239, 187, 191, 13, 10, 0, 255]), Bytes).

test(bytes_end_in_minus_one, Read == [200, 200, -1]) :-
    reading_bytes([200], [type(binary)], In),
    peek_byte(In, A),
    get_byte(In, B),
    get_byte(In, C),
    Read = [A, B, C].

test(a_text_stream_has_no_bytes, error(permission_error(input, text_stream, _))) :-
    reading_bytes(`a`, [], In),
    get_byte(In, _).

test(a_byte_is_below_256, error(type_error(byte, 256))) :-
    bytes_written([type(binary)], Out, put_byte(Out, 256), _).

test(reading_past_the_end, error(permission_error(input, past_end_of_stream, _))) :-
    reading_bytes([], [eof_action(error)], In),
    get_char(In, end_of_file),
    get_char(In, _).

test(a_closed_stream_does_not_exist, error(existence_error(stream, _))) :-
    open_string("a", In),
    close(In),
    get_char(In, _).

test(an_alias_lasts_until_close, Char == a) :-
    reading_bytes(`a`, [alias(io_source)], In),
    stream_property(Found, alias(io_source)),
    is_stream(Found),
    get_char(io_source, Char),
    close(In),
    \+ is_stream(io_source).

test(an_alias_is_given_once, error(permission_error(open, source_sink, alias(user_input)))) :-
    reading_bytes(`a`, [alias(user_input)], _).

test(properties, Properties == [read, text, eof_code, File]) :-
    file_holding(`a`, File),
    open(File, read, In),
    stream_property(In, input),
    \+ stream_property(In, output),
    stream_property(In, mode(Mode)),
    stream_property(In, type(Type)),
    stream_property(In, eof_action(Action)),
    stream_property(In, file_name(Name)),
    close(In),
    Properties = [Mode, Type, Action, Name].

test(counts, Counts == [2, 9, 5]) :-
    open_string("ab\n\tλc", In),
    read_string(In, 5, _),
    line_count(In, Line),
    line_position(In, Column),
    character_count(In, Chars),
    Counts = [Line, Column, Chars].

test(a_position_can_be_gone_back_to, Again-Line == "two"-3) :-
    reading_bytes([195, 169|`\ntwo\nthree\n`], [encoding(utf8)], In),
    read_line_to_string(In, _),
    stream_property(In, position(Position)),
    stream_position_data(byte_count, Position, 3),
    read_string(In, _, _),
    set_stream_position(In, Position),
    read_line_to_string(In, Again),
    line_count(In, Line).

test(seeking, Results == [4, e, 3, d]) :-
    reading_bytes(`abcdef`, [], In),
    seek(In, -2, eof, A),
    get_char(In, B),
    seek(In, -2, current, C),
    get_char(In, D),
    Results = [A, B, C, D].

test(append_adds_and_update_overwrites, Text == "Xbcd") :-
    file_holding(`abc`, File),
    setup_call_cleanup(open(File, append, End), write(End, d), close(End)),
    setup_call_cleanup(open(File, update, Start), write(Start, 'X'), close(Start)),
    read_file_to_string(File, Text, []).

encodes([encoding(utf8)], [195, 169, 10]).
encodes([encoding(utf8), bom(true)], [239, 187, 191, 195, 169, 10]).
encodes([encoding(iso_latin_1)], [233, 10]).
encodes([encoding(utf16be), bom(false)], [0, 233, 0, 10]).
encodes([encoding(utf16le), bom(true)], [255, 254, 233, 0, 10, 0]).
encodes([encoding(iso_latin_1), newline(dos)], [233, 13, 10]).

test(encodings, [forall(encodes(Options, Expected)), true(Bytes == Expected)]) :-
    bytes_written(Options, Out, (put_char(Out, é), nl(Out)), Bytes).

test(the_encoding_changes_in_mid_stream, A-B == 195-233) :-
    reading_bytes([195, 195, 169], [encoding(octet)], In),
    get_code(In, A),
    set_stream(In, encoding(utf8)),
    get_code(In, B).

test(lines, Lines == ["one", ``, `three\n`, "four", end_of_file, -1]) :-
    open_string("one\r\n\nthree\nfour", In),
    read_line_to_string(In, A),
    read_line_to_codes(In, B),
    read_line_to_codes(In, C, []),
    read_line_to_string(In, D),
    read_line_to_string(In, E),
    get_code(In, F),
    Lines = [A, B, C, D, E, F].

test(no_line_of_codes_at_the_end, Line-Open == end_of_file-[]) :-
    open_string("", In),
    read_line_to_codes(In, Line),
    read_line_to_codes(In, Open, _).

test(fields, Fields == [0',-"a", 0';-"b c", -1-""]) :-
    open_string(" a ,b c;", In),
    findall(End-Text, (between(1, 3, _), read_string(In, ",;", " ", End, Text)), Fields).

test(the_rest_and_its_length, Peeked-Length-Rest == "λb"-2-"bc") :-
    open_string("λbc", In),
    peek_string(In, 2, Peeked),
    skip(In, λ),
    read_string(In, Length, Rest).

test(pending_codes_then_an_empty_list, Codes == `ab`) :-
    open_string("ab", In),
    fill_buffer(In),
    read_pending_codes(In, Codes, Tail),
    fill_buffer(In),
    read_pending_codes(In, Tail, End),
    End == [].

test(copying, Start-Rest == "ab"-"cde") :-
    open_string("abcde", In),
    with_output_to(string(Start), copy_stream_data(In, current_output, 2)),
    with_output_to(string(Rest), copy_stream_data(In, current_output)).

test(terms_of_a_file, Terms == [a(1), b]) :-
    file_holding(`a(1).\nb.`, File),
    read_file_to_terms(File, Terms, []).

test(edinburgh_files_stay_open_while_others_are_current, A-B == a-b) :-
    tmp_file(io, File),
    telling(Output),
    tell(File),
    put_char(a),
    tell(Output),
    tell(File),
    put_char(b),
    told,
    tell(Output),
    seeing(Input),
    see(File),
    get_char(A),
    get_char(B),
    seen,
    see(Input).

test(prompt_is_exchanged, P == '> ') :- prompt(Usual, '> '), prompt(P, Usual).

test(a_term_and_a_line_come_back_from_a_file, [T, L, E] == [a(é), "rest of it", end_of_file]) :-
    tmp_file(t, F),
    open(F, write, O),
    format(O, "a('é').~nrest of it~n", []),
    close(O),
    open(F, read, I),
    read(I, T),
    get_char(I, _),
    read_line_to_string(I, L),
    peek_char(I, E),
    close(I),
    delete_file(F).

test(a_missing_file_is_named, error(existence_error(source_sink, 'no/such/file.pl'))) :-
    open('no/such/file.pl', read, _).

test(an_exception_restores_the_output, Text == "ac") :-
    with_output_to(string(Text), ( write(a), catch(with_output_to(atom(_), ( write(b), throw(x) )), x, true), write(c) )).
test(a_closed_output_is_not_restored, Current == Standard) :-
    current_output(Before),
    once(stream_property(Standard, alias(user_output))),
    open_null_stream(Null),
    set_output(Null),
    with_output_to(string(_), close(Null)),
    current_output(Current),
    set_output(Before).

:- end_tests(io).

% Where ISO is stricter than SWI-Prolog, and what Hornpipe adds.
:- begin_tests(io_guarantees).

refuses(open(f(x), read, _), domain_error(source_sink, f(x))).
refuses(open(f, read, s), uninstantiation_error(s)).
refuses(open(f, read, _, [bar]), domain_error(stream_option, bar)).
refuses(open(f, read, _, [eof_action(b)]), domain_error(eof_action, b)).
refuses(open('.', read, _), permission_error(open, source_sink, '.')).
refuses(close(user_output, [bar]), domain_error(close_option, bar)).
refuses(current_input(1), domain_error(stream, 1)).
refuses(stream_property(1, _), domain_error(stream, 1)).
refuses(stream_property(_, foo), domain_error(stream_property, foo)).
refuses(get_char(user_input, 1), type_error(in_character, 1)).
refuses(get_code(user_input, a), type_error(integer, a)).
refuses(peek_code(user_input, -2), representation_error(in_character_code)).
refuses(put_char(1), type_error(character, 1)).
refuses(put_code(a), type_error(integer, a)).
refuses(put_code(-1), representation_error(character_code)).
refuses(tab(1000000000000), resource_error(memory)).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

test(the_end_is_not_then_at_then_past, States == [not, at, past]) :-
    reading_bytes(`a`, [eof_action(error)], In),
    stream_property(In, end_of_stream(A)),
    get_char(In, a),
    at_end_of_stream(In),
    stream_property(In, end_of_stream(B)),
    get_char(In, end_of_file),
    stream_property(In, end_of_stream(C)),
    States = [A, B, C].

test(a_command_is_a_source, Line == "piped") :-
    setup_call_cleanup(open(pipe('echo piped'), read, In), read_line_to_string(In, Line), close(In)).

test(only_a_byte_can_be_read, error(type_error(in_byte, a))) :-
    reading_bytes(`a`, [type(binary)], In),
    get_byte(In, a).

test(crlf_is_a_newline_unless_asked_for, Joined-Kept == "a\nb"-"a\r\nb") :-
    file_holding(`a\r\nb`, File),
    read_file_to_string(File, Joined, []),
    read_file_to_string(File, Kept, [newline(posix)]).

test(a_character_outside_the_encoding, error(representation_error(encoding))) :-
    bytes_written([encoding(ascii)], Out, write(Out, λ), _).

test(a_refused_alias_leaves_the_file_alone, Text == "kept") :-
    file_holding(`kept`, File),
    catch(open(File, write, _, [alias(user_output)]), error(permission_error(_, _, _), _), true),
    read_file_to_string(File, Text, []).

test(an_unreachable_stream_is_flushed, Text == "left") :-
    tmp_file(io, File),
    \+ \+ ( open(File, write, Out),
            write(Out, left)
          ),
    garbage_collect,
    read_file_to_string(File, Text, []).

:- end_tests(io_guarantees).
