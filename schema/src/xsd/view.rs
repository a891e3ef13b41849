//! Looks names up in a schema, and notes each lookup so that a result knows what it depends on.
//!
//! Invariant: a check that starts from one definition and reads other definitions only through a
//! [`View`] gives the same result until that definition is edited or [`Changes`] affect its [`Reads`].
//!
//! [`Changes`]: super::Changes

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use hedgerow_grammar::{Name, Symbol};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Component, Key, Link, Outcome, Reference, Schema, Space, built_in};

#[derive(Clone, Copy, Hash)]
pub(super) enum Read {
    Definition(Space, Name),
    /// The elements that name this head directly.
    Members(Name),
    /// The whole substitution group of this head.
    Substitutes(Name),
    /// Which names are defined, or seem to be in half-typed text.
    EveryName,
}

impl Read {
    /// Two reads may share a key. That only costs a needless second run.
    pub(super) fn key(self) -> u32 {
        FxBuildHasher.hash_one(self) as u32
    }
}

/// What a result was computed from, sorted.
#[derive(Debug, Default)]
pub struct Reads(pub(super) Box<[u32]>);

#[derive(Clone, Copy)]
pub enum Resolved<'s> {
    Found(Component<'s>),
    BuiltIn(Name),
    Missing(Name),
    /// The reference is faulty in a way that is reported elsewhere.
    Unknown,
}

impl<'s> Resolved<'s> {
    pub fn found(self) -> Option<Component<'s>> {
        match self {
            Self::Found(component) => Some(component),
            _ => None,
        }
    }
}

pub struct View<'s> {
    pub schema: &'s Schema,
    reads: RefCell<Vec<u32>>,
    /// The latest [`Self::mark`].
    marked: Cell<usize>,
}

