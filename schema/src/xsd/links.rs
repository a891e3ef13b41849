//! Gives each name its definition, after redefines and overrides have replaced theirs.
//!
//! Links hold indexes, not nodes. They stay true while an edit changes no [`Export`].

use std::sync::Arc;

use hedgerow_grammar::{Name, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::assembly::Assembly;
use super::item::Export;
use super::view::Read;
use super::{Document, Item, Key, Outcome, Space, Tag};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It has its name.
    Named,
    /// Another definition came first.
    Duplicate(u32),
    /// It gave its name to a redefinition, which still builds on it.
    Redefined,
    /// It was overridden, or overrides nothing. It is no part of the schema.
    Dropped,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) space: Space,
    pub(super) name: Name,
    pub(super) instance: u32,
    pub(super) item: u32,
    pub(super) export: u32,
    /// The instance whose defaults apply: for an override, the one that it overrides.
    pub(super) host: u32,
    /// For a redefinition: `Some(None)` if there is nothing to redefine.
    pub(super) original: Option<Option<u32>>,
    pub(super) standing: Standing,
}

#[derive(Debug, Default)]
pub(super) struct Links {
    pub(super) definitions: Vec<Definition>,
    /// The first definition of each instance, and then their number.
    starts: Vec<u32>,
    pub(super) named: FxHashMap<(Space, Name), u32>,
    /// For each head, the elements that name it directly.
    pub(super) members: FxHashMap<Name, Vec<u32>>,
    /// Whether anything has `block`, or any file `blockDefault`.
    pub(super) has_blocks: bool,
    /// Whether there is a `redefine` or an `override`.
    pub(super) has_replacements: bool,
}

impl Links {
    pub(super) fn new(assembly: &Assembly, documents: &[Arc<Document>]) -> Self {
        let mut links = Self::default();
        links.definitions.reserve(documents.iter().map(|document| document.items.len()).sum());
        for (instance, document) in documents.iter().enumerate() {
            let (namespace, instance) = (assembly.instances[instance].namespace, instance as u32);
            links.starts.push(links.definitions.len() as u32);
            links.has_blocks |=
                document.schema.as_ref().is_some_and(|schema| schema.attribute(Key::BlockDefault).is_some());
            for (item, (_, lowered)) in document.items.iter().enumerate() {
                for (export, Export { space, local, has_block, .. }) in lowered.exports.iter().enumerate() {
                    links.has_blocks |= has_block;
                    let (name, item, export) = (Name { namespace, local: *local }, item as u32, export as u32);
                    let standing = Standing::Named;
                    links.definitions.push(Definition {
                        space: *space,
                        name,
                        instance,
                        item,
                        export,
                        host: instance,
                        original: None,
                        standing,
                    });
                }
            }
        }
        links.starts.push(links.definitions.len() as u32);
        links.replace(assembly, documents);
        links.name(assembly, documents);
        links
    }

    pub(super) fn ids_of(&self, instance: u32) -> std::ops::Range<u32> {
        self.starts[instance as usize]..self.starts[instance as usize + 1]
    }

    /// Applies the redefines and overrides, the innermost first.
    fn replace(&mut self, assembly: &Assembly, documents: &[Arc<Document>]) {
        let mut replacing = Vec::new();
        for (instance, document) in documents.iter().enumerate().rev() {
            let directives = document.directives().zip(&assembly.instances[instance].edges);
            let edges = directives.filter(|(_, edge)| matches!(edge.tag, Tag::Redefine | Tag::Override));
            replacing.extend(
                edges.map(|((item, _), edge)| (instance as u32, item, edge, reachable(assembly, &edge.outcome))),
            );
        }
        self.has_replacements = !replacing.is_empty();
        if replacing.is_empty() {
            return;
        }
        // A directive reaches all that the directives under it do.
        replacing.sort_by_key(|(.., targets)| targets.len());
        let mut by_name = FxHashMap::<_, SmallVec<[usize; 2]>>::default();
        for (id, definition) in self.definitions.iter().enumerate() {
            by_name.entry((definition.space, definition.name)).or_default().push(id);
        }
        for (instance, item, edge, targets) in replacing {
            let start = self
                .definitions
                .partition_point(|definition| (definition.instance, definition.item) < (instance, item));
            for id in start..start + documents[instance as usize].items[item as usize].1.exports.len() {
                let Definition { space, name, standing, .. } = self.definitions[id];
                if space == Space::IdentityConstraint || standing != Standing::Named {
                    continue;
                }
                let rivals = by_name[&(space, name)].iter().copied().filter(|&other| {
                    let other_place = (self.definitions[other].instance, self.definitions[other].item);
                    targets.contains(&other_place.0) && other_place != (instance, item)
                });
                let rivals: Vec<_> = rivals.collect();
                self.take_over(id, &rivals, edge.tag);
            }
        }
    }

