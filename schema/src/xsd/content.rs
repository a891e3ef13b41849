//! Builds the effective content model of a complex type or a group.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Spent, Symbol, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Component, Key, Resolved, Space, Tag, Type, View};
use crate::Span;
use crate::model::{ContentModel, Origin, Step, StepId, StepKind, Steps, Written};

/// Groups that each use the previous one twice double a model with every line. So a model that grows past this is
/// measured before it is written out further.
const UNMEASURED_PARTICLES: usize = 2_000;

/// A content model, with the `element` or `any` behind each index in its origins.
pub struct Expanded<'s> {
    pub model: ContentModel,
    pub particles: Vec<Component<'s>>,
}

impl<'s> Expanded<'s> {
    /// Lets `edit` change the names of each element and wildcard, given what it is and its source.
    pub fn edit_leaves(&mut self, mut edit: impl FnMut(&mut NameClass, Written, Component<'s>)) {
        let mut todo = vec![&mut self.model.particle];
        while let Some(Particle { term, origin, .. }) = todo.pop() {
            match (term, origin.written) {
                (Term::Leaf(names), Written::Element { index, .. } | Written::Wildcard { index }) => {
                    edit(names, origin.written, self.particles[index as usize]);
                }
                (Term::Leaf(_), _) => {}
                (Term::Sequence(parts) | Term::Choice(parts) | Term::Interleave(parts), _) => todo.extend(parts),
            }
        }
    }

    /// Whether something in it is half typed or unresolved.
    pub fn has_unknown_parts(&self) -> bool {
        self.model.particle.leaves().iter().any(|leaf| matches!(leaf.origin.written, Written::Unknown(_)))
    }

    pub fn source(&self, leaf: &Particle<Origin>) -> Option<Component<'s>> {
        match leaf.origin.written {
            Written::Element { index, .. } | Written::Wildcard { index } => Some(self.particles[index as usize]),
            Written::Group | Written::Unknown(_) => None,
        }
    }
}

impl<'s> Component<'s> {
    /// The particle that a complex type or a group definition writes itself.
    pub fn own_particle(self) -> Option<Self> {
        self.derivation().unwrap_or(self).child(&[Tag::Sequence, Tag::Choice, Tag::All, Tag::Group])
    }
}

impl<'s> View<'s> {
    /// The declaration by which an element leaf validates a child of this name.
    pub fn leaf_declaration(
        &self,
        expanded: &Expanded<'s>,
        leaf: &Particle<Origin>,
        name: Name,
    ) -> Option<Component<'s>> {
        match leaf.origin.written {
            Written::Element { name: own, .. } if own == name => self.declaration(expanded.source(leaf)?),
            _ => self.definition(Space::Element, name),
        }
    }

    /// The model of a complex type or a group definition. `None` if it has no particles.
    pub fn content_model(&self, definition: Component<'s>) -> Result<Option<Expanded<'s>>, Spent> {
        let mut builder = Builder {
            view: self,
            steps: Steps::default(),
            particles: Vec::with_capacity(16),
            open: SmallVec::new(),
            depth: 0,
            size: 0,
        };
        let particle = builder.definition(definition, None)?;
        Ok(particle.map(|particle| Expanded {
            model: ContentModel { particle, steps: builder.steps },
            particles: builder.particles,
        }))
    }

    /// At most the number of particles that a definition or a particle expands to. Each group is measured once.
    fn size_of(&self, part: Component<'s>, known: &mut FxHashMap<Component<'s>, usize>, depth: usize) -> usize {
        if depth >= self.schema.limits().nesting || part.node.is_damaged || part.node.occurs().max == 0 {
            return 0;
        }
        let group = || self.follow(part, Key::Ref).and_then(Resolved::found);
        match part.tag() {
            Tag::Element | Tag::Any => 1,
            tag if tag.is_compositor() => {
                part.children().map(|child| self.size_of(child, known, depth + 1)).fold(1, usize::saturating_add)
            }
            Tag::Group if !part.is_top_level() => group().map_or(1, |group| self.size_of(group, known, depth)),
            Tag::Group | Tag::ComplexType => known.get(&part).copied().unwrap_or_else(|| {
                known.insert(part, 0);
                let size = part.own_particle().map_or(0, |own| self.size_of(own, known, depth + 1));
                known.insert(part, size);
                size
            }),
            _ => 0,
        }
    }
}

struct Builder<'v, 's> {
    view: &'v View<'s>,
    steps: Steps,
    particles: Vec<Component<'s>>,
    /// The types and groups being expanded.
    open: SmallVec<[Component<'s>; 8]>,
    depth: usize,
    /// The particles so far.
    size: usize,
}

type Built = Result<Option<Particle<Origin>>, Spent>;

fn unknown(span: Span, via: Option<StepId>, name: Option<Symbol>) -> Particle<Origin> {
    Particle {
        term: Term::Leaf(NameClass::NOTHING),
        occurs: Occurs::ONCE,
        origin: Origin { span, via, written: Written::Unknown(name) },
    }
}

impl<'s> Builder<'_, 's> {
    fn definition(&mut self, definition: Component<'s>, via: Option<StepId>) -> Built {
        let derivation = definition.derivation();
        let holder = definition.child(&[Tag::ComplexContent]);
        let is_damaged = [Some(definition), holder, derivation].into_iter().flatten().any(|part| part.node.is_damaged);
        if is_damaged || self.open.contains(&definition) {
            return Ok(Some(unknown(definition.span(), via, None)));
        }
        if self.open.len() >= self.view.schema.limits().nesting {
            return Err(Spent);
        }
        self.open.push(definition);
        let inherited = match derivation.filter(|derivation| holder.is_some() && derivation.tag() == Tag::Extension) {
            Some(extension) => self.inherited(extension, via)?,
            None => None,
        };
        let own = definition.own_particle().map(|particle| self.particle(particle, via)).transpose()?.flatten();
        let own =
            own.filter(|own| !matches!(&own.term, Term::Sequence(parts) | Term::Interleave(parts) if parts.is_empty()));
        self.open.pop();
        Ok(match (inherited, own) {
            (Some(inherited), Some(own)) => Some(extend(inherited, own)),
            (inherited, own) => inherited.or(own),
        })
    }

