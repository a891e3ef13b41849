//! The tokens of XPath 2.0 (appendix A.2), and a cursor over them.

use hedgerow_syntax::chars;

use super::{Checked, Fault, Prefixes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name with or without a prefix. Keywords are names too.
    Name,
    /// `*`, `p:*` or `*:a`.
    Wildcard,
    Literal,
    Mark,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub(super) kind: Kind,
    pub(super) text: &'t str,
    pub(super) start: usize,
}

impl Token<'_> {
    pub(super) fn fault(self, message: String) -> Fault {
        Fault { bytes: self.start..self.start + self.text.len(), message, is_limit: false }
    }
}

pub(super) struct Tokens<'t> {
    /// The next one is last.
    rest: Vec<Token<'t>>,
    end: usize,
    pub(super) prefixes: Prefixes<'t>,
}

fn local_name_len(text: &str) -> usize {
    let is_named = text.starts_with(|c| c != ':' && chars::is_name_start(c));
    if is_named { text.find(|c| c == ':' || !chars::is_name_char(c)).unwrap_or(text.len()) } else { 0 }
}

fn number_len(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    let mantissa = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    let exponent = text[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    exponent.filter(|rest| starts_with_digit(rest)).map_or(mantissa, |rest| digits(text.len() - rest.len()))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// A doubled quote stands for itself.
fn string_len(text: &str, quote: char) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    Some(length)
}

fn comment_len(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match text.as_bytes().get(at..at + 2)? {
            b"(:" => (depth + 1, at + 2),
            b":)" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

/// The kind and length of the token that starts with `first`. `None` for a string without an end.
fn token(text: &str, first: char) -> Option<(Kind, usize)> {
    let head = if first == '*' { 1 } else { local_name_len(text) };
    if head > 0 {
        let tail = text[head..].strip_prefix(':').unwrap_or_default();
        let tail = if first != '*' && tail.starts_with('*') { 1 } else { local_name_len(tail) };
        let length = if tail > 0 { head + 1 + tail } else { head };
        return Some((if text[..length].contains('*') { Kind::Wildcard } else { Kind::Name }, length));
    }
    Some(match first {
        '"' | '\'' => (Kind::Literal, string_len(text, first)?),
        _ if starts_with_digit(text.strip_prefix('.').unwrap_or(text)) => (Kind::Literal, number_len(text)),
        _ if ["//", "::", "..", "!=", "<=", ">=", "<<", ">>"].iter().any(|mark| text.starts_with(mark)) => {
            (Kind::Mark, 2)
        }
        _ => (Kind::Mark, first.len_utf8()),
    })
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str, prefixes: Prefixes<'t>) -> Result<Self, Fault> {
        let (mut tokens, mut start) = (Vec::new(), chars::space_len(text));
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let unclosed = |what| Token { kind: Kind::End, text: rest, start }.fault(format!("this {what} has no end"));
            if rest.starts_with("(:") {
                start += comment_len(rest).ok_or_else(|| unclosed("comment"))?;
            } else {
                let (kind, length) = token(rest, first).ok_or_else(|| unclosed("string"))?;
                tokens.push(Token { kind, text: &rest[..length], start });
                start += length;
            }
            start += chars::space_len(&text[start..]);
        }
        tokens.reverse();
        Ok(Self { rest: tokens, end: text.len(), prefixes })
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'t> {
        self.rest.iter().rev().nth(ahead).copied().unwrap_or(Token { kind: Kind::End, text: "", start: self.end })
    }

    pub(super) fn advance(&mut self) -> Token<'t> {
        self.rest.pop().unwrap_or_else(|| self.peek(0))
    }

    /// Takes these tokens if they all come next.
    pub(super) fn eat(&mut self, texts: &[&str]) -> bool {
        let is_there = texts.iter().enumerate().all(|(ahead, text)| self.peek(ahead).text == *text);
        if is_there {
            self.rest.truncate(self.rest.len() - texts.len());
        }
        is_there
    }

    /// Takes the next token if it is one of these.
    pub(super) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(&[text]))
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = self.peek(0);
        match found.kind {
            Kind::End => Fault { bytes: 0..self.end, ..found.fault(format!("expected {what} at the end")) },
            _ => found.fault(format!("expected {what}, found `{}`", found.text)),
        }
    }

    pub(super) fn expect(&mut self, text: &str) -> Checked {
        if self.eat(&[text]) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes a name, or also a wildcard, whose prefix is declared.
    pub(super) fn name(&mut self, allows_wildcard: bool) -> Result<Token<'t>, Fault> {
        let token = self.peek(0);
        if token.kind != Kind::Name && !(allows_wildcard && token.kind == Kind::Wildcard) {
            return Err(self.expected("a name"));
        }
        match token.text.split_once(':') {
            Some((prefix, _)) if prefix != "*" && (self.prefixes)(prefix).is_none() => {
                Err(token.fault(format!("the prefix `{prefix}` is not declared")))
            }
            _ => Ok(self.advance()),
        }
    }
}
