//! A root with all its files, linked, and what changed since its previous version.

use std::sync::Arc;

use dashmap::DashMap;
use hedgerow_grammar::Name;
use hedgerow_syntax::Source;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::assembly::Assembly;
use super::links::{Links, Standing, reachable};
use super::substitution::Substitutes;
use super::view::Read;
use super::{Built, Component, Document, Identity, Item, Link, Loader, Outcome, Reads, Request, Space, Tag, Version};
use crate::files::FileId;
use crate::{Anchor, Limits, Span};

#[derive(Debug)]
pub struct Schema {
    pub(super) assembly: Arc<Assembly>,
    /// One for each instance.
    pub(super) documents: Vec<Arc<Document>>,
    pub(super) links: Arc<Links>,
    /// The substitution groups worked out so far, by head.
    pub(super) substitutes: DashMap<Name, Arc<Substitutes>, FxBuildHasher>,
    /// The top-level simple types built so far.
    pub(super) simple_types: DashMap<Identity, Arc<Built>, FxBuildHasher>,
    /// Some instance of each file.
    instance_of: Arc<FxHashMap<FileId, usize>>,
}

/// What reads differently in a new version of a schema.
#[derive(Debug)]
pub enum Changes {
    Everything,
    Only(FxHashSet<u32>),
}

impl Changes {
    /// Whether a result that was computed from `reads` has to be computed again.
    pub fn affect(&self, reads: &Reads) -> bool {
        match self {
            Self::Everything => true,
            Self::Only(changed) if changed.len() * 4 < reads.0.len() => {
                changed.iter().any(|read| reads.0.binary_search(read).is_ok())
            }
            Self::Only(changed) => reads.0.iter().any(|read| changed.contains(read)),
        }
    }

    /// The changes of two steps together.
    pub fn then(self, later: Self) -> Self {
        match (self, later) {
            (Self::Only(mut earlier), Self::Only(later)) => {
                earlier.extend(later);
                Self::Only(earlier)
            }
            _ => Self::Everything,
        }
    }
}

impl Schema {
    /// `previous` has to come from the same request, with the same files in existence.
    pub fn load(loader: Loader, request: &Request, previous: Option<&Self>) -> (Self, Changes) {
        previous.and_then(|previous| previous.updated(loader)).unwrap_or_else(|| {
            let (assembly, documents) = loader.assemble(request);
            let links = Arc::new(Links::new(&assembly, &documents));
            let instance_of =
                Arc::new(documents.iter().enumerate().map(|(instance, document)| (document.file, instance)).collect());
            (
                Self {
                    assembly: Arc::new(assembly),
                    documents,
                    links,
                    substitutes: DashMap::default(),
                    simple_types: DashMap::default(),
                    instance_of,
                },
                Changes::Everything,
            )
        })
    }

    /// `None` if the files may now fit together in another way.
    fn updated(&self, loader: Loader) -> Option<(Self, Changes)> {
        if !self.assembly.refused.iter().all(|(file, source)| loader.files.is_current(*file, source.as_ref())) {
            return None;
        }
        let (mut documents, mut changed, mut keeps_links) = (Vec::new(), FxHashSet::default(), true);
        for (instance, old) in self.assembly.instances.iter().zip(&self.documents) {
            let new = loader.document(&instance.found, self.version()).ok()?;
            if !Arc::ptr_eq(old, &new) {
                let anchors =
                    |document: &Document| document.shaping_items().map(|(_, item)| item.anchor).collect::<Vec<_>>();
                if !Arc::ptr_eq(&old.context, &new.context)
                    || old.uses_1_1 != new.uses_1_1
                    || anchors(old) != anchors(&new)
                {
                    return None;
                }
                let (removed, added) = differing_items(old, &new);
                let keeps_exports = removed.iter().map(|item| &item.exports).eq(added.iter().map(|item| &item.exports));
                keeps_links &= keeps_exports;
                if !keeps_exports || old.source.errors().chain(new.source.errors()).next().is_some() {
                    changed.insert(Read::EveryName.key());
                }
                changed.extend(instance.reads_of(removed.iter().chain(&added).copied(), !keeps_exports));
            }
            documents.push(new);
        }
        let links = if keeps_links { self.links.clone() } else { Arc::new(Links::new(&self.assembly, &documents)) };
        if links.has_blocks != self.links.has_blocks {
            return None;
        }
        let (changes, substitutes) = (Changes::Only(changed), self.substitutes.clone());
        substitutes.retain(|_, known| !changes.affect(&known.reads));
        let stale = self.stale_substitutes(&changes);
        let changes = changes.then(stale);
        let simple_types = self.simple_types.clone();
        simple_types.retain(|_, built| !changes.affect(&built.reads));
        Some((
            Self {
                assembly: self.assembly.clone(),
                documents,
                links,
                substitutes,
                simple_types,
                instance_of: self.instance_of.clone(),
            },
            changes,
        ))
    }

    /// The substitution groups that `changes` affect.
    pub(super) fn stale_substitutes(&self, changes: &Changes) -> Changes {
        let stale = self.substitutes.iter().filter(|known| changes.affect(&known.reads));
        Changes::Only(stale.map(|known| Read::Substitutes(*known.key()).key()).collect())
    }

    pub fn version(&self) -> Version {
        self.assembly.version
    }

    pub fn limits(&self) -> Limits {
        self.assembly.limits
    }

    /// Every file that was asked for, with its text if it has one.
    pub fn inputs(&self) -> impl Iterator<Item = (FileId, Option<&Arc<Source>>)> {
        self.assembly.inputs(&self.documents)
    }

