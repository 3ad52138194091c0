//! Files and directories.

use std::fs::{self, FileTimes, OpenOptions};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use std::{env, io};

use parking_lot::Mutex;

use super::file_names::{FileName, expand_variables};
use crate::arithmetic::to_float;
use crate::builtins::arguments::{Argument, Natural, Out, take};
use crate::error::{Outcome, Throw};
use crate::io::{file_error, paths};
use crate::machine::{Access, Machine};
use crate::term::{Atom, Cell, Number, atom, atoms};

/// The name of a file that is about to be used. Taking one as an argument makes the sandbox check.
pub(super) struct FilePath {
    name: String,
    cell: Cell,
}

impl Argument for FilePath {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let FileName(name) = FileName::take(m, cell)?;
        m.require_access(Access::Files, cell)?;
        let expands =
            name.contains(['~', '$']) && m.program().flag_is(atom!("file_name_variables"), atoms::TRUE);
        Ok(Self { name: if expands { expand_variables(m, &name)? } else { name.into() }, cell })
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
    pub(super) fn check<T>(&self, action: &str, kind: &str, result: io::Result<T>) -> Result<T, Throw> {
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

fn stamp(time: SystemTime) -> f64 {
    time.duration_since(UNIX_EPOCH)
        .map_or_else(|before| -before.duration().as_secs_f64(), |after| after.as_secs_f64())
}

fn time_at(stamp: Number) -> Result<SystemTime, Throw> {
    let seconds = to_float(&stamp)?;
    let shift = if seconds < 0.0 { SystemTime::checked_sub } else { SystemTime::checked_add };
    let time = Duration::try_from_secs_f64(seconds.abs()).ok().and_then(|span| shift(&UNIX_EPOCH, span));
    time.ok_or_else(|| Throw::representation("time"))
}

pub(super) fn unify_path(m: &mut Machine, result: &Out, path: &Path) -> Outcome {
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
    fn time_file(m: &mut Machine, file: FilePath, time: Out) -> Outcome {
        let changed = file.check("time", "file", fs::metadata(&file).and_then(|about| about.modified()))?;
        time.unify(m, stamp(changed))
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
        for entry in directory.check("read", "file", fs::read_dir(&directory))? {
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

    /// `read_link(+File, -Link, -Target)`: File is a symbolic link whose text is Link, and which leads in the
    /// end to Target.
    fn read_link(m: &mut Machine, file: FilePath, link: Out, target: Out) -> Outcome {
        /// Linux follows no more.
        const MAX_LINKS: usize = 40;
        let Ok(text) = fs::read_link(&file) else { return Ok(false) };
        let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
        let chain: Vec<_> = std::iter::successors(Some(PathBuf::from(file.text())), follow).take(MAX_LINKS + 2).collect();
        let end = chain.last().filter(|_| chain.len() <= MAX_LINKS + 1).ok_or_else(|| Throw::representation("symlink"))?;
        Ok(unify_path(m, &link, &text)? && unify_path(m, &target, end)?)
    }

    #[name = "$link_file"]
    fn link_file(_: &mut Machine, old: FilePath, new: FilePath, is_symbolic: bool) -> Outcome {
        #[cfg(unix)]
        use std::os::unix::fs::symlink;
        #[cfg(windows)]
        use std::os::windows::fs::symlink_file as symlink;
        if !is_symbolic {
            old.check("link", "file", fs::symlink_metadata(&old))?;
        }
        new.check("create", "file", if is_symbolic { symlink(old, &new) } else { fs::hard_link(old, &new) }.map(|()| true))
    }

    // Turns the permission bits Clear off, and then the bits Set on.
    #[name = "$change_permissions"]
    fn change_permissions(_: &mut Machine, file: FilePath, clear: Natural, set: Natural) -> Outcome {
        let mut permissions = file.check("chmod", "file", fs::metadata(&file))?.permissions();
        let changed = |bits: u32| (bits & !(clear.0 as u32) | set.0 as u32) & 0o7777;
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            permissions.set_mode(changed(permissions.mode()));
        }
        #[cfg(not(unix))]
        permissions.set_readonly(changed(if permissions.readonly() { 0 } else { 0o200 }) & 0o200 == 0);
        file.check("chmod", "file", fs::set_permissions(&file, permissions).map(|()| true))
    }

    #[name = "$file_times"]
    fn file_times(m: &mut Machine, file: FilePath, access: Out, modified: Out, changed: Out) -> Outcome {
        let about = file.check("time", "file", fs::metadata(&file))?;
        let [read, written] = [about.accessed(), about.modified()].map(|time| file.check("time", "file", time.map(stamp)));
        #[cfg(unix)]
        let status = std::os::unix::fs::MetadataExt::ctime(&about) as f64;
        #[cfg(not(unix))]
        let status = stamp(file.check("time", "file", about.created())?);
        Ok(access.unify(m, read?)? && modified.unify(m, written?)? && changed.unify(m, status)?)
    }

    // An unbound time stays as it is.
    #[name = "$set_file_times"]
    fn set_file_times(_: &mut Machine, file: FilePath, access: Option<Number>, modified: Option<Number>) -> Outcome {
        let (access, modified) = (access.map(time_at).transpose()?, modified.map(time_at).transpose()?);
        let times = access.into_iter().fold(FileTimes::new(), FileTimes::set_accessed);
        let times = modified.into_iter().fold(times, FileTimes::set_modified);
        // Opening a pipe would wait for its writer.
        let opened = fs::metadata(&file).and_then(|about| match about.is_file() || about.is_dir() {
            true => fs::File::open(&file),
            false => Err(io::ErrorKind::Unsupported.into()),
        });
        file.check("set_time", "file", opened.and_then(|opened| opened.set_times(times)).map(|()| true))
    }
}
