//! Follows includes, imports, redefines and overrides from a root to all the files of its schema.

use std::sync::Arc;

use dashmap::DashSet;
use hedgerow_grammar::Symbol;
use hedgerow_syntax::Source;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Component, Document, Documents, Key, Node, Tag, Version};
use crate::Limits;
use crate::files::{FileId, Files, Found, Resolver, Target, Unreadable};

/// What to load.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    /// Together they form one schema.
    pub roots: Vec<Found>,
    /// `None` picks 1.1 if some file asks for it or needs it.
    pub version: Option<Version>,
}

#[derive(Clone, Copy)]
pub struct Loader<'l> {
    pub files: &'l Files,
    pub resolver: &'l Resolver,
    pub documents: &'l Documents,
}

/// A file in one target namespace. A chameleon has an instance for each namespace that includes it.
#[derive(Debug)]
pub(super) struct Instance {
    pub(super) found: Found,
    pub(super) namespace: Symbol,
    pub(super) is_chameleon: bool,
    /// One for each of the document's directives.
    pub(super) edges: Vec<Edge>,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub(super) tag: Tag,
    /// The namespace that the directive should bring.
    pub(super) namespace: Symbol,
    pub(super) outcome: Outcome,
}

/// What came of a directive.
#[derive(Debug)]
pub enum Outcome {
    /// The index of the instance.
    Loaded(u32),
    Unreadable(Unreadable),
    Remote(String),
    /// It has no location, and no catalog knows its namespace.
    Nowhere,
    /// The directive, or the head of its target, is half typed. That has been reported.
    Damaged,
    NotASchema(Arc<Document>),
    WrongNamespace(Arc<Document>),
}

/// A directive as one root sees it.
pub struct Link<'s> {
    pub directive: Component<'s>,
    pub namespace: Symbol,
    pub outcome: &'s Outcome,
}

#[derive(Debug)]
pub(super) struct Assembly {
    pub(super) version: Version,
    pub(super) limits: Limits,
    /// Depth first, so a file comes before what it brings in.
    pub(super) instances: Vec<Instance>,
    /// The files that were asked for and gave no instance, with their text if they have one.
    pub(super) refused: Vec<(FileId, Option<Arc<Source>>)>,
}

impl Loader<'_> {
    /// The assembly, and the document of each instance.
    pub(super) fn assemble(self, request: &Request) -> (Assembly, Vec<Arc<Document>>) {
        let first = self.assemble_as(&request.roots, request.version.unwrap_or(Version::V1_0));
        if request.version.is_none() && first.1.iter().any(|document| document.uses_1_1) {
            return self.assemble_as(&request.roots, Version::V1_1);
        }
        first
    }

    /// The files that a root brings in, itself included.
    pub fn reach(self, request: &Request) -> Vec<FileId> {
        let (assembly, documents) = self.assemble(request);
        assembly.inputs(&documents).map(|(file, _)| file).collect()
    }

    /// Lowers the files that `roots` lead to on all cores, so that the ordered walk finds them ready.
    pub fn prefetch(self, roots: &[Found], version: Version) {
        fn visit<'s>(
            scope: &rayon::Scope<'s>,
            loader: Loader<'s>,
            seen: &'s DashSet<FileId, FxBuildHasher>,
            found: Found,
            version: Version,
        ) {
            if !seen.insert(found.file) {
                return;
            }
            scope.spawn(move |scope| {
                let Ok(document) = loader.document(&found, version) else { return };
                for (_, directive) in document.directives() {
                    if let Some(Target::File(next)) = loader.target(&found, directive) {
                        visit(scope, loader, seen, next, version);
                    }
                }
            });
        }
        let seen = DashSet::default();
        rayon::scope(|scope| roots.iter().for_each(|root| visit(scope, self, &seen, root.clone(), version)));
    }

    pub(super) fn document(self, found: &Found, version: Version) -> Result<Arc<Document>, Unreadable> {
        self.documents.get(self.files, self.resolver, found, version)
    }

    fn target(self, base: &Found, directive: &Node) -> Option<Target> {
        let location = directive.text(Key::SchemaLocation).filter(|location| !location.is_empty());
        self.resolver.schema(
            self.files,
            base,
            location,
            directive.text(Key::Namespace).filter(|_| directive.tag == Tag::Import),
        )
    }

    fn assemble_as(self, roots: &[Found], version: Version) -> (Assembly, Vec<Arc<Document>>) {
        self.prefetch(roots, version);
        let assembly = Assembly { version, limits: self.files.limits(), instances: Vec::new(), refused: Vec::new() };
        let mut walk =
            Walk { loader: self, assembly, documents: Vec::new(), known: FxHashMap::default(), unfinished: Vec::new() };
        for root in roots {
            match self.document(root, version) {
                Ok(document) => drop(walk.enter(root.clone(), document.target_namespace(), document)),
                Err(_) => walk.assembly.refused.push((root.file, None)),
            }
            walk.finish();
        }
        (walk.assembly, walk.documents)
    }
}

