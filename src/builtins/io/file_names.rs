//! The names of files.

use std::path::Path;

use super::environment::variable;
use super::files::{FilePath, unify_path};
use super::text::AnyText;
use crate::builtins::arguments::{Argument, Out, Text, take};
use crate::builtins::options::Options;
use crate::error::{Outcome, Throw};
use crate::io::paths::{self, Wildcard};
use crate::machine::{Access, Machine};
use crate::term::Cell;

/// The bytes that a path may have on Linux.
const MAX_PATH: usize = 4096;

/// Text that is short enough to name a file.
pub(super) struct FileName(pub(super) Text);

impl Argument for FileName {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let AnyText(name) = AnyText::take(m, cell)?;
        if name.len() < MAX_PATH { Ok(Self(name)) } else { Err(Throw::representation("max_path_length")) }
    }
}

/// The home directory of a user, or with no name that of this process.
fn home(m: &Machine, user: &str) -> Result<String, Throw> {
    if user.is_empty() {
        let name = if cfg!(windows) { "USERPROFILE" } else { "HOME" };
        return variable(m, name)?.ok_or_else(|| Throw::existence("variable", name));
    }
    m.require_access(Access::Files, user)?;
    let users = std::fs::read_to_string("/etc/passwd").unwrap_or_default();
    let entry = users.lines().find(|entry| entry.split(':').next() == Some(user));
    entry
        .and_then(|entry| entry.split(':').nth(5))
        .map(String::from)
        .ok_or_else(|| Throw::existence("user", user))
}

/// Replaces a leading `~` or `~user`, and each `$NAME` or `${NAME}`.
pub(super) fn expand_variables(m: &Machine, name: &str) -> Result<String, Throw> {
    let word_length =
        |text: &str| text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let (mut expanded, mut rest) = (String::new(), name);
    if let Some(after) = name.strip_prefix('~')
        && let (user, path) = after.split_at(after.find('/').unwrap_or(after.len()))
        && user.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
    {
        (expanded, rest) = (home(m, user)?, path);
    }
    while let Some((before, after)) = rest.split_once('$') {
        let braced = after.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        let (word, tail) =
            braced.filter(|(word, _)| !word.is_empty()).unwrap_or(after.split_at(word_length(after)));
        let value = if word.is_empty() { Some("$".into()) } else { variable(m, word)? };
        expanded.extend([before, &value.ok_or_else(|| Throw::existence("variable", word))?]);
        if expanded.len() >= MAX_PATH {
            return Err(Throw::representation("max_path_length"));
        }
        rest = tail;
    }
    Ok(expanded + rest)
}

fn matches_wildcard(m: &mut Machine, pattern: &str, text: &str, ignores_case: bool) -> Outcome {
    /// The time taken is in proportion to the product of the lengths.
    const MAX_WORK: usize = 1 << 26;
    let work = pattern.len().saturating_mul(text.len() + 128);
    if work > MAX_WORK {
        return Err(Throw::resource("pattern_size"));
    }
    m.spend(work >> 4);
    let [pattern, text] =
        [pattern, text].map(|text| if ignores_case { text.to_lowercase() } else { text.into() });
    let wildcard = Wildcard::new(&pattern).map_err(|open| Throw::syntax(&format!("Unmatched '{open}'")))?;
    Ok(wildcard.matches(&text))
}

builtins! {
    #[name = "$expand_variables"]
    fn expand_name(m: &mut Machine, name: FileName, result: Out) -> Outcome {
        let expanded = expand_variables(m, &name.0)?;
        result.unify(m, expanded.as_str())
    }

    #[name = "$absolute_path"]
    fn absolute_path(m: &mut Machine, file: FilePath, directory: FilePath, result: Out) -> Outcome {
        let path = std::path::absolute(Path::new(".").join(directory).join(&file));
        let path = paths::normalize(&file.check("resolve", "file", path)?);
        unify_path(m, &result, &if file.text().is_empty() || file.text().ends_with('/') { path.join("") } else { path })
    }

    /// `is_absolute_file_name(@File)`: File does not depend on the working directory.
    fn is_absolute_file_name(m: &mut Machine, file: Cell) -> Outcome {
        let is_scheme = |scheme: &str| scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
        let is_url = |name: &str| name.split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme));
        Ok(take::<Text>(m, file).is_ok_and(|name| Path::new(&*name).has_root() || is_url(&name)))
    }

    /// `file_base_name(+Path, -Name)`: Name is the last step of Path.
    fn file_base_name(m: &mut Machine, path: FileName, name: Out) -> Outcome {
        name.unify(m, paths::split(&path.0).1)
    }

    /// `file_directory_name(+Path, -Directory)`: Directory is Path without its last step.
    fn file_directory_name(m: &mut Machine, path: FileName, directory: Out) -> Outcome {
        directory.unify(m, paths::split(&path.0).0)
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
        matches_wildcard(m, &pattern, &text, false)
    }

    /// `wildcard_match(+Pattern, +Text, +Options)`: as `wildcard_match/2`, with the option `case_sensitive(Bool)`.
    #[name = "wildcard_match"]
    fn wildcard_match_with(m: &mut Machine, pattern: AnyText, text: AnyText, options: Cell) -> Outcome {
        let ignores_case = Options::parse(m, options, "wildcard_option")?.get(m, "case_sensitive")? == Some(false);
        matches_wildcard(m, &pattern, &text, ignores_case)
    }
}
