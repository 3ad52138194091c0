% Mapping, folding and generalising whole terms. The walks that rebuild a term
% refuse a cyclic one, on which they would not end.
:- module(terms,
          [ variant/2, subsumes/2, subsumes_chk/2, term_subsumer/3,
            same_functor/2, same_functor/3, same_functor/4, mapargs/3,
            mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5,
            copy_term/4, copy_term_nat/4, functor/4, is_most_general_term/1, var_number/2,
            size_abstract_term/3, write_length/3
          ]).

:- meta_predicate
    write_length(?, -, :),
    mapargs(2, ?, ?),
    mapsubterms(2, ?, ?),
    mapsubterms_var(2, ?, ?),
    foldsubterms(3, +, +, -),
    foldsubterms(4, +, ?, +, -).

%!  variant(@Term1, @Term2) is semidet.
%   The same as Term1 =@= Term2.
variant(Term1, Term2) :-
    Term1 =@= Term2.

%!  subsumes_chk(@General, @Specific) is semidet.
%   The older name of subsumes_term/2.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

%!  subsumes(?General, @Specific) is semidet.
%   Unifies the terms, if that binds nothing in Specific.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%!  term_subsumer(+Term1, +Term2, -General) is det.
%   General is the most specific term of which both terms are instances.
term_subsumer(Term1, Term2, General) :-
    must_be(acyclic, Term1-Term2),
    empty_assoc(NoDifferences),
    generalise(Term1, Term2, Found, NoDifferences, _),
    General = Found.

generalise(Term1, Term2, General, Differences0, Differences) :-
    (   compound(Term1),
        compound(Term2),
        same_functor(Term1, Term2)
    ->  compound_name_arguments(Term1, Name, Arguments1),
        compound_name_arguments(Term2, Name, Arguments2),
        foldl(generalise, Arguments1, Arguments2, Arguments, Differences0, Differences),
        compound_name_arguments(General, Name, Arguments)
    ;   Term1 == Term2
    ->  General = Term1,
        Differences = Differences0
    ;   get_assoc(Term1-Term2, Differences0, General)
    ->  Differences = Differences0
    ;   put_assoc(Term1-Term2, Differences0, General, Differences)
    ).

%!  same_functor(?Term1, ?Term2) is semidet.
%   The terms have the same name and arity. One of them may be unbound.
same_functor(Term1, Term2) :-
    same_functor(Term1, Term2, _, _).

%!  same_functor(?Term1, ?Term2, ?Arity) is semidet.
%   As same_functor/2, giving the Arity.
same_functor(Term1, Term2, Arity) :-
    same_functor(Term1, Term2, _, Arity).

%!  same_functor(?Term1, ?Term2, ?Name, ?Arity) is semidet.
%   Both terms have this Name and Arity.
same_functor(Term1, Term2, Name, Arity) :-
    (   nonvar(Term1)
    ->  copy_functor(Term1, Term2, Name, Arity)
    ;   nonvar(Term2)
    ->  copy_functor(Term2, Term1, Name, Arity)
    ;   functor(Term1, Name, Arity),
        functor(Term2, Name, Arity)
    ).

copy_functor(Known, Other, Name, Arity) :-
    (   compound(Known)
    ->  compound_name_arity(Known, Name, Arity),
        \+ atomic(Other),
        compound_name_arity(Other, Name, Arity)
    ;   Other = Known,
        Name = Known,
        Arity = 0
    ).

%!  mapargs(:Goal, ?Term1, ?Term2) is nondet.
%   The terms have one functor, and Goal holds for each pair of their arguments.
mapargs(Goal, Term1, Term2) :-
    same_functor(Term1, Term2),
    (   compound(Term1)
    ->  compound_name_arguments(Term1, _, Arguments1),
        compound_name_arguments(Term2, _, Arguments2),
        maplist(Goal, Arguments1, Arguments2)
    ;   true
    ).

%!  mapsubterms(:Goal, +Term0, -Term) is det.
%   Term is Term0 with each outermost subterm for which call(Goal, Old, New)
%   succeeds replaced by New. Variables are left alone.
mapsubterms(Goal, Term0, Term) :-
    foldsubterms(stateless(Goal), Term0, Term, none, _).

%!  mapsubterms_var(:Goal, +Term0, -Term) is det.
%   As mapsubterms/3, but Goal is also tried on variables.
mapsubterms_var(Goal, Term0, Term) :-
    must_be(acyclic, Term0),
    rewrite(stateless(Goal), Term0, Term, none, _).

stateless(Goal, Old, New, State, State) :-
    call(Goal, Old, New).

