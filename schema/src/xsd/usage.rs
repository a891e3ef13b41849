//! Which groups and imports a schema can do without.
//!
//! Each version of a file sums up its references once, so an edit walks only the edited file.

use hedgerow_grammar::Symbol;
use rustc_hash::FxHashSet;

use super::links::Standing;
use super::{Component, Document, Node, Outcome, Schema, Space, Tag};

/// What the references of one file name, as the file itself reads them.
#[derive(Debug, Default)]
pub(super) struct Mentions {
    namespaces: Vec<Symbol>,
    groups: FxHashSet<(Space, Symbol, Symbol)>,
}

impl Mentions {
    fn add(&mut self, node: &Node) {
        for attribute in &node.attributes {
            for (reference, namespace) in attribute.references().iter().filter_map(|name| Some((name, name.namespace?)))
            {
                if !self.namespaces.contains(&namespace) {
                    self.namespaces.push(namespace);
                }
                let space = attribute.key.space(node.tag).filter(|&space| is_group(space));
                self.groups.extend(space.map(|space| (space, namespace, reference.local)));
            }
        }
        node.children.iter().for_each(|child| self.add(child));
    }
}

fn is_group(space: Space) -> bool {
    matches!(space, Space::Group | Space::AttributeGroup)
}

impl Document {
    fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| {
            let mut mentions = Mentions::default();
            let items = self.items.iter().filter_map(|(_, item)| item.node.as_ref());
            self.schema.iter().chain(items).for_each(|node| mentions.add(node));
            mentions
        })
    }

    /// Whether it may have references that were not read.
    fn hides_references(&self) -> bool {
        self.is_conditional || self.has_broken_header()
    }
}

impl Schema {
    /// The groups and attribute groups of the root's namespace that nothing refers to. A schema without
    /// top-level elements is a library for others, and has none.
    pub fn unused_groups(&self) -> Vec<Component<'_>> {
        let (instances, definitions) = (&self.assembly.instances, &self.links.definitions);
        let Some(own) = instances.first().map(|root| root.namespace) else { return Vec::new() };
        let is_whole = !self.documents.iter().any(|document| document.hides_references())
            && instances
                .iter()
                .flat_map(|instance| &instance.edges)
                .all(|edge| matches!(edge.outcome, Outcome::Loaded(_)) || super::is_built_in_namespace(edge.namespace));
        let mut ours = definitions.iter().enumerate().filter(|(_, definition)| definition.name.namespace == own);
        if !is_whole || !ours.clone().any(|(_, definition)| definition.space == Space::Element) {
            return Vec::new();
        }
        let mut used = FxHashSet::default();
        for (instance, document) in instances.iter().zip(&self.documents) {
            let groups = document.mentions().groups.iter();
            used.extend(groups.map(|&(space, namespace, local)| (space, instance.adopt(namespace, local))));
        }
        let unused = ours.by_ref().filter(|(_, definition)| {
            is_group(definition.space)
                && definition.standing == Standing::Named
                && !used.contains(&(definition.space, definition.name))
        });
        unused.map(|(id, _)| Component::definition(self, id as u32)).collect()
    }

    /// The imports of a namespace that their file never names, where the schema has the same files without them.
    pub fn unused_imports(&self) -> Vec<Component<'_>> {
        let instances = &self.assembly.instances;
        let is_idle = |instance: usize, edge: &super::assembly::Edge| {
            let document = &self.documents[instance];
            edge.tag == Tag::Import
                && !document.hides_references()
                && !document.mentions().namespaces.contains(&edge.namespace)
        };
        let (mut is_needed, mut todo) = (vec![false; instances.len()], Vec::from_iter(instances.first().map(|_| 0)));
        while let Some(instance) = todo.pop() {
            if !std::mem::replace(&mut is_needed[instance], true) {
                let edges = instances[instance].edges.iter().filter(|edge| !is_idle(instance, edge));
                todo.extend(edges.filter_map(|edge| match edge.outcome {
                    Outcome::Loaded(target) => Some(target as usize),
                    _ => None,
                }));
            }
        }
        let mut unused = Vec::new();
        for (index, instance) in instances.iter().enumerate() {
            for ((item, _), edge) in self.documents[index].directives().zip(&instance.edges) {
                let adds_nothing = match edge.outcome {
                    Outcome::Loaded(target) => is_needed[target as usize],
                    Outcome::Nowhere => true,
                    _ => false,
                };
                if adds_nothing && is_idle(index, edge) && edge.namespace != instance.namespace {
                    unused.extend(Component::item(self, index as u32, item));
                }
            }
        }
        unused
    }
}
