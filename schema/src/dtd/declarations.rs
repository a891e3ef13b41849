//! The grammar of the four markup declarations, and what each adds to the DTD.

use std::sync::OnceLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Node, Syntax, TextSize, chars};

use super::content::{TOO_DEEP, content};
use super::entity_value::Value;
use super::reading::{Entry, Reading};
use super::texts::{Body, Place, TextId};
use super::tokens::{ExternalId, Fault, Tokens};
use super::{Content, ElementDeclaration, GeneralEntity, ParameterEntity};
use crate::files::Target;
use crate::{Code, nearest};

enum Declared {
    Element(Place, Content),
    Attributes(Place, Vec<(Place, Option<Place>)>),
    Entity { name: Place, is_parameter: bool, definition: Definition },
    Notation,
}

enum Definition {
    Literal(Place),
    External(ExternalId),
    /// Unparsed, or in a broken declaration.
    NoText,
}

impl Reading<'_> {
    pub(super) fn declaration(&mut self, text: TextId, node: Node, offset: TextSize) {
        let Some(keyword) = node.tokens().next() else { return };
        let expanded = (node.kind() == Kind::Declaration).then(|| self.expand(text, node.tokens(), offset)).flatten();
        let parsed = expanded.map(|expanded| {
            parse(
                keyword.text(),
                &mut Tokens::new(&self.dtd.texts, &expanded, Place::new(text, keyword.range() + offset)),
            )
        });
        let declared = match parsed {
            Some(Ok(declared)) => Some(declared),
            Some(Err((place, message))) => {
                self.report(if message == TOO_DEEP { Code::Limit } else { Code::Syntax }, place, message);
                salvage(text, node, offset)
            }
            None => salvage(text, node, offset),
        };
        match declared {
            Some(declared) => self.record(declared),
            None => self.dtd.has_gaps |= !matches!(keyword.text(), "<!ATTLIST" | "<!NOTATION" | "<!"),
        }
    }

    fn record(&mut self, declared: Declared) {
        match declared {
            Declared::Element(place, content) => {
                let element = ElementDeclaration { name: Symbol::new(self.dtd.texts.at(place)), place, content };
                match self.dtd.elements.entry(element.name) {
                    indexmap::map::Entry::Vacant(slot) => drop(slot.insert(element)),
                    indexmap::map::Entry::Occupied(_) => self.dtd.repeated.push(element),
                }
            }
            Declared::Attributes(element, attributes) => {
                self.dtd.attributes.entry(self.dtd.texts.at(element).into()).or_default().extend(attributes);
            }
            Declared::Entity { name, is_parameter: true, definition } => {
                let value = match definition {
                    Definition::Literal(literal) => self
                        .replacement_text(literal)
                        .map_or(Value::Unknown, |body| Value::Text(self.dtd.texts.add(body))),
                    Definition::External(external) => Value::External(external),
                    Definition::NoText => Value::Unknown,
                };
                self.dtd
                    .parameter_entities
                    .entry(self.dtd.texts.at(name).into())
                    .or_insert(ParameterEntity { place: name, value });
            }
            Declared::Entity { name, definition, .. } => {
                let text = self.general_text(definition);
                self.dtd
                    .general_entities
                    .entry(self.dtd.texts.at(name).into())
                    .or_insert(GeneralEntity { text, content: OnceLock::new() });
            }
            Declared::Notation => {}
        }
    }

    fn general_text(&mut self, definition: Definition) -> Option<String> {
        match definition {
            Definition::Literal(literal) => match self.replacement_text(literal)? {
                Body::Value { text, .. } => Some(text),
                Body::File(..) => None,
            },
            // Only a schema's content is ever expanded.
            Definition::External(ExternalId { public, system, place }) if self.entry == Entry::Schema => {
                let base = self.dtd.texts.base(place.text);
                let Target::File(found) = self.resolver.entity(self.files, base, public.as_deref(), &system) else {
                    return None;
                };
                let source = self.files.read_as(found.file, Syntax::XmlContent).ok();
                self.dtd.inputs.insert(found.file, source.clone());
                source.map(|source| source.text().to_owned())
            }
            _ => None,
        }
    }
}

