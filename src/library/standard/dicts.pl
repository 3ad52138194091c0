% The keys of dicts, and lists of dicts as tables.

:- module(dicts,
          [ dict_keys/2,
            dict_size/2,
            dicts_same_tag/2,
            dicts_same_keys/2,
            dicts_to_same_keys/3,
            dict_fill/4,
            dict_no_fill/3,
            dicts_join/3,
            dicts_join/4,
            dicts_slice/3,
            dicts_to_compounds/4
          ]).

:- meta_predicate
    dicts_to_same_keys(+, 3, -),
    dicts_to_compounds(?, +, 3, ?).

%!  dict_keys(+Dict, -Keys) is det.
%   Keys are those of Dict, in order.
dict_keys(Dict, Keys) :-
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

%!  dict_size(+Dict, -Count) is det.
%   Dict has Count keys.
dict_size(Dict, Count) :-
    (   is_dict(Dict)
    ->  compound_name_arity(Dict, _, Arity),
        Count is Arity // 2
    ;   var(Dict)
    ->  instantiation_error(Dict)
    ;   type_error(dict, Dict)
    ).

%!  dicts_same_tag(+Dicts, -Tag) is semidet.
%   Each of the Dicts has this Tag.
dicts_same_tag(Dicts, Tag) :-
    must_be(list, Dicts),
    maplist(has_tag(Tag), Dicts).

has_tag(Tag, Dict) :-
    is_dict(Dict, Tag).

%!  dicts_same_keys(+Dicts, -Keys) is semidet.
%   Each of the Dicts has just these Keys.
dicts_same_keys(Dicts, Keys) :-
    must_be(list, Dicts),
    maplist(has_keys(Keys), Dicts).

has_keys(Keys, Dict) :-
    dict_keys(Dict, Keys).

%!  dicts_to_same_keys(+Dicts, :OnEmpty, -Filled) is det.
%   Filled are Dicts, each with every key that any of them has. A missing value is
%   that of call(OnEmpty, Key, Dict, Value).
dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    must_be(list, Dicts),
    maplist(dict_keys, Dicts, KeySets),
    ord_union(KeySets, Keys),
    maplist(fill(Keys, OnEmpty), Dicts, Filled).

fill(Keys, OnEmpty, Dict, Filled) :-
    maplist(value_in(Dict, OnEmpty), Keys, Values),
    is_dict(Dict, Tag),
    dict_of(Tag, Keys, Values, Filled).

value_in(Dict, OnEmpty, Key, Value) :-
    (   get_dict(Key, Dict, Stored)
    ->  Value = Stored
    ;   call(OnEmpty, Key, Dict, Value)
    ).

dict_of(Tag, Keys, Values, Dict) :-
    pairs_keys_values(Pairs, Keys, Values),
    dict_create(Dict, Tag, Pairs).

%!  dict_fill(+Filler, +Key, +Dict, -Value) is det.
%   An OnEmpty that gives a copy of Filler.
dict_fill(Filler, _, _, Value) :-
    copy_term(Filler, Value).

%!  dict_no_fill(+Key, +Dict, -Value) is det.
%   An OnEmpty that raises an existence error.
dict_no_fill(Key, Dict, Value) :-
    get_dict_ex(Key, Dict, Value).

%!  dicts_join(+Key, +Dicts, -Joined) is semidet.
%   Merges the Dicts that have the same value for Key. Fails if those disagree on
%   another key. Joined is in the order of that value.
dicts_join(Key, Dicts, Joined) :-
    sorted_on(Key, Dicts, Pairs),
    group_pairs_by_key(Pairs, Groups),
    maplist(join_group, Groups, Joined).

join_group(_-[First|Rest], Joined) :-
    foldl(join, Rest, First, Joined).

join(Second, First, Joined) :-
    First >:< Second,
    put_dict(Second, First, Joined).

sorted_on(Key, Dicts, Sorted) :-
    must_be(list, Dicts),
    map_list_to_pairs(get_dict_ex(Key), Dicts, Pairs),
    keysort(Pairs, Sorted).

%!  dicts_join(+Key, +Dicts1, +Dicts2, -Joined) is semidet.
%   Merges a dict of Dicts1 with one of Dicts2 that has the same value for Key, and
%   keeps those that find no partner.
dicts_join(Key, Dicts1, Dicts2, Joined) :-
    sorted_on(Key, Dicts1, Pairs1),
    sorted_on(Key, Dicts2, Pairs2),
    join_sorted(Pairs1, Pairs2, Joined).

join_sorted(Pairs1, Pairs2, Joined) :-
    (   Pairs1 = [Value1-Dict1|Rest1],
        Pairs2 = [Value2-Dict2|Rest2]
    ->  Joined = [Dict|Dicts],
        (   Value1 == Value2
        ->  join(Dict2, Dict1, Dict),
            join_sorted(Rest1, Rest2, Dicts)
        ;   Value1 @< Value2
        ->  Dict = Dict1,
            join_sorted(Rest1, Pairs2, Dicts)
        ;   Dict = Dict2,
            join_sorted(Pairs1, Rest2, Dicts)
        )
    ;   append(Pairs1, Pairs2, Pairs),
        pairs_values(Pairs, Joined)
    ).

%!  dicts_slice(+Keys, +Dicts, -Slices) is det.
%   Slices are Dicts without the keys that are not among Keys.
dicts_slice(Keys, Dicts, Slices) :-
    sort(Keys, Distinct),
    must_be(list, Dicts),
    maplist(slice(Distinct), Dicts, Slices).

slice(Keys, Dict, Slice) :-
    convlist(pair_in(Dict), Keys, Pairs),
    is_dict(Dict, Tag),
    dict_create(Slice, Tag, Pairs).

pair_in(Dict, Key, Key-Value) :-
    get_dict(Key, Dict, Value).

%!  dicts_to_compounds(?Dicts, +Keys, :OnEmpty, ?Compounds) is semidet.
%   Each compound is named by the tag of its dict, or else `row`, and has the values of
%   Keys as arguments. OnEmpty is as for dicts_to_same_keys/3.
dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    must_be(list, Keys),
    (   is_list(Dicts)
    ->  true
    ;   must_be(list, Compounds)
    ),
    maplist(dict_compound(Keys, OnEmpty), Dicts, Compounds).

dict_compound(Keys, OnEmpty, Dict, Compound) :-
    (   is_dict(Dict, Tag)
    ->  (   var(Tag)
        ->  Name = row
        ;   Name = Tag
        ),
        maplist(value_in(Dict, OnEmpty), Keys, Values),
        compound_name_arguments(Compound, Name, Values)
    ;   compound_name_arguments(Compound, Tag, Values),
        dict_of(Tag, Keys, Values, Dict)
    ).
