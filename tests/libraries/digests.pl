% library(md5), library(sha), library(crypto) and library(uuid). The digests are those of the standards.

:- begin_tests(digests).

test(md5, H == '900150983cd24fb0d6963f7d28e17f72') :- md5_hash(abc, H, []).
test(every_form_of_text_hashes_alike, N == 1) :-
    findall(H, ( member(T, [abc, "abc", `abc`, [a, b, c]]), md5_hash(T, H, []) ), Hs),
    sort(Hs, Distinct),
    length(Distinct, N).
test(text_is_utf8, A == B) :- md5_hash('\xe9\', A, []), md5_hash([0xc3, 0xa9], B, [encoding(octet)]).
test(octets_are_bytes, error(representation_error(encoding))) :- md5_hash('\x20ac\', _, [encoding(octet)]).
test(unknown_encoding, error(domain_error(encoding, foo))) :- md5_hash(a, _, [encoding(foo)]).
test(a_number_is_no_text, error(type_error(text, 12))) :- md5_hash(12, _, []).
test(malformed_option, error(type_error(option, foo))) :- md5_hash(a, _, [foo]).

test(sha, [ forall(member(Name-Start, [ sha1-a9993e36, sha224-'23097d22', sha256-ba7816bf,
                                        sha384-cb00753f, sha512-ddaf35a1 ])),
            Found == Start ]) :-
    sha_hash(abc, Bytes, [algorithm(Name)]),
    hash_atom(Bytes, Hex),
    sub_atom(Hex, 0, 8, _, Found).
test(md5_is_no_sha, error(domain_error(algorithm, md5))) :- sha_hash(a, _, [algorithm(md5)]).
test(a_context_can_be_continued_twice, AB-AC == WholeAB-WholeAC) :-
    sha_new_ctx(Empty, []),
    sha_hash_ctx(Empty, a, AfterA, _),
    sha_hash_ctx(AfterA, b, _, AB),
    sha_hash_ctx(AfterA, c, _, AC),
    sha_hash(ab, WholeAB, []),
    sha_hash(ac, WholeAC, []).
test(hmac, Hex == effcdf6ae5eb2fa2d27416d5f184df9c259a7c79) :-
    hmac_sha('Jefe', "what do ya want for nothing?", Bytes, []),
    hash_atom(Bytes, Hex).

test(crypto_names_its_default, Name == sha256) :- crypto_data_hash(a, _, [algorithm(Name)]).
test(crypto_hmac, Hex == '750c783e6ab0b503eaa86e310a5db738') :-
    crypto_data_hash("what do ya want for nothing?", Hex, [algorithm(md5), hmac('Jefe')]).
test(crypto_in_parts, Parts == Whole) :-
    crypto_context_new(Start, []),
    foldl(crypto_data_context, [a, bc], Start, End),
    crypto_context_hash(End, Parts),
    crypto_data_hash(abc, Whole, []).
test(a_file_is_hashed_as_bytes, [setup(tmp_file(digest, File)), cleanup(delete_file(File)), Found == Wanted]) :-
    format(string(Text), "\xef\\xbb\\xbf\\r\n~*c", [70000, 0xff]),
    setup_call_cleanup(open(File, write, Out, [encoding(octet)]), write(Out, Text), close(Out)),
    file_sha1(File, Found),
    crypto_data_hash(Text, Wanted, [algorithm(sha1), encoding(octet)]).
test(hex_both_ways, Hex-Bytes == '01ff'-[10, 255]) :- hex_bytes(Hex, [1, 255]), hex_bytes("0aFF", Bytes).
test(odd_hex, error(domain_error(hex_encoding, abc))) :- hex_bytes(abc, _).
test(too_large_a_byte, error(type_error(between(0, 255), 256))) :- hex_bytes(_, [256]).

test(uuid_from_a_name, Three-Five == '6fa459ea-ee8a-3ca4-894e-db77e160355e'-'886313e1-3b8a-5372-9b90-0c9aee199e5d') :-
    uuid(Three, [dns('python.org')]),
    uuid(Five, [dns('python.org'), version(5)]).
test(uuids_differ, [forall(member(Version, [1, 4])), A \== B]) :-
    uuid(A, [version(Version)]),
    uuid(B, [version(Version)]),
    once(uuid_property(A, version(Version))).
test(uuid_tells_its_time, abs(Now - Then) < 60) :- uuid(U), uuid_property(U, time(Then)), get_time(Now).
test(uuid_as_an_integer, Version == 4) :- uuid(N, [version(4), format(integer)]), Version is N >> 76 /\ 15.
test(uuid_needs_a_name, error(existence_error(uuid_context, _))) :- uuid(_, [version(3)]).

:- end_tests(digests).
