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
