//! The children that a complex type allows: its automaton, and what each leaf stands for.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::Written;
use hedgerow_schema::xsd::{self, Component, Key, Process, Tag};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Content, Definitions, Element, ElementId, Type, TypeId};
use crate::xsd::automaton::{Automaton, Position};

pub(in crate::xsd) struct Wildcard {
    pub names: NameClass,
    pub process: Process,
    pub excludes_defined: bool,
    excludes_siblings: bool,
    pub span: Option<Span>,
}

pub(in crate::xsd) enum Leaf {
    /// `names` also has those of the substitutes.
    Element {
        name: Name,
        names: NameClass,
        declaration: ElementId,
    },
    Wildcard(Wildcard),
}

pub(in crate::xsd) struct OpenContent {
    pub wildcard: Wildcard,
    pub is_suffix: bool,
}

pub(in crate::xsd) struct Children {
    pub automaton: Automaton,
    pub is_mixed: bool,
    pub open: Option<OpenContent>,
    pub leaves: IndexMap<Position, Leaf, FxBuildHasher>,
    /// The leaves that have one name.
    by_name: FxHashMap<Name, SmallVec<[Position; 2]>>,
    /// The wildcards and the heads of substitution groups.
    others: Vec<Position>,
}

impl Children {
    /// The element leaves that a name matches.
    pub(in crate::xsd) fn declaring(&self, name: Name) -> impl Iterator<Item = Position> {
        let is_head =
            move |at: &&Position| matches!(&self.leaves[*at], Leaf::Element { names, .. } if names.contains(name));
        self.by_name.get(&name).into_iter().flatten().chain(self.others.iter().filter(is_head)).copied()
    }

    /// The leaves that a name matches, those of elements first.
    pub(in crate::xsd) fn matching(&self, name: Name, definitions: &Definitions) -> impl Iterator<Item = Position> {
        let admits =
            move |at: &Position| matches!(&self.leaves[at], Leaf::Wildcard(any) if self.admits(any, name, definitions));
        self.declaring(name).chain(self.others.iter().copied().filter(admits))
    }

    pub(in crate::xsd) fn admits(&self, wildcard: &Wildcard, name: Name, definitions: &Definitions) -> bool {
        wildcard.names.contains(name)
            && !(wildcard.excludes_defined && definitions.global_element(name).is_some())
            && !(wildcard.excludes_siblings && self.declaring(name).next().is_some())
    }

    fn new<O>(model: Option<&Particle<O>>, is_mixed: bool, compile: impl Fn(&Particle<O>) -> Option<Leaf>) -> Self {
        let (mut leaves, mut by_name, mut others) = (IndexMap::default(), FxHashMap::default(), Vec::new());
        let automaton = Automaton::new(model, &mut |position, particle| {
            let Some(leaf) = compile(particle) else { return };
            match &leaf {
                Leaf::Element { name, names, .. } if names.listed().nth(1).is_none() => {
                    by_name.entry(*name).or_insert_with(SmallVec::new).push(position);
                }
                _ => others.push(position),
            }
            leaves.insert(position, leaf);
        });
        Self { automaton, is_mixed, open: None, leaves, by_name, others }
    }
}

impl Definitions {
    pub(super) fn compile_wildcard(&self, wildcard: xsd::Wildcard) -> Wildcard {
        let xsd::Wildcard { at, names, process, excludes_defined, excludes_siblings } = wildcard;
        Wildcard { names, process, excludes_defined, excludes_siblings, span: at.map(|at| self.span(at)) }
    }

    /// `anyType` has no definition.
    pub(super) fn compile_children(&self, definition: Option<Component>, is_mixed: bool) -> Content {
        let view = self.view();
        let Some(definition) = definition else {
            let any = Particle { term: Term::Leaf(NameClass::NOTHING), occurs: Occurs::STAR, origin: () };
            let leaf = |_: &_| Some(Leaf::Wildcard(self.compile_wildcard(xsd::Wildcard::of_any_type())));
            return Content::Elements(Children::new(Some(&any), is_mixed, leaf));
        };
        let expanded = match view.content_model(definition) {
            Ok(Some(expanded)) if expanded.has_unknown_parts() => return Content::Skipped,
            Ok(expanded) => expanded,
            Err(_) => return Content::TooLarge,
        };
        let children = Children::new(expanded.as_ref().map(|expanded| &expanded.model.particle), is_mixed, |leaf| {
            let source = expanded.as_ref()?.source(leaf)?;
            Some(match leaf.origin.written {
                Written::Element { name, .. } => {
                    let declaration = self.element_id(view.declaration(source)?)?;
                    Leaf::Element { name, names: leaf.names().clone(), declaration }
                }
                _ => Leaf::Wildcard(self.compile_wildcard(source.wildcard())),
            })
        });
        let written = view.open_content(definition);
        let wildcards = written.iter().filter_map(|open| Some(open.child(&[Tag::Any])?.wildcard()));
        let open = wildcards.reduce(|own, inherited| own.union(&inherited)).map(|wildcard| OpenContent {
            wildcard: self.compile_wildcard(wildcard),
            is_suffix: written[0].node.text(Key::Mode) == Some("suffix"),
        });
        Content::Elements(Children { open, ..children })
    }

    /// The declaration by which an element leaf validates a child of this name.
    pub(in crate::xsd) fn declaration_at(&self, leaf: &Leaf, child: Name) -> Option<&Element> {
        match leaf {
            Leaf::Element { name, declaration, .. } if *name == child => Some(self.element(*declaration)),
            _ => self.global_element(child),
        }
    }

    /// A type and its bases.
    pub(super) fn lineage(&self, of: TypeId) -> impl Iterator<Item = &Type> {
        let view = self.view();
        let bases: Vec<_> = self.written(of).into_iter().flat_map(|of| view.bases(of)).collect();
        std::iter::once(of).chain(bases.into_iter().map(|(_, base)| self.type_id(Some(base)))).map(|id| self.get(id))
    }

    /// The type with which the model of a complex type, or of one of its bases, declares a child.
    pub(in crate::xsd) fn local_element_type(&self, within: TypeId, name: Name) -> Option<TypeId> {
        self.lineage(within).find_map(|of| {
            let Content::Elements(children) = &of.content else { return None };
            Some(self.declaration_at(&children.leaves[&children.declaring(name).next()?], name)?.declared)
        })
    }
}
