//! Files, directories and their names.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{env, io};

use parking_lot::Mutex;

use super::text::AnyText;
use crate::builtins::arguments::{Argument, Out, Text, take};
use crate::error::{Outcome, Throw};
use crate::io::file_error;
use crate::io::paths::{self, Wildcard};
use crate::machine::{Access, Machine};
use crate::term::{Atom, Cell};

/// The name of a file that is about to be used. Taking one as an argument makes the sandbox check.
pub(super) struct FilePath {
    name: Text,
    cell: Cell,
}

impl Argument for FilePath {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let name = Text::take(m, cell)?;
        m.require_access(Access::Files, cell)?;
        Ok(Self { name, cell })
    }
}

impl AsRef<Path> for FilePath {
    fn as_ref(&self) -> &Path {
        Path::new(self.text())
    }
}

impl FilePath {
    pub(super) fn text(&self) -> &str {
        &self.name
    }

    /// Turns an error in `result` into the exception for failing to `action` this file, which is a `kind`.
    fn check<T>(&self, action: &str, kind: &str, result: io::Result<T>) -> Result<T, Throw> {
        result.map_err(|error| file_error(&error, action, kind, self.cell))
    }
}

/// The names that `tmp_file/2` has given. Their files go when the instance does.
#[derive(Default)]
pub(crate) struct TemporaryFiles(Mutex<Vec<PathBuf>>);

impl TemporaryFiles {
    pub(crate) fn remove_all(&self) {
        // Errors are ignored: most of the files have been deleted already.
        self.0.lock().drain(..).for_each(|path| drop(fs::remove_file(path)));
    }

    fn remember(&self, path: PathBuf) {
        /// A name that has no file is forgotten only once this many newer ones have been given.
        const RECENT: usize = 1024;
        let mut paths = self.0.lock();
        if paths.len() == paths.capacity() {
            let recent = paths.len().saturating_sub(RECENT);
            let recent = paths.split_off(recent);
            paths.retain(|path| path.exists());
            paths.extend(recent);
            let kept = paths.len();
            paths.reserve(kept);
        }
        paths.push(path);
    }
}

impl Drop for TemporaryFiles {
    fn drop(&mut self) {
        self.remove_all();
    }
}

fn is_writable(path: &Path) -> bool {
    let has_permission =
        |path: &Path| path.metadata().is_ok_and(|about| about.is_dir() && !about.permissions().readonly());
    match path.metadata() {
        Ok(about) if about.is_file() => OpenOptions::new().append(true).open(path).is_ok(),
        Ok(about) => !about.permissions().readonly(),
        Err(_) => has_permission(&Path::new(".").join(path.parent().unwrap_or(path))),
    }
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    return path.metadata().is_ok_and(|about| std::os::unix::fs::MetadataExt::mode(&about) & 0o111 != 0);
    #[cfg(not(unix))]
    return path.exists();
}

fn unify_path(m: &mut Machine, result: &Out, path: &Path) -> Outcome {
    result.unify(m, &*path.to_string_lossy())
}

