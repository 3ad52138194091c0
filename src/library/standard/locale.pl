% Locales: how `~:d` and `~:f` of format/2 write numbers. The one in use belongs to the whole program.
% The system's own locales are not read, so `default` is always the C locale.
:- module('$locale',
          [ locale_create/3, locale_destroy/1, locale_property/2, current_locale/1, set_locale/1,
            setlocale/3, collation_key/2
          ]).

:- dynamic named/2.             % Alias, Handle

%!  locale_create(-Locale, +Base, +Options) is det.
%   Locale is like Base, a locale or the string "C", but for decimal_point(Atom), thousands_sep(Atom)
%   and grouping(Sizes). Sizes count from the right, and the last may be repeat(Size). With
%   alias(Name), Locale is Name.
locale_create(Locale, Base, Options) :-
    base_handle(Base, Handle0),
    '$locale_parts'(Handle0, Point0, Separator0, Sizes0, Repeats0),
    option(decimal_point(Point), Options, Point0),
    option(thousands_sep(Separator), Options, Separator0),
    must_be(list(atom), [Point, Separator]),
    (   option(grouping(Grouping), Options)
    ->  must_be(list, Grouping),
        grouping_parts(Grouping, Sizes, Repeats)
    ;   Sizes-Repeats = Sizes0-Repeats0
    ),
    '$locale_new'(Point, Separator, Sizes, Repeats, Handle),
    (   option(alias(Alias), Options)
    ->  must_be(atom, Alias),
        with_mutex('$locales', add_alias(Alias, Handle)),
        Locale = Alias
    ;   Locale = Handle
    ).

base_handle(Base, Handle) :-
    (   string(Base)
    ->  (   memberchk(Base, ["", "C", "POSIX", "C.UTF-8"])
        ->  handle(default, Handle)
        ;   existence_error(locale, Base)
        )
    ;   handle(Base, Handle)
    ).

grouping_parts(Grouping, Sizes, Repeats) :-
    (   append(Front, [Last], Grouping),
        subsumes_term(repeat(_), Last)
    ->  Last = repeat(Size),
        append(Front, [Size], Sizes),
        Repeats = true
    ;   Sizes = Grouping,
        Repeats = false
    ).

add_alias(Alias, Handle) :-
    (   find_handle(Alias, _)
    ->  permission_error(create, locale, Alias)
    ;   assertz(named(Alias, Handle))
    ).

handle(Locale, Handle) :-
    must_be(nonvar, Locale),
    (   find_handle(Locale, Found)
    ->  Handle = Found
    ;   atom(Locale)
    ->  existence_error(locale, Locale)
    ;   type_error(locale, Locale)
    ).

find_handle(Locale, Handle) :-
    (   blob(Locale, locale)
    ->  Handle = Locale
    ;   memberchk(Locale, [current, current_locale])
    ->  (   '$locale_in_use'(Handle)
        ->  true
        ;   find_handle(default, Handle)
        )
    ;   Locale == default
    ->  with_mutex('$locales', default_handle(Handle))
    ;   once(named(Locale, Handle))
    ).

default_handle(Handle) :-
    (   named(default, Handle)
    ->  true
    ;   '$locale_new'('.', '', [], false, Handle),
        assertz(named(default, Handle))
    ).

%!  locale_destroy(+Locale) is det.
%   Takes away the alias of Locale, which is freed when nothing refers to it.
locale_destroy(Locale) :-
    handle(Locale, Handle),
    retractall(named(_, Handle)).

%!  locale_property(?Locale, ?Property) is nondet.
%   Property is an option of locale_create/3. An unbound Locale enumerates those that have an alias.
locale_property(Locale, Property) :-
    (   var(Property)
    ->  true
    ;   \+ \+ memberchk(Property, [alias(_), decimal_point(_), thousands_sep(_), grouping(_)])
    ->  true
    ;   domain_error(locale_property, Property)
    ),
    (   var(Locale)
    ->  handle(default, _),
        named(Locale, Handle)
    ;   find_handle(Locale, Handle)
    ),
    findall(Held, property(Handle, Held), Properties),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).

property(Handle, alias(Alias)) :-
    named(Alias, Handle).
property(Handle, Property) :-
    '$locale_parts'(Handle, Point, Separator, Sizes, Repeats),
    (   Property = decimal_point(Point)
    ;   Separator \== '',
        Property = thousands_sep(Separator)
    ;   once(append(Front, [Last], Sizes)),
        (   Repeats == true
        ->  append(Front, [repeat(Last)], Grouping)
        ;   Grouping = Sizes
        ),
        Property = grouping(Grouping)
    ).

%!  current_locale(?Locale) is semidet.
%   Locale is the one in use.
current_locale(Locale) :-
    handle(current, Handle),
    (   nonvar(Locale)
    ->  find_handle(Locale, Handle)
    ;   named(Alias, Handle)
    ->  Locale = Alias
    ;   Locale = Handle
    ).

%!  set_locale(+Locale) is det.
%   Makes Locale the one in use, in all threads and on all streams.
set_locale(Locale) :-
    handle(Locale, Handle),
    '$locale_use'(Handle).

%!  setlocale(+Category, -Old, ?New) is det.
%   Old is 'C', the only locale of the system that is known. So New must name it, or be '' or unbound.
setlocale(Category, Old, New) :-
    must_be(atom, Category),
    (   memberchk(Category, [all, collate, ctype, messages, monetary, numeric, time])
    ->  Old = 'C'
    ;   domain_error(category, Category)
    ),
    (   var(New)
    ->  true
    ;   atom_string(New, Name),
        memberchk(Name, ["", "C", "POSIX", "C.UTF-8", "C.utf8"])
    ->  true
    ;   existence_error(locale, New)
    ).

%!  collation_key(+Text, -Key) is det.
%   Key is a string that sorts as Text does in the C locale: Text itself.
collation_key(Text, Key) :-
    must_be(atomic, Text),
    atom_string(Text, Key).
