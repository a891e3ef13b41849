//! A cursor over the tokens of one expanded declaration.

use hedgerow_syntax::{Kind, chars};

use super::texts::{Place, TextId, Texts};

#[derive(Debug, Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) place: Place,
    /// Whether white space, or the edge of an entity, stands before it.
    pub(super) is_spaced: bool,
    /// Its first byte, which is all there is of a sign.
    pub(super) first: u8,
}

#[derive(Debug, Clone)]
pub(super) struct ExternalId {
    pub(super) public: Option<String>,
    pub(super) system: String,
    pub(super) place: Place,
    /// The text from whose file a relative location starts.
    pub(super) base: TextId,
}

/// The first fault in a declaration.
pub(super) type Fault = (Place, String);

pub(super) struct Tokens<'t> {
    texts: &'t Texts,
    rest: &'t [Token],
    /// The text of the next token.
    next: &'t str,
    /// The place of the token taken last.
    pub(super) previous: Place,
}

#[inline]
fn first_text<'t>(texts: &'t Texts, tokens: &[Token]) -> &'t str {
    match tokens.first() {
        Some(Token { first: b'|', .. }) => "|",
        Some(token) => texts.at(token.place),
        None => "",
    }
}

impl<'t> Tokens<'t> {
    pub(super) fn new(texts: &'t Texts, tokens: &'t [Token], keyword: Place) -> Self {
        Self { texts, rest: tokens, next: first_text(texts, tokens), previous: keyword }
    }

    /// The next token's text, or nothing at the end.
    pub(super) fn peek(&self) -> &'t str {
        self.next
    }

    pub(super) fn left(&self) -> usize {
        self.rest.len()
    }

    pub(super) fn is_at_literal(&self) -> bool {
        self.rest.first().is_some_and(|token| token.kind == Kind::Literal)
    }

    pub(super) fn is_spaced(&self) -> bool {
        self.rest.first().is_some_and(|token| token.is_spaced)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty() || (self.rest.len() == 1 && self.peek() == ">")
    }

    pub(super) fn advance(&mut self) -> Place {
        if let Some((token, rest)) = self.rest.split_first() {
            (self.previous, self.rest, self.next) = (token.place, rest, first_text(self.texts, rest));
        }
        self.previous
    }

    #[inline]
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        (self.rest.first().map_or(self.previous, |token| token.place), message.into())
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        match self.peek() {
            "" => self.fault(format!("expected {what} after this")),
            found => self.fault(format!("expected {what}, found `{}`", &found[..found.floor_char_boundary(40)])),
        }
    }

    pub(super) fn space(&self) -> Result<(), Fault> {
        if self.is_spaced() || self.is_at_end() { Ok(()) } else { Err(self.expected("a space")) }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<Place, Fault> {
        let is_name = self.rest.first().is_some_and(|token| token.kind == Kind::Name)
            && self.peek().starts_with(chars::is_name_start);
        if is_name { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    pub(super) fn spaced_name(&mut self, what: &str) -> Result<Place, Fault> {
        self.space()?;
        self.name(what)
    }

    /// The place of the text between the quotes.
    pub(super) fn spaced_literal(&mut self, what: &str) -> Result<Place, Fault> {
        if !self.is_at_literal() {
            return Err(self.expected(what));
        }
        self.space()?;
        let place = self.advance();
        Ok(place.part(1, usize::from(place.range.len()) - 1))
    }

    /// A notation may leave out the system identifier after a public one.
    pub(super) fn external_id(&mut self, is_notation: bool) -> Result<ExternalId, Fault> {
        self.space()?;
        let mut public = None;
        if self.eat("PUBLIC") {
            let place = self.spaced_literal("a public identifier in quotes")?;
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
            if let Some(c) = self.texts.at(place).chars().find(|&c| !is_allowed(c)) {
                return Err((place, format!("a public identifier cannot contain {c:?}")));
            }
            public = Some(self.texts.at(place).to_owned());
            if is_notation && self.is_at_end() {
                return Ok(ExternalId { public, system: String::new(), place, base: place.text });
            }
        } else if !self.eat("SYSTEM") {
            return Err(self.expected("`SYSTEM` or `PUBLIC`"));
        }
        let place = self.spaced_literal("a file's location in quotes")?;
        Ok(ExternalId { public, system: self.texts.at(place).to_owned(), place, base: place.text })
    }

    pub(super) fn end(&self) -> Result<(), Fault> {
        if self.is_at_end() { Ok(()) } else { Err(self.expected("the `>` that ends the declaration")) }
    }
}