impl Assembly {
    pub(super) fn inputs<'a>(
        &'a self,
        documents: &'a [Arc<Document>],
    ) -> impl Iterator<Item = (FileId, Option<&'a Arc<Source>>)> {
        let loaded = documents.iter().flat_map(|document| {
            std::iter::once((document.file, Some(&document.source))).chain(document.context.inputs())
        });
        loaded.chain(self.refused.iter().map(|(file, source)| (*file, source.as_ref())))
    }
}

struct Walk<'l> {
    loader: Loader<'l>,
    assembly: Assembly,
    documents: Vec<Arc<Document>>,
    known: FxHashMap<(FileId, Symbol), u32>,
    /// The instances on the current path, each with the position of its next shaping item.
    unfinished: Vec<(usize, usize)>,
}

impl Walk<'_> {
    fn enter(&mut self, found: Found, namespace: Symbol, document: Arc<Document>) -> u32 {
        *self.known.entry((found.file, namespace)).or_insert_with(|| {
            let is_chameleon = namespace != document.target_namespace();
            self.unfinished.push((self.documents.len(), 0));
            self.assembly.instances.push(Instance { found, namespace, is_chameleon, edges: Vec::new() });
            self.documents.push(document);
            self.documents.len() as u32 - 1
        })
    }

    fn finish(&mut self) {
        while let Some((instance, position)) = self.unfinished.pop() {
            let document = self.documents[instance].clone();
            let Some(&index) = document.shaping.get(position) else { continue };
            self.unfinished.push((instance, position + 1));
            let Some(directive) = document.items[index as usize].1.node.as_ref().filter(|node| node.tag.is_directive())
            else {
                continue;
            };
            let namespace = match directive.tag {
                Tag::Import => directive.symbol(Key::Namespace).unwrap_or_else(Symbol::empty),
                _ => self.assembly.instances[instance].namespace,
            };
            let outcome = match self.follow(instance, directive, namespace) {
                Outcome::Loaded(target) => Outcome::Loaded(target),
                _ if directive.is_damaged || document.has_broken_header() => Outcome::Damaged,
                failure => failure,
            };
            self.assembly.instances[instance].edges.push(Edge { tag: directive.tag, namespace, outcome });
        }
    }

    fn follow(&mut self, instance: usize, directive: &Node, namespace: Symbol) -> Outcome {
        let found = match self.loader.target(&self.assembly.instances[instance].found, directive) {
            Some(Target::File(found)) => found,
            Some(Target::Remote(address)) => return Outcome::Remote(address),
            None => return Outcome::Nowhere,
        };
        let document = match self.loader.document(&found, self.assembly.version) {
            Ok(document) => document,
            Err(why) => {
                self.assembly.refused.push((found.file, None));
                return Outcome::Unreadable(why);
            }
        };
        let own = document.target_namespace();
        let fits = own == namespace || (own.is_empty() && directive.tag != Tag::Import);
        if (fits && document.schema.is_some()) || document.has_broken_header() {
            return Outcome::Loaded(self.enter(found, namespace, document));
        }
        self.assembly.refused.push((found.file, Some(document.source.clone())));
        if document.schema.is_some() { Outcome::WrongNamespace(document) } else { Outcome::NotASchema(document) }
    }
}
