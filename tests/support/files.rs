//! Finds the project's Prolog files.

use std::path::{Path, PathBuf};

/// The `.pl` files at any depth under a folder of the project, in order. Each comes with its name,
/// which is its path from that folder, with `/` between the parts.
pub fn prolog_files(folder: &str) -> Vec<(String, PathBuf)> {
    let mut found = Vec::new();
    collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "", &mut found);
    assert!(!found.is_empty(), "no .pl files under {folder}");
    found.sort();
    found
}

fn collect(folder: &Path, prefix: &str, found: &mut Vec<(String, PathBuf)>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let (name, path) = (format!("{prefix}{}", entry.file_name().display()), entry.path());
        if path.is_dir() {
            collect(&path, &format!("{name}/"), found);
        } else if name.ends_with(".pl") {
            found.push((name, path));
        }
    }
}

/// The `Name` of every embedded `library(Name)`.
#[allow(dead_code, reason = "the runner of Prolog files has no use for it")]
pub fn library_names() -> Vec<String> {
    let mut names = Vec::new();
    for (name, path) in prolog_files("src/library") {
        if std::fs::read_to_string(path).unwrap().lines().any(|line| line.starts_with(":- module(")) {
            let (_subject, file) = name.split_once('/').expect("a library is in the folder of a subject");
            names.push(file.trim_end_matches(".pl").to_owned());
        }
    }
    names
}
