% Message digests in hexadecimal. SWI-Prolog's ciphers, signatures and curves are not here.
:- module(crypto,
          [ crypto_data_hash/3, crypto_file_hash/3, crypto_context_new/2,
            crypto_data_context/3, crypto_context_hash/2, hex_bytes/2
          ]).

:- include('../common/digests').

%!  crypto_data_hash(+Data, -Hash, +Options) is det.
%   Hash is the digest of the text Data, as an atom of hexadecimal digits. The options are
%   algorithm(Name), which is `sha256` by default, `md5`, `sha1`, `sha224`, `sha384` or
%   `sha512`; encoding(Encoding), which is `utf8` by default or `octet`; and hmac(Key).
crypto_data_hash(Data, Hash, Options) :-
    digest_options(Options, Start, Encoding),
    '$digest_hex'(Start, Data, Encoding, Hash).

digest_options(Options, Start, Encoding) :-
    digest_encoding(Options, Encoding),
    option(algorithm(Algorithm), Options, _),
    ignore(Algorithm = sha256),
    must_be(atom, Algorithm),
    (   option(hmac(Key), Options)
    ->  Start = hmac(Algorithm, Key)
    ;   Start = Algorithm
    ).

%!  crypto_file_hash(+File, -Hash, +Options) is det.
%   As crypto_data_hash/3, for the bytes of File.
crypto_file_hash(File, Hash, Options) :-
    digest_options(Options, Start, _),
    setup_call_cleanup(open(File, read, In, [encoding(octet), bom(false)]),
                       stream_hash(In, Start, Hash),
                       close(In)).

stream_hash(In, Digest0, Hash) :-
    read_string(In, 65536, Block),
    (   Block == ""
    ->  '$digest_hex'(Digest0, "", octet, Hash)
    ;   '$digest_add'(Digest0, Block, octet, Digest),
        stream_hash(In, Digest, Hash)
    ).

%!  crypto_context_new(-Context, +Options) is det.
%   Context starts a digest of text that comes in parts. The options are those of crypto_data_hash/3.
crypto_context_new(crypto_context(Digest, Encoding), Options) :-
    digest_options(Options, Start, Encoding),
    '$digest_add'(Start, "", Encoding, Digest).

%!  crypto_data_context(+Data, +Context0, -Context) is det.
%   Context is Context0 after the text Data.
crypto_data_context(Data, Context0, crypto_context(Digest, Encoding)) :-
    context_parts(Context0, Digest0, Encoding),
    '$digest_add'(Digest0, Data, Encoding, Digest).

%!  crypto_context_hash(+Context, -Hash) is det.
%   Hash is the digest of all the text that Context has been given.
crypto_context_hash(Context, Hash) :-
    context_parts(Context, Digest, Encoding),
    '$digest_hex'(Digest, "", Encoding, Hash).

context_parts(Context, Digest, Encoding) :-
    (   Context = crypto_context(Digest, Encoding)
    ->  true
    ;   type_error(crypto_hash_context, Context)
    ).

%!  hex_bytes(?Hex, ?Bytes) is det.
%   The text Hex has two hexadecimal digits for each of Bytes.
hex_bytes(Hex, Bytes) :-
    (   ground(Hex)
    ->  text_to_string(Hex, String),
        string_codes(String, Digits),
        (   digits_bytes(Digits, Decoded)
        ->  Bytes = Decoded
        ;   domain_error(hex_encoding, Hex)
        )
    ;   must_be(list, Bytes),
        foldl(byte_digits, Bytes, Digits, []),
        atom_codes(Hex, Digits)
    ).

digits_bytes([], []).
digits_bytes([First, Second|Digits], [Byte|Bytes]) :-
    code_type(First, xdigit(High)),
    code_type(Second, xdigit(Low)),
    Byte is High << 4 \/ Low,
    digits_bytes(Digits, Bytes).

byte_digits(Byte, [First, Second|Tail], Tail) :-
    must_be(integer, Byte),
    (   between(0, 255, Byte)
    ->  High is Byte >> 4 + 1,
        Low is (Byte /\ 15) + 1,
        string_code(High, "0123456789abcdef", First),
        string_code(Low, "0123456789abcdef", Second)
    ;   type_error(between(0, 255), Byte)
    ).
