% MD5 digests.
:- module(md5, [md5_hash/3]).

%!  md5_hash(+Data, -Hash, +Options) is det.
%   Hash is the MD5 digest of the text Data, as an atom of 32 hexadecimal digits. The
%   option encoding(Encoding), `utf8` by default or `octet`, says how text becomes bytes.
md5_hash(Data, Hash, Options) :-
    digest_encoding(Options, Encoding),
    '$digest_hex'(md5, Data, Encoding, Hash).

:- include('../common/digests').
