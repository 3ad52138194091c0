//! No goal, and no order of calls, leaves a cell that points at something freed.

use std::time::Duration;

use hornpipe::{ErrorKind, Limits, Prolog, Term};

use super::support::{noting, outcome};

#[test]
fn a_workspace_keeps_the_atoms_and_handles_that_replaced_code_gave_it() {
    let prolog = Prolog::new();
    let workspace = prolog.workspace(Limits::default());
    let holds = |goal| assert!(workspace.query(goal).unwrap().holds().unwrap(), "{goal}");
    prolog.consult_named("rules", "init :- nb_setval(colour, aquamarine).").unwrap();
    holds("init");
    prolog.consult_named("rules", "init.").unwrap();
    let _reusing_its_slot: Vec<_> = (0..50).map(|n| Term::atom(format!("secret{n}"))).collect();
    holds("nb_getval(colour, X), atom_string(X, \"aquamarine\")");

    holds("message_queue_create(Q), assertz((keep :- nb_setval(queue, Q)))");
    holds("keep");
    holds("retractall(keep)");
    holds("nb_getval(queue, Q), thread_send_message(Q, x), thread_get_message(Q, x)");
}

#[test]
fn no_way_of_calling_takes_more_arguments_than_there_are_registers() {
    for caller in ["G", "call(G)", "(true, G)", "call((true, G))", "'$call_unwrapped'(G)"] {
        let goal = format!("functor(G, call, 5000), {caller}");
        assert_eq!(outcome(&Prolog::new(), &goal), Err(ErrorKind::Representation), "{caller}");
    }
}

#[test]
fn a_memory_error_wakes_the_goals_on_its_catcher() {
    let (prolog, notes) = noting();
    prolog.consult_str("grow(List) :- grow([x|List]).").unwrap();
    let query = prolog.query("freeze(E, note(woken)), catch(grow([]), E, true)").unwrap();
    assert!(query.limits(Limits::default().memory(2 << 20)).holds().unwrap());
    assert_eq!(notes.so_far(), ["woken"]);
}

#[test]
fn an_error_of_retractall_keeps_its_culprit() {
    let goal = "set_prolog_flag(occurs_check, error), assertz(p(\"some padding for the heap\", X, f(X))),
                catch(retractall(p(_, Y, Y)), error(occurs_check(V, T), _), true), var(V), T == f(V)";
    assert_eq!(outcome(&Prolog::new(), goal), Ok(true));
}

#[test]
fn cleanup_handlers_that_abandon_engines_without_end_are_cut_off() {
    let (prolog, notes) = noting();
    let rules = "abandon :- \\+ \\+ (engine_create(x, call_cleanup(repeat, (note(ran), abandon)), E), engine_next(E, _)),
                            garbage_collect.";
    prolog.consult_str(rules).unwrap();
    let limits = Limits::default().time(Duration::from_secs(60));
    assert!(prolog.query("abandon").unwrap().limits(limits).holds().unwrap());
    drop(prolog);
    assert_eq!(notes.so_far(), ["ran"; 3]);
}
