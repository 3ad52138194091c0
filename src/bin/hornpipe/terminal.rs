//! The toplevel's side of a terminal: line editing, history, completion and single keys.

use std::path::PathBuf;

use console::Key;
use hornpipe::{Error, Term, Workspace};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::goals;
use crate::toplevel::{Conversation, Typed};

pub struct Terminal {
    editor: Editor<PredicateNames, FileHistory>,
    history: Option<PathBuf>,
}

impl Terminal {
    pub fn new(workspace: &Workspace) -> Result<Self, Error> {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(Error::other)?;
        editor.set_helper(Some(PredicateNames(workspace.clone())));
        let history = std::env::home_dir().map(|home| home.join(".hornpipe_history"));
        if let Some(file) = &history {
            // The error is ignored, since there is no history file on the first run.
            let _ = editor.load_history(file);
        }
        Ok(Self { editor, history })
    }
}

impl Conversation for Terminal {
    fn line(&mut self, is_continuation: bool) -> Result<Typed, Error> {
        match self.editor.readline(if is_continuation { "|    " } else { "?- " }) {
            Ok(line) => Ok(Typed::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(error) => Err(Error::other(error)),
        }
    }

    fn wants_more(&mut self) -> Result<bool, Error> {
        loop {
            match console::Term::stdout().read_key_raw()? {
                Key::Char(';' | ' ' | 'n' | 'r') | Key::Tab => return Ok(true),
                Key::Char('.' | 'c' | 'a' | 'q' | '\x04') | Key::Enter | Key::Escape | Key::CtrlC => {
                    return Ok(false);
                }
                _ => {}
            }
        }
    }

    /// History is a convenience: a home directory that cannot be written is no reason to stop.
    fn remember(&mut self, query: &str) {
        let _ = self.editor.add_history_entry(query.trim());
        if let Some(file) = &self.history {
            let _ = self.editor.append_history(file);
        }
    }
}

struct PredicateNames(Workspace);

impl Completer for PredicateNames {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        if start == cursor {
            return Ok((start, Vec::new()));
        }
        let query = self.0.query(goals::COMPLETIONS);
        let answer = query.and_then(|query| query.bind("Prefix", Term::atom(&line[start..cursor])).first());
        Ok((start, answer.ok().flatten().and_then(|answer| answer.get("Names").ok()).unwrap_or_default()))
    }
}

impl rustyline::hint::Hinter for PredicateNames {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for PredicateNames {}
impl rustyline::validate::Validator for PredicateNames {}
impl rustyline::Helper for PredicateNames {}
