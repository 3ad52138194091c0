//! The Prolog examples and the sessions in the docs print what they say.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::process::{BINARY, TIME_LIMIT, fault, promised_output, run};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} files in {folder}");
    paths
}

fn assert_no_faults(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{} faults\n\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn examples_print_what_they_say() {
    assert_no_faults(files("examples", "pl").into_iter().filter_map(|example| {
        let output = run(Command::new(BINARY).arg(&example).args(TIME_LIMIT).args(["-g", "main"]));
        let expected = promised_output(&fs::read_to_string(&example).unwrap());
        fault(&output, &expected).map(|fault| format!("{}: {fault}", example.display()))
    }));
}

/// In each document a `prolog` block is saved as example.pl, and each `$ ` line of a `console` block
/// must print the lines after it, on either stream. The `rust` blocks are doctests.
#[cfg(unix)]
#[test]
fn documents_show_what_happens() {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut faults = Vec::new();
    for document in [files(".", "md"), files("docs", "md")].concat() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"),
            folder.path().join("examples"),
        )
        .unwrap();
        for block in fs::read_to_string(&document).unwrap().split("\n```").skip(1).step_by(2) {
            if let Some(source) = block.strip_prefix("prolog\n") {
                fs::write(folder.path().join("example.pl"), format!("{source}\n")).unwrap();
            }
            for session in
                block.strip_prefix("console").into_iter().flat_map(|block| block.split("\n$ ").skip(1))
            {
                let session = format!("{session}\n");
                let (line, expected) = session.split_once('\n').unwrap();
                let script = format!("({line}) 2>&1; true");
                let output =
                    run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&folder));
                faults.extend(
                    fault(&output, expected).map(|fault| format!("{}: {line}: {fault}", document.display())),
                );
            }
        }
    }
    assert_no_faults(faults);
}
