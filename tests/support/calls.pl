% Calls of any predicate, with arguments of named kinds. See calls.rs.

target(system, Name, Arity) :-
    current_predicate(system:Name/Arity).
target(Library, Name, Arity) :-
    library(Library),
    home(Library, Module),
    module_property(Module, exports(Exports)),
    member(Name/Arity, Exports).

home(Module, Module) :-
    memberchk(Module, [system, user]),
    !.
home(Library, Module) :-
    '$load_library'(Library, Module).

% goal(+Call, +Number, -Goal, -Arguments): the names in Goal are new for each Number.
goal(call(Library, Name, Kinds), Number, Module:Goal, Arguments) :-
    home(Library, Module),
    maplist(argument(Number), Kinds, Arguments),
    Goal =.. [Name|Arguments].

argument(Number, Kind, Argument) :-
    (   large(Kind, _, _)
    ->  shared(Kind, Argument)
    ;   once(ordinary(Kind, Number, Argument))
    ).

% A large argument is made once for a query, so that a loop that keeps it grows slowly.
shared(Kind, Term) :-
    (   nb_current(Kind, Term)
    ->  true
    ;   size(Size),
        once(large_term(Kind, Size, Term)),
        nb_linkval(Kind, Term)
    ).

% try(+Call, -Verdict): Verdict is `succeeded`, `failed`, or the positions of the arguments to blame.
try(Call, Verdict) :-
    goal(Call, 0, Goal, Arguments),
    catch(( Goal -> Verdict = succeeded ; Verdict = failed ),
          Ball,
          findall(Position, ( nth0(Position, Arguments, Argument), blames(Ball, Argument) ), Verdict)).

blames(error(Formal, _), Argument) :-
    (   Formal == instantiation_error
    ->  var(Argument)
    ;   Formal = existence_error(procedure, _)
    ->  callable(Argument)
    ;   compound(Formal),
        arg(_, Formal, Culprit),
        Culprit =@= Argument
    ->  true
    ).

new_name(Number, Name) :-
    atom_concat(name, Number, Name).

ordinary(variable, _, _).
ordinary(name, N, Name) :- new_name(N, Name).
ordinary(long_name, N, Name) :- format(atom(Name), "~`nt~2000|~d", [N]).
ordinary(number, N, Number) :- Number is N + 1.
ordinary(one, _, 1).
ordinary(character, N, Char) :- Code is 0x10000 + N, char_code(Char, Code).
ordinary(user, _, user).
ordinary(xfx, _, xfx).
ordinary(order, _, @=<).
ordinary(true, _, true).
ordinary(nil, _, []).
ordinary(list, N, [Name, b]) :- new_name(N, Name).
ordinary(numbers, N, [N, 1]).
ordinary(pairs, N, [Name-1, b-2]) :- new_name(N, Name).
ordinary(alias, N, [alias(Name)]) :- new_name(N, Name).
ordinary(string, N, String) :- format(string(String), "name~d.", [N]).
ordinary(template, _, "~w").
ordinary(sink, _, string(_)).
ordinary(fact, N, fact(Name)) :- new_name(N, Name).
ordinary(head, N, Head) :- new_name(N, Name), Head =.. [Name, _].
ordinary(qualified, N, Name:fact(_)) :- new_name(N, Name).
ordinary(indicator, N, Name/1) :- new_name(N, Name).
ordinary(rule, N, (user:fact(X) :- Head)) :- new_name(N, Name), Head =.. [Name, X].
ordinary(grammar_rule, _, (a --> [b])).
ordinary(choice, _, member(_, [1, 2])).
ordinary(closure, _, user:anything).
ordinary(attributed, _, X) :- freeze(X, true).
ordinary(engine, _, Engine) :- engine_create(X, member(X, [1, 2]), Engine).
ordinary(input, _, Stream) :- open_string("a(1). b,c\n", Stream).
ordinary(output, _, user_output).
ordinary(queue, _, Queue) :- message_queue_create(Queue), thread_send_message(Queue, hello).
ordinary(main, _, main).
ordinary(mutex, _, Mutex) :- mutex_create(Mutex).
ordinary(reference, _, Reference) :- assertz(user:fact(1), Reference).
ordinary(box, _, Box) :- '$box'(a, Box).
ordinary(facts, _, Facts) :- lasting(facts, '$db_new', Facts).
ordinary(trie, _, Trie) :- lasting(trie, trie_new, Trie).
ordinary(collector, _, Sink) :- home(fluents, Module), lasting(collector, Module:term_collector, Sink).
ordinary(generator, _, Generator) :- home(lazy_streams, Module), Module:list([1, 2], Generator).
ordinary(source, _, Source) :- home(fluents, Module), Module:list_source([1, 2], Source).
ordinary(codes, _, `1`).
ordinary(float, _, 0.5).
ordinary(graph, _, [a-[b], b-[]]).
ordinary(lists, _, [[1], [2]]).
ordinary(tree, _, Tree) :- list_to_rbtree([a-1], Tree).
ordinary(heap, _, Heap) :- list_to_heap([1-a], Heap).
ordinary(assoc, _, Assoc) :- list_to_assoc([a-1], Assoc).

