% What the libraries of message digests share.

digest_encoding(Options, Encoding) :-
    (   Options == []
    ->  Encoding = utf8
    ;   must_be(list, Options),
        maplist(must_be_option, Options),
        option(encoding(Encoding), Options, utf8)
    ).

must_be_option(Option) :-
    (   compound(Option)
    ->  true
    ;   must_be(nonvar, Option),
        type_error(option, Option)
    ).
