//! Lists the Prolog files of the library, so that each is embedded in the crate.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/library");
    let root = Path::new("src/library");
    let mut files = Vec::new();
    find_sources(root, &mut files)?;
    files.sort();

    let mut list = String::from("&[\n");
    for file in files {
        let parts: Vec<_> =
            file.iter().skip(root.iter().count()).map(|part| part.to_string_lossy()).collect();
        let path = parts.join("/");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/src/library/{path}\"))");
        let is_module = fs::read_to_string(&file)?.lines().any(|line| line.starts_with(":- module("));
        let path = path.trim_end_matches(".pl");
        writeln!(list, "    Source {{ path: {path:?}, is_module: {is_module}, text: {text} }},")
            .map_err(io::Error::other)?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("sources.rs"), list + "]")
}

fn find_sources(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            find_sources(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            files.push(path);
        }
    }
    Ok(())
}