builtins! {
    /// `exists_file(+File)`: File exists and is not a directory.
    fn exists_file(_: &mut Machine, file: FilePath) -> Outcome {
        Ok(fs::metadata(file).is_ok_and(|about| !about.is_dir()))
    }

    /// `exists_directory(+Directory)`: Directory exists.
    fn exists_directory(_: &mut Machine, directory: FilePath) -> Outcome {
        Ok(directory.as_ref().is_dir())
    }

    /// `access_file(+File, +Mode)`: File could be used to `read`, `write`, `append` or `execute`; or
    /// Mode is `exist` and it does; or Mode is `none`.
    fn access_file(_: &mut Machine, file: FilePath, mode: Atom) -> Outcome {
        let path = file.as_ref();
        Ok(match &*mode.text() {
            "none" => true,
            "exist" => path.exists(),
            // Opening a pipe would wait for its writer.
            "read" => if path.is_file() { fs::File::open(path).is_ok() } else { path.exists() },
            "write" | "append" => is_writable(path),
            "execute" | "search" => is_executable(path),
            _ => return Err(Throw::domain("io_mode", mode)),
        })
    }

    /// `size_file(+File, -Bytes)`: File has this length.
    fn size_file(m: &mut Machine, file: FilePath, bytes: Out) -> Outcome {
        bytes.unify(m, file.check("size", "file", fs::metadata(&file))?.len() as i64)
    }

    /// `time_file(+File, -Stamp)`: File was last changed at Stamp, in seconds since 1970.
    fn time_file(m: &mut Machine, file: FilePath, stamp: Out) -> Outcome {
        let changed = file.check("time", "file", fs::metadata(&file).and_then(|about| about.modified()))?;
        let since = changed.duration_since(UNIX_EPOCH);
        stamp.unify(m, since.map_or_else(|before| -before.duration().as_secs_f64(), |after| after.as_secs_f64()))
    }

    /// `same_file(+A, +B)`: A and B name the same file.
    fn same_file(_: &mut Machine, a: FilePath, b: FilePath) -> Outcome {
        Ok(a.text() == b.text() || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b)))
    }

    /// `delete_file(+File)`: removes File.
    fn delete_file(_: &mut Machine, file: FilePath) -> Outcome {
        file.check("delete", "file", fs::remove_file(&file).map(|()| true))
    }

    /// `rename_file(+Old, +New)`: gives the file Old the name New.
    fn rename_file(_: &mut Machine, old: FilePath, new: FilePath) -> Outcome {
        old.check("rename", "file", fs::rename(&old, new).map(|()| true))
    }

    /// `copy_file(+From, +To)`: copies the file From to the file To, or into the directory To.
    fn copy_file(_: &mut Machine, from: FilePath, to: FilePath) -> Outcome {
        let to = to.as_ref();
        let to = if to.is_dir() { to.join(paths::split(from.text()).1) } else { to.to_owned() };
        let is_itself = fs::canonicalize(&to).is_ok_and(|to| fs::canonicalize(&from).is_ok_and(|from| from == to));
        Ok(is_itself || from.check("copy", "file", fs::copy(&from, to).map(|_| true))?)
    }

    /// `make_directory(+Directory)`: creates Directory.
    fn make_directory(_: &mut Machine, directory: FilePath) -> Outcome {
        directory.check("create", "directory", fs::create_dir(&directory).map(|()| true))
    }

    /// `make_directory_path(+Directory)`: creates Directory and those above it, unless they exist.
    fn make_directory_path(_: &mut Machine, directory: FilePath) -> Outcome {
        directory.check("create", "directory", fs::create_dir_all(&directory).map(|()| true))
    }

    /// `delete_directory(+Directory)`: removes an empty directory.
    fn delete_directory(_: &mut Machine, directory: FilePath) -> Outcome {
        directory.check("delete", "directory", fs::remove_dir(&directory).map(|()| true))
    }

    /// `directory_files(+Directory, -Entries)`: Entries are the names in Directory, with `.` and `..`.
    fn directory_files(m: &mut Machine, directory: FilePath, entries: Out) -> Outcome {
        let mut names = vec![m.heap.atom("."), m.heap.atom("..")];
        for entry in directory.check("read", "directory", fs::read_dir(&directory))? {
            names.push(m.heap.atom(&directory.check("read", "directory", entry)?.file_name().to_string_lossy()));
        }
        entries.unify(m, names)
    }

    /// `working_directory(-Old, +New)`: the process's directory was Old, and is now New.
    fn working_directory(m: &mut Machine, old: Out, new: Cell) -> Outcome {
        m.require_access(Access::Files, ".")?;
        let current = env::current_dir().map_err(|error| file_error(&error, "read", "directory", "."))?;
        if !unify_path(m, &old, &current.join(""))? {
            return Ok(false);
        }
        let new = take::<FilePath>(m, new)?;
        Ok(new.text().is_empty() || new.check("enter", "directory", env::set_current_dir(&new).map(|()| true))?)
    }

    /// `tmp_file(+Label, -File)`: File is an unused name in the temporary directory. A file of that name
    /// is removed when the instance ends.
    fn tmp_file(m: &mut Machine, label: FilePath, file: Out) -> Outcome {
        // Not from the engine's generator, which `set_random/1` makes predictable.
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
        let path = env::temp_dir().join(format!("hornpipe_{}_{unique:016x}", label.text()));
        m.program().state.temporary_files.remember(path.clone());
        unify_path(m, &file, &path)
    }

    #[name = "$absolute_path"]
    fn absolute_path(m: &mut Machine, file: FilePath, directory: FilePath, result: Out) -> Outcome {
        let path = std::path::absolute(Path::new(".").join(directory).join(&file));
        unify_path(m, &result, &paths::normalize(&file.check("resolve", "file", path)?))
    }

    /// `is_absolute_file_name(@File)`: File does not depend on the working directory.
    fn is_absolute_file_name(m: &mut Machine, file: Cell) -> Outcome {
        Ok(take::<Text>(m, file).is_ok_and(|name| Path::new(&*name).has_root()))
    }

    /// `file_base_name(+Path, -Name)`: Name is the last step of Path.
    fn file_base_name(m: &mut Machine, path: Text, name: Out) -> Outcome {
        name.unify(m, paths::split(&path).1)
    }

    /// `file_directory_name(+Path, -Directory)`: Directory is Path without its last step.
    fn file_directory_name(m: &mut Machine, path: Text, directory: Out) -> Outcome {
        directory.unify(m, paths::split(&path).0)
    }

    /// `file_name_extension(?Base, ?Extension, ?Name)`: Name is Base with Extension, which is not added twice.
    fn file_name_extension(m: &mut Machine, base: Out<Text>, extension: Out<Text>, name: Out<Text>) -> Outcome {
        let wanted = extension.given.as_deref().map(|text| text.strip_prefix('.').unwrap_or(text));
        match (base.given.as_deref(), wanted, name.given.as_deref()) {
            (_, _, Some(name)) => {
                let (stem, found) = if wanted == Some("") { (name, "") } else { paths::split_extension(name) };
                Ok(wanted.map_or_else(|| extension.unify(m, found), |wanted| Ok(wanted == found))?
                    && base.given.as_deref().map_or_else(|| base.unify(m, stem), |base| Ok(base == stem))?)
            }
            (Some(base), Some(wanted), _) if wanted.is_empty() || paths::split_extension(base).1 == wanted => name.unify(m, base),
            (Some(base), Some(wanted), _) => name.unify(m, format!("{base}.{wanted}").as_str()),
            _ => Err(Throw::instantiation()),
        }
    }

    /// `wildcard_match(+Pattern, +Text)`: Text matches Pattern, which may have `?`, `*`, `[a-z]` and `{a,b}`.
    fn wildcard_match(m: &mut Machine, pattern: AnyText, text: AnyText) -> Outcome {
        /// The time taken is in proportion to the product of the lengths.
        const MAX_WORK: usize = 1 << 26;
        let work = pattern.len().saturating_mul(text.len() + 128);
        if work > MAX_WORK {
            return Err(Throw::resource("pattern_size"));
        }
        m.spend(work >> 4);
        Ok(Wildcard::new(&pattern).ok_or_else(|| Throw::domain("pattern", &*pattern))?.matches(&text))
    }
}
