% library(uri) and library(url).

:- begin_tests(uri).

test(components, C =@= uri_components(http, 'a:80', '/p', q, _)) :- uri_components('http://a:80/p?q', C).
test(components_rebuild, [forall(member(U, ['a:b', '//a', '?', '#', ':a', 'file:///a', 'a?b#c#d'])), Again == U]) :-
    uri_components(U, C),
    uri_components(Again, C).
test(change_a_field, U == 'http://a/x') :- uri_components('http://a/p', C), uri_data(path, C, '/x', D), uri_components(U, D).
test(a_drive_is_no_scheme) :- uri_is_global('urn:x'), \+ uri_is_global('c:/x'), \+ uri_is_global('/a:b').

% From section 5.4 of RFC 3986.
test(resolves, [ forall(member(Reference-Wanted,
                               [ g-'http://a/b/c/g', '//g'-'http://g', '?y'-'http://a/b/c/d;p?y',
                                 '#s'-'http://a/b/c/d;p?q#s', ''-'http://a/b/c/d;p?q', '.'-'http://a/b/c/',
                                 '../..'-'http://a/', '../../../g'-'http://a/g', '/./g'-'http://a/g',
                                 'g.'-'http://a/b/c/g.', './g/.'-'http://a/b/c/g/', 'g?y/../x'-'http://a/b/c/g?y/../x'
                               ])),
                 Global == Wanted ]) :-
    uri_resolve(Reference, 'http://a/b/c/d;p?q', Global).
test(resolves_against_a_bare_host, U == 'http://a/g') :- uri_resolve(g, 'http://a', U).

test(three_normal_forms, [U, I, W] == ['http://a/~%C3%A9%20', 'http://a/~\xe9\%20', 'http://a/%7e%c3%a9%20']) :-
    Text = 'HTTP://A/x/../%7e%c3%a9 ',
    uri_normalized(Text, U),
    uri_normalized_iri(Text, I),
    iri_normalized(Text, W).
test(an_escaped_separator_stays, U == '?a%3Db=c%26d') :- uri_normalized('?a%3db=c%26d', U).
test(iri_to_uri, U == '/%D0%9A') :- uri_iri(U, '/\x41a\').
test(encodes_by_component, all(E == ['a%2B/?%26', 'a+/?&', 'a+/%3F&', 'a+%2F%3F&'])) :-
    member(Component, [query_value, fragment, path, segment]),
    uri_encoded(Component, 'a+/?&', E).
test(decodes_liberally, V == 'a \xe9\\xe9\%zz%') :- uri_encoded(query_value, V, 'a+%c3%a9%e9%zz%').
test(a_surrogate_is_taken_as_bytes, V == '\xed\\xa0\\x80\') :- uri_encoded(path, V, '%ed%a0%80').
test(unknown_component, error(domain_error(uri_component, foo))) :- uri_encoded(foo, a, _).
test(query_round_trip, Fields == [a='1', 'b&'='x y', c='=+']) :-
    uri_query_components(Query, [a=1, 'b&'-"x y", c('=+')]),
    uri_query_components(Query, Fields).
test(field_without_a_value, error(syntax_error(illegal_uri_query))) :- uri_query_components('a=1&b', _).
test(authority, [forall(member(Text-Wanted, ['u:p@h:80'-uri_authority(u, p, h, 80), '[::1]'-uri_authority(_, _, '::1', _)])),
                 C-Again =@= Wanted-Text]) :-
    uri_authority_components(Text, C),
    uri_authority_components(Again, C).
test(file_names, U-F == 'file:///a%20b'-'/a b') :- uri_file_name(U, '/a b'), uri_file_name('file://localhost/a%20b', F).
test(a_remote_file_is_not_local, fail) :- uri_file_name('file://h/a', _).

:- end_tests(uri).

:- begin_tests(url).

test(parts, P == [protocol(http), user(u), host(h), port(81), path('/a b'), search([x='1 2', y]), fragment(f)]) :-
    parse_url('HTTP://u@h:81/a%20b?x=1+2&y#f', P).
test(http_is_assumed, P == [protocol(http), host('a.org'), path(/)]) :- parse_url('a.org', P).
test(rebuilds, [forall(member(U, ['http://h/%c3%a9?a=b%20c#f', 'file:///a/b', 'mailto:a@b'])), Again == U]) :-
    parse_url(U, P),
    parse_url(Again, P).
test(a_space_is_illegal, error(syntax_error(illegal_url))) :- global_url('a b', 'http://h/', _).
test(global, U == 'http://h/a/x?b=1') :- global_url('../x?b=1', 'http://h:80/a/b/c?q=2', U).
test(relative_parts, P-U == [protocol(http), host(h), path('/a/x')]-'http://h/a/y') :-
    parse_url(x, 'http://h/a/b', P),
    parse_url(U, 'http://h/a/b', [path(y)]).
test(location, P-L == [path('/a b'), search([x='1'])]-'/a%20b?x=1') :- http_location(P, '/a%20b?x=1'), http_location(P, L).
test(form_newlines, E-V == 'a%20b%0D%0A'-'a b\n') :- www_form_encode('a b\n', E), www_form_encode(V, E).
test(search_is_made_as_codes, S == `a=b&c=d%20e`) :- parse_url_search(S, [a=b, c='d e']).
test(latin_1, [setup(set_url_encoding(Old, iso_latin_1)), cleanup(set_url_encoding(_, Old)), E == '%e9']) :-
    www_form_encode('\xe9\', E).
test(iri, U-I == 'http://a/%c3%a9'-'a+\xe9\') :- url_iri(U, 'http://a/\xe9\'), url_iri('a+%c3%a9', I).

:- end_tests(url).
