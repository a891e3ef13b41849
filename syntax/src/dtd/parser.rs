//! Cuts a DTD into declarations. However broken, a declaration gives at most one error here.

use rowan::{GreenNode, NodeOrToken};

use super::lexer;
use crate::builder::{Builder, Green};
use crate::markup::{self, Lexed};
use crate::parse::{MOST_ERRORS, Parsed};
use crate::{Kind, SyntaxError, chars};

struct Parser<'t> {
    text: &'t str,
    at: usize,
    builder: Builder,
    /// Room for the tokens of one declaration.
    parts: Vec<Green>,
    errors: Vec<SyntaxError>,
    /// Where a text declaration may stand.
    file_start: Option<usize>,
}

pub(crate) fn parse_file(text: &str) -> Parsed {
    Parser { file_start: Some(markup::mark_len(text)), ..Parser::new(text, 0) }.finish()
}

/// Parses a run of declarations from the middle of a file.
pub(crate) fn parse_fragment(text: &str) -> Parsed {
    Parser::new(text, 0).finish()
}

/// Parses the `<!DOCTYPE` at `start`, with its internal subset.
pub(crate) fn parse_doctype(text: &str, start: usize, errors: &mut Vec<SyntaxError>) -> GreenNode {
    let mut parser = Parser::new(text, start);
    let mut parts = vec![parser.take((Kind::Keyword, start + "<!DOCTYPE".len()))];
    let (mut closer, mut fault) = parser.tokens_until(&["[", ">"], &mut parts);
    if closer == Some("[") {
        // The root element ends a subset that lacks its `]`.
        let is_over = |rest: &str| {
            (rest.starts_with(']') && !rest.starts_with("]]>"))
                || (rest.starts_with('<') && rest[1..].starts_with(chars::is_name_start))
        };
        parts.push(NodeOrToken::Node(GreenNode::new(Kind::Subset.into(), parser.declarations(is_over))));
        let later_fault;
        (closer, later_fault) = parser.tokens_until(&[">"], &mut parts);
        fault = fault.or(later_fault);
    }
    let unclosed =
        closer.is_none().then(|| SyntaxError::at(start, start + "<!DOCTYPE".len(), "this doctype lacks its end"));
    errors.extend(parser.errors);
    errors.extend(fault.or(unclosed).map(SyntaxError::far_reaching));
    GreenNode::new(Kind::Doctype.into(), parts)
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, at: usize) -> Self {
        Self { text, at, builder: Builder::default(), parts: Vec::new(), errors: Vec::new(), file_start: None }
    }

    fn finish(mut self) -> Parsed {
        Parsed { children: self.declarations(|_| false), errors: self.errors }
    }

    fn take(&mut self, (kind, end): Lexed) -> Green {
        let start = std::mem::replace(&mut self.at, end);
        self.builder.token(kind, &self.text[start..end])
    }

    fn declarations(&mut self, is_over: impl Fn(&str) -> bool) -> Vec<Green> {
        let mut children = Vec::new();
        while self.at < self.text.len() && !is_over(&self.text[self.at..]) {
            let (start, rest) = (self.at, &self.text[self.at..]);
            children.push(if self.errors.len() > MOST_ERRORS {
                let message = format!("after {MOST_ERRORS} errors, the rest of the file was not read");
                self.errors.push(SyntaxError::at(start, start, message).far_reaching());
                self.take((Kind::Error, self.text.len()))
            } else if rest.starts_with("<![") {
                self.declaration(Kind::SectionStart, start + 3, "[")
            } else if rest.starts_with("<!") && !rest.starts_with("<!--") {
                self.declaration(Kind::Declaration, start + 2 + chars::name_len(&rest[2..]), ">")
            } else {
                let lexed = self.between_declarations();
                self.take(lexed)
            });
        }
        children
    }

    fn between_declarations(&mut self) -> Lexed {
        let (text, start) = (self.text, self.at);
        let rest = &text[start..];
        match self.file_start {
            Some(file_start) if start < file_start => return (Kind::Whitespace, file_start),
            _ if rest.starts_with("<!--") => return markup::comment(text, start, &mut self.errors),
            file_start if rest.starts_with("<?") => {
                return markup::instruction(text, start, file_start == Some(start), &mut self.errors);
            }
            _ if rest.starts_with("]]>") => return (Kind::SectionEnd, start + 3),
            _ => {}
        }
        if rest.starts_with([' ', '\t', '\r', '\n', '%']) {
            match lexer::token(text, start) {
                lexed @ (Kind::Whitespace | Kind::ParameterReference, _) => return lexed,
                (Kind::Error, end) => {
                    self.errors.push(unexpected(text, start, end));
                    return (Kind::Error, end);
                }
                _ => {}
            }
        }
        let second = text.ceil_char_boundary(start + 1);
        let resumes = |&at: &usize| ["<!", "<?", "]"].iter().any(|markup| text[at..].starts_with(markup));
        let mut stops = memchr::memchr2_iter(b'<', b']', &text.as_bytes()[second..]).map(|found| second + found);
        let junk = text[start..stops.find(resumes).unwrap_or(text.len())].trim_ascii_end();
        let end = second.max(start + junk.len());
        let line_end = text[second..end].find(['\r', '\n']).map_or(end, |found| second + found);
        self.errors.push(SyntaxError::at(
            start,
            line_end,
            "expected a declaration such as `<!ELEMENT …>`, or a comment",
        ));
        (Kind::Error, end)
    }

    fn declaration(&mut self, kind: Kind, keyword_end: usize, closer: &'static str) -> Green {
        let start = self.at;
        let mut parts = std::mem::take(&mut self.parts);
        parts.push(self.take((Kind::Keyword, keyword_end)));
        let (found, fault) = self.tokens_until(&[closer], &mut parts);
        let keyword = &self.text[start..keyword_end];
        let unclosed = found
            .is_none()
            .then(|| SyntaxError::at(start, keyword_end, format!("this `{keyword}` lacks its `{closer}`")));
        let fault = fault.or(unclosed);
        let kind = if fault.is_some() { Kind::BrokenDeclaration } else { kind };
        self.errors.extend(fault);
        let node = GreenNode::new(kind.into(), parts.drain(..));
        self.parts = parts;
        NodeOrToken::Node(node)
    }

    /// Takes tokens up to one of `closers` or the next markup. Gives the closer and the first fault.
    fn tokens_until(
        &mut self,
        closers: &[&'static str],
        parts: &mut Vec<Green>,
    ) -> (Option<&'static str>, Option<SyntaxError>) {
        let mut fault: Option<SyntaxError> = None;
        loop {
            let next = self.text[self.at..].trim_ascii_start();
            if next.is_empty() || next.starts_with('<') || (next.starts_with("]]>") && closers == [">"]) {
                return (None, fault);
            }
            let (start, (kind, end)) = (self.at, lexer::token(self.text, self.at));
            parts.push(self.take((kind, end)));
            match kind {
                Kind::OpenLiteral => {
                    let open = SyntaxError::at(start, start + 1, "this quote is never closed");
                    fault = Some(fault.unwrap_or(open).far_reaching());
                }
                Kind::Error => fault = fault.or_else(|| Some(unexpected(self.text, start, end))),
                Kind::Punctuation => {
                    if let Some(&closer) = closers.iter().find(|&&closer| closer == &self.text[start..end]) {
                        return (Some(closer), fault);
                    }
                }
                _ => {}
            }
        }
    }
}

fn unexpected(text: &str, start: usize, end: usize) -> SyntaxError {
    let message = match &text[start..end] {
        "&" => "XML has no `&` connector; use `,` or `|`".to_owned(),
        found if found.starts_with('%') => {
            format!("`{found}` lacks its `;`, or the space after `%` that declares an entity")
        }
        found => format!("`{found}` cannot stand in a declaration"),
    };
    SyntaxError::at(start, end, message)
}
