//! Syntax errors: what is wrong, and where.

use std::fmt;

use crate::arithmetic::out_of_time;
use crate::error::Throw;
use crate::limits::Interrupted;
use crate::term::Term;

/// A place in a text. Lines and columns count from 1, columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    /// Bytes from the start of the text.
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// The position of a later `offset` in the same text.
    pub(crate) fn advanced(self, text: &str, offset: usize) -> Self {
        let (mut line, mut column) = (self.line, self.column);
        let mut passed = &text[self.offset..offset];
        if let Some(last) = memchr::memrchr(b'\n', passed.as_bytes()) {
            line += 1 + memchr::memchr_iter(b'\n', &passed.as_bytes()[..last]).count();
            column = 1;
            passed = &passed[last + 1..];
        }
        Self { offset, line, column: column + passed.chars().count() }
    }
}

macro_rules! problems {
    ($($problem:ident = $name:literal, $message:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Problem { $($problem),* }

        impl Problem {
            /// The atom in `syntax_error/1`.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$problem => $name),* }
            }

            fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$problem),)* _ => None }
            }

            pub(crate) fn message(self) -> &'static str {
                match self { $(Self::$problem => $message),* }
            }
        }
    };
}

problems! {
    OperatorExpected = "operator_expected", "operator expected: is a comma or a full stop missing?";
    OperatorClash = "operator_clash", "operator priorities clash: add parentheses";
    TermExpected = "cannot_start_term", "a term is expected here";
    EndOfClause = "end_of_clause", "the clause ends where a term is expected";
    EndOfClauseExpected = "end_of_clause_expected", "more text follows the term";
    EndOfFile = "end_of_file", "the text ends inside a clause: is a full stop missing?";
    UnclosedParenthesis = "close_parenthesis_expected", "`)` expected";
    UnclosedBracket = "close_bracket_expected", "`]` expected";
    UnclosedBrace = "close_brace_expected", "`}` expected";
    Unopened = "unbalanced_bracket", "this bracket closes nothing";
    ListRest = "list_rest", "only one term can follow `|` in a list";
    UnclosedQuote = "end_of_file_in_quoted", "this quote is never closed";
    UnclosedComment = "end_of_file_in_block_comment", "this comment is never closed: a `/*` inside it needs a `*/` of its own";
    UndefinedEscape = "undefined_char_escape", "unknown escape sequence: write `\\\\` for a backslash";
    IllegalCode = "illegal_character_code", "this escape sequence is not a Unicode character: in a Windows path, double the backslashes";
    IllegalCharacter = "illegal_character", "this character can stand only inside quotes";
    TypographicQuote = "typographic_quote", "typographic quote: use a straight ' or \" in its place";
    TypographicDash = "typographic_dash", "typographic dash: use a plain - in its place";
    InvisibleCharacter = "invisible_character", "a character that cannot be seen stands here";
    QuasiQuotation = "quasi_quotation", "quasi-quotations, `{|Syntax||Text|}`, are not supported";
    IllegalNumber = "illegal_number", "illegal number";
    FloatOverflow = "float_overflow", "this number is too large for a float";
    LongInteger = "integer_too_long", "this integer is too long for the time or the memory left";
    TooLarge = "term_too_large", "this term does not fit in the memory limit";
    Interrupted = "interrupted", "the reading of this term was interrupted";
    KeyExpected = "key_expected", "a key of a dict is expected here: an atom or a small integer";
    IllegalKey = "key_domain", "a number that is a key of a dict must be a small integer";
    ColonExpected = "colon_expected", "`:` expected after a key: a name straight before `{` is the tag of a dict";
    DuplicateKey = "duplicate_key", "the dict has this key already";
    TooManyArguments = "too_many_arguments", "this term has too many arguments";
}

/// A problem and its byte offset.
pub(super) type Fault = (Problem, usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub(crate) problem: Problem,
    /// The key that comes twice, or the code of the character that cannot be seen.
    pub(crate) culprit: Option<Term>,
    pub(crate) position: Position,
}

impl SyntaxError {
    /// The term `syntax_error(Problem)`.
    pub(crate) fn formal(&self) -> Term {
        Term::compound("syntax_error", [Term::compound(self.problem.name(), self.culprit.clone())])
    }
}

/// What is wrong, in words, if `formal` came from [`SyntaxError::formal`].
pub(crate) fn explain(formal: &Term) -> Option<String> {
    let [what] = formal.unpack("syntax_error")?;
    let problem = Problem::named(what.name()?)?;
    Some(match (problem, what.arg(0).and_then(|code| code.root().as_int())) {
        (Problem::InvisibleCharacter, Some(code)) => format!("{}: U+{code:04X}", problem.message()),
        _ => problem.message().into(),
    })
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column, .. } = self.position;
        write!(f, "{line}:{column}: syntax error: {}", self.problem.message())
    }
}

impl Problem {
    /// What to throw in place of a syntax error, if a limit has stopped the reader and the text is not at fault.
    pub(crate) fn as_limit(self) -> Option<Throw> {
        match self {
            Self::LongInteger => Some(out_of_time()),
            Self::TooLarge => Some(Throw::resource("memory").because(self.message())),
            Self::Interrupted => Some(Interrupted.into()),
            _ => None,
        }
    }
}