/// The name that a broken declaration declares, so that its uses raise no errors of their own.
fn salvage(text: TextId, node: Node, offset: TextSize) -> Option<Declared> {
    let mut tokens = node.tokens().filter(|token| token.kind() != Kind::Whitespace).peekable();
    let keyword = tokens.next()?.text();
    let is_parameter = tokens.next_if(|token| token.text() == "%").is_some();
    let name = Place::new(text, tokens.next().filter(|token| chars::is_name(token.text()))?.range() + offset);
    match keyword {
        "<!ELEMENT" => Some(Declared::Element(name, Content::Unknown)),
        "<!ENTITY" => Some(Declared::Entity { name, is_parameter, definition: Definition::NoText }),
        _ => None,
    }
}

fn parse(keyword: &str, tokens: &mut Tokens) -> Result<Declared, Fault> {
    let declared = match keyword {
        "<!ELEMENT" => Declared::Element(tokens.spaced_name("an element's name")?, content(tokens)?),
        "<!ATTLIST" => Declared::Attributes(tokens.spaced_name("an element's name")?, attributes(tokens)?),
        "<!ENTITY" => entity(tokens)?,
        "<!NOTATION" => {
            tokens.spaced_name("a notation's name")?;
            tokens.external_id(true)?;
            Declared::Notation
        }
        _ => {
            let near = nearest(keyword, ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION"]);
            let help = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            return Err((tokens.previous, format!("`{keyword}` starts no declaration that a DTD can have{help}")));
        }
    };
    tokens.end().map(|()| declared)
}

fn entity(tokens: &mut Tokens) -> Result<Declared, Fault> {
    tokens.space()?;
    let is_parameter = tokens.eat("%");
    let name = tokens.spaced_name("an entity's name")?;
    if !matches!(tokens.peek(), "SYSTEM" | "PUBLIC") {
        let literal = tokens.spaced_literal("a value in quotes, `SYSTEM` or `PUBLIC`")?;
        return Ok(Declared::Entity { name, is_parameter, definition: Definition::Literal(literal) });
    }
    let mut definition = Definition::External(tokens.external_id(false)?);
    if !is_parameter && tokens.is_spaced() && tokens.eat("NDATA") {
        tokens.spaced_name("a notation's name")?;
        definition = Definition::NoText;
    }
    Ok(Declared::Entity { name, is_parameter, definition })
}

/// Each attribute's name and default.
fn attributes(tokens: &mut Tokens) -> Result<Vec<(Place, Option<Place>)>, Fault> {
    let mut attributes = Vec::new();
    while !tokens.is_at_end() {
        let name = tokens.spaced_name("an attribute's name")?;
        attribute_type(tokens)?;
        tokens.space()?;
        let default = if tokens.eat("#REQUIRED") || tokens.eat("#IMPLIED") {
            None
        } else if tokens.eat("#FIXED") {
            Some(tokens.spaced_literal("the fixed value in quotes")?)
        } else {
            Some(tokens.spaced_literal("`#REQUIRED`, `#IMPLIED`, `#FIXED` or a default in quotes")?)
        };
        attributes.push((name, default));
    }
    Ok(attributes)
}

fn attribute_type(tokens: &mut Tokens) -> Result<(), Fault> {
    tokens.space()?;
    if matches!(tokens.peek(), "CDATA" | "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS") {
        tokens.advance();
        return Ok(());
    }
    if tokens.eat("NOTATION") {
        tokens.space()?;
    }
    if !tokens.eat("(") {
        return Err(tokens.expected("an attribute type such as `CDATA`, or values in parentheses"));
    }
    loop {
        if !tokens.peek().starts_with(chars::is_name_char) {
            return Err(tokens.expected("a value without quotes"));
        }
        tokens.advance();
        if tokens.eat(")") {
            return Ok(());
        }
        if !tokens.eat("|") {
            return Err(tokens.expected("`|` or `)`"));
        }
    }
}
