//! The toplevel: read a query, show its answers, and go on whatever the query did.
//!
//! All output goes through Prolog's `user_output`, which knows whether a line is left open.

use std::io::IsTerminal;

use hornpipe::{Answer, Error, ErrorKind, Term};

use crate::exit::Exit;
use crate::goals;
use crate::session::Session;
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
struct Pipe<'s> {
    session: &'s Session,
    /// A line that turned out not to be a reply.
    unread: Option<Typed>,
}

impl Conversation for Pipe<'_> {
    fn line(&mut self, _: bool) -> Result<Typed, Error> {
        if let Some(typed) = self.unread.take() {
            return Ok(typed);
        }
        match self.session.first(&self.session.unlimited_query(goals::LINE, [])?)? {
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
    conversation: Box<dyn Conversation + 's>,
    /// What was typed after the last query's full stop.
    typed_ahead: String,
}

pub fn run(session: &mut Session, quiet: bool) -> Result<(), Exit> {
    session.is_interactive = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
    let mut toplevel = Toplevel::new(session, quiet).map_err(|error| session.report(&error))?;
    while !session.interrupts.has_ended_run()
        && let Some(query) = toplevel.read_query().map_err(|error| session.report(&error))?
    {
        // An error of the toplevel's own, such as an answer that cannot be written, ends it.
        if let Some(error) = toplevel.answer(&query).map_err(|error| session.report(&error))? {
            toplevel.recover(&error)?;
        }
    }
    Ok(())
}

impl<'s> Toplevel<'s> {
    fn new(session: &'s Session, quiet: bool) -> Result<Self, Error> {
        let conversation = Box::new(Pipe { session, unread: None });
        let mut toplevel = Self { session, conversation, typed_ahead: String::new() };
        if session.is_interactive {
            toplevel.ask(goals::START_EDITOR, [])?;
            toplevel.conversation = Box::new(Terminal::new(session.workspace())?);
            session.interrupts.begin_interaction()?;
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

    /// Shows the answers to a query, and gives the error that ended it, if one did.
    fn answer(&mut self, query: &str) -> Result<Option<Error>, Error> {
        let goal = goals::ANSWER;
        let mut engine = self.session.query(goal, [("Text", Term::string(query))])?.engine("Reply");
        let canceller = engine.canceller();
        self.session.interrupts.watch(canceller.clone());
        for reply in &mut engine {
            let Ok(reply) = reply else { return Ok(reply.err()) };
            let parts = reply.unpack("-").and_then(|[text, more]| text.get().ok().zip(more.get().ok()));
            let Some((answer, has_more)): Option<(String, bool)> = parts else {
                // The text of a term with shared parts can be endless, so it is written under the limits.
                if let Err(error) =
                    self.session.first(&self.session.query(goals::YIELDED, [("Term", reply)])?)
                {
                    return Ok(Some(error));
                }
                self.session.interrupts.watch(canceller.clone());
                continue;
            };
            if !has_more {
                return self.say(&format!("{answer}.\n\n")).map(|()| None);
            }
            self.say(&format!("{answer} "))?;
            if !self.conversation.wants_more()? {
                return self.append(".\n\n").map(|()| None);
            }
            self.append(";\n")?;
        }
        self.say("false.\n\n").map(|()| None)
    }

    /// Reports how a query ended. It ends the toplevel only if it has a quiet exit.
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
        self.session.unlimited_query(goal, inputs)?.first()
    }
}
