//! The toplevel: read a query, show its answers, and go on whatever the query did.
//!
//! All output goes through Prolog's `user_output`, which knows whether a line is left open.

use std::io::IsTerminal;
use std::sync::Arc;

use hornpipe::{Answer, Canceller, Error, ErrorKind, Prolog, Term};
use parking_lot::Mutex;

use crate::goals;
use crate::session::{Exit, Session, bound};
use crate::terminal::Terminal;

pub enum Typed {
    Line(String),
    Interrupt,
    End,
}

/// Where queries come from.
pub trait Conversation {
    fn line(&mut self, is_continuation: bool) -> Result<Typed, Error>;

    /// Whether to look for another answer.
    fn wants_more(&mut self) -> Result<bool, Error>;

    fn remember(&mut self, _query: &str) {}
}

/// Standard input that is no terminal. It is read through Prolog, so that queries can read it too.
struct Pipe {
    prolog: Prolog,
    /// A line that turned out not to be a reply.
    unread: Option<Typed>,
}

impl Conversation for Pipe {
    fn line(&mut self, _: bool) -> Result<Typed, Error> {
        if let Some(typed) = self.unread.take() {
            return Ok(typed);
        }
        match self.prolog.query(goals::LINE)?.first()? {
            Some(answer) => answer.get("Line").map(Typed::Line),
            None => Ok(Typed::End),
        }
    }

    fn wants_more(&mut self) -> Result<bool, Error> {
        match self.line(false)? {
            Typed::Line(reply) if reply == " " || reply.trim() == ";" => return Ok(true),
            Typed::Line(reply) if reply.trim() == "." => {}
            other => self.unread = Some(other),
        }
        Ok(false)
    }
}

struct Toplevel<'s> {
    session: &'s Session,
    conversation: Box<dyn Conversation>,
    /// What was typed after the last query's full stop.
    typed_ahead: String,
    /// What Ctrl-C stops.
    running: Arc<Mutex<Option<Canceller>>>,
}

pub fn run(session: &mut Session, quiet: bool) -> Result<(), Exit> {
    session.is_interactive = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
    let mut toplevel = Toplevel::new(session, quiet).map_err(|error| session.report(&error))?;
    while let Some(query) = toplevel.read_query().map_err(|error| session.report(&error))? {
        if let Err(error) = toplevel.answer(&query) {
            toplevel.recover(&error)?;
        }
    }
    Ok(())
}

impl<'s> Toplevel<'s> {
    fn new(session: &'s Session, quiet: bool) -> Result<Self, Error> {
        let conversation = Box::new(Pipe { prolog: session.prolog().clone(), unread: None });
        let mut toplevel =
            Self { session, conversation, typed_ahead: String::new(), running: Arc::default() };
        if session.is_interactive {
            toplevel.conversation = Box::new(Terminal::new(session.prolog())?);
            let running = Arc::clone(&toplevel.running);
            ctrlc::set_handler(move || running.lock().iter().for_each(Canceller::cancel))
                .map_err(Error::other)?;
            if !quiet {
                let version = env!("CARGO_PKG_VERSION");
                toplevel.say(&format!(
                    "Hornpipe {version}. Type help. for help, and halt. or Ctrl-D to leave.\n\n"
                ))?;
            }
        }
        Ok(toplevel)
    }

    /// The next query, or `None` at the end of the input.
    fn read_query(&mut self) -> Result<Option<String>, Error> {
        let mut text = std::mem::take(&mut self.typed_ahead);
        loop {
            let goal = goals::SPLIT_QUERY;
            if let Some(split) = self.ask(goal, [("Text", Term::string(&text))])? {
                let query: String = split.get("Query")?;
                text = split.get("Rest")?;
                if !query.is_empty() {
                    self.conversation.remember(&query);
                    self.typed_ahead = text;
                    return Ok(Some(query));
                }
            }
            match self.conversation.line(!text.is_empty())? {
                Typed::Line(line) => text.extend([&line, "\n"]),
                Typed::Interrupt => text.clear(),
                Typed::End => return Ok((!text.is_empty()).then_some(text)),
            }
        }
    }

    fn answer(&mut self, query: &str) -> Result<(), Error> {
        let goal = goals::ANSWER;
        let mut engine = self.session.query(goal, [("Text", Term::string(query))])?.engine("Reply");
        *self.running.lock() = Some(engine.canceller());
        for reply in &mut engine {
            let reply = reply?;
            let Some([answer, more]) = reply.unpack("-").filter(|[_, more]| more.get::<bool>().is_ok())
            else {
                self.say(&format!("% yielded {reply}\n"))?;
                continue;
            };
            let answer: String = answer.get()?;
            if !more.get::<bool>()? {
                return self.say(&format!("{answer}.\n\n"));
            }
            self.say(&format!("{answer} "))?;
            if !self.conversation.wants_more()? {
                return self.append(".\n\n");
            }
            self.append(";\n")?;
        }
        self.say("false.\n\n")
    }

    /// Reports how a query ended. Only a halt or a closed pipe ends the toplevel.
    fn recover(&self, error: &Error) -> Result<(), Exit> {
        if let Some(exit) = self.session.quiet_exit(error) {
            return Err(exit);
        }
        let shown = if error.kind() == ErrorKind::Cancelled {
            self.append("\n% Interrupted.\n\n")
        } else {
            let fresh_line = self.say("");
            self.session.report(error);
            fresh_line
        };
        shown.map_err(|error| self.session.report(&error))
    }

    /// Prints from the start of a line.
    fn say(&self, text: &str) -> Result<(), Error> {
        self.print("~N~w", text)
    }

    fn append(&self, text: &str) -> Result<(), Error> {
        self.print("~w", text)
    }

    fn print(&self, format: &str, text: &str) -> Result<(), Error> {
        let inputs = [("Format", Term::string(format)), ("Text", Term::string(text))];
        self.ask(goals::PRINT, inputs).map(drop)
    }

    fn ask<const N: usize>(&self, goal: &str, inputs: [(&str, Term); N]) -> Result<Option<Answer>, Error> {
        bound(self.session.prolog().query(goal)?, inputs).first()
    }
}
