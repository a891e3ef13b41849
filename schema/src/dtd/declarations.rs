//! The grammar of the four markup declarations, and what each adds to the DTD.

use std::sync::OnceLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Node, Syntax, TextSize, chars};

use super::attributes::{Attribute, attributes};
use super::content::Models;
use super::entity_value::Value;
use super::reading::{Entry, MOST_FINDINGS, Reading};
use super::texts::{Body, Place, SegmentKind, TextId};
use super::tokens::{ExternalId, Fault, Tokens};
use super::{Content, ElementDeclaration, GeneralEntity, ParameterEntity, with_line_feeds};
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
        let is_whole = node.kind() == Kind::Declaration && self.expand(text, node, offset);
        if is_whole && keyword.text() == "<!ELEMENT" {
            self.check_nesting();
        }
        let start = Place::new(text, keyword.range() + offset);
        let mut tokens = Tokens::new(&self.dtd.texts, &self.expansion.tokens, start);
        let declared = match is_whole.then(|| parse(keyword.text(), &mut tokens, &mut self.models)) {
            Some(Ok(declared)) => Some(declared),
            Some(Err((place, message))) => {
                let finding = match self.models.passed.take() {
                    Some(limit) => {
                        self.finding(Code::Limit, place, message).with_help(limit.help()).with_cause(limit.name())
                    }
                    None => self.finding(Code::Syntax, place, message),
                };
                self.add(finding);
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
    fn check_nesting(&mut self) {
        let mut open = smallvec::SmallVec::<[_; 16]>::new();
        let misnested = self.expansion.tokens.iter().find(|token| {
            open.extend((token.first == b'(').then_some(token.place.within));
            token.first == b')' && open.pop().is_some_and(|start| start != token.place.within)
        });
        if let Some(close) = misnested {
            let finding =
                self.finding(Code::Structure, close.place, "this `)` and its `(` have to be in the same entity");
            self.add(finding.with_constraint("vc-PEinGroup"));
        }
    }

    fn record(&mut self, declared: Declared) {
        match declared {
            Declared::Element(place, content) => {
                let element = ElementDeclaration { name: Symbol::new(self.dtd.texts.at(place)), place, content };
                match self.dtd.elements.entry(element.name) {
                    indexmap::map::Entry::Vacant(slot) => drop(slot.insert(element)),
                    indexmap::map::Entry::Occupied(_) if self.dtd.repeated.len() >= MOST_FINDINGS => {}
                    indexmap::map::Entry::Occupied(_) => self.dtd.repeated.push(element),
                }
            }
            Declared::Attributes(element, mut attributes) => {
                attributes.iter_mut().for_each(|attribute| attribute.known_entities = self.dtd.general_entities.len());
                let declared = self.dtd.attributes.entry(self.dtd.texts.at(element).into()).or_default();
                if declared.is_empty() { *declared = attributes } else { declared.extend(attributes) }
            }
            Declared::Entity { name, is_parameter: true, definition } => {
                self.forbid_colon(name);
                let value = match definition {
                    Definition::Literal(literal) => self
                        .replacement_text(literal)
                        .map_or(Value::Unknown, |body| Value::Text(self.dtd.texts.add(body))),
                    Definition::External(external) => Value::External(Box::new(self.based(external))),
                    Definition::Unparsed(_) | Definition::NoText => Value::Unknown,
                };
                self.dtd.parameter_entities.entry(self.dtd.texts.at(name).into()).or_insert(ParameterEntity {
                    place: name,
                    value,
                    is_used: false,
                });
            }
            Declared::Entity { name, definition, .. } => {
                self.forbid_colon(name);
                if let Definition::Unparsed(notation) = definition {
                    self.dtd.notation_uses.push(notation);
                    let name = self.dtd.texts.at(name);
                    if !self.dtd.general_entities.contains_key(name) {
                        self.dtd.unparsed_entities.push(Symbol::new(name));
                    }
                }
                let entity = self.general_entity(name, definition);
                self.dtd.general_entities.entry(self.dtd.texts.at(name).into()).or_insert(entity);
            }
            Declared::Notation(name) => {
                self.forbid_colon(name);
                self.dtd.notations.push(name);
            }
        }
    }

    /// Namespaces in XML asks this of a document. A DTD by itself may be meant for documents without namespaces.
    fn forbid_colon(&mut self, name: Place) {
        if self.entry == Entry::Document && self.dtd.texts.at(name).contains(':') {
            self.report(Code::Syntax, name, "the name of an entity or a notation has no colon");
        }
    }

    /// A relative location starts from the file that is being read, wherever its literal was written.
    fn based(&self, external: ExternalId) -> ExternalId {
        let is_file = |&&text: &&TextId| matches!(self.dtd.texts.get(text).body, Body::File(..));
        let base = self.open.iter().rfind(is_file).copied().or(self.dtd.internal_subset);
        ExternalId { base: base.unwrap_or(external.base), ..external }
    }

    fn general_entity(&mut self, place: Place, definition: Definition) -> GeneralEntity {
        let is_unparsed = matches!(definition, Definition::Unparsed(_));
        let (text, external) = match definition {
            Definition::Literal(literal) => (self.replacement_text(literal).and_then(normalized), None),
            Definition::External(external) => {
                let external = self.based(external);
                (self.external_text(&external), Some(Box::new(external)))
            }
            Definition::Unparsed(_) | Definition::NoText => (None, None),
        };
        GeneralEntity { place, is_unparsed, external, text, content: OnceLock::new() }
    }

    /// Only a schema's content is expanded from texts in memory.
    fn external_text(&mut self, external: &ExternalId) -> Option<String> {
        let found = (self.entry == Entry::Schema).then(|| self.dtd.resolve(external, self.access))?.ok()?;
        let source = self.access.files.read_as(found.file, Syntax::XmlContent).ok();
        self.dtd.inputs.insert(found.file, source.clone());
        source.map(|source| source.text().to_owned())
    }
}

/// An entity's text with line feeds for its written line ends. What a character reference gave stays.
fn normalized(value: Body) -> Option<String> {
    let Body::Value { text, segments, .. } = value else { return None };
    if !text.contains('\r') {
        return Some(text);
    }
    let ends = segments.iter().skip(1).map(|next| next.start.into()).chain([text.len()]);
    let parts =
        segments.iter().zip(ends).map(|(segment, end)| match (&text[segment.start.into()..end], segment.kind) {
            (part, SegmentKind::Character) => part.into(),
            (part, _) => with_line_feeds(part),
        });
    Some(parts.collect())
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

fn parse(keyword: &str, tokens: &mut Tokens, models: &mut Models) -> Result<Declared, Fault> {
    let declared = match keyword {
        "<!ELEMENT" => Declared::Element(tokens.spaced_name("an element's name")?, models.content(tokens)?),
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