    /// Each file once.
    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.documents
            .iter()
            .enumerate()
            .filter(|(instance, document)| self.instance_of[&document.file] == *instance)
            .map(|(_, document)| document)
    }

    pub fn document(&self, file: FileId) -> Option<&Arc<Document>> {
        Some(&self.documents[*self.instance_of.get(&file)?])
    }

    /// The same place, measured from the start of its file.
    pub fn locate(&self, span: Span) -> Span {
        let offset = (span.anchor != Anchor::FILE).then(|| self.document(span.file)?.offset_of(span.anchor)).flatten();
        Span::in_file(span.file, span.range + offset.unwrap_or_default())
    }

    /// The `schema` element of each instance.
    pub fn roots(&self) -> impl Iterator<Item = Component<'_>> {
        (0..self.documents.len() as u32).filter_map(|instance| Component::root(self, instance))
    }

    /// The top-level definitions that are part of the schema, duplicates included.
    pub fn definitions(&self) -> impl Iterator<Item = Component<'_>> {
        self.definition_numbers().map(|id| Component::definition(self, id))
    }

    /// The number of each of those, which is its place in the order of the schema.
    pub fn definition_numbers(&self) -> impl Iterator<Item = u32> {
        self.definitions_that(|standing| standing != Standing::Dropped)
    }

    /// The same, with those that are overridden or override nothing.
    pub fn all_definitions(&self) -> impl Iterator<Item = Component<'_>> {
        self.definitions_that(|_| true).map(|id| Component::definition(self, id))
    }

    fn definitions_that(&self, counts: impl Fn(Standing) -> bool) -> impl Iterator<Item = u32> {
        let all = self.links.definitions.iter().enumerate();
        all.filter(move |(_, definition)| counts(definition.standing) && definition.space != Space::IdentityConstraint)
            .map(|(id, _)| id as u32)
    }

    /// Each definition whose name was taken, with the one that has it.
    pub fn duplicates(&self) -> impl Iterator<Item = (Component<'_>, Component<'_>)> {
        self.links.definitions.iter().enumerate().filter_map(|(id, definition)| match definition.standing {
            Standing::Duplicate(first) => {
                Some((Component::definition(self, id as u32), Component::definition(self, first)))
            }
            _ => None,
        })
    }

    /// The children of a `redefine` that have nothing to redefine.
    pub fn idle_redefinitions(&self) -> impl Iterator<Item = Component<'_>> {
        let idle =
            self.links.definitions.iter().enumerate().filter(|(_, definition)| definition.original == Some(None));
        idle.map(|(id, _)| Component::definition(self, id as u32))
    }

    /// The directives that did not bring in a file.
    pub fn broken_links(&self) -> impl Iterator<Item = Link<'_>> {
        self.links_that(|outcome| !matches!(outcome, Outcome::Loaded(_)))
    }

    /// The directives that brought in a file, each with that file.
    pub fn loaded_links(&self) -> impl Iterator<Item = (Component<'_>, FileId)> {
        self.links_that(|_| true).filter_map(|link| match *link.outcome {
            Outcome::Loaded(instance) => Some((link.directive, self.documents[instance as usize].file)),
            _ => None,
        })
    }

    fn links_that(&self, counts: impl Fn(&Outcome) -> bool + Copy) -> impl Iterator<Item = Link<'_>> {
        self.assembly.instances.iter().enumerate().flat_map(move |(index, instance)| {
            let edges = instance.edges.iter().enumerate().filter(move |(_, edge)| counts(&edge.outcome));
            edges.filter_map(move |(position, edge)| {
                let (item, _) = self.documents[index].directives().nth(position)?;
                Some(Link {
                    directive: Component::item(self, index as u32, item)?,
                    namespace: edge.namespace,
                    outcome: &edge.outcome,
                })
            })
        })
    }

    /// Whether the files of two definitions belong together only because two imports of one namespace
    /// name different locations. A processor may then read just the first.
    pub fn are_rival_imports(&self, one: Component, other: Component) -> bool {
        let imports = self.assembly.instances.iter().flat_map(|instance| &instance.edges);
        let imports = imports.filter(|edge| edge.tag == Tag::Import && edge.namespace == one.target_namespace());
        let entered: FxHashSet<u32> = imports
            .filter_map(|edge| if let Outcome::Loaded(instance) = edge.outcome { Some(instance) } else { None })
            .collect();
        let sets: Vec<_> = entered
            .into_iter()
            .chain([0])
            .map(|instance| reachable(&self.assembly, &Outcome::Loaded(instance)))
            .collect();
        let holds = |set: &FxHashSet<u32>, component: Component| set.contains(&component.instance_index());
        [one, other].iter().all(|&component| sets.iter().any(|set| holds(set, component)))
            && !sets.iter().any(|set| holds(set, one) && holds(set, other))
    }
}

/// The items between the common start and the common end of two versions.
fn differing_items<'d>(old: &'d Document, new: &'d Document) -> (Vec<&'d Item>, Vec<&'d Item>) {
    let is_same = |(old, new): &(&(_, Arc<Item>), &(_, Arc<Item>))| Arc::ptr_eq(&old.1, &new.1);
    let start = old.items.iter().zip(&new.items).take_while(is_same).count();
    let end = old.items[start..].iter().rev().zip(new.items[start..].iter().rev()).take_while(is_same).count();
    let between = |document: &'d Document| {
        document.items[start..document.items.len() - end].iter().map(|(_, item)| &**item).collect()
    };
    (between(old), between(new))
}