%!  foldsubterms(:Goal, +Term, +State0, -State) is det.
%   Threads a state through the outermost subterms of Term, variables apart, for
%   which call(Goal, Subterm, Before, After) succeeds.
foldsubterms(Goal, Term, State0, State) :-
    foldsubterms(unchanging(Goal), Term, _, State0, State).

unchanging(Goal, Term, Term, State0, State) :-
    call(Goal, Term, State0, State).

%!  foldsubterms(:Goal, +Term0, -Term, +State0, -State) is det.
%   Both maps and folds, by call(Goal, Old, New, Before, After).
foldsubterms(Goal, Term0, Term, State0, State) :-
    must_be(acyclic, Term0),
    rewrite(unless_variable(Goal), Term0, Term, State0, State).

unless_variable(Goal, Old, New, State0, State) :-
    nonvar(Old),
    call(Goal, Old, New, State0, State).

rewrite(Goal, Term0, Term, State0, State) :-
    (   call(Goal, Term0, New, State0, State1)
    ->  Term = New,
        State = State1
    ;   compound(Term0)
    ->  compound_name_arguments(Term0, Name, Arguments0),
        foldl(rewrite(Goal), Arguments0, Arguments, State0, State),
        compound_name_arguments(Term, Name, Arguments)
    ;   Term = Term0,
        State = State0
    ).

%!  copy_term(+Variables0, +Term0, -Variables, -Term) is det.
%   As copy_term/2 on both, but only the variables in Variables0 are renamed.
copy_term(Variables0, Term0, Variables, Term) :-
    term_variables(Variables0, Renamed),
    include(attvar, Renamed, Constrained),
    maplist(get_attrs, Constrained, Attributes0),
    copy_term_nat(Variables0, Term0-Constrained-Attributes0, Variables1, Term1-Copies-Attributes),
    maplist(put_attrs, Copies, Attributes),
    Variables-Term = Variables1-Term1.

%!  copy_term_nat(+Variables0, +Term0, -Variables, -Term) is det.
%   As copy_term/4, but the new variables have no attributes.
copy_term_nat(Variables0, Term0, Variables, Term) :-
    '$rename_only'(Variables0, Variables0-Term0, Variables-Term).

%!  functor(?Term, ?Name, ?Arity, ?Type) is semidet.
%   As functor/3. Type is atom, compound, callable or atomic, and tells f from f().
functor(Term, Name, Arity, Type) :-
    (   nonvar(Term)
    ->  copy_functor(Term, _, Name, Arity)
    ;   Type == compound
    ->  compound_name_arity(Term, Name, Arity)
    ;   functor(Term, Name, Arity)
    ),
    (   var(Type)
    ->  once(( member(Type, [compound, atom, atomic]), call(Type, Term) ))
    ;   must_be(oneof([atom, compound, callable, atomic]), Type),
        call(Type, Term)
    ).

%!  is_most_general_term(@Term) is semidet.
%   Term is an atom, or a compound or list of distinct variables without attributes.
is_most_general_term(Term) :-
    (   is_list(Term)
    ->  Parts = Term
    ;   callable(Term),
        Term \= [_|_],
        Term =.. [_|Parts]
    ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).

%!  var_number(@Term, -Number) is semidet.
%   Term is '$VAR'(Number), as numbervars/3 makes.
var_number(Term, Number) :-
    nonvar(Term),
    Term = '$VAR'(Number).

%!  size_abstract_term(+Size, +Term, -Abstract) is det.
%   Abstract is Term with at most Size compounds in each argument, and new variables for the rest.
size_abstract_term(Size, Term, Abstract) :-
    must_be(nonneg, Size),
    must_be(acyclic, Term),
    (   compound(Term)
    ->  mapargs(abstract_argument(Size), Term, Abstract)
    ;   Abstract = Term
    ).

abstract_argument(Size, Argument, Abstract) :-
    abstract(Argument, Abstract, Size, _).

abstract(Term, Abstract, Size, Left) :-
    (   \+ compound(Term)
    ->  Abstract = Term,
        Left = Size
    ;   Size =:= 0
    ->  Left = 0
    ;   Inner is Size - 1,
        compound_name_arguments(Term, Name, Arguments),
        foldl(abstract, Arguments, Abstracts, Inner, Left),
        compound_name_arguments(Abstract, Name, Abstracts)
    ).

%!  write_length(@Term, -Length, :Options) is semidet.
%   write_term/2 would write Length characters. Fails if they are more than max_length(Count).
write_length(Term, Length, Qualified) :-
    strip_module(Qualified, Module, Options),
    select_option(max_length(Most), Options, WriteOptions, inf),
    with_output_to(string(Text), Module:write_term(Term, WriteOptions)),
    string_length(Text, Length),
    Length =< Most.
