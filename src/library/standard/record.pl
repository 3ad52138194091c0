% Compounds with named fields. A declaration adds the predicates that make, read and change them.
:- module(record,
          [ (record)/1, current_record/2, current_record_predicate/2, op(1150, fx, record)
          ]).

:- meta_predicate
    current_record(?, :),
    current_record_predicate(?, :).

:- multifile declared/3.                % Name, Module, Declaration
:- dynamic declared/3.

:- include('../common/directives').

%!  record(+Declarations) is det.
%   A directive such as `:- record point(x:integer=0, y)`, where a field can have a type of
%   must_be/2 or a record's name, and a default. It defines is_point/1, default_point/1,
%   make_point/2,3, point_data/3, set_point_field/3 and set_point_fields/3,4, and for
%   each field point_x/2, set_x_of_point/2,3 and nb_set_x_of_point/2.
record(Declarations) :-
    must_be_directive(record(Declarations)),
    prolog_load_context(module, Module),
    declared_items(Declarations, Items),
    maplist(record_clauses(Module), Items, Groups),
    maplist(compile_aux_clauses, Groups).

%!  current_record(?Name, :Declaration) is nondet.
%   The record Name was declared by Declaration.
current_record(Name, Module:Declaration) :-
    declared(Name, Module, Declaration).

%!  current_record_predicate(?Name, :Indicator) is nondet.
%   The declaration of the record Name defined this predicate.
current_record_predicate(Record, Module:Name/Arity) :-
    declared(Record, Module, Declaration),
    record_clauses(Module, Declaration, [_|Clauses]),
    maplist(clause_indicator, Clauses, Repeated),
    list_to_set(Repeated, Indicators),
    member(Name/Arity, Indicators).

clause_indicator((Head :- _), Name/Arity) :-
    functor(Head, Name, Arity).

record_clauses(Module, Declaration, [record:declared(Name, Module, Declaration)|Clauses]) :-
    must_be(callable, Declaration),
    Declaration =.. [Name|Written],
    foldl(field(Module), Written, Fields, 1, _),
    findall(Clause, record_clause(Name, Fields, Clause), Whole),
    findall(Clause, ( member(Field, Fields), field_clause(Name, Fields, Field, Clause) ), Parts),
    append(Whole, Parts, Clauses).

% field(Name, Position, Default, Value, Test, Check): Test fails, and Check raises, if Value has the wrong type.
field(Module, Written, field(Name, Position, Default, Value, Test, Check), Position, Next) :-
    Next is Position + 1,
    (   subsumes_term(_=_, Written)
    ->  Written = (Typed=Default)
    ;   Typed = Written
    ),
    (   subsumes_term(_:_, Typed)
    ->  Typed = Name:Type
    ;   Typed = Name,
        Type = any
    ),
    must_be(atom, Name),
    must_be(callable, Type),
    type_goals(Type, Module, Value, Test, Check).

type_goals(Type, Module, Value, Test, Check) :-
    (   Type == any
    ->  Test = true,
        Check = true
    ;   is_plain_type(Type)
    ->  Test = error:is_of_type(Type, Value),
        Check = error:must_be(Type, Value)
    ;   Test = record:has_later_type(Module:Type, Value),
        Check = record:must_have_later_type(Module:Type, Value)
    ).

is_plain_type(Type) :-
    (   compound(Type)
    ->  true
    ;   \+ \+ current_type(Type, _, _)
    ).

% A name that is no type yet is that of a record, or of a type that is defined later.
has_later_type(Module:Type, Value) :-
    joined_goal([is, Type], [Value], Test),
    (   current_predicate(_, Module:Test)
    ->  call(Module:Test)
    ;   is_plain_type(Type),
        is_of_type(Type, Value)
    ).

must_have_later_type(Type, Value) :-
    (   has_later_type(Type, Value)
    ->  true
    ;   must_be(nonvar, Value),
        type_error(record(Type), Value)
    ).

record_clause(Name, Fields, (Head :- nonvar(Term), Term = Record, Tests)) :-
    joined_goal([is, Name], [Term], Head),
    record_of(4, Name, Fields, Record),
    maplist(arg(5), Fields, Goals),
    foldl(conjoined, Goals, true, Tests).
record_clause(Name, Fields, (Head :- true)) :-
    record_of(3, Name, Fields, Record),
    joined_goal([default, Name], [Record], Head).
record_clause(Name, _, (Head :- Body)) :-
    joined_goal([make, Name], [Values, Record], Head),
    joined_goal([make, Name], [Values, Record, []], Body).
record_clause(Name, _, (Head :- Default, Set)) :-
    joined_goal([make, Name], [Values, Record, Rest], Head),
    joined_goal([default, Name], [Start], Default),
    joined_goal([set, Name, fields], [Values, Start, Record, Rest], Set).
record_clause(Name, Fields, (Head :- true)) :-
    record_of(4, Name, Fields, Record),
    member(field(Field, _, _, Value, _, _), Fields),
    joined_goal([Name, data], [Field, Record, Value], Head).
record_clause(Name, _, (Head :- Body)) :-
    joined_goal([set, Name, fields], [Values, Old, New], Head),
    joined_goal([set, Name, fields], [Values, Old, New, []], Body).
record_clause(Name, Fields, (Head :- true)) :-
    Fields == [],
    joined_goal([set, Name, fields], [Values, Record, Record, Values], Head).
record_clause(Name, Fields, (Head :- Body)) :-
    Fields \== [],
    joined_goal([set, Name, fields], [Values, Old, New, Rest], Head),
    joined_goal([set, Name, field], [Value, Old, Changed], Set),
    joined_goal([set, Name, fields], [More, Next, New, Others], Again),
    Body = (   Values == []
           ->  New = Old,
               Rest = []
           ;   error:must_be(nonvar, Values),
               Values = [Value|More],
               error:must_be(nonvar, Value),
               (   Set
               ->  Next = Changed,
                   Rest = Others
               ;   Next = Old,
                   Rest = [Value|Others]
               ),
               Again
           ).
record_clause(Name, Fields, (Head :- Body)) :-
    member(field(Field, _, _, _, _, _), Fields),
    Setting =.. [Field, Value],
    joined_goal([set, Name, field], [Setting, Old, New], Head),
    joined_goal([set, Field, of, Name], [Value, Old, New], Body).

% Record has the same part of each field as its arguments.
record_of(Part, Name, Fields, Record) :-
    maplist(arg(Part), Fields, Arguments),
    Record =.. [Name|Arguments].

conjoined(Goal, Earlier, Both) :-
    (   Goal == true
    ->  Both = Earlier
    ;   Both = (Earlier, Goal)
    ).

field_clause(Name, Fields, field(Field, _, _, Value, _, _), (Head :- true)) :-
    record_of(4, Name, Fields, Record),
    joined_goal([Name, Field], [Record, Value], Head).
field_clause(Name, _, field(Field, Position, _, Value, _, Check), (Head :- Check, setarg(Position, Record, Value))) :-
    joined_goal([set, Field, of, Name], [Value, Record], Head).
field_clause(Name, Fields, field(Field, Position, _, Value, _, Check), (Head :- Check)) :-
    record_of(4, Name, Fields, New),
    New =.. [_|Values],
    nth1(Position, Values, _, Others),
    nth1(Position, OldValues, _, Others),
    Old =.. [Name|OldValues],
    joined_goal([set, Field, of, Name], [Value, Old, New], Head).
field_clause(Name, _, field(Field, Position, _, Value, _, Check), (Head :- Check, nb_setarg(Position, Record, Value))) :-
    joined_goal([nb_set, Field, of, Name], [Value, Record], Head).
