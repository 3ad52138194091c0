% library(csv).

:- use_module(library(csv)).

csv_text_rows(Text, Options, Rows) :-
    open_string(Text, In),
    csv_read_stream(In, Rows, Options).

:- begin_tests(csv).

reads("a,1,-2.5,1e3\r\nb,,x y, 2", [], [row(a, 1, -2.5, 1000.0), row(b, '', 'x y', ' 2')]).
reads("\"a,b\",\"say \"\"hi\"\"\",\"two\nlines\",5\"\n", [], [row('a,b', 'say "hi"', 'two\nlines', '5"')]).
reads("1,2\n", [convert(false)], [row('1', '2')]).
reads(" a , 1 \n", [strip(true)], [row(a, 1)]).
reads("a|b,c\n", [separator(0'|)], [row(a, 'b,c')]).
reads("A,b\n", [case(down), functor(r)], [r(a, b)]).
reads("\"a\",b\n", [ignore_quotes(true)], [row('"a"', b)]).
reads("a,b\nc\n", [match_arity(false)], [row(a, b), row(c)]).
reads("", [], []).

test(reading, [forall(reads(Text, Options, Expected)), true(Rows == Expected)]) :-
    csv_text_rows(Text, Options, Rows).

test(rows_have_one_length, error(domain_error(row_arity(2), 1))) :-
    csv_text_rows("a,b\nc\n", [], _).

test(a_row_at_a_time, Rows == [row(a), row(b), end_of_file]) :-
    open_string("a\nb\n", In),
    csv_options(Options, []),
    findall(Row, (between(1, 3, _), csv_read_row(In, Row, Options)), Rows).

test(the_grammar_writes_and_reads, Codes-Back == `a,"b,c"\r\n1,"q"""\r\n`-Rows) :-
    Rows = [row(a, 'b,c'), row(1, 'q"')],
    once(phrase(csv(Rows), Codes)),
    once(phrase(csv(Back), Codes)).

test(rows_of_a_file_on_backtracking, Found == [1-row(a, 1), 2-row(b, 2)]) :-
    tmp_file(csv, File),
    csv_write_file(File, [row(a, 1), row(b, 2)]),
    findall(Line-Row, csv_read_file_row(File, Row, [line(Line)]), Found).

:- end_tests(csv).

:- begin_tests(csv_as_saved).

reads("a;b\n1;2\n", [row(a, b), row(1, 2)]).
reads("a\tb, c\n1\t2, 3\n", [row(a, 'b, c'), row(1, '2, 3')]).
reads("name;price, net\ntea;1\n", [row(name, 'price, net'), row(tea, 1)]).
reads("1,5;2,5\n", [row('1,5', '2,5')]).
reads("a,b;c\nd,e\n", [row(a, 'b;c'), row(d, e)]).
reads("\"a;b\",c\n", [row('a;b', c)]).
reads("name\na;b\n", [row(name), row('a;b')]).
reads("sep=|\na|b\n", [row(a, b)]).
reads("\n\na;b\n\n  \r\nc;d\n\n", [row(a, b), row(c, d)]).
reads("a,b\rc,d\r", [row(a, b), row(c, d)]).
reads("id,code\n1,\"007\"\n", [row(id, code), row(1, '007')]).
reads("\"id\",\"price\"\n\"1\",\"2.50\"\n", [row(id, price), row(1, 2.5)]).
reads("item;price, net\ntea;2,50\ncoffee;3,75\n", [row(item, 'price, net'), row(tea, '2,50'), row(coffee, '3,75')]).
reads("name,tags\nann,a;b\nbob,c;d\n", [row(name, tags), row(ann, 'a;b'), row(bob, 'c;d')]).
reads("\"zip\",\"n\"\n\"01234\",\"x\"\n\"00501\",4\n", [row(zip, n), row('01234', x), row('00501', 4)]).
reads("0x1F,0'a,1_000,1.0Inf,1r3,1e999,1e-999,0e5,+2E1", [row('0x1F', '0\'a', '1_000', '1.0Inf', '1r3', '1e999', '1e-999', 0.0, 20.0)]).
reads("a,b\n\uFEFF\"c\",d\n", [row(a, b), row(c, d)]).
reads("title\tyear\n\"Weird\" tales\t1923\n", [row(title, year), row('"Weird" tales', 1923)]).
reads("555 0100,1\n", [row('555 0100', 1)]).

test(layouts, [forall(reads(Text, Expected)), true(Rows == Expected)]) :-
    csv_text_rows(Text, [], Rows).

test(leading_comments_are_skipped, Rows == [row(a, b)]) :-
    csv_text_rows("# one, two, three\na;b\n", [skip_header(#)], Rows).

test(a_title_can_be_skipped, Rows == [row(a, b), row(1, 2)]) :-
    csv_text_rows("Sales\r\n2024\r\na;b\r\n1;2\r\n", [skip_lines(2)], Rows).

above_the_table("Sales 2024\na;b;c\n1;2;3\n", "\"Sales 2024\" looks like a title above the table: skip_lines(1)").
above_the_table("Sales, 2024\n\na;b;c\n1;2,5;3\n", "\"Sales, 2024\" looks like a title").
above_the_table("# made, today\n# by me\na,b,c\n", "skip_header(#)").

test(a_title_is_named, forall(above_the_table(Text, Advice))) :-
    catch(csv_text_rows(Text, [], _), Error, true),
    subsumes_term(error(domain_error(row_arity(3), _), context(stream(_, 1, 0, 0), _)), Error),
    message_to_string(Error, Message),
    once(sub_string(Message, _, _, _, Advice)).

test(a_blank_before_a_quote_is_named) :-
    catch(csv_text_rows("a, b\nc, \"d, e\"\n", [], _), error(_, context(_, Advice)), true),
    once(sub_atom(Advice, _, _, _, 'strip(true)')).

test(a_title_does_not_hide_the_separator, Rows == [row('Sales'), row(a, b), row(1, 2)]) :-
    csv_text_rows("Sales\na;b\n1;2\n", [match_arity(false)], Rows).

named_for_tabs("a;b\n1;2\n", [row(a, b), row(1, 2)]).
named_for_tabs("a,b\tc\n1,2\t3\n", [row('a,b', c), row('1,2', 3)]).
named_for_tabs("Smith, Ann\nDoe, Jo\n", [row('Smith, Ann'), row('Doe, Jo')]).

test(a_tsv_file_is_split_on_what_it_has, [forall(named_for_tabs(Text, Expected)), true(Rows == Expected)]) :-
    tmp_file_stream(File, Out, [extension(tsv)]),
    write(Out, Text),
    close(Out),
    csv_read_file(File, Rows).

written([row('one\r\ntwo\nthree\r', x)]).
written([row('')]).
written([row(' ')]).
written([row('a;b')]).
written([row('', 'a\tb', '')]).
written([row('sep=;'), row(x)]).
written([row('1', '007'), row(1, '1e3')]).
written([row('a\tb', 'c\nd', '"', 123456789012345678901234567890, -0.5)]).

test(what_is_written_reads_back, [forall(written(Rows)), true(Back == Rows)]) :-
    tmp_file(csv, File),
    csv_write_file(File, Rows),
    csv_read_file(File, Back).

test(a_bad_row_names_its_line_and_is_passed, Line-Next == 2-row(e, f)) :-
    open_string("a,b\n\"c\"x,d\ne,f\n", In),
    csv_options(Options, []),
    csv_read_row(In, row(a, b), Options),
    catch(csv_read_row(In, _, Options), error(syntax_error(_), stream(_, Line, _, _)), true),
    csv_read_row(In, Next, Options).

test(an_open_quote, [forall(member(Text, ["a,\"b\nc,d\n", "a;\"b\nc;d\n", "\"a"])), error(syntax_error(_))]) :-
    csv_text_rows(Text, [], _).

test(a_rational_is_not_rounded, Codes == `1r3\r\n`) :-
    phrase(csv([row(1r3)]), Codes).

test(a_field_is_atomic, error(type_error(atomic, f(x)))) :-
    phrase(csv([row(f(x))]), _).

:- end_tests(csv_as_saved).
