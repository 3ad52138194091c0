% What modules export, import and inherit.

:- meta_predicate
    export(:),
    import(:).

% An import that is refused does not stop the others.
'$import_from'([], _, _) :-
    !.
'$import_from'(From, Into, Options) :-
    forall(prolog_load_context(source, Owner), assertz('$imported_by'(Owner, From))),
    '$module_exports'(From, Exports),
    '$option'(imports(Wanted), Options, all),
    Refusal = error(permission_error(_, _, _), _),
    findall(Refusal,
            ( '$chosen_import'(Wanted, From, Exports, Item, As),
              catch(( '$import_item'(Item, As, From, Into, Options), fail ), Refusal, true)
            ),
            Refusals),
    forall('$element'(Refusals, Error), throw(Error)).

'$import_item'(Item, As, From, Into, Options) :-
    (   Item = op(Priority, Kind, Name)
    ->  op(Priority, Kind, Into:Name)
    ;   '$import'(Into, From, Item, As)
    ),
    (   memberchk(reexport(true), Options)
    ->  '$export'(Into, As)
    ;   true
    ).

'$chosen_import'(Wanted, _, _, _, _) :-
    var(Wanted),
    throw(error(instantiation_error, _)).
'$chosen_import'(all, _, Exports, Item, Item) :-
    !,
    '$element'(Exports, Item).
'$chosen_import'(except(Exceptions), _, Exports, Item, As) :-
    !,
    '$element'(Exports, Item),
    (   '$element'(Exceptions, Exception),
        '$import_spec'(Exception, Item, As)
    ->  As \== Item
    ;   As = Item
    ).
'$chosen_import'(Wanted, _, _, _, _) :-
    \+ is_list(Wanted),
    throw(error(type_error(list, Wanted), _)).
'$chosen_import'(Wanted, _, Exports, Item, As) :-
    '$element'(Wanted, Spec),
    '$import_spec'(Spec, Item, As),
    (   Item = op(_, _, _)
    ->  '$element'(Exports, Item)
    ;   true
    ).

'$import_spec'(Spec, Item, As) :-
    (   nonvar(Spec),
        Spec = (Original as Name)
    ->  '$export_item'(Original, Item),
        Item = _/Arity,
        As = Name/Arity
    ;   '$export_item'(Spec, Item),
        As = Item
    ).

% Item is Name/Arity or op/3.
'$export_item'(Spec, Item) :-
    (   var(Spec)
    ->  throw(error(instantiation_error, _))
    ;   Spec = Name//Arity
    ->  Full is Arity + 2,
        Item = Name/Full
    ;   ( Spec = _/_ ; Spec = op(_, _, _) )
    ->  Item = Spec
    ;   throw(error(type_error(predicate_indicator, Spec), _))
    ).

'$check_exports'(Module, Place) :-
    '$module_exports'(Module, Items),
    forall(( '$element'(Items, Name/Arity),
             functor(Head, Name, Arity),
             \+ '$predicate_properties'(Module:Head, defined, _)
           ),
           print_message(warning, at(Place, undefined_export(Module:Name/Arity)))).

%!  export(:Indicator) is det.
%   Adds `Name/Arity`, or several joined by commas, to the exports of the module.
export(Qualified) :-
    strip_module(Qualified, Module, Specs),
    (   cyclic_term(Specs)
    ->  throw(error(type_error(acyclic_term, Specs), _))
    ;   nonvar(Specs),
        Specs = (First, Rest)
    ->  export(Module:First),
        export(Module:Rest)
    ;   '$export_item'(Specs, Item),
        '$export'(Module, Item)
    ).

%!  import(+Indicator) is det.
%   Makes the predicate `Module:Name/Arity` visible in the module that is loading.
import(Qualified) :-
    strip_module(Qualified, From, Spec),
    '$set_source_module'(Into, Into),
    '$export_item'(Spec, Item),
    '$import'(Into, From, Item, Item).

%!  module_property(?Module, ?Property) is nondet.
%   Module has Property: `exports(Indicators)`, `exported_operators(Ops)`, `file(File)` or
%   `class(Class)`, which is `system`, `library` or `user`.
module_property(Module, Property) :-
    current_module(Module),
    '$module_exports'(Module, Items),
    (   Property = exports(Indicators),
        findall(Name/Arity, '$element'(Items, Name/Arity), Indicators)
    ;   Property = exported_operators(Operators),
        findall(op(Priority, Kind, Name), '$element'(Items, op(Priority, Kind, Name)), Operators),
        Operators \== []
    ;   Property = file(File),
        '$loaded_file'(File, _, Module, _)
    ;   Property = class(Class),
        (   Module == system
        ->  Class = system
        ;   '$is_library_module'(Module)
        ->  Class = library
        ;   Class = user
        )
    ).

%!  import_module(+Module, ?Parent) is nondet.
%   Module looks in Parent for the predicates that it does not have.
import_module(Module, Parent) :-
    '$module_parents'(Module, Parents),
    (   Parents == []
    ->  Module \== system,
        Parent = system
    ;   member(Parent, Parents)
    ).

%!  add_import_module(+Module, +Parent, +Where) is det.
%   Makes Parent the first (`start`) or last (`end`) module that Module inherits from.
add_import_module(Module, Parent, Where) :-
    must_be(oneof([start, end]), Where),
    '$module_parents'(Module, Parents),
    delete(Parents, Parent, Others),
    (   Where == start
    ->  New = [Parent|Others]
    ;   append(Others, [Parent], New)
    ),
    '$set_module_parents'(Module, New).

%!  delete_import_module(+Module, +Parent) is semidet.
%   Module no longer inherits from Parent.
delete_import_module(Module, Parent) :-
    '$module_parents'(Module, Parents),
    selectchk(Parent, Parents, Others),
    '$set_module_parents'(Module, Others).
