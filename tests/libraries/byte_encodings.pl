% library(base64), library(base32), library(utf8) and library(codesio).

:- begin_tests(byte_encodings).

example('', '', '').
example(f, 'Zg==', 'MY======').
example(fo, 'Zm8=', 'MZXQ====').
example(foo, 'Zm9v', 'MZXW6===').
example(foob, 'Zm9vYg==', 'MZXW6YQ=').
example(fooba, 'Zm9vYmE=', 'MZXW6YTB').
example(foobar, 'Zm9vYmFy', 'MZXW6YTBOI======').

test(base64_both_ways, [forall(example(Plain, Coded, _)), A-B == Coded-Plain]) :- base64(Plain, A), base64(B, Coded).
test(base32_both_ways, [forall(example(Plain, _, Coded)), A-B == Coded-Plain]) :- base32(Plain, A), base32(B, Coded).
test(every_byte_comes_back, Back == Bytes) :-
    numlist(0, 255, Bytes),
    phrase(base64url(Bytes), Digits),
    phrase(base64url(Back), Digits).
test(base64_is_latin_1, X == '6Q==') :- base64('\xe9\', X).
test(base64_refuses_wide_characters, error(representation_error(encoding))) :- base64('\x20ac\', _).
test(options_default_to_utf8_strings, X == "w6k=") :- base64_encoded('\xe9\', X, []).
test(url_digits_unpadded, X == 'Pz8_Pg') :- base64_encoded('???>', X, [charset(url), padding(false), as(atom)]).
test(missing_padding, fail) :- base64(_, 'YQ').
test(stray_character, error(syntax_error(base64_char(_, 32)))) :- base64(_, 'aGVs bG8=').
test(grammar_stops_at_other_text, Bytes-Rest == `abcd`-` x`) :- phrase(base64(Bytes), `YWJjZA== x`, Rest).
test(nothing_to_convert, error(instantiation_error)) :- base64(_, _).
test(cyclic_digits, error(type_error(list, _))) :- Digits = [0'A|Digits], base64(_, Digits, _).

test(utf8_both_ways, [ forall(member(Code-Bytes, [ 0x7f-[0x7f], 0x80-[0xc2, 0x80], 0x7ff-[0xdf, 0xbf],
                                                   0x800-[0xe0, 0xa0, 0x80], 0x10000-[0xf0, 0x90, 0x80, 0x80] ])),
                       A-B == Bytes-[Code] ]) :-
    phrase(utf8_codes([Code]), A),
    phrase(utf8_codes(B), Bytes).
test(utf8_stops_at_a_bad_byte, Codes-Rest == `a`-[0xc3, 0'A]) :- phrase(utf8_codes(Codes), [0'a, 0xc3, 0'A], Rest).
test(utf8_of_a_cycle, error(type_error(list, _))) :- Codes = [0'a|Codes], utf8_codes(Codes, _, _).

test(codes_with_tails, Codes == `1'a b'cd`) :-
    format_to_codes("~w", [1], Codes, A),
    write_term_to_codes('a b', A, B, [quoted(true)]),
    write_to_codes(c, B, C),
    with_output_to_codes(write(Out, d), Out, C, []).
test(read_from_codes, Term-Names =@= f(X, X)-['X'=X]) :- read_term_from_codes(`f(X, X)`, Term, [variable_names(Names)]).
test(codes_stream, Term == a) :- open_codes_stream(`a. `, In), read(In, Term), close(In).

:- end_tests(byte_encodings).
