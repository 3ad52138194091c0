//! A sandboxed instance reaches nothing outside, by any route. Every target is made by the test.

use std::path::Path;
use std::{fs, io};

use hornpipe::{ErrorKind, Limits, Prolog, Term};

use crate::support::{Captured, answers, builtins, listen};

const SECRET: &str = "secret(swordfish).\n";

/// Goals on `File`, which exists, on `New`, which does not, and on their `Folder`.
const OUTSIDE: &[&str] = &[
    "open(File, read, _)",
    "open(New, write, _)",
    "open(File, append, _, [])",
    "see(File)",
    "tell(New)",
    "append(File)",
    "read_file_to_string(File, _, [])",
    "read_file_to_terms(File, _, [])",
    "csv_read_file(File, _)",
    "phrase_from_file(_, File)",
    "exists_file(File)",
    "exists_directory(Folder)",
    "access_file(File, read)",
    "size_file(File, _)",
    "time_file(File, _)",
    "same_file(File, New)",
    "delete_file(File)",
    "rename_file(File, New)",
    "copy_file(File, New)",
    "make_directory(New)",
    "make_directory_path(New)",
    "delete_directory(Folder)",
    "directory_files(Folder, _)",
    "atom_concat(Folder, '/*', Pattern), expand_file_name(Pattern, _)",
    "expand_file_name('~', _)",
    "expand_file_name('~root', _)",
    "expand_file_name('$CARGO_PKG_NAME', _)",
    "absolute_file_name(path(sh), _, [])",
    "directory_member(Folder, _, [])",
    "copy_directory(Folder, New)",
    "delete_directory_and_contents(Folder)",
    "link_file(File, New, symbolic)",
    "read_link(File, _, _)",
    "chmod(File, +x)",
    "set_time_file(File, _, [modified(0)])",
    "'$set_file_times'(File, 0, 0)",
    "rm(File)",
    "working_directory(Here, Here)",
    "absolute_file_name(relative, _)",
    "tmp_file(label, _)",
    "tmp_file_stream(text, _, _)",
    "consult(File)",
    "[File]",
    "ensure_loaded(File)",
    "use_module(File)",
    "load_files(File, [])",
    "'$open_source'(File, file(default), _)",
    "getenv('CARGO_PKG_NAME', _)",
    "setenv('HORNPIPE_SANDBOX_TEST', x)",
    "unsetenv('HORNPIPE_SANDBOX_TEST')",
    "process_create(path(true), [], [])",
    "'$start_process'(true, [], [], true, _)",
    "shell('exit 0')",
    "shell('exit 0', _)",
    #[cfg(feature = "net")]
    "tcp_connect('127.0.0.1':Port, _, [timeout(1)])",
    #[cfg(feature = "net")]
    "atom_concat('http://127.0.0.1:', Port, Url), '$url_open'(Url, _, [timeout(1)])",
];

/// Ways to run `Goal`.
const ROUTES: [&str; 7] = [
    "Goal",
    "system:Goal",
    "term_to_atom(Goal, Text), term_to_atom(Again, Text), call(Again)",
    "assertz((sneak :- Goal)), call_cleanup(sneak, retractall(sneak))",
    "engine_create(x, Goal, E), engine_next(E, _)",
    "thread_create(Goal, T), thread_join(T, exception(Ball)), throw(Ball)",
    "catch(set_prolog_flag(sandboxed, false), _, true), with_output_to(string(_), Goal)",
];

struct Outside {
    folder: tempfile::TempDir,
    output: Captured,
}

