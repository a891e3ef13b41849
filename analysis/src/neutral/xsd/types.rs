//! Type definitions.

use hedgerow_grammar::{Occurs, Symbol, Term};
use hedgerow_schema::Finding;
use hedgerow_schema::datatypes::{SimpleType, Variety};
use hedgerow_schema::xsd::{self, Component, ContentKind, Key, Tag};

use super::elements::blocked;
use super::{Lowering, TypeSource};
use crate::neutral::content::{any_name, particle};
use crate::neutral::{Assertion, Content, Kind, Process, Text, Type, TypeId, Values, ValuesId, Wildcard, too_large};

impl<'s> Lowering<'s> {
    pub(super) fn lower_type(&mut self, source: TypeSource<'s>) -> Result<Type, Box<Finding>> {
        let of = match source {
            TypeSource::Known(of) if of == xsd::Type::any() => {
                return Ok(Type { name: of.name(), ..self.anything(Process::Lax) });
            }
            TypeSource::Known(of) => of,
            TypeSource::Skipped => return Ok(self.anything(Process::Skip)),
            TypeSource::Unknown => return Ok(Type { has_gaps: true, ..self.anything(Process::Skip) }),
        };
        let span = of.definition().map(|definition| self.span(definition));
        let mut own = Type::new(of.name(), span, span.unwrap_or(self.nowhere));
        own.base = self.view.base(of).map(|(method, base)| (method, self.type_id(Some(base))));
        own.is_simple = of.is_simple();
        let kind = self.view.content_kind(of);
        own.has_gaps = kind.is_none();
        own.text = match kind {
            Some(ContentKind::Empty) => Text::None,
            Some(ContentKind::Simple) => Text::Value(self.values(Some(of))),
            Some(ContentKind::Elements) => Text::Space,
            Some(ContentKind::Mixed) | None => Text::Mixed,
        };
        match of.definition() {
            Some(definition) if own.is_simple => own.members = self.members(definition),
            Some(definition) if self.chain.as_ref().is_none_or(|chain| chain.contains(&of)) => {
                own.is_abstract = definition.is_abstract();
                own.blocked = blocked(definition);
                own.assertions = self.assertions(of);
                self.attributes_of(of, &mut own);
                if kind != Some(ContentKind::Simple) {
                    self.children_of(definition, &mut own).map_err(too_large(self.span(definition)))?;
                }
            }
            _ => {}
        }
        Ok(own)
    }

    fn anything(&mut self, process: Process) -> Type {
        let span = self.nowhere;
        let child = self.wildcard(any_name(), process, span);
        Type {
            text: Text::Mixed,
            content: Content { occurs: Occurs::STAR, ..particle(Term::Leaf(any_name()), Kind::Child(child), span) },
            attribute_wildcard: Some(Wildcard { names: any_name(), process, span }),
            ..Type::new(None, None, span)
        }
    }

    fn members(&mut self, definition: Component<'s>) -> Vec<TypeId> {
        let members = match definition.derivation() {
            Some(list) if list.tag() == Tag::List => vec![self.view.given_type(list, Key::ItemType).flatten()],
            Some(union) if union.tag() == Tag::Union => {
                self.view.members(union).into_iter().map(|(of, _)| of).collect()
            }
            _ => Vec::new(),
        };
        members.into_iter().map(|member| self.type_id(member)).collect()
    }

    fn assertions(&self, of: xsd::Type<'s>) -> Vec<Assertion> {
        let chain = std::iter::once(of).chain(self.view.bases(of).map(|(_, base)| base));
        let holders = chain.filter_map(xsd::Type::definition).map(|step| step.derivation().unwrap_or(step));
        let written = holders.flat_map(Component::children).filter(|child| child.tag() == Tag::Assert);
        written
            .filter_map(|at| Some(Assertion { test: at.node.text(Key::Test)?.into(), span: self.span(at) }))
            .collect()
    }

    /// The values of a simple type or of simple content.
    pub(super) fn values(&mut self, of: Option<xsd::Type<'s>>) -> ValuesId {
        if let Some(&known) = self.values.get(&of) {
            return known;
        }
        let simple = self.view.simple_type(of);
        let id = match simple.variety() {
            Variety::Unknown => self.model.add_values(Values::Unknown(Symbol::empty(), None)),
            _ => self.model.add_values(Values::Simple(simple)),
        };
        *self.values.entry(of).or_insert(id)
    }

    pub(super) fn simple_of(&self, values: ValuesId) -> SimpleType {
        match &self.model[values] {
            Values::Simple(simple) => simple.clone(),
            _ => SimpleType::unknown(self.view.schema.version()),
        }
    }
}