anything.
anything(_).
anything(_, _).
anything(_, _, _).
anything(_, _, _, _).

% A store that all the calls of a query are given.
lasting(Key, Make, Store) :-
    (   nb_current(Key, Store)
    ->  true
    ;   call(Make, Store),
        nb_linkval(Key, Store)
    ).

large_term(Kind, Size, Term) :-
    large(Kind, Shape, Part),
    part(Part, Size, First),
    part(Part, Size, Second),
    shaped(Shape, Size, First, Second, Term).

% large(Kind, Shape, Part): Size places, which take turns to refer to two equal parts of that Size.
large(long_list, alone, list).
large(long_string, alone, string).
large(long_atom, alone, atom).
large(big_integer, alone, integer).
large(tower, alone, tower).
large(shared_lists, list, list).
large(shared_strings, list, string).
large(shared_atoms, list, atom).
large(shared_integers, list, integer).
large(shared_compounds, list, compound).
large(shared_keys, pairs(-), list).
large(shared_bindings, bindings, string).
large(shared_options, options, string).
large(wide_strings, compound, string).
large(wide_compounds, compound, compound).
large(sum, operation(+), integer).
large(conjunction, operation(','), list).

part(list, Size, List) :- length(List, Size), maplist(=(0'a), List).
part(compound, Size, Compound) :- part(list, Size, List), Compound =.. [f|List].
part(string, Size, String) :- Length is 4 * Size, format(string(String), "X~*c", [Length, 0x3bb]).
part(atom, Size, Atom) :- part(string, Size, String), atom_string(Atom, String).
part(integer, Size, Integer) :- Integer is (1 << 64 * Size) - 1.
part(tower, _, Tower) :- length(Levels, 40), foldl(doubled, Levels, [], Tower).

doubled(_, Term, [Term, Term]).

shaped(alone, _, Term, _, Term).
shaped(list, Size, A, B, List) :- alternating(Size, A, B, List).
shaped(pairs(-), Size, A, B, List) :- alternating(Size, A-1, B-2, List).
shaped(bindings, Size, A, B, List) :- alternating(Size, A=_, B=_, List).
shaped(options, Size, A, B, [variable_names(List)]) :- shaped(bindings, Size, A, B, List).
shaped(compound, Size, A, B, Term) :- alternating(Size, A, B, List), Term =.. [f|List].
shaped(operation(Name), Size, A, B, Term) :-
    alternating(Size, A, B, List),
    foldl(operation(Name), List, A, Term).

operation(Name, Left, Right, Term) :-
    Term =.. [Name, Left, Right].

alternating(0, _, _, []) :-
    !.
alternating(Count, A, B, [A|Rest]) :-
    Fewer is Count - 1,
    alternating(Fewer, B, A, Rest).
