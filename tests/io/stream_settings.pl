% What open/4 and set_stream/2 can set, pairs of streams, and memory files.

% Text is what is in a new file, opened as Out with Options, after Goal.
written(Options, Out, Goal, Text) :-
    tmp_file(settings, File),
    setup_call_cleanup(open(File, write, Out, Options), Goal, close(Out)),
    read_file_to_string(File, Text, []).

:- begin_tests(stream_settings).

escapes(prolog, "\\xE9\\\\x1F600\\").
escapes(unicode, "\\u00E9\\U0001F600").
escapes(xml, "&#233;&#128512;").

test(characters_that_the_encoding_lacks, [forall(escapes(How, Expected)), true(Text == Expected)]) :-
    written([encoding(ascii)], Out, ( set_stream(Out, representation_errors(How)), write(Out, 'é😀') ), Text).

test(settings_are_properties,
     forall(member(Setting, [timeout(1.5), tty(true), buffer_size(10), close_on_abort(false), write_errors(ignore)]))) :-
    open_null_stream(Out),
    \+ stream_property(Out, Setting),
    set_stream(Out, Setting),
    stream_property(Out, Setting).

test(a_file_is_cut_where_its_stream_stands, Text == "ab") :-
    written([], Out, ( write(Out, abcdef), seek(Out, 2, bof, _), set_end_of_stream(Out) ), Text).

test(a_locked_file_is_refused_and_left_whole, Text == "kept") :-
    written([lock(write)], Out,
            (   format(Out, "kept", []),
                flush_output(Out),
                stream_property(Out, file_name(File)),
                catch(( open(File, write, _, [lock(write), wait(false)]), fail ), error(permission_error(lock, _, _), _), true),
                catch(( call_with_time_limit(0.05, open(File, read, _, [lock(read)])), fail ), time_limit_exceeded, true)
            ),
            Text).

test(a_pair_reads_writes_and_closes_both, Term-Count == a-2) :-
    open_string("a.", In),
    open_null_stream(Out),
    stream_pair(Pair, In, Out),
    stream_pair(Pair, In, Out),
    read(Pair, Term),
    write(Pair, ab),
    character_count(Out, Count),
    close(Pair),
    \+ is_stream(In),
    \+ is_stream(Out).

test(a_read_times_out_and_can_be_tried_again, [condition(current_prolog_flag(unix, true)), true(Found == []-read-"late")]) :-
    tmp_file(go, Go),
    format(atom(Command), "until test -e ~w; do sleep 0.01; done; echo late", [Go]),
    open(pipe(Command), read, In),
    set_stream(In, timeout(0.05)),
    wait_for_input([In], Ready, 0.02),
    catch(read_line_to_string(In, _), error(timeout_error(Action, _), _), true),
    open(Go, write, Out),
    close(Out),
    wait_for_input([In], [In], infinite),
    set_stream(In, timeout(infinite)),
    read_line_to_string(In, Line),
    close(In),
    Found = Ready-Action-Line.

test(standard_error_can_be_captured, Text == "ab") :-
    with_output_to(string(Text), ( write(a), write(user_error, b) ), [capture([user_error])]).

:- end_tests(stream_settings).

:- begin_tests(memory_files).

edit(File, Mode, Offset, Text) :-
    open_memory_file(File, Mode, Out),
    seek(Out, Offset, current, _),
    write(Out, Text),
    close(Out).

test(each_mode_puts_its_text_in_its_place, Text == 'aXb-def!') :-
    new_memory_file(File),
    edit(File, write, 0, gone),
    edit(File, write, 0, abcdef),
    edit(File, append, 0, !),
    edit(File, update, 2, -),
    edit(File, insert, 1, 'X'),
    memory_file_to_atom(File, Text).

test(offsets_count_characters, Text-Size-Bytes == "éx\nc"-4-5) :-
    new_memory_file(File),
    insert_memory_file(File, 0, "éa\nc"),
    insert_memory_file(File, 1, x),
    delete_memory_file(File, 2, 1),
    memory_file_line_position(File, 2, 0, 3),
    memory_file_to_string(File, Text),
    size_memory_file(File, Size),
    size_memory_file(File, Bytes, octet).

test(bytes_can_be_read_in_another_encoding, Text == 'é') :-
    new_memory_file(File),
    open_memory_file(File, write, Out, [encoding(octet)]),
    maplist(put_code(Out), [0xC3, 0xA9]),
    close(Out),
    memory_file_to_atom(File, Text, utf8).

refuses(( new_memory_file(F), open_memory_file(F, write, Out), size_memory_file(F, _), close(Out) ), permission_error(size, memory_file, _)).
refuses(( new_memory_file(F), free_memory_file(F), open_memory_file(F, read, _) ), permission_error(access, _, _)).
refuses(( atom_to_memory_file(a, F), insert_memory_file(F, 0, b) ), permission_error(modify, memory_file, _)).
refuses(( new_memory_file(F), insert_memory_file(F, 1, b) ), domain_error(offset, 1)).

test(errors, [forall(refuses(Goal, Formal)), error(Formal)]) :-
    call(Goal).

:- end_tests(memory_files).
