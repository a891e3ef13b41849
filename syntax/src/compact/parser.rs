//! The cursor over the tokens, and the building of nodes.

use rowan::{GreenNode, NodeOrToken};

use super::escapes::Unescaped;
use super::lexer::{Lexeme, is_keyword, lexemes};
use crate::builder::{Builder, Green};
use crate::parse::Parsed;
use crate::{Kind, MAX_DEPTH, SyntaxError};

/// An error ends the member that it is in.
pub(super) type Step<T = ()> = Result<T, SyntaxError>;

pub(super) struct Parser<'t> {
    pub(super) text: &'t str,
    tokens: Vec<Lexeme<'t>>,
    /// White space and comments, last first.
    trivia: Vec<Lexeme<'t>>,
    /// The index of the next token.
    pub(super) next: usize,
    builder: Builder,
    /// What has no parent yet.
    built: Vec<Green>,
    pub(super) errors: Vec<SyntaxError>,
    /// The brackets that the current member has opened and not closed.
    pub(super) open: usize,
    depth: usize,
}

impl<'t> Parser<'t> {
    /// Parses `text`, which has `depth` brackets around it, with `rule`.
    pub(super) fn run(text: &str, depth: usize, rule: impl FnOnce(&mut Parser)) -> Parsed {
        let source = Unescaped::of(text);
        let (mut trivia, tokens): (Vec<_>, _) =
            lexemes(&source).partition(|lexeme| matches!(lexeme.kind, Kind::Whitespace | Kind::Comment));
        trivia.reverse();
        let (builder, built, errors) = (Builder::default(), Vec::new(), Vec::new());
        let mut parser = Parser { text, tokens, trivia, next: 0, builder, built, errors, open: 0, depth };
        rule(&mut parser);
        parser.mark();
        // A faulty escape explains the token that it spoils.
        let is_explained =
            |error: &SyntaxError| source.errors.iter().any(|escape| error.range.intersect(escape.range).is_some());
        parser.errors.retain(|error| !is_explained(error));
        let errors = parser.errors.into_iter().chain(source.errors.iter().cloned());
        Parsed { children: parser.built, errors: errors.map(SyntaxError::far_reaching).collect() }
    }

    /// The token `ahead` of the next one. Past the end it is an empty one of the kind `File`.
    pub(super) fn peek(&self, ahead: usize) -> Lexeme<'t> {
        let end = Lexeme { kind: Kind::File, text: "", start: self.text.len(), end: self.text.len() };
        self.tokens.get(self.next + ahead).copied().unwrap_or(end)
    }

    pub(super) fn kind(&self) -> Kind {
        self.peek(0).kind
    }

    pub(super) fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub(super) fn at_identifier(&self) -> bool {
        self.kind() == Kind::Name && !is_keyword(self.peek(0).text)
    }

    /// The column of the next token, if it is the first on its line.
    pub(super) fn indentation(&self) -> Option<usize> {
        let before = &self.text[..self.peek(0).start];
        let line_start = before.trim_end_matches([' ', '\t']);
        (line_start.is_empty() || line_start.ends_with(['\r', '\n'])).then(|| before.len() - line_start.len())
    }

    /// Where a node that begins with the next token starts.
    pub(super) fn mark(&mut self) -> usize {
        let start = self.peek(0).start;
        while let Some(trivia) = self.trivia.pop_if(|trivia| trivia.start < start) {
            self.push(trivia);
        }
        self.built.len()
    }

    fn push(&mut self, lexeme: Lexeme) {
        self.built.push(self.builder.token(lexeme.kind, &self.text[lexeme.start..lexeme.end]));
    }

    pub(super) fn wrap(&mut self, mark: usize, kind: Kind) {
        let node = GreenNode::new(kind.into(), self.built.drain(mark..));
        self.built.push(NodeOrToken::Node(node));
    }

    pub(super) fn bump(&mut self) {
        let token = self.peek(0);
        self.mark();
        self.push(token);
        self.next += 1;
        match token.text {
            "{" | "[" => self.open += 1,
            "}" | "]" => self.open = self.open.saturating_sub(1),
            _ => {}
        }
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.at(text).then(|| self.bump()).is_some()
    }

    pub(super) fn expect(&mut self, text: &str) -> Step {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(super) fn expect_kind(&mut self, kinds: &[Kind], what: &str) -> Step {
        kinds.contains(&self.kind()).then(|| self.bump()).ok_or_else(|| self.expected(what))
    }

    /// A literal, perhaps in segments.
    pub(super) fn literal(&mut self) -> Step {
        loop {
            self.expect_kind(&[Kind::Literal], "a quoted string")?;
            if !self.eat("~") {
                return Ok(());
            }
        }
    }

    /// Runs `inside` between two brackets.
    pub(super) fn between(&mut self, open: &str, close: &str, inside: impl FnOnce(&mut Self) -> Step) -> Step {
        self.opened(open, inside)?;
        self.expect(close)
    }

    /// Runs `inside` after an opening bracket.
    pub(super) fn opened(&mut self, open: &str, inside: impl FnOnce(&mut Self) -> Step) -> Step {
        if self.depth >= MAX_DEPTH {
            let error = self.error(format!("brackets nest more than {MAX_DEPTH} deep here"));
            return Err(SyntaxError { is_limit: true, ..error });
        }
        self.expect(open)?;
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        result
    }

    pub(super) fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.peek(0).start, self.peek(0).end, message)
    }

    pub(super) fn expected(&self, what: &str) -> SyntaxError {
        let last = self.next.checked_sub(1).map(|index| self.tokens[index]);
        match (self.kind(), last) {
            (Kind::OpenLiteral, _) => self.error("this quote is never closed"),
            // What follows is in order, so the fault lies with what came before.
            (kind, Some(last)) if kind == Kind::File || self.at_component() => {
                SyntaxError::at(last.start, last.end, format!("expected {what} after this"))
            }
            (Kind::Documentation, _) => self
                .error(format!("expected {what}; `##` documents what follows it, and a comment starts with one `#`")),
            (Kind::Literal, _) => self.error(format!("expected {what}, not a quoted string")),
            _ => self.error(format!("expected {what}, not `{}`", self.peek(0).text.escape_debug())),
        }
    }
}
