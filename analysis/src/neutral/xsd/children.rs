//! Content models, substitution groups, wildcards and open content.

use hedgerow_grammar::{Name, NameClass, Particle, Spent, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{Origin, Written};
use hedgerow_schema::xsd::{self, Component, Descent, Expanded, Key, Space, Tag, Version};

use super::{Lowering, TypeSource};
use crate::neutral::content::particle;
use crate::neutral::{Child, ChildId, Content, Element, ElementId, Kind, OpenContent, Part, Process, Type};

/// The elements that a content model declares, refers to, or lets substitute.
type Siblings<'s> = Vec<(Name, Component<'s>)>;

impl<'s> Lowering<'s> {
    pub(super) fn children_of(&mut self, definition: Component<'s>, own: &mut Type) -> Result<(), Spent> {
        let (expanded, open) = (self.view.content_model(definition)?, self.view.open_content(definition));
        let siblings = match &expanded {
            Some(expanded) if !open.is_empty() || expanded.particles.iter().any(|at| at.tag() != Tag::Element) => {
                self.siblings(expanded)
            }
            _ => Vec::new(),
        };
        if let Some(expanded) = &expanded {
            own.has_gaps |= expanded.has_unknown_parts();
            own.content = self.particle(expanded, &expanded.model.particle, &siblings)?;
        }
        let wildcards = open.iter().filter_map(|open| open.child(&[Tag::Any])).map(Component::wildcard);
        if let Some(wildcard) = wildcards.reduce(|nearer, inherited| nearer.union(&inherited)) {
            let span = self.span(wildcard.at.unwrap_or(definition));
            let (names, child) = self.any(&wildcard, span, &siblings);
            let is_suffix = open[0].node.text(Key::Mode) == Some("suffix");
            own.open_content =
                Some(OpenContent { is_suffix, wildcard: particle(Term::Leaf(names), Kind::Child(child), span) });
        }
        Ok(())
    }

    /// Only the wildcards of XSD 1.1 depend on them.
    fn siblings(&self, expanded: &Expanded<'s>) -> Siblings<'s> {
        let leaves = expanded.model.particle.leaves().into_iter();
        let declared = leaves.filter(|leaf| {
            self.view.schema.version() == Version::V1_1 && matches!(leaf.origin.written, Written::Element { .. })
        });
        let named = declared.flat_map(|leaf| leaf.names().listed().map(move |name| (leaf, name)));
        named.filter_map(|(leaf, name)| Some((name, self.view.leaf_declaration(expanded, leaf, name)?))).collect()
    }

    fn particle(
        &mut self,
        expanded: &Expanded<'s>,
        written: &Particle<Origin>,
        siblings: &Siblings<'s>,
    ) -> Result<Content, Spent> {
        self.budget.spend(1)?;
        let parts = written.parts().iter().map(|part| self.particle(expanded, part, siblings));
        let mut term = written.term.with_parts(parts.collect::<Result<_, _>>()?);
        let span = self.view.schema.locate(written.origin.span);
        let kind = match (written.origin.written, expanded.source(written)) {
            (Written::Group, _) => Kind::Group,
            (Written::Element { .. }, Some(at)) => {
                self.declared(at, written.names()).map_or(Kind::Unknown, Kind::Child)
            }
            (Written::Wildcard { .. }, Some(at)) => {
                let (names, child) = self.any(&at.wildcard(), span, siblings);
                term = Term::Leaf(names);
                Kind::Child(child)
            }
            _ => Kind::Unknown,
        };
        let via = expanded.model.steps.trail(&written.origin).last().map(|step| step.name);
        Ok(Particle { term, occurs: written.occurs, origin: Part { kind, span, via } })
    }

    fn declared(&mut self, at: Component<'s>, names: &NameClass) -> Option<ChildId> {
        let id = self.element(self.view.declaration(at)?)?;
        let model = &mut self.model;
        Some(*self.declared.entry(id).or_insert_with(|| {
            let mut elements: Vec<_> = match model[id].is_global {
                true => names.listed().filter_map(|name| model.global_element(name)).collect(),
                false => vec![id],
            };
            elements.retain(|&element| !model[element].is_abstract);
            model.add_child(Child { declared: Some(id), process: None, elements })
        }))
    }

    /// The names that a wildcard claims in one content model, and the child that it is there.
    fn any(&mut self, wildcard: &xsd::Wildcard<'s>, span: Span, siblings: &Siblings<'s>) -> (NameClass, ChildId) {
        let mut names = wildcard.names.clone();
        if wildcard.excludes_defined {
            names = names.difference(&self.global_names);
        }
        if wildcard.excludes_siblings {
            names = names.difference(&NameClass::of(siblings.iter().map(|&(name, _)| name)));
        }
        // `cvc-complex-type.5`: a child's type has to agree with a declaration of its name in the same model.
        let disagrees = |&&(name, local): &&(Name, Component<'s>)| {
            self.view.definition(Space::Element, name).is_some_and(|global| {
                let (own, wanted) = (self.view.element_type(global), self.view.element_type(local));
                self.view.descent(own, wanted, |_| false) != Descent::Valid
            })
        };
        let clashing = siblings.iter().filter(|_| wildcard.process != Process::Skip).filter(disagrees);
        let valid = names.difference(&NameClass::of(clashing.map(|&(name, _)| name)));
        (names, self.wildcard(valid, wildcard.process, span))
    }

    pub(super) fn wildcard(&mut self, names: NameClass, process: Process, span: Span) -> ChildId {
        if let Some(&known) = self.wildcards[process as usize].get(&names) {
            return known;
        }
        let undeclared = match process {
            Process::Skip => Some((names.clone(), TypeSource::Skipped)),
            Process::Lax => Some((names.difference(&self.global_names), TypeSource::Known(xsd::Type::any()))),
            Process::Strict => None,
        };
        let mut elements = Vec::new();
        if let Some((names, source)) = undeclared.filter(|(names, _)| !names.is_empty()) {
            let element = Element { is_undeclared: true, ..Element::new(names, span, self.source_id(source)) };
            elements.push(self.model.add_element(element));
        }
        let model = &self.model;
        let is_admitted =
            |root: &ElementId| process != Process::Skip && model[*root].name().is_some_and(|n| names.contains(n));
        elements.extend(model.roots.iter().copied().filter(is_admitted));
        let id = self.model.add_child(Child { declared: None, process: Some(process), elements });
        *self.wildcards[process as usize].entry(names).or_insert(id)
    }
}
