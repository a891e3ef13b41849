//! What loading and checking report.

use hedgerow_grammar::Name;
use hedgerow_syntax::SyntaxError;

use crate::Span;
use crate::remedy::Remedy;

macro_rules! codes {
    ($($variant:ident = $text:literal,)*) => {
        /// Our name for a kind of finding. It is the same in every schema language.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

codes! {
    Upa = "upa",
    Edc = "edc",
    Competition = "competition",
    Unresolved = "unresolved",
    Circular = "circular",
    Duplicate = "duplicate",
    Unreadable = "unreadable",
    Syntax = "syntax",
    Structure = "structure",
    Restriction = "restriction",
    Derivation = "derivation",
    Declaration = "declaration",
    Datatype = "datatype",
    Xpath = "xpath",
    Forbidden = "forbidden",
    Inexpressible = "inexpressible",
    IdCompatibility = "id-compatibility",
    Empty = "empty",
    RoundTrip = "round-trip",
    Unused = "unused",
    Limit = "limit",
    Settings = "settings",
    Content = "content",
    Attribute = "attribute",
    Value = "value",
    Identity = "identity",
    Assertion = "assertion",
    Association = "association",
    Tolerance = "tolerance",
    Change = "change",
    Undecided = "undecided",
}

impl Code {
    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.as_str() == text)
    }
}

/// Ordered from the most severe.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub const ALL: [Self; 4] = [Self::Error, Self::Warning, Self::Information, Self::Hint];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
            Self::Hint => "hint",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    pub span: Span,
    pub message: String,
}

/// What makes two findings of one code the same, so that the reader sees only one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    /// The same place and message.
    Place,
    /// The same two places, its own and its first related one, in whichever content model.
    Pair {
        /// What has the content model, as the message calls it.
        owner: String,
        /// The finding with the lowest rank speaks for all.
        rank: (usize, u128),
    },
    /// The same cause in the same file, such as one prefix that was never declared.
    Cause(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    /// The specification's name for the rule.
    pub constraint: Option<&'static str>,
    pub span: Span,
    /// One line that can stand alone.
    pub headline: String,
    /// What to write beside `span` in an excerpt.
    pub label: Option<String>,
    pub related: Vec<Related>,
    /// The part of the content model at fault, for the terminal. An editor has the hover for that.
    pub excerpt: Option<String>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub witness: Option<Vec<Name>>,
    pub subject: Subject,
    pub remedy: Option<Remedy>,
    /// The schema could not be judged, so it counts neither as right nor as wrong.
    pub withholds_verdict: bool,
}

impl Finding {
    pub fn new(severity: Severity, code: Code, span: Span, headline: impl Into<String>) -> Self {
        Self {
            code,
            severity,
            constraint: None,
            span,
            headline: headline.into(),
            label: None,
            related: Vec::new(),
            excerpt: None,
            notes: Vec::new(),
            help: None,
            witness: None,
            subject: Subject::Place,
            remedy: None,
            withholds_verdict: matches!(code, Code::Limit | Code::Settings) && severity == Severity::Error,
        }
    }

    pub fn error(code: Code, span: Span, headline: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, headline)
    }

    pub fn warning(code: Code, span: Span, headline: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, headline)
    }

    /// `place` maps a range of the parsed text to its span.
    pub fn from_syntax(error: &SyntaxError, place: impl Fn(hedgerow_syntax::TextRange) -> Span) -> Self {
        let finding =
            Self::error(if error.is_limit { Code::Limit } else { Code::Syntax }, place(error.range), &error.message);
        let finding = if error.is_limit { finding.with_cause("nesting") } else { finding };
        error.related.into_iter().fold(finding, |finding, (range, label)| finding.with_related(place(range), label))
    }

    pub fn with_constraint(self, constraint: &'static str) -> Self {
        Self { constraint: Some(constraint), ..self }
    }

    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Related { span, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Offers `near`, if there is one, as the name that was meant.
    pub fn with_suggestion(self, near: Option<impl std::fmt::Display>) -> Self {
        let Some(near) = near else { return self };
        let respelling = (self.code == Code::Unresolved).then(|| Remedy::Respell(near.to_string()));
        Self { remedy: respelling.or(self.remedy), help: Some(format!("did you mean `{near}`?")), ..self }
    }

    pub fn with_cause(self, cause: impl Into<String>) -> Self {
        Self { subject: Subject::Cause(cause.into()), ..self }
    }

    pub fn map_spans(&mut self, map: impl Fn(Span) -> Span) {
        self.span = map(self.span);
        self.related.iter_mut().for_each(|related| related.span = map(related.span));
        self.remedy.iter_mut().for_each(|remedy| remedy.map_spans(&map));
    }

    /// The headline, then a line for each note and for the help.
    pub fn message(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        std::iter::once(self.headline.clone()).chain(notes).chain(help).collect()
    }
}
