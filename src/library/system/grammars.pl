% Calling and translating grammar rules.

:- meta_predicate
    phrase(//, ?),
    phrase(//, ?, ?),
    call_dcg(//, ?, ?).

%!  phrase(:Body, ?List) is nondet.
%   The grammar rule body Body describes the whole of List.
phrase(Body, List) :-
    phrase(Body, List, []).

%!  phrase(:Body, ?List, ?Rest) is nondet.
%   The grammar rule body Body describes List up to its tail Rest.
phrase(Body, List, Rest) :-
    '$must_start_list'(List),
    '$must_start_list'(Rest),
    call_dcg(Body, List, Rest).

'$must_start_list'(List) :-
    (   var(List)
    ->  true
    ;   List = [_|_]
    ->  true
    ;   List == []
    ->  true
    ;   throw(error(type_error(list, List), _))
    ).

%!  call_dcg(:Body, ?State0, ?State) is nondet.
%   As phrase/3, for states that need not be lists.
call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body),
    '$dcg_body'(Body, State0, State, Goal),
    call(Module:Goal).

%!  dcg_translate_rule(+Rule, ?Layout, -Clause, -NewLayout) is det.
%   As dcg_translate_rule/2. NewLayout is left unbound, which stands for a layout that is not known.
dcg_translate_rule(Rule, _, Clause, _) :-
    dcg_translate_rule(Rule, Clause).
