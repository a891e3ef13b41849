//! The grammar of an attribute-list declaration.

use hedgerow_syntax::chars;

use super::Place;
use super::tokens::{Fault, Tokens};

#[derive(Debug)]
pub(super) struct Attribute {
    pub(super) name: Place,
    pub(super) kind: AttributeKind,
    /// The notations or name tokens in parentheses.
    pub(super) values: Vec<Place>,
    pub(super) presence: Presence,
    /// How many general entities were declared before it.
    pub(super) known_entities: usize,
    /// The default or fixed value, between its quotes.
    pub(super) default: Option<Place>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
    Fixed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AttributeKind {
    Text,
    /// A keyword that is also the name of a datatype of XSD, such as `IDREFS`.
    Tokenized(&'static str),
    Notation,
    Enumeration,
}

pub(super) fn attributes(tokens: &mut Tokens) -> Result<Vec<Attribute>, Fault> {
    // An attribute takes three tokens, or more if it lists values.
    let mut attributes = Vec::with_capacity(tokens.left().min(90) / 3);
    while !tokens.is_at_end() {
        let name = tokens.spaced_name("an attribute's name")?;
        let (kind, values) = attribute_type(tokens)?;
        tokens.space()?;
        let (presence, default) = if tokens.eat("#REQUIRED") {
            (Presence::Required, None)
        } else if tokens.eat("#IMPLIED") {
            (Presence::Optional, None)
        } else if tokens.eat("#FIXED") {
            (Presence::Fixed, Some(tokens.spaced_literal("the fixed value in quotes")?))
        } else {
            let default = tokens.spaced_literal("`#REQUIRED`, `#IMPLIED`, `#FIXED` or a default in quotes")?;
            (Presence::Optional, Some(default))
        };
        attributes.push(Attribute { name, kind, values, presence, default, known_entities: 0 });
    }
    Ok(attributes)
}

fn attribute_type(tokens: &mut Tokens) -> Result<(AttributeKind, Vec<Place>), Fault> {
    const TOKENIZED: [&str; 7] = ["ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"];
    tokens.space()?;
    let mut values = Vec::new();
    if tokens.eat("CDATA") {
        return Ok((AttributeKind::Text, values));
    } else if let Some(keyword) = TOKENIZED.into_iter().find(|keyword| tokens.eat(keyword)) {
        return Ok((AttributeKind::Tokenized(keyword), values));
    }
    let is_notation = tokens.eat("NOTATION");
    if is_notation {
        tokens.space()?;
    }
    if !tokens.eat("(") {
        return Err(tokens.expected("an attribute type such as `CDATA`, or values in parentheses"));
    }
    loop {
        if !tokens.peek().starts_with(chars::is_name_char) {
            return Err(tokens.expected("a value without quotes"));
        }
        values.push(if is_notation { tokens.name("a notation's name")? } else { tokens.advance() });
        if tokens.eat(")") {
            return Ok((if is_notation { AttributeKind::Notation } else { AttributeKind::Enumeration }, values));
        }
        if !tokens.eat("|") {
            return Err(tokens.expected("`|` or `)`"));
        }
    }
}
