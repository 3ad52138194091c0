% SHA digests and HMACs, as lists of bytes.
:- module(crypto_hash,
          [ sha_hash/3, sha_new_ctx/2, sha_hash_ctx/4, hmac_sha/4, hash_atom/2, file_sha1/2
          ]).

:- include('../common/digests').

%!  sha_hash(+Data, -Bytes, +Options) is det.
%   Bytes is the digest of the text Data. The options are algorithm(Name), which is `sha1`
%   by default, `sha224`, `sha256`, `sha384` or `sha512`, and encoding(Encoding), which
%   is `utf8` by default or `octet`.
sha_hash(Data, Bytes, Options) :-
    sha_options(Options, Algorithm, Encoding),
    '$digest_bytes'(Algorithm, Data, Encoding, Bytes).

sha_options(Options, Algorithm, Encoding) :-
    digest_encoding(Options, Encoding),
    option(algorithm(Algorithm), Options, sha1),
    must_be(atom, Algorithm),
    (   sub_atom(Algorithm, 0, _, _, sha)
    ->  true
    ;   domain_error(algorithm, Algorithm)
    ).

%!  sha_new_ctx(-Context, +Options) is det.
%   Context starts a digest of text that comes in parts. The options are those of sha_hash/3.
sha_new_ctx(sha_context(Digest, Encoding), Options) :-
    sha_options(Options, Algorithm, Encoding),
    '$digest_add'(Algorithm, "", Encoding, Digest).

%!  sha_hash_ctx(+Context0, +Data, -Context, -Bytes) is det.
%   Context is Context0 after Data, and Bytes is the digest of all its text.
sha_hash_ctx(sha_context(Digest0, Encoding), Data, sha_context(Digest, Encoding), Bytes) :-
    '$digest_add'(Digest0, Data, Encoding, Digest),
    '$digest_bytes'(Digest, "", Encoding, Bytes).

%!  hmac_sha(+Key, +Data, -Bytes, +Options) is det.
%   Bytes is the HMAC of Data under Key, whose characters are bytes in both. The option
%   algorithm(Name) is that of sha_hash/3.
hmac_sha(Key, Data, Bytes, Options) :-
    sha_options(Options, Algorithm, _),
    '$digest_bytes'(hmac(Algorithm, Key), Data, octet, Bytes).

%!  hash_atom(+Bytes, -Hex) is det.
%   Hex is an atom with two hexadecimal digits for each of Bytes.
hash_atom(Bytes, Hex) :-
    hex_bytes(Digits, Bytes),
    Hex = Digits.

%!  file_sha1(+File, -Hex) is det.
%   Hex is the SHA-1 digest of the bytes of File, in hexadecimal.
file_sha1(File, Hex) :-
    crypto_file_hash(File, Hex, [algorithm(sha1)]).
