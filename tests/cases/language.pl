% The language as SWI-Prolog 9.0.4 answers it.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(csv)).
:- discontiguous(case/1).
:- dynamic(note/1).

% Prints Result after Goal's first solution, `failed`, or the formal part of its error.
try(Result, Goal) :-
    catch(( Goal -> Outcome = Result ; Outcome = failed ), error(Formal, _), Outcome = raised(Formal)),
    copy_term(Outcome, Plain, _), numbervars(Plain, 0, _), print(Plain), nl.

case(cut_is_local_to_call) :- try(R, ( findall(X, (member(X,[1,2,3]), call(!)), R) )).
%> [1,2,3]
case(cut_in_a_branch) :- try(R, ( findall(X, (member(X,[1,2,3]), (X > 1 -> ! ; true)), R) )).
%> [1,2]
case(soft_cut) :- try(R, ( findall(X, (member(X,[1,2]) *-> true ; X = none), R) )).
%> [1,2]
case(call_a_number) :- try(R, ( G = (fail, 1), call(G), R = no )).
%> raised(type_error(callable,(fail,1)))
case(unknown_procedure) :- try(R, ( no_such_thing(1), R = no )).
%> raised(existence_error(procedure,no_such_thing/1))
case(catch_undoes_bindings) :- try(R, ( catch((X = 1, throw(t(X))), t(Y), true), R = X-Y )).
%> A-1
case(cleanup_on_failure) :- try(R, ( ( setup_call_cleanup(true, fail, assertz(note(ran))) ; true ), findall(N, note(N), R) )).
%> [ran]
case(forall_ignore) :- try(R, ( forall(member(X,[1,2]), X > 0), ignore(fail), R = ok )).
%> ok
case(reset_shift) :- try(R, ( reset((shift(a), X = 2), Ball, K), call(K), R = Ball-X )).
%> a-2
case(bagof_groups) :- try(R, ( findall(K-Vs, bagof(V, member(K-V,[b-1,a-2,b-3]), Vs), R) )).
%> [a-[2],b-[1,3]]
case(setof_caret) :- try(R, ( setof(K, V^member(K-V,[b-1,a-2,b-3]), R) )).
%> [a,b]
case(findall_tail) :- try(R, ( findall(X, member(X,[1,2]), R, [end]) )).
%> [1,2,end]
case(findnsols) :- try(R, ( findall(L, findnsols(2, X, between(1,5,X), L), R) )).
%> [[1,2],[3,4],[5]]
case(aggregate_all) :- try(R, ( aggregate_all(sum(X*Y), member(X-Y,[1-2,7-1]), A), aggregate_all(max(P,Q), member(P-Q,[1-a,3-b]), B), aggregate_all(bag(Z), member(Z,[c,a]), C), R = [A,B,C] )).
%> [9,max(3,b),[c,a]]
case(limit_offset) :- try(R, ( findall(X, limit(2, offset(1, between(1,inf,X))), R) )).
%> [2,3]
case(standard_order) :- try(R, ( msort([f(x), b, 2, 1.0, 1, g(a,b), _, 'A', [1]], R) )).
%> [A,1.0,1,2,'A',b,f(x),[1],g(a,b)]
case(sort_4) :- try(R, ( sort(2, @>=, [p(a,1),p(b,2),p(c,1)], R) )).
%> [p(b,2),p(a,1),p(c,1)]
case(keysort_is_stable) :- try(R, ( keysort([b-1,a-2,b-0,a-1], R) )).
%> [a-2,a-1,b-1,b-0]
case(functor_builds) :- try(R, ( functor(R, point, 3) )).
%> point(A,B,C)
case(arg_enumerates) :- try(R, ( findall(N-A, arg(N, f(a,b), A), R) )).
%> [1-a,2-b]
case(zero_arity_compound) :- try(R, ( compound_name_arguments(R, f, []) )).
%> f()
case(subsumes) :- try(R, ( ( subsumes_term(f(_,_), f(Z,Z)), \+ subsumes_term(f(W,W), f(_,_)) -> R = ok ; R = wrong ) )).
%> ok
case(division) :- try(R, ( A is 7 / 2, B is 8 / 2, C is -7 // 2, D is -7 div 2, E is -7 mod 2, F is -7 rem 2, R = [A,B,C,D,E,F] )).
%> [3.5,4,-3,-4,1,-1]
case(powers) :- try(R, ( A is 2 ** -1, B is 2 ^ 70, C is 2.0 ** 3, D is 2 ** 3, R = [A,B,C,D] )).
%> [0.5,1180591620717411303424,8.0,8]
case(rounding) :- try(R, ( A is round(2.5), B is integer(-2.5), C is ceiling(-0.5), D is truncate(1.0e20), R = [A,B,C,D] )).
%> [3,-3,0,100000000000000000000]
case(zero_divisor) :- try(R, ( R is 1 / 0 )).
%> raised(evaluation_error(zero_divisor))
case(not_evaluable) :- try(R, ( X = foo, R is X + 1 )).
%> raised(type_error(evaluable,foo/0))
case(floats_print_shortest) :- try(R, ( A is 0.1 + 0.2, B is 1.0e22, C is 1.0e-7, D is -0.0, E is 100.0, R = [A,B,C,D,E] )).
%> [0.30000000000000004,1.0e+22,1.0e-7,-0.0,100.0]
case(succ_and_plus) :- try(R, ( succ(A, 4), plus(2, B, 9), R = A-B )).
%> 3-7
case(number_syntax) :- try(R, ( term_to_atom(R, '[0x1F, 0o17, 0b101, 0\'a, 36\'z, 1_000_000, 1.5e3]') )).
%> [31,15,5,97,35,1000000,1500.0]
case(operators_print) :- try(R, ( R = [1-(2-3), (1-2)-3, -a, \+a, 1*(2+3), (a:-b,c;d), f((a,b)), - - a, 2**3, {x,y}] )).
%> [1-(2-3),1-2-3,-a,\+a,1*(2+3),(a:-b,c;d),f((a,b)),- -a,2**3,{x,y}]
case(quoting) :- try(R, ( R = ['hello world', 'A', [], '[]', {}, 'don\'t', '\n', é, 'É', +, '', "a\"b", a_B1] )).
%> ['hello world','A',[],'[]',{},'don\'t','\n',é,'É',+,'',"a\"b",a_B1]
case(user_operator) :- try(R, ( op(700, xfx, likes), term_to_atom(T, 'a likes b'), T =.. L, R = T-L )).
%> (a likes b)-[likes,a,b]
case(write_canonical) :- try(R, ( with_output_to(string(R), write_canonical(f(X,_,X,"s",'a b',[1+2]))) )).
%> "f(A,_,A,\"s\",'a b',[+(1,2)])"
case(read_term_names) :- try(R, ( term_string(T, "p(X, Y, X)", [variable_names(Vs)]), R = T-Vs )).
%> p(A,B,A)-['X'=A,'Y'=B]
case(portray_clause) :- try(R, ( with_output_to(string(R), portray_clause((p(X,Y) :- q(X), ( r(Y) -> s ; \+ t(_) )))) )).
%> "p(A, B) :-\n    q(A),\n    (   r(B)\n    ->  s\n    ;   \\+ t(_)\n    ).\n"
case(atom_concat_splits) :- try(R, ( findall(A+B, atom_concat(A, B, ab), R) )).
%> [''+ab,a+b,ab+'']
case(sub_atom_finds) :- try(R, ( findall(B, sub_atom(banana, B, _, _, ana), R) )).
%> [1,3]
case(atomic_list_concat) :- try(R, ( atomic_list_concat([a,1,"b"], '-', A), atomic_list_concat(L, ', ', 'x, y, z'), R = A/L )).
%> 'a-1-b'/[x,y,z]
case(atom_number) :- try(R, ( atom_number('0x10', A), ( atom_number(abc, _) -> B = yes ; B = no ), number_codes(C, " 12"), R = [A,B,C] )).
%> [16,no,12]
case(split_string) :- try(R, ( split_string(" a, b ,,c", ",", " ", R) )).
%> ["a","b","","c"]
case(string_conversions) :- try(R, ( string_chars(S, [a,b]), string_code(1, S, C), string_concat(S, 1, T), string_length(T, N), sub_string(T, 1, _, 0, U), atom_string(A, U), number_string(M, "42"), R = [S,C,T,N,U,A,M] )).
%> ["ab",97,"ab1",3,"b1",b1,42]
case(char_type) :- try(R, ( findall(T, (member(T,[alpha,digit(_),space,upper,punct]), char_type('A', T)), R) )).
%> [alpha,upper]
case(normalize_space) :- try(R, ( normalize_space(atom(R), "  a   b ") )).
%> 'a b'
case(format_basics) :- try(R, ( format(string(R), "~w ~q ~a ~d ~2f ~s ~c~n~~", ['a b','a b',x,42,3.14159,`hi`,65]) )).
%> "a b 'a b' x 42 3.14 hi A\n~"
case(format_columns) :- try(R, ( format(string(R), "~w~t~8|~t~w~6+~`-t~20|", [ab,12]) )).
%> "ab          12------"
case(assert_order) :- try(R, ( asserta(note(1)), assertz(note(2)), asserta(note(0)), findall(X, note(X), R) )).
%> [0,1,2]
case(clause_body) :- try(R, ( assertz((note(X) :- X > 1, \+ X = 3)), clause(note(Y), B), R = Y-B )).
%> A-(A>1,\+A=3)
case(modify_a_builtin) :- try(R, ( assertz(atom_length(a, b)), R = no )).
%> raised(permission_error(modify,static_procedure,atom_length/2))
case(globals) :- try(R, ( nb_setval(k, 1), ( nb_getval(k, A), B is A + 1, nb_setval(k, B), fail ; true ), b_setval(v, x), ( b_setval(v, y), fail ; true ), nb_getval(k, K), b_getval(v, V), R = K-V )).
%> 2-x
case(predicate_property) :- try(R, ( ( predicate_property(note(_), dynamic), current_predicate(note/N), predicate_property(append(_,_,_), defined) -> R = N ; R = wrong ) )).
%> 1
case(modules_separate_names) :- try(R, ( assertz(one:who(1)), assertz(two:who(2)), one:who(A), M = two, M:who(B), R = A-B )).
%> 1-2
case(freeze_when) :- try(R, ( freeze(X, Y = woke), when(ground(f(X,Z)), W = both), X = 1, Z = 2, R = Y-W )).
%> woke-both
case(dif_residue) :- try(R, ( dif(f(X,Y), f(1,2)), X = 1, copy_term(Y, C, Gs), length(Gs, N), ( Y = 2 -> R = wrong ; R = C-N ) )).
%> A-1
case(length_enumerates) :- try(R, ( findall(N, limit(3, length([a|_], N)), R) )).
%> [1,2,3]
case(lists) :- try(R, ( nth1(I, [a,b], b), sum_list([1,2.5], S), subtract([a,b,c], [b], D), list_to_set([b,a,b], U), flatten([a,[b,[c]]], F), last(F, L), max_member(M, [a,3,z]), R = [I,S,D,U,F,L,M] )).
%> [2,3.5,[a,c],[b,a],[a,b,c],c,z]
case(apply) :- try(R, ( foldl([X,A,B]>>(B is A + X), [1,2,3], 0, S), partition([Y]>>(Y < 2), [1,2,3], I, E), convlist([P,Q]>>(integer(P), Q is -P), [a,1], C), R = [S,I,E,C] )).
%> [6,[1],[2,3],[-1]]
case(pairs) :- try(R, ( pairs_keys_values(Ps, [a,a,b], [1,2,3]), group_pairs_by_key(Ps, R) )).
%> [a-[1,2],b-[3]]
case(assoc) :- try(R, ( list_to_assoc([a-1], A0), put_assoc(b, A0, 2, A1), del_assoc(a, A1, _, A2), assoc_to_list(A2, R) )).
%> [b-2]
case(ordsets) :- try(R, ( ord_union([a,c], [b], U), ord_subtract(U, [a], S), ord_add_element(S, z, R) )).
%> [b,c,z]
case(must_be) :- try(R, ( must_be(positive_integer, 0), R = no )).
%> raised(type_error(positive_integer,0))
case(dcg_translation) :- try(R, ( dcg_translate_rule((greet(N) --> "hi ", name(N), {true}, !), C), assertz(C), assertz((name(N1, S0, []) :- atom_codes(N1, S0))), phrase(greet(R), `hi bo`) )).
%> bo
case(dcg_basics) :- try(R, ( phrase((blanks, integer(A), ",", whites, number(B), string_without(`;`, C), ";", remainder(D)), ` 12, -3.5kg;ok`), atom_codes(U, C), atom_codes(V, D), R = [A,B,U,V] )).
%> [12,-3.5,kg,ok]
case(file_round_trip) :- try(R, ( tmp_file(t, F), open(F, write, O), format(O, "a('é').~nrest of it~n", []), close(O), open(F, read, I), read(I, T), get_char(I, _), read_line_to_string(I, L), peek_char(I, E), close(I), delete_file(F), R = [T,L,E] )).
%> [a(é),"rest of it",end_of_file]
case(missing_file) :- try(R, ( open('no/such/file.pl', read, R) )).
%> raised(existence_error(source_sink,'no/such/file.pl'))
case(time_limit) :- try(R, ( catch(call_with_time_limit(0.05, (repeat, fail)), E, true), ( compound(E) -> functor(E, R, _) ; R = E ) )).
%> time_limit_exceeded
