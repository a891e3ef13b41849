//! Builds the simple type of a `simpleType`, or of the text of a complex type.
//!
//! Invariant: a kept result holds all that it read, its bases' reads included, and does not depend on
//! which type was asked for first. So a type that rests on a cycle, or on too long a chain, is never kept.

use std::sync::Arc;

use hedgerow_grammar::Symbol;

use super::view::Read;
use super::{Component, Key, Reads, Resolved, Space, Tag, Type, Version, View};
use crate::datatypes::{Facet, FacetKind, Invalid, Problem, SimpleType, Valid, Variety};

#[derive(Debug)]
pub struct Built {
    pub simple: SimpleType,
    /// Those of its own step. An index counts [`Component::facets`] or [`View::members`].
    pub problems: Vec<Problem>,
    /// The length of the longest chain of definitions under it.
    height: usize,
    pub(super) reads: Reads,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unbuilt {
    Circular,
    TooDeep,
}

impl<'s> Component<'s> {
    pub fn facets(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| child.tag().is_facet() && !child.node.is_damaged)
    }

    /// Reads the value of one of its attributes, with the prefixes that are in scope there.
    pub fn read(self, key: Key, simple: &SimpleType) -> Option<Result<Valid, Invalid>> {
        Some(simple.validate(self.node.literal(key)?, &|prefix| self.namespace_at(key, prefix)))
    }

    fn namespace_at(self, key: Key, prefix: &str) -> Option<String> {
        let bindings = self.document().prefixes.iter().chain(self.node.inner_bindings(key));
        let &(_, namespace) = bindings.rev().find(|(known, _): &&(Symbol, _)| known.as_str() == prefix)?;
        (!namespace.is_empty()).then(|| namespace.to_string())
    }
}

impl<'s> View<'s> {
    /// The type of the values of a simple type, or of the text of a complex type with simple content.
    /// For anything else it is the unknown type, which accepts all.
    pub fn simple_type(&self, of: Option<Type<'s>>) -> SimpleType {
        let mut builder = Builder { view: self, open: Vec::new() };
        builder.part(of, &mut 0).unwrap_or_else(|_| SimpleType::unknown(self.schema.version()))
    }

    /// The same for a definition, with what is wrong with it.
    pub fn build_simple(&self, definition: Component<'s>) -> Result<Arc<Built>, Unbuilt> {
        Builder { view: self, open: Vec::new() }.definition(definition)
    }

    /// The members of a `union` in order, each with the place that names or defines it.
    pub fn members(&self, union: Component<'s>) -> Vec<(Option<Type<'s>>, crate::Span)> {
        let named = union.node.references(Key::MemberTypes).iter().map(|reference| {
            let member = match self.resolve(union, Space::Type, reference) {
                Resolved::Found(definition) => Some(Type::Defined(definition)),
                Resolved::BuiltIn(name) => Some(Type::BuiltIn(name)),
                _ => None,
            };
            (member, union.span_of(reference.range))
        });
        let own = union.children().filter(|child| matches!(child.tag(), Tag::SimpleType | Tag::Unknown));
        named.chain(own.map(|own| ((!own.node.is_damaged).then_some(Type::Defined(own)), own.span()))).collect()
    }
}

struct Builder<'v, 's> {
    view: &'v View<'s>,
    open: Vec<Component<'s>>,
}

impl<'s> Builder<'_, 's> {
    /// Raises `height` to that of the part.
    fn part(&mut self, of: Option<Type<'s>>, height: &mut usize) -> Result<SimpleType, Unbuilt> {
        let version = self.view.schema.version();
        let known = match of {
            Some(Type::BuiltIn(name)) => SimpleType::builtin(name.local.as_str(), version),
            Some(Type::Defined(definition)) => {
                let built = self.definition(definition)?;
                *height = built.height.max(*height);
                Some(built.simple.clone())
            }
            None => None,
        };
        Ok(known.unwrap_or_else(|| SimpleType::unknown(version)))
    }

    fn definition(&mut self, definition: Component<'s>) -> Result<Arc<Built>, Unbuilt> {
        let (kept, identity) = (&self.view.schema.simple_types, definition.identity());
        let name = definition.name().filter(|_| definition.is_top_level());
        if let Some(built) = name.and_then(|_| kept.get(&identity)) {
            self.view.note_all(&built.reads);
            return Ok(built.clone());
        }
        if self.open.contains(&definition) {
            return Err(Unbuilt::Circular);
        } else if self.open.len() > self.view.schema.limits().nesting {
            return Err(Unbuilt::TooDeep);
        }
        let (mark, mut height) = (self.view.mark(), 0);
        name.into_iter().for_each(|name| self.view.note(Read::Definition(Space::Type, name)));
        self.open.push(definition);
        let (simple, problems) = self.step(definition, &mut height)?;
        self.open.pop();
        if height > self.view.schema.limits().nesting {
            return Err(Unbuilt::TooDeep);
        }
        let built = Arc::new(Built { simple, problems, height: height + 1, reads: self.view.reads_since(mark) });
        if name.is_some() {
            kept.insert(identity, built.clone());
        }
        Ok(built)
    }

    fn step(&mut self, definition: Component<'s>, height: &mut usize) -> Result<(SimpleType, Vec<Problem>), Unbuilt> {
        let (view, version) = (self.view, self.view.schema.version());
        let Some(derivation) = definition.derivation().filter(|_| definition.is_whole()) else {
            return Ok((SimpleType::unknown(version), Vec::new()));
        };
        let simple = |of: Option<Type<'s>>| of.filter(|of| of.is_simple());
        let given = |key| view.given_type(derivation, key).flatten();
        let base = match derivation.tag() {
            Tag::List => return Ok(SimpleType::list(&self.part(simple(given(Key::ItemType)), height)?)),
            Tag::Union => {
                let members = view.members(derivation).into_iter().map(|(member, _)| self.part(simple(member), height));
                return Ok(SimpleType::union(&members.collect::<Result<Vec<_>, _>>()?, version));
            }
            Tag::Extension => return Ok((self.part(given(Key::Base), height)?, Vec::new())),
            _ if definition.tag() == Tag::SimpleType => simple(given(Key::Base)),
            _ => derivation.child(&[Tag::SimpleType]).map(Type::Defined).or_else(|| given(Key::Base)),
        };
        let base = self.part(base, height)?;
        let written: Vec<_> = derivation.facets().collect();
        let keeps_base = written.is_empty()
            && definition.tag() == Tag::ComplexType
            && (version == Version::V1_0 || !matches!(base.variety(), Variety::Any));
        if keeps_base {
            return Ok((base, Vec::new()));
        }
        let scopes: Vec<_> =
            written.iter().map(|facet| |prefix: &str| facet.namespace_at(Key::Value, prefix)).collect();
        let facets = written.iter().zip(&scopes).map(|(facet, prefixes)| {
            Some(Facet {
                kind: FacetKind::named(facet.tag().as_str(), version)?,
                value: facet.node.literal(Key::Value).or(facet.node.literal(Key::Test))?,
                fixed: facet.node.flag(Key::Fixed) == Some(true),
                prefixes,
            })
        });
        let Some(facets) = facets.collect::<Option<Vec<_>>>() else {
            return Ok((SimpleType::unknown(version), Vec::new()));
        };
        let (restricted, problems) = base.restrict(&facets);
        // A facet that is being typed may be the very value that a use of the type needs.
        let is_complete = derivation.children().all(|child| !child.node.is_damaged || child.tag() == Tag::Annotation);
        Ok((if is_complete { restricted } else { SimpleType::unknown(version) }, problems))
    }
}
