% Universally unique identifiers, as RFC 4122 defines them.
:- module(uuid, [uuid/1, uuid/2, uuid_property/2]).

%!  uuid(-UUID) is det.
%   As uuid/2, without options.
uuid(UUID) :-
    uuid(UUID, []).

%!  uuid(-UUID, +Options) is det.
%   UUID is a new identifier. The option version(V) is 1 for one made from the time, which is
%   the default, 4 for a random one, and 3 or 5 for one made from the option dns(Name),
%   url(Name), oid(Name) or x500(Name). With format(integer) it is a number, not an atom.
%   The random bits are those of random/1, so a UUID is no secret.
uuid(UUID, Options) :-
    must_be(list, Options),
    (   named(Options, _, _)
    ->  option(version(Version), Options, 3)
    ;   option(version(Version), Options, 1)
    ),
    must_be(integer, Version),
    (   bits(Version, Options, Bits)
    ->  Number is Bits /\ \ (0xf << 76 \/ 3 << 62) \/ Version << 76 \/ 2 << 62
    ;   domain_error(uuid_version, Version)
    ),
    option(format(Format), Options, atom),
    must_be(atom, Format),
    (   formatted(Format, Number, Result)
    ->  UUID = Result
    ;   domain_error(uuid_format, Format)
    ).

named(Options, Space, Name) :-
    member(Option-Last, [dns(Name)-0, url(Name)-1, oid(Name)-2, x500(Name)-4]),
    option(Option, Options),
    !,
    Space = [0x6b, 0xa7, 0xb8, Byte, 0x9d, 0xad, 0x11, 0xd1, 0x80, 0xb4, 0, 0xc0, 0x4f, 0xd4, 0x30, 0xc8],
    Byte is 0x10 + Last.

% A random node stands in for a network address, and has the multicast bit to show that.
bits(1, _, Bits) :-
    get_time(Now),
    ticks_at_1970(Start),
    Ticks is Start + round(Now * 10_000_000),
    Time is (Ticks /\ 0xffffffff) << 32 \/ (Ticks >> 32 /\ 0xffff) << 16 \/ Ticks >> 48,
    Bits is Time << 64 \/ random(1 << 62) \/ 1 << 40.
bits(3, Options, Bits) :-
    hashed_name(md5, Options, Bits).
bits(4, _, Bits) :-
    Bits is random(1 << 128).
bits(5, Options, Bits) :-
    hashed_name(sha1, Options, Bits).

% Time is counted in ticks of 100 ns, from 15 October 1582.
ticks_at_1970(0x01b21dd213814000).

hashed_name(Algorithm, Options, Bits) :-
    (   named(Options, Space, Name)
    ->  '$digest_add'(Algorithm, Space, octet, Digest),
        '$digest_hex'(Digest, Name, utf8, Hex),
        sub_atom(Hex, 0, 32, _, Digits),
        hex_number(Digits, Bits)
    ;   existence_error(uuid_context, Options)
    ).

hex_number(Digits, Number) :-
    atom_concat('0x', Digits, Numeral),
    atom_number(Numeral, Number).

formatted(integer, Number, Number).
formatted(atom, Number, Atom) :-
    format(atom(Digits), "~`0t~16r~32|", [Number]),
    findall(Part,
            ( member(Start-Length, [0-8, 8-4, 12-4, 16-4, 20-12]),
              sub_atom(Digits, Start, Length, _, Part)
            ),
            Parts),
    atomic_list_concat(Parts, -, Atom).

%!  uuid_property(+UUID, ?Property) is nondet.
%   Property is version(V), or for the versions 1 and 2 time(Stamp).
uuid_property(UUID, Property) :-
    must_be(atom, UUID),
    atomic_list_concat(Parts, -, UUID),
    maplist(atom_length, Parts, [8, 4, 4, 4, 12]),
    Parts = [Low, Middle, High|_],
    atomic_list_concat([High, Middle, Low], Digits),
    hex_number(Digits, Number),
    Version is Number >> 60,
    property(Property, Version, Number).

property(version(Version), Version, _).
property(time(Stamp), Version, Number) :-
    between(1, 2, Version),
    ticks_at_1970(Start),
    Stamp is (Number mod (1 << 60) - Start) / 1.0e7.
