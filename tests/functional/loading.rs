//! What loading does with function rules: errors, reloading, and files that have none.

use hornpipe::Prolog;

use crate::support::{program, written};

const IMPORT: &str = ":- use_module(library(functional)).\n";

fn value(prolog: &Prolog, expression: &str) -> String {
    written(&prolog.query(&format!("value({expression}, Value)")).unwrap(), "Value")
}

#[test]
fn a_bad_rule_or_declaration_is_reported_at_its_line() {
    for (text, cause) in [
        ("3 = 4.", "callable"),
        ("f(X) = X :- 7.", "callable"),
        ("f = lambda(X, X).", "lambda"),
        ("X + _ = X.", "fixed meaning"),
        ("quote(X) = X.", "fixed meaning"),
        ("[X|_] = X.", "fixed meaning"),
        ("atom_length(_) = 1.", "atom_length/2"),
        (":- lazy pair(on, maybe).", "maybe"),
        (":- lazy atom.", "compound"),
        (":- lazy on + on.", "fixed meaning"),
    ] {
        let error =
            Prolog::new().consult_str(&format!("{IMPORT}before = 1.\n{text}\nafter = 2.\n")).unwrap_err();
        assert_eq!(error.location().map(|place| place.line()), Some(3), "{text}: {error}");
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_file_that_does_not_import_the_library_is_untouched() {
    let prolog = program(&format!("{IMPORT}one = 1."));
    assert!(prolog.consult_str("two = 2.").is_err());
    assert_eq!(value(&prolog, "[one, two]"), "[1,two]");
}

#[test]
fn loading_a_file_again_replaces_its_functions_and_declarations() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("rules.pl");
    let prolog = Prolog::new();
    std::fs::write(&file, format!("{IMPORT}:- lazy box(on).\nold = 1.\nboxed = box(old).")).unwrap();
    prolog.consult_file(&file).unwrap();
    assert!(prolog.query("boxed(box(Inside)), var(Inside)").unwrap().holds().unwrap());

    std::fs::write(&file, format!("{IMPORT}boxed = box(1 + 1).")).unwrap();
    prolog.consult_file(&file).unwrap();
    assert!(prolog.query("findall(B, boxed(B), Bs), Bs == [box(2)]").unwrap().holds().unwrap());
    assert_eq!(value(&prolog, "old"), "old");
}

#[test]
fn a_function_of_user_is_a_constructor_in_a_module() {
    let prolog = program(&format!("{IMPORT}point(_) = taken."));
    prolog.consult_str(&format!(":- module(plane, [origin/1]).\n{IMPORT}origin = point(0).")).unwrap();
    assert_eq!(value(&prolog, "origin"), "point(0)");
}