    fn inherited(&mut self, extension: Component<'s>, outer: Option<StepId>) -> Built {
        let span = extension.value_span(Key::Base);
        let Some((Some(base), reference)) =
            self.view.given_type(extension, Key::Base).zip(extension.node.reference(Key::Base))
        else {
            return Ok(Some(unknown(span, outer, None)));
        };
        let via = Some(self.steps.push(Step { kind: StepKind::BaseType, name: reference.local, span, outer }));
        match base {
            Type::Defined(base) if base.tag() == Tag::ComplexType => self.definition(base, via),
            // `anyType` has a wildcard for everything, which is what an element without attributes admits.
            _ if base == Type::any() => {
                let origin = Origin { span, via, written: Written::Wildcard { index: self.index(extension) } };
                Ok(Some(Particle { term: Term::Leaf(extension.admitted_names()), occurs: Occurs::STAR, origin }))
            }
            _ => Ok(None),
        }
    }

    fn index(&mut self, particle: Component<'s>) -> u32 {
        self.particles.push(particle);
        self.particles.len() as u32 - 1
    }

    fn particle(&mut self, particle: Component<'s>, via: Option<StepId>) -> Built {
        self.size += 1;
        let most = self.view.schema.limits().group_expansion;
        let whole = || self.view.size_of(self.open[0], &mut FxHashMap::default(), 0);
        if self.size > most || (self.size == UNMEASURED_PARTICLES && whole() > most) {
            return Err(Spent);
        }
        let (node, span) = (particle.node, particle.span());
        let occurs = node.occurs();
        if node.is_damaged {
            return Ok(Some(unknown(span, via, None)));
        }
        let (term, written) = match node.tag {
            _ if occurs.max == 0 => return Ok(None),
            Tag::Element => match (node.reference(Key::Ref), particle.name()) {
                (None, Some(name)) => {
                    (Term::Leaf(NameClass::one(name)), Written::Element { name, index: self.index(particle) })
                }
                (reference, _) => {
                    match self.view.follow(particle, Key::Ref).and_then(Resolved::found).and_then(Component::name) {
                        Some(name) => (
                            Term::Leaf(self.view.substitutes(name)),
                            Written::Element { name, index: self.index(particle) },
                        ),
                        None => (
                            Term::Leaf(NameClass::NOTHING),
                            Written::Unknown(reference.map(|reference| reference.local)),
                        ),
                    }
                }
            },
            Tag::Any => (Term::Leaf(particle.admitted_names()), Written::Wildcard { index: self.index(particle) }),
            Tag::Group => return self.group_reference(particle, occurs, via),
            Tag::Sequence => (Term::Sequence(self.parts(particle, via)?), Written::Group),
            Tag::Choice => (Term::Choice(self.parts(particle, via)?), Written::Group),
            Tag::All => (Term::Interleave(self.parts(particle, via)?), Written::Group),
            _ => return Ok(None),
        };
        Ok(Some(Particle { term, occurs, origin: Origin { span, via, written } }))
    }

    fn parts(&mut self, group: Component<'s>, via: Option<StepId>) -> Result<Vec<Particle<Origin>>, Spent> {
        if self.depth >= self.view.schema.limits().nesting {
            return Err(Spent);
        }
        self.depth += 1;
        let mut parts = Vec::with_capacity(group.node.children.len());
        for child in group.children().filter(|child| child.tag() != Tag::Annotation) {
            parts.extend(self.particle(child, via)?);
        }
        self.depth -= 1;
        Ok(parts)
    }

    fn group_reference(&mut self, reference: Component<'s>, occurs: Occurs, outer: Option<StepId>) -> Built {
        let span = reference.span();
        let group = self.view.follow(reference, Key::Ref).and_then(Resolved::found);
        let Some((group, name)) = group.and_then(|group| Some((group, group.node.name()?))) else {
            return Ok(Some(Particle { occurs, ..unknown(span, outer, None) }));
        };
        let via = Some(self.steps.push(Step { kind: StepKind::Group, name, span, outer }));
        let origin = Origin { span, via: outer, written: Written::Group };
        Ok(Some(match self.definition(group, via)? {
            Some(content) if content.occurs == Occurs::ONCE => Particle { occurs, ..content },
            content => Particle { term: Term::Sequence(content.into_iter().collect()), occurs, origin },
        }))
    }
}

/// XSD 1.1 joins two `all` groups into one. Any other extension appends.
fn extend(inherited: Particle<Origin>, own: Particle<Origin>) -> Particle<Origin> {
    let (origin, occurs) = (own.origin, own.occurs);
    match (&inherited.term, &own.term) {
        (Term::Interleave(_), Term::Interleave(_)) => {
            let parts = [inherited, own].map(|part| Particle { occurs: Occurs::ONCE, ..part });
            Particle { term: Term::Interleave(parts.into()), occurs, origin }
        }
        _ => Particle { term: Term::Sequence(vec![inherited, own]), occurs: Occurs::ONCE, origin },
    }
}
