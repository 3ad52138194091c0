% Translating predicates for fair search, each when it is first called.
%
% What a goal means in a module is one clause of module '$fair', its entry. Callers know only the
% entry's name, so a predicate that changes is translated again without them. An entry's clause opens
% with a cut, so that a new one can be added before the old one is taken away.

% entry(Goal, Module, Entry): calling Entry solves Module:Goal.
% translated(Goal, Module, Stamp): the entry was made from the predicate as it was at Stamp.
:- dynamic entry/3.
:- dynamic translated/3.

forget_stale_translations :-
    forall(( translated(Goal, Module, Stamp), \+ '$predicate_stamp'(Module:Goal, Stamp) ),
           with_mutex('$fair', fair:postpone(Goal, Module))).

% body(+Body, +Module, -Code): Code does what Body does, and shifts where Body would leave a choice.
body(Goal, Module, fair:solve(Module:Goal)) :-
    \+ callable(Goal),
    !.
body(Inner:Body, Module, Code) :-
    !,
    (   atom(Inner)
    ->  body(Body, Inner, Code)
    ;   Code = fair:(must_be(atom, Inner), solve(Module:Inner:Body))
    ).
body((First, Second), Module, (FirstCode, SecondCode)) :-
    !,
    body(First, Module, FirstCode),
    body(Second, Module, SecondCode).
body('|'(Left, Right), Module, Code) :-
    !,
    body((Left ; Right), Module, Code).
body((If -> Then), Module, Code) :-
    !,
    body((If -> Then ; fail), Module, Code).
body((If *-> Then), Module, Code) :-
    !,
    body((If *-> Then ; fail), Module, Code).
body((Left ; Right), Module, Code) :-
    !,
    disjunction(Left, Right, Module, Code).
body(phrase(Body, List), Module, fair:parse(Module:Body, List, [])) :-
    !.
body(phrase(Body, List, Rest), Module, fair:parse(Module:Body, List, Rest)) :-
    !.
body(Goal, Module, fair:solve(Module:Closure, Extra)) :-
    compound(Goal),
    compound_name_arguments(Goal, call, [Closure|Extra]),
    !.
body(Goal, Module, Code) :-
    compound(Goal),
    compound_name_arity(Goal, Name, 0),
    !,
    body(Name, Module, Code).
body(Goal, Module, Module:Goal) :-
    functor(Goal, Name, Arity),
    leaves_no_choice(Name, Arity),
    !.
body(Goal, Module, '$fair':Entry) :-
    (   entry(Goal, Module, Entry)
    ->  true
    ;   with_mutex('$fair', fair:declare(Goal, Module)),
        once(entry(Goal, Module, Entry))
    ).

% Builtins that compile inline, and that no program can redefine.
leaves_no_choice(Name, 0) :-
    memberchk(Name, [true, fail, false]).
leaves_no_choice(Name, 1) :-
    memberchk(Name, [\+, once, var, nonvar, atom, number, integer, float, atomic, compound, callable]).
leaves_no_choice(Name, 2) :-
    (   Name == is
    ;   comparison(Name, _)
    ).

disjunction(Left, Right, Module, Code) :-
    (   nonvar(Left),
        Left = (If -> Then)
    ->  Code = (Module:If -> ThenCode ; ElseCode),
        body(Then, Module, ThenCode),
        body(Right, Module, ElseCode)
    ;   nonvar(Left),
        Left = (If *-> Then)
    ->  Code = (fair:depth_first(Module:(If *-> Holds = true ; Holds = false)), Rest),
        disjunction((Holds == true -> Then), Right, Module, Rest)
    ;   disjuncts((Left ; Right), Disjuncts),
        maplist(body_in(Module), Disjuncts, Codes),
        cases(Codes, 1, Number, Alternatives, Cases),
        Code = (fair:choose(Alternatives, Chosen), Chosen = case(Number), Cases)
    ).

body_in(Module, Body, Code) :-
    body(Body, Module, Code).

disjuncts(Body, Disjuncts) :-
    (   nonvar(Body),
        Body = (First ; Rest),
        \+ subsumes_term((_ -> _), First),
        \+ subsumes_term((_ *-> _), First)
    ->  Disjuncts = [First|Others],
        disjuncts(Rest, Others)
    ;   Disjuncts = [Body]
    ).

% Cases runs the one of Codes whose number is Number.
cases([Code|Codes], This, Number, [case(This)|Alternatives], Cases) :-
    (   Codes == []
    ->  Alternatives = [],
        Cases = Code
    ;   Cases = (Number == This -> Code ; Others),
        Next is This + 1,
        cases(Codes, Next, Number, Alternatives, Others)
    ).

