//! Hindley-Milner type inference: a Rust syntax tree goes in, and its most general type comes out.

use std::collections::HashMap;

use hornpipe::{Error, Prolog, Serde, Term, TermView, VarId};
use serde::Serialize;

const RULES: &str = "
    type(_, int(_), int).
    type(_, bool(_), bool).
    type(Scope, name(Name), Type) :-
        (   memberchk(Name-Scheme, Scope)
        ->  instance_of(Scheme, Type)
        ;   throw(unbound_name(Name))
        ).
    type(Scope, lambda(Name, Body), (In -> Out)) :-
        type([Name-mono(In)|Scope], Body, Out).
    type(Scope, apply(Function, Argument), Out) :-
        type(Scope, Argument, In),
        expect(Scope, Function, (In -> Out)).
    type(Scope, if(Test, Then, Else), Type) :-
        expect(Scope, Test, bool),
        type(Scope, Then, Type),
        expect(Scope, Else, Type).
    type(Scope, let(Name, Value, Body), Type) :-
        type(Scope, Value, ValueType),
        type([Name-poly(Scope, ValueType)|Scope], Body, Type).

    % The variables that the scope does not mention are the ones to generalise.
    instance_of(mono(Type), Type).
    instance_of(poly(Scope, General), Type) :-
        copy_term(Scope-General, Scope-Type).

    expect(Scope, Expression, Expected) :-
        type(Scope, Expression, Found),
        (   unify_with_occurs_check(Expected, Found)
        ->  true
        ;   throw(mismatch(Expected, Found))
        ).
";

#[derive(Serialize)]
enum Expr {
    Int(i64),
    Bool(bool),
    Name(&'static str),
    Lambda(&'static str, Box<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let(&'static str, Box<Expr>, Box<Expr>),
}

use Expr::{Bool, If, Int, Let, Name};

fn lambda(name: &'static str, body: Expr) -> Expr {
    Expr::Lambda(name, body.into())
}

fn apply(function: Expr, argument: Expr) -> Expr {
    Expr::Apply(function.into(), argument.into())
}

/// Writes a type as ML does, with `'a`, `'b` and so on for its variables.
fn show(term: &Term, letters: &mut HashMap<VarId, char>) -> String {
    match term.view() {
        TermView::Var(id) => {
            let next = ('a'..).nth(letters.len()).unwrap_or('?');
            format!("'{}", letters.entry(id).or_insert(next))
        }
        TermView::Compound("->", sides) => {
            let (input, output) = (show(&sides[0], letters), show(&sides[1], letters));
            if sides[0].name() == Some("->") {
                format!("({input}) -> {output}")
            } else {
                format!("{input} -> {output}")
            }
        }
        _ => term.to_string(),
    }
}

fn main() -> Result<(), Error> {
    let prolog = Prolog::new();
    prolog.consult_str(RULES)?;
    let typing = prolog.query("type([], Expr, Type)")?;
    let infer = |expr: &Expr| {
        let letters = &mut HashMap::new();
        match typing.clone().bind("Expr", Serde(expr)).first() {
            Ok(answer) => Ok(show(&answer.expect("the rules cover every form").get("Type")?, letters)),
            Err(error) => match error.term().unpack("mismatch") {
                Some([wanted, found]) => {
                    Ok(format!("expected {}, found {}", show(&wanted, letters), show(&found, letters)))
                }
                None => Err(error),
            },
        }
    };

    let compose = lambda("f", lambda("g", lambda("x", apply(Name("f"), apply(Name("g"), Name("x"))))));
    let used_twice =
        If(apply(Name("id"), Bool(true)).into(), apply(Name("id"), Int(1)).into(), Int(2).into());
    for (expr, expected) in [
        (compose, "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"),
        (Let("id", lambda("x", Name("x")).into(), used_twice.into()), "int"),
        (If(Int(0).into(), Int(1).into(), Int(2).into()), "expected bool, found int"),
        (lambda("x", apply(Name("x"), Name("x"))), "expected 'a -> 'b, found 'a"),
    ] {
        let inferred = infer(&expr)?;
        println!("{} : {inferred}", Serde(&expr).to_term()?);
        assert_eq!(inferred, expected);
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
