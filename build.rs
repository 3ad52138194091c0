//! Lists the Prolog files of the library, so that each is embedded in the crate, and the predicates
//! that they export, so that autoloading reads no file to find one.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src/library");
    let root = Path::new("src/library");
    let mut files = Vec::new();
    find_sources(root, &mut files)?;
    files.sort();

    let (mut list, mut exports) = (String::from("&[\n"), Vec::new());
    for (position, file) in files.into_iter().enumerate() {
        let parts: Vec<_> =
            file.iter().skip(root.iter().count()).map(|part| part.to_string_lossy()).collect();
        let path = parts.join("/");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/src/library/{path}\"))");
        let header = module_header(&fs::read_to_string(&file)?);
        let is_module = !header.is_empty();
        exports.extend(exported(&header).into_iter().map(|(name, arity)| (name, arity, position)));
        let path = path.trim_end_matches(".pl");
        writeln!(list, "    Source {{ path: {path:?}, is_module: {is_module}, text: {text} }},")
            .map_err(io::Error::other)?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    exports.sort();
    fs::write(out.join("exports.rs"), format!("&{exports:?}"))?;
    fs::write(out.join("sources.rs"), list + "]")
}

/// The module declaration in `text` without its comments, or nothing.
fn module_header(text: &str) -> String {
    let mut header = String::new();
    for line in text.lines().skip_while(|line| !line.starts_with(":- module(")) {
        header += line.split('%').next().unwrap_or_default().trim();
        if header.ends_with(").") {
            break;
        }
    }
    header
}

/// The names and arities in a header. A test checks that the Prolog reader finds the same.
fn exported(header: &str) -> Vec<(String, usize)> {
    let items = header.split_once('[').map_or("", |(_, items)| items).trim_end_matches("]).");
    let indicated = |item: &str| {
        let (name, arity) = item.trim().rsplit_once('/')?;
        let (name, hidden) = name.strip_suffix('/').map_or((name, 0), |name| (name, 2));
        Some((name.trim_matches(['(', ')', '\'']).to_string(), arity.parse::<usize>().ok()? + hidden))
    };
    items.split(',').filter_map(indicated).collect()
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