declare(Instance, Module) :-
    functor(Instance, Name, Arity),
    functor(Goal, Name, Arity),
    (   entry(Goal, Module, _)
    ->  true
    ;   postpone(Goal, Module),
        renamed(Goal, Module, entry, Entry),
        assertz(entry(Goal, Module, Entry))
    ).

renamed(Goal, Module, Role, Renamed) :-
    Goal =.. [Name|Arguments],
    format(atom(Unique), "~q ~w", [Module:Name, Role]),
    Renamed =.. [Unique|Arguments].

define(Head, Code) :-
    '$fair_define'('$fair', [(Head :- !, Code)]).

% Defines a stub entry, which translates the predicate when it is first called.
postpone(Goal, Module) :-
    retractall(translated(Goal, Module, _)),
    renamed(Goal, Module, entry, Entry),
    define(Entry, fair:first_call(Goal, Module, Entry)).

first_call(Instance, Module, Entry) :-
    functor(Instance, Name, Arity),
    functor(Goal, Name, Arity),
    (   predicate_property(Module:Goal, defined)
    ->  with_mutex('$fair', fair:translate(Goal, Module)),
        '$fair':Entry
    ;   depth_first(Module:Instance)
    ).

translate(Goal, Module) :-
    (   translated(Goal, Module, _)
    ->  true
    ;   '$predicate_stamp'(Module:Goal, Stamp),
        meaning(Goal, Module, Code),
        renamed(Goal, Module, entry, Entry),
        define(Entry, Code),
        assertz(translated(Goal, Module, Stamp))
    ).

meaning(Goal, Module, Code) :-
    predicate_property(Module:Goal, implementation_module(Home)),
    (   \+ can_interleave(Goal, Home)
    ->  Code = fair:depth_first(Module:Goal)
    ;   qualified(Goal, Module, Qualified, Code, Rest),
        (   Home \== Module
        ->  body(Qualified, Home, Rest)
        ;   predicate_property(Home:Goal, tabled)
        ->  renamed(Qualified, Home, clauses, Clauses),
            resolution(Qualified, Home, Resolution),
            define(Clauses, Resolution),
            Rest = fair:tabled(Home:Qualified, '$fair':Clauses)
        ;   resolution(Qualified, Home, Rest)
        )
    ).

% The answers of a moded table are not final until it is complete, so they cannot stream.
can_interleave(Goal, Module) :-
    \+ '$is_order_dependent'(Module:Goal),
    \+ '$table_modes'(Goal, Module, _, _, _, _),
    (   predicate_property(Module:Goal, dynamic)
    ->  true
    ;   \+ ( clause(Module:Goal, Body), commits(Body) )
    ).

% Code gives meta-arguments their module, and goes on with Rest.
qualified(Goal, Module, Qualified, Code, Rest) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Goal =.. [Name|Arguments],
        Declaration =.. [_|Modes],
        qualified_arguments(Modes, Arguments, Module, Results, Code, Rest),
        Qualified =.. [Name|Results]
    ;   Qualified = Goal,
        Code = Rest
    ).

qualified_arguments([], [], _, [], Rest, Rest).
qualified_arguments([Mode|Modes], [Argument|Arguments], Module, [Result|Results], Code, Rest) :-
    (   ( integer(Mode) ; memberchk(Mode, [:, ^, //]) )
    ->  Code = (strip_module(Module:Argument, Inner, Plain), Result = Inner:Plain, More)
    ;   Result = Argument,
        Code = More
    ),
    qualified_arguments(Modes, Arguments, Module, Results, More, Rest).

% Code resolves Goal with its clauses. Their translations have their number as a further argument.
resolution(Goal, Module, ('$fair_tick', Code)) :-
    (   \+ predicate_property(Module:Goal, dynamic),
        predicate_property(Module:Goal, number_of_clauses(Count)),
        between(1, 32, Count)
    ->  functor(Goal, Name, Arity),
        functor(Head, Name, Arity),
        findall(Head-Body, clause(Module:Head, Body), Clauses),
        numlist(1, Count, Numbers),
        maplist(numbered_clause(Module), Clauses, Numbers, Translated),
        '$fair_define'('$fair', Translated),
        choice(Clauses, Goal, Number, Choice),
        numbered(Goal, Module, Number, Call),
        Code = (Choice, Call)
    ;   Code = fair:interpret(Module:Goal)
    ).

numbered_clause(Module, Head-Body, Number, (Numbered :- Code)) :-
    numbered(Head, Module, Number, Numbered),
    body(Body, Module, Code).

numbered(Goal, Module, Number, Numbered) :-
    renamed(Goal, Module, numbered, Renamed),
    Renamed =.. Parts,
    append(Parts, [Number], Longer),
    Numbered =.. Longer.