    fn take_over(&mut self, id: usize, rivals: &[usize], how: Tag) {
        // If another directive has taken the name already, both keep it and so are duplicates.
        let current = rivals.iter().copied().find(|&other| self.definitions[other].standing == Standing::Named);
        let replaced = current.or(rivals
            .iter()
            .copied()
            .find(|&other| self.definitions[other].standing == Standing::Redefined || how == Tag::Override));
        if let Some(current) = current {
            self.definitions[current].standing =
                if how == Tag::Override { Standing::Dropped } else { Standing::Redefined };
        }
        match (how, replaced) {
            (Tag::Override, Some(replaced)) => self.definitions[id].host = self.definitions[replaced].host,
            (Tag::Override, None) => self.definitions[id].standing = Standing::Dropped,
            _ => self.definitions[id].original = Some(replaced.map(|id| id as u32)),
        }
    }

    fn name(&mut self, assembly: &Assembly, documents: &[Arc<Document>]) {
        self.named = FxHashMap::with_capacity_and_hasher(self.definitions.len(), FxBuildHasher);
        let mut enclosing = Standing::Named;
        for (id, definition) in self.definitions.iter_mut().enumerate() {
            // Exports are in the order of the file, so a constraint follows the definition that holds it.
            if definition.space != Space::IdentityConstraint {
                enclosing = definition.standing;
            } else if definition.export > 0 && enclosing != Standing::Named {
                definition.standing = Standing::Dropped;
            }
            if definition.standing != Standing::Named {
                continue;
            }
            let first = *self.named.entry((definition.space, definition.name)).or_insert(id as u32);
            if first != id as u32 {
                definition.standing = Standing::Duplicate(first);
                enclosing = definition.standing;
                continue;
            }
            let instance = &assembly.instances[definition.instance as usize];
            let item = &documents[definition.instance as usize].items[definition.item as usize].1;
            for &(namespace, local) in &item.exports[definition.export as usize].heads {
                self.members.entry(instance.adopt(namespace, local)).or_default().push(id as u32);
            }
        }
    }
}

impl super::assembly::Instance {
    /// The name that a reference means here: a chameleon gives its namespace to names without one.
    pub(super) fn adopt(&self, namespace: Symbol, local: Symbol) -> Name {
        Name { namespace: if self.is_chameleon && namespace.is_empty() { self.namespace } else { namespace }, local }
    }

    /// The reads that these items of its document answer. `with_heads` adds those of their substitution groups.
    pub(super) fn reads_of<'i>(
        &self,
        items: impl Iterator<Item = &'i Item>,
        with_heads: bool,
    ) -> impl Iterator<Item = u32> {
        items.flat_map(|item| &item.exports).flat_map(move |export| {
            let heads = export.heads.iter().filter(move |_| with_heads);
            let own = Read::Definition(export.space, Name { namespace: self.namespace, local: export.local });
            heads.map(|&(namespace, local)| Read::Members(self.adopt(namespace, local))).chain([own]).map(Read::key)
        })
    }
}

/// The instances that a directive brings into its own namespace, directly or not.
pub(super) fn reachable(assembly: &Assembly, outcome: &Outcome) -> FxHashSet<u32> {
    let (mut seen, mut todo) = (FxHashSet::default(), vec![outcome]);
    while let Some(outcome) = todo.pop() {
        if let &Outcome::Loaded(instance) = outcome
            && seen.insert(instance)
        {
            todo.extend(
                assembly.instances[instance as usize]
                    .edges
                    .iter()
                    .filter(|edge| edge.tag != Tag::Import)
                    .map(|edge| &edge.outcome),
            );
        }
    }
    seen
}
