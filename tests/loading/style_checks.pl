% style_check/1, which switches the warnings about a source text.

:- begin_tests(style_checks).

:- dynamic warned/1.

warnings(Text, Names) :-
    retractall(warned(_)),
    gensym(styled, File),
    setup_call_cleanup(
        asserta(( user:message_hook(Message, warning, _) :- assertz(warned(Message)) ), Hook),
        setup_call_cleanup(open_string(Text, In), load_files(File:File, [stream(In)]), close(In)),
        erase(Hook)),
    findall(Name, ( warned(Warning), member(Name, [singletons, discontiguous]),
                    once(( sub_term(Part, Warning), compound(Part), functor(Part, Name, _) )) ), Names).

test(warnings_are_on_at_first, W == [singletons, discontiguous]) :- warnings("a(X). b. a(1).", W).
test(style_check_silences_one_kind, W == [discontiguous]) :-
    warnings(":- style_check(-singleton). a(X). b. a(1).", W).
test(style_check_allows_scattered_clauses, W == [singletons]) :-
    warnings(":- style_check(-discontiguous). a(X). b. a(1).", W).
test(style_check_switches_back, W == [singletons]) :-
    warnings(":- style_check(-singleton). a(X). :- style_check(+singleton). b(X).", W).

:- end_tests(style_checks).
