% What modules export, import and inherit.

:- meta_predicate
    export(:),
    import(:),
    module_transparent(:),
    set_module(:),
    @(0, +).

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

% `Module:Name/Arity` is an export of Module.
'$qualified_export'(Qualified, Module, Item) :-
    strip_module(Qualified, Outer, Spec),
    '$export_item'(Spec, Written),
    (   Written = Prefixed/Arity
    ->  strip_module(Outer:Prefixed, Module, Name),
        Item = Name/Arity
    ;   Module = Outer,
        Item = Written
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
    ;   '$qualified_export'(Module:Specs, Exporter, Item),
        '$export'(Exporter, Item)
    ).

%!  import(+Indicator) is det.
%   Makes the predicate `Module:Name/Arity`, or several joined by commas, visible in the module that is loading.
import(Qualified) :-
    strip_module(Qualified, Module, Specs),
    must_be(acyclic, Specs),
    '$set_source_module'(Into, Into),
    forall('$declared_item'(Specs, Module, Spec),
           ( '$qualified_export'(Spec, From, Item),
             '$import'(Into, From, Item, Item)
           )).

%!  module_property(?Module, ?Property) is nondet.
%   Module has Property: `exports(Indicators)`, `exported_operators(Ops)`, `file(File)` or
%   `class(Class)`, which is `system`, `library`, `user` or what set_module/1 has given.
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
        (   '$module_class'(Module, Given)
        ->  Class = Given
        ;   Module == system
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

%!  set_module(:Property) is det.
%   Gives the module `base(Parent)` as the one that it inherits from, or `class(Class)`.
set_module(Qualified) :-
    strip_module(Qualified, Module, Property),
    (   var(Property)
    ->  instantiation_error(Property)
    ;   Property = base(Parent)
    ->  must_be(atom, Parent),
        (   default_module(Parent, Module)
        ->  permission_error(add_import, module, Parent)
        ;   '$set_module_parents'(Module, [Parent])
        )
    ;   Property = class(Class)
    ->  must_be(atom, Class),
        (   memberchk(Class, [user, system, library, debug, test, development, temporary])
        ->  '$set_module_class'(Module, Class)
        ;   domain_error(module_class, Class)
        )
    ;   Property = program_space(_)
    ->  throw(error(domain_error(module_property, Property),
                    context(set_module/1, 'memory is limited for a query, not for a module')))
    ;   compound(Property)
    ->  domain_error(module_property, Property)
    ;   type_error(module_property, Property)
    ).

%!  module_transparent(:Indicators) is det.
%   The goals in the clauses of these predicates have the context module of their caller: that is
%   where their meta-arguments are looked up, and what context_module/1 gives.
module_transparent(Module:Indicators) :-
    '$declare_each'(Indicators, Module, module_transparent).

%!  @(:Goal, +Module) is nondet.
%   Calls Goal with Module as its context module. Goal itself is looked up as usual.
@(Qualified, Context) :-
    strip_module(Qualified, Home, Goal),
    (   atom(Context)
    ->  true
    ;   var(Context)
    ->  instantiation_error(Context)
    ;   type_error(module, Context)
    ),
    (   compound(Goal),
        (   compound_name_arity(Goal, call, _)
        ;   Goal = catch(_, _, _)
        )
    ->  call(Context:Goal)
    ;   '$module_view'(Home, Context, View),
        call(View:Goal)
    ).
