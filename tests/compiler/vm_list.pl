% vm_list/1: which predicates it lists. snapshots.rs has the listings themselves.

twice(_).
twice(_, _).

greeting --> [hello].

titles(Spec, Titles) :-
    with_output_to(string(Text), vm_list(Spec)),
    split_string(Text, "\n", "", Lines),
    include([Line]>>sub_string(Line, _, _, 0, ":"), Lines, Titles).

:- begin_tests(vm_list).

test(name_lists_every_arity, Titles == ["twice/1:", "twice/2:"]) :-
    titles(twice, Titles).
test(indicator_and_head_list_one, [forall(member(Spec, [twice/2, twice(_, _), user:twice/2])), Titles == ["twice/2:"]]) :-
    titles(Spec, Titles).
test(nonterminal, Titles == ["greeting/2:"]) :-
    titles(greeting//0, Titles).
test(library_predicate_is_loaded, Titles == ["last/2:"]) :-
    titles(last/2, Titles).
test(unknown_predicate, error(existence_error(procedure, other:twice/3))) :-
    vm_list(other:twice/3).
test(name_finds_builtins_and_libraries, [forall(member(Name, [atom_length, sum_list]))]) :-
    titles(Name, [Title]),
    atom_concat(Name, '/2:', Expected),
    atom_string(Expected, Title).
test(title_names_the_module, Titles == ["lists:last/2:"]) :-
    titles((lists:last)/2, Titles).
test(unbound_module, error(instantiation_error)) :-
    vm_list(_:twice/1).
test(module_is_not_an_atom, error(type_error(atom, 1))) :-
    vm_list(1:twice).
test(cyclic_specification, error(domain_error(acyclic_term, _))) :-
    Spec = user:Spec,
    vm_list(Spec).
test(unbound_specification, error(instantiation_error)) :-
    vm_list(_).
test(not_a_specification, error(type_error(callable, 7))) :-
    vm_list(7).
test(cyclic_literal_ends) :-
    Ring = [a|Ring],
    setup_call_cleanup(assertz(user:(holder(X) :- X = Ring), Reference),
                       titles(holder/1, Titles),
                       erase(Reference)),
    Titles == ["holder/1:", "holder/1, clause 1:"].

:- end_tests(vm_list).