impl<'s> View<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        Self { schema, reads: RefCell::default(), marked: Cell::new(0) }
    }

    /// What was read since the last call.
    pub fn take_reads(&self) -> Reads {
        self.marked.set(0);
        let mut reads = self.reads.borrow_mut();
        reads.sort_unstable();
        reads.dedup();
        Reads(reads.drain(..).as_slice().into())
    }

    pub(super) fn note(&self, read: Read) {
        let (key, mut reads) = (read.key(), self.reads.borrow_mut());
        // Several checks in a row look at one reference. A mark needs the reads that follow it.
        if reads.len() <= self.marked.get() || reads.last() != Some(&key) {
            reads.push(key);
        }
    }

    pub(super) fn note_all(&self, reads: &Reads) {
        self.reads.borrow_mut().extend(&reads.0);
    }

    /// A point in the reads, for [`Self::reads_since`].
    pub(super) fn mark(&self) -> usize {
        self.marked.set(self.reads.borrow().len());
        self.marked.get()
    }

    /// Each read once.
    pub(super) fn reads_since(&self, mark: usize) -> Reads {
        let mut since = self.reads.borrow_mut().split_off(mark);
        since.sort_unstable();
        since.dedup();
        self.reads.borrow_mut().extend(&since);
        Reads(since.into())
    }

    /// The top-level definition with this name.
    pub fn definition(&self, space: Space, name: Name) -> Option<Component<'s>> {
        self.note(Read::Definition(space, name));
        self.schema.links.named.get(&(space, name)).map(|&id| Component::definition(self.schema, id))
    }

    /// What a reference written at `from` leads to.
    pub fn resolve(&self, from: Component<'s>, space: Space, reference: &Reference) -> Resolved<'s> {
        let Some(name) = from.name_of(reference) else { return Resolved::Unknown };
        // A schema may define the built-in types again, as the schema for schemas does.
        if space == Space::Type && built_in::is_built_in(space, name, self.schema.version()) {
            return Resolved::BuiltIn(name);
        }
        let found = self.definition(space, name);
        let own = from
            .definition
            .filter(|_| self.schema.links.has_replacements)
            .map(|id| &self.schema.links.definitions[id as usize]);
        match (
            own.filter(|own| (own.space, own.name) == (space, name) && !from.is_nested).and_then(|own| own.original),
            found,
        ) {
            (Some(original), _) => {
                original.map_or(Resolved::Unknown, |id| Resolved::Found(Component::definition(self.schema, id)))
            }
            (None, Some(found)) => Resolved::Found(found),
            (None, None) if built_in::is_built_in(space, name, self.schema.version()) => Resolved::BuiltIn(name),
            (None, None) => Resolved::Missing(name),
        }
    }

    /// What the first reference in an attribute leads to. `None` if there is none.
    pub fn follow(&self, from: Component<'s>, key: Key) -> Option<Resolved<'s>> {
        Some(self.resolve(from, key.space(from.tag())?, from.node.reference(key)?))
    }

    /// What a child of a `redefine` redefines.
    pub fn original(&self, redefinition: Component<'s>) -> Option<Component<'s>> {
        let id = redefinition.definition.filter(|_| redefinition.is_top_level())?;
        let own = &self.schema.links.definitions[id as usize];
        let original = own.original?;
        self.note(Read::Definition(own.space, own.name));
        Some(Component::definition(self.schema, original?))
    }

    /// Every name in a space, the built-in ones too, in no order.
    pub fn names(&self, space: Space) -> Vec<Name> {
        self.note(Read::EveryName);
        let built_in = built_in::namespaces().into_iter().flat_map(|namespace| {
            built_in::locals(space, namespace, self.schema.version())
                .into_iter()
                .map(move |local| Name { namespace, local: Symbol::new(local) })
        });
        self.schema.links.named.keys().filter(|(own, _)| *own == space).map(|&(_, name)| name).chain(built_in).collect()
    }

    /// The names in a space that have this local part, in no order.
    pub fn namesakes(&self, space: Space, local: Symbol) -> Vec<Name> {
        self.note(Read::EveryName);
        let loaded = self.schema.assembly.instances.iter().map(|instance| instance.namespace);
        let namespaces: FxHashSet<_> = loaded.chain(built_in::namespaces()).collect();
        let is_defined = |&name: &Name| {
            self.definition(space, name).is_some() || built_in::is_built_in(space, name, self.schema.version())
        };
        namespaces.into_iter().map(|namespace| Name { namespace, local }).filter(is_defined).collect()
    }

    /// Whether half-typed markup may be hiding a definition of this name.
    pub fn may_be_half_typed(&self, local: Symbol) -> bool {
        self.note(Read::EveryName);
        let broken = self.schema.documents.iter().filter(|document| document.source.errors().next().is_some());
        let local = local.as_str();
        broken.into_iter().any(|document| {
            let text = document.source.text();
            let is_declared_at = |at: usize| {
                text[..at].trim_end_matches(['"', '\'', '=', ' ']).ends_with("name")
                    && hedgerow_syntax::chars::name_chars_len(&text[at..]) == local.len()
            };
            let is_cut_short = document.source.errors().any(|error| error.is_limit);
            document.has_broken_header() || is_cut_short || text.match_indices(local).any(|(at, _)| is_declared_at(at))
        })
    }

    /// Whether a file that could not be read, or half-typed markup, may hold more definitions.
    pub fn may_lack_definitions(&self) -> bool {
        self.note(Read::EveryName);
        self.schema.documents.iter().any(|document| document.source.errors().next().is_some())
            || self.schema.broken_links().any(|link| !built_in::is_built_in_namespace(link.namespace))
    }

    /// The directive that should have brought in more of a namespace, and failed.
    pub fn gap(&self, namespace: Symbol) -> Option<Link<'s>> {
        self.note(Read::EveryName);
        let is_loaded = self.schema.assembly.instances.iter().any(|instance| instance.namespace == namespace);
        let explains = |link: &Link| match link.outcome {
            Outcome::Damaged => true,
            Outcome::Nowhere if link.directive.tag() == super::Tag::Import => link.namespace == namespace && !is_loaded,
            Outcome::WrongNamespace(document) => {
                link.namespace == namespace || document.target_namespace() == namespace
            }
            _ => link.namespace == namespace,
        };
        let links = self.schema.broken_links().filter(|_| !built_in::is_built_in_namespace(namespace));
        links.filter(explains).min_by_key(|link| matches!(link.outcome, Outcome::Nowhere))
    }
}
