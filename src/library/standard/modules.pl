% Modules that last as long as a goal.
:- module(modules, [in_temporary_module/3]).

:- meta_predicate in_temporary_module(?, :, :).

% A name that was made up for a module that is gone. Modules are never freed, so their names are used again.
:- dynamic spare_name/1.

%!  in_temporary_module(?Module, :Setup, :Goal) is nondet.
%   Makes Module, which is given a name if it is unbound, and calls Setup once and then Goal with Module as
%   their context. When Goal is over, all that Module has is removed, with the files that were loaded into it.
in_temporary_module(Module, Setup, Goal) :-
    setup_call_cleanup(create(Module, Origin),
                       ( once(@(Setup, Module)),
                         @(Goal, Module)
                       ),
                       destroy(Module, Origin)).

create(Module, Origin) :-
    (   nonvar(Module)
    ->  Origin = given,
        must_be(atom, Module),
        (   current_predicate(Module:_/_)
        ->  permission_error(make_temporary, module, Module)
        ;   true
        )
    ;   Origin = made_up,
        (   retract(spare_name(Module))
        ->  true
        ;   gensym('tmp-', Module)
        )
    ),
    set_module(Module:class(temporary)).

destroy(Module, Origin) :-
    forall(source_file_property(File, load_context(Module, _, _)),
           (   source_file_property(File, module(Declared)),
               Declared \== Module
           ->  true
           ;   unload_file(File)
           )),
    '$destroy_module'(Module),
    (   Origin == made_up
    ->  assertz(spare_name(Module))
    ;   true
    ).
