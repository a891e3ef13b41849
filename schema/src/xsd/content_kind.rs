//! What kind of content a type has (XSD 1.1 Part 1, sections 3.4.2.2 and 3.4.2.3).

use super::{Component, Method, Tag, Type, View};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContentKind {
    Empty,
    Simple,
    Elements,
    Mixed,
}

impl ContentKind {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Empty => "empty content",
            Self::Simple => "simple content",
            Self::Elements => "element-only content",
            Self::Mixed => "mixed content",
        }
    }
}

impl<'s> Component<'s> {
    /// Whether nothing is damaged or half typed among the elements that say how a type derives.
    pub fn is_whole(self) -> bool {
        let holder = self.child(&[Tag::ComplexContent, Tag::SimpleContent]);
        let derivation = self.derivation();
        [Some(self), holder, derivation].into_iter().flatten().all(|part| !part.node.is_damaged)
            && (derivation.is_some() || holder.is_none())
            && (self.tag() == Tag::SimpleType || derivation.unwrap_or(self).child(&[Tag::Unknown]).is_none())
    }

    /// A complex type's own particle, unless it is one of those that count as no content.
    pub fn explicit_content(self) -> Option<Self> {
        self.own_particle().filter(|particle| {
            let (occurs, is_bare) =
                (particle.node.occurs(), particle.children().all(|part| part.tag() == Tag::Annotation));
            let is_void = is_bare
                && (matches!(particle.tag(), Tag::Sequence | Tag::All)
                    || (particle.tag() == Tag::Choice && occurs.min == 0));
            particle.node.is_damaged || (occurs.max > 0 && !is_void)
        })
    }
}

impl<'s> View<'s> {
    /// A type, and then the base of each one for as long as it is an extension.
    pub fn extended(&self, of: Type<'s>) -> impl Iterator<Item = Type<'s>> {
        let bases = self.bases(of).map_while(|(method, base)| (method == Method::Extension).then_some(base));
        std::iter::once(of).chain(bases)
    }

    /// Whether a type, or one that it extends, says that text may stand between its elements.
    pub fn is_or_extends_mixed(&self, definition: Component<'s>) -> bool {
        self.extended(Type::Defined(definition)).filter_map(Type::definition).any(Component::is_mixed)
    }

    /// `None` if it is not known.
    pub fn content_kind(&self, of: Type<'s>) -> Option<ContentKind> {
        let kind = self.closed_content_kind(of)?;
        let is_open = || of.definition().is_some_and(|definition| !self.open_content(definition).is_empty());
        Some(if kind == ContentKind::Empty && is_open() { ContentKind::Elements } else { kind })
    }

    /// The kind that a type would have without open content.
    pub(super) fn closed_content_kind(&self, of: Type<'s>) -> Option<ContentKind> {
        for step in self.extended(of) {
            let Some(definition) = step.definition().filter(|_| !step.is_simple()) else {
                return Some(if step.is_simple() { ContentKind::Simple } else { ContentKind::Mixed });
            };
            let content = definition.explicit_content();
            return match definition.derivation().map(Component::tag) {
                _ if !definition.is_whole() || content.is_some_and(|content| content.node.is_damaged) => None,
                _ if definition.child(&[Tag::SimpleContent]).is_some() => Some(ContentKind::Simple),
                _ if definition.is_mixed() => Some(ContentKind::Mixed),
                _ if content.is_some() => Some(ContentKind::Elements),
                Some(Tag::Extension) => continue,
                _ => Some(ContentKind::Empty),
            };
        }
        None
    }

    /// Whether a complex type's model may accept no children at all. What is not known may.
    pub fn may_be_childless(&self, of: Type<'s>) -> bool {
        let model = of.definition().and_then(|definition| self.content_model(definition).ok().flatten());
        model.is_none_or(|expanded| expanded.has_unknown_parts() || expanded.model.particle.is_emptiable())
    }
}
