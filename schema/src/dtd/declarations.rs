//! The grammar of the four markup declarations, and what each adds to the DTD.

use std::sync::OnceLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Node, Syntax, TextSize, chars};

use super::attributes::{Attribute, attributes};
use super::content::{TOO_DEEP, content};
use super::entity_value::Value;
use super::reading::{Entry, Reading};
use super::texts::{Body, Place, TextId};
use super::tokens::{ExternalId, Fault, Token, Tokens};
use super::{Content, ElementDeclaration, GeneralEntity, ParameterEntity};
use crate::files::Target;
use crate::{Code, nearest};

enum Declared {
    Element(Place, Content),
    Attributes(Place, Vec<Attribute>),
    Entity { name: Place, is_parameter: bool, definition: Definition },
    Notation(Place),
}

enum Definition {
    Literal(Place),
    External(ExternalId),
    /// With the name of its notation.
    Unparsed(Place),
    /// In a broken declaration.
    NoText,
}

impl Reading<'_> {
    pub(super) fn declaration(&mut self, text: TextId, node: Node, offset: TextSize) {
        let Some(keyword) = node.tokens().next() else { return };
        let expanded = (node.kind() == Kind::Declaration).then(|| self.expand(text, node.tokens(), offset)).flatten();
        expanded.iter().filter(|_| keyword.text() == "<!ELEMENT").for_each(|expanded| self.check_nesting(expanded));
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

    /// The two parentheses of a group have to come from one entity.
    fn check_nesting(&mut self, tokens: &[Token]) {
        let mut open = Vec::new();
        for place in tokens.iter().map(|token| token.place).filter(|place| place.range.len() == TextSize::new(1)) {
            match self.dtd.texts.at(place) {
                "(" => open.push(place),
                ")" if open.pop().is_some_and(|start| start.within != place.within) => {
                    self.report(Code::Structure, place, "this `)` and its `(` have to be in the same entity");
                    self.dtd
                        .findings
                        .last_mut()
                        .into_iter()
                        .for_each(|finding| finding.constraint = Some("vc-PEinGroup"));
                }
                _ => {}
            }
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
                    Definition::Unparsed(_) | Definition::NoText => Value::Unknown,
                };
                self.dtd.parameter_entities.entry(self.dtd.texts.at(name).into()).or_insert(ParameterEntity {
                    place: name,
                    value,
                    is_used: false,
                });
            }
            Declared::Entity { name, definition, .. } => {
                if let Definition::Unparsed(notation) = definition {
                    self.dtd.notation_uses.push(notation);
                    let name = self.dtd.texts.at(name);
                    if !self.dtd.general_entities.contains_key(name) {
                        self.dtd.unparsed_entities.push(Symbol::new(name));
                    }
                }
                let text = self.general_text(definition);
                self.dtd
                    .general_entities
                    .entry(self.dtd.texts.at(name).into())
                    .or_insert(GeneralEntity { text, content: OnceLock::new() });
            }
            Declared::Notation(name) => self.dtd.notations.push(name),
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
        "<!NOTATION" => Some(Declared::Notation(name)),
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
            let name = tokens.spaced_name("a notation's name")?;
            tokens.external_id(true)?;
            Declared::Notation(name)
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
        definition = Definition::Unparsed(tokens.spaced_name("a notation's name")?);
    }
    Ok(Declared::Entity { name, is_parameter, definition })
}