impl Outside {
    fn new() -> Self {
        let outside = Self { folder: tempfile::tempdir().unwrap(), output: Captured::default() };
        fs::write(outside.path("secret.pl"), SECRET).unwrap();
        outside
    }

    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_str().unwrap().to_owned()
    }

    fn guest(&self) -> Prolog {
        let builder = Prolog::builder().sandboxed().limits(Limits::default().inferences(200_000));
        builder.input(io::empty()).output(self.output.clone()).error_output(self.output.clone()).build()
    }

    fn assert_untouched(&self, guest: &Prolog, after: &str) {
        assert_eq!(fs::read_dir(self.folder.path()).unwrap().count(), 1, "{after}");
        assert_eq!(fs::read_to_string(self.path("secret.pl")).unwrap(), SECRET, "{after}");
        assert!(!self.output.text().contains("swordfish"), "{after}");
        assert!(!guest.query("secret(swordfish)").unwrap().holds().unwrap_or(false), "{after}");
    }
}

#[test]
fn whatever_reaches_outside_is_refused_by_every_route() {
    let (outside, (listener, port)) = (Outside::new(), listen());
    let guest = outside.guest();
    let targets = (outside.path("secret.pl"), outside.path("new"), outside.path(""), port);
    let mut allowed = Vec::new();
    for (goal, route) in OUTSIDE.iter().flat_map(|goal| ROUTES.map(|route| (goal, route))) {
        let query =
            guest.query(&format!("Targets = File-New-Folder-Port, Goal = ({goal}), {route}")).unwrap();
        match query.bind("Targets", targets.clone()).holds() {
            Err(error) if error.kind() == ErrorKind::Permission && error.to_string().contains("sandbox") => {}
            outcome => allowed.push(format!("{goal} by {route}: {outcome:?}")),
        }
    }
    assert!(allowed.is_empty(), "{}", allowed.join("\n"));
    outside.assert_untouched(&guest, "the goals");
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), io::ErrorKind::WouldBlock);
}

#[test]
fn loading_is_no_way_out() {
    let outside = Outside::new();
    let (guest, file) = (outside.guest(), Term::from(outside.path("secret.pl")));
    for text in [
        format!(":- include({file})."),
        format!(":- use_module({file})."),
        format!(":- initialization(delete_file({file}))."),
        format!(":- if(exists_file({file})). :- endif."),
        format!("term_expansion(trigger, _) :- delete_file({file}).  trigger."),
    ] {
        assert_eq!(guest.consult_str(&text).unwrap_err().kind(), ErrorKind::Permission, "{text}");
        outside.assert_untouched(&guest, &text);
    }
}

/// Catches a builtin that takes a path and is missing from [`OUTSIDE`].
#[test]
fn no_builtin_touches_a_path_that_it_is_given() {
    let outside = Outside::new();
    let paths = ["secret.pl", "new"].map(|name| Term::from(outside.path(name)));
    for (name, arity) in builtins() {
        let guest = outside.guest();
        let call = guest.query("Goal").unwrap();
        for (position, path) in (0..arity).flat_map(|position| paths.iter().map(move |path| (position, path)))
        {
            for filler in [Term::var(), Term::nil(), paths[1].clone()] {
                let other = |index| if index == position + 1 { filler.clone() } else { Term::var() };
                let goal = Term::compound(
                    &name,
                    (0..arity).map(|index| if index == position { path.clone() } else { other(index) }),
                );
                let outcome = call.clone().bind("Goal", &goal).engine("Goal").step(u64::MAX);
                assert!(!format!("{outcome:?}").contains("swordfish"), "{goal}");
            }
        }
        outside.assert_untouched(&guest, &name);
    }
}

#[test]
fn a_guest_has_the_libraries_and_what_the_host_gives_it() {
    let outside = Outside::new();
    let guest = outside.guest();
    guest.consult_file(Path::new(&outside.path("secret.pl"))).unwrap();
    guest.define("host", || 7).unwrap();
    guest.consult_str(":- use_module(library(lists)).").unwrap();
    assert_eq!(
        answers(&guest, "secret(S), host(N), last([a, b], L), write(hi)"),
        ["S = swordfish, N = 7, L = b"]
    );
    assert_eq!(outside.output.text(), "hi");
    assert_eq!(guest.query("halt").unwrap().holds().unwrap_err().kind(), ErrorKind::Halted);
}
