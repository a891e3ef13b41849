//! The schemas under some folders, files and buffers, kept up to date as those change.
//!
//! [`Workspace::load`] brings the schemas up to date, which is enough for hover.
//! [`Workspace::check`] then brings the findings up to date, and can be cancelled.

mod candidates;
mod fork;
mod lending;
mod neighbours;
mod plan;
mod project;
mod root;
mod shown;
mod unanimity;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hedgerow_schema::files::{FileId, Files, Language};
use hedgerow_schema::xsd::Documents;
use hedgerow_syntax::{Kind, Node, Source, Token};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::report::suppression::Suppressions;
use crate::report::{Report, merge};
use crate::{Settings, settings};
use candidates::{Candidate, Survey};
pub use fork::Texts;
pub use root::Loaded;
use root::Root;

/// What to check. Paths have to be absolute.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Scope {
    /// Searched for roots. Each module is judged as part of the roots that use it.
    Folder(PathBuf),
    /// One root. Several files form one XSD together.
    Root(Vec<PathBuf>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DiskChange {
    Content,
    /// The file or folder was created or deleted.
    Existence,
}

#[derive(Default)]
pub struct Workspace {
    scopes: Vec<Scope>,
    /// They win over every `hedgerow.toml`.
    overrides: Settings,
    files: Files,
    documents: Arc<Documents>,
    /// The path and the language of each buffer.
    buffers: FxHashMap<FileId, (PathBuf, Option<Language>)>,
    survey: Survey,
    /// `None` if they have to be listed again.
    candidates: Option<Vec<Candidate>>,
    roots: Vec<Root>,
    suppressions: FxHashMap<FileId, (Arc<Source>, Suppressions)>,
}

/// The loaded schemas at one moment. It can be read on any thread while the workspace moves on.
#[derive(Default)]
pub struct Snapshot {
    pub roots: Vec<LoadedRoot>,
}

/// A root's schema, with the file that it starts from and the settings that hold for it.
pub struct LoadedRoot {
    pub file: FileId,
    pub loaded: Loaded,
    candidate: Candidate,
    documents: Arc<Documents>,
}

impl LoadedRoot {
    fn of(root: &Root, documents: &Arc<Documents>) -> Self {
        let (loaded, candidate) = (root.loaded.clone(), root.candidate.clone());
        Self { file: candidate.file(), loaded, candidate, documents: documents.clone() }
    }

    pub fn settings(&self) -> &Settings {
        &self.candidate.project.settings
    }
}

impl Snapshot {
    /// The roots that use a file. The first is the one that the file is shown under.
    pub fn roots_of(&self, file: FileId) -> impl Iterator<Item = &LoadedRoot> {
        let is_chosen = move |root: &&LoadedRoot| root.settings().chosen_roots.get(&file) == Some(&root.file);
        let users = self.roots.iter().filter(move |root| root.loaded.inputs().any(|(input, _)| input == file));
        users.clone().filter(is_chosen).chain(users.filter(move |root| !is_chosen(root)))
    }
}

/// Whether a document's internal subset declares an element or a parameter entity.
fn has_declarations(document: &Source) -> bool {
    let doctype = document.root().nodes().find(|node| node.kind() == Kind::Doctype);
    let subsets = doctype.into_iter().flat_map(Node::nodes).filter(|node| node.kind() == Kind::Subset);
    subsets.flat_map(Node::nodes).any(|declaration| {
        let mut words = declaration.tokens().filter(|token| token.kind() != Kind::Whitespace).map(Token::text);
        matches!((words.next(), words.next()), (Some("<!ELEMENT"), _) | (Some("<!ENTITY"), Some("%")))
    })
}

fn is_settings(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(settings::FILE_NAME))
}

impl Workspace {
    /// Relative paths in `overrides` start from each folder of `scopes`.
    pub fn configure(&mut self, scopes: Vec<Scope>, overrides: Settings) {
        if (&scopes, &overrides) != (&self.scopes, &self.overrides) {
            (self.scopes, self.overrides) = (scopes, overrides);
            self.start_over();
        }
    }

    /// Lets an editor's text stand for a file, or with `None` the disk again.
    pub fn set_buffer(&mut self, path: &Path, source: Option<Arc<Source>>) {
        let file = self.files.id(path);
        // A document that only names a DTD is no schema, and would load that DTD again on each of its edits.
        let language = |source: &Source| {
            Language::of(path, source).filter(|&language| language != Language::Document || has_declarations(source))
        };
        let buffer = source.as_ref().map(|source| (path.to_owned(), language(source)));
        let is_opened_or_closed = buffer.is_some() != self.buffers.contains_key(&file);
        if buffer.as_ref() != self.buffers.get(&file) {
            self.candidates = None;
        }
        let is_new = is_opened_or_closed && (!path.exists() || !self.files.exists(file) || self.is_missed(file));
        match buffer {
            Some(buffer) => self.buffers.insert(file, buffer),
            None => self.buffers.remove(&file),
        };
        self.files.set_buffer(file, source);
        if is_new || self.configures(file) {
            self.start_over();
        }
    }

    /// Takes note of a change on disk, and says whether it can matter.
    pub fn disk_changed(&mut self, path: &Path, change: DiskChange) -> bool {
        // An id is kept for ever, and a build can report any number of files.
        let file = FileId::known(path);
        let in_real_folder = || Some(FileId::of(path.parent()?).path().join(path.file_name()?));
        let real = file.map(|file| file.path().to_owned()).or_else(in_real_folder).unwrap_or_else(|| path.to_owned());
        let is_used = self.inputs().any(|(input, _)| input.path().starts_with(&real));
        let is_hidden =
            || path.components().any(|part| part.as_os_str() == ".git" || part.as_os_str() == "node_modules");
        let may_hold_schemas =
            (Language::by_name(path).is_some() || path.is_dir() || path.ends_with(".gitignore")) && !is_hidden();
        file.into_iter().for_each(|file| self.files.forget(file));
        let is_layout = change == DiskChange::Existence || !is_used || file.is_some_and(|file| self.is_missed(file));
        if is_settings(path)
            || file.is_some_and(|file| self.configures(file))
            || (is_layout && (is_used || may_hold_schemas))
        {
            self.start_over();
            return true;
        }
        self.candidates = self.candidates.take().filter(|_| !is_used);
        is_used
    }

    /// Looks at the disk again, for an editor that does not report changes there.
    pub fn rescan(&mut self) {
        self.start_over();
    }

    /// Whether a schema, or the way to one, depends on a file.
    pub fn reads(&self, file: FileId) -> bool {
        self.configures(file) || self.inputs().any(|(input, _)| input == file)
    }

    fn inputs(&self) -> impl Iterator<Item = (FileId, Option<&Arc<Source>>)> {
        self.roots.iter().flat_map(|root| root.loaded.inputs())
    }

    fn is_missed(&self, file: FileId) -> bool {
        self.inputs().any(|(input, source)| input == file && source.is_none())
    }

    fn configures(&self, file: FileId) -> bool {
        is_settings(file.path()) || self.survey.projects().any(|project| project.resolver.depends_on(file))
    }

    /// Forgets which files exist and how they fit together. Their trees are kept.
    fn start_over(&mut self) {
        self.files.forget_layout();
        (self.survey, self.candidates, self.roots) = Default::default();
    }

    pub fn load(&mut self) -> Snapshot {
        if self.roots.is_empty() && self.candidates.is_none() {
            // An editor reports a folder that was deleted or renamed, and not the files in it.
            self.files.forget_changed();
        }
        let (files, documents) = (&self.files, &self.documents);
        let is_rewired = self
            .roots
            .par_iter_mut()
            .map(|root| root.refresh(files, documents))
            .reduce(|| false, |one, other| one || other);
        if is_rewired || self.candidates.is_none() {
            let candidates = self.survey.candidates(files, &self.scopes, &self.overrides, &self.buffers);
            let mut known = std::mem::take(&mut self.roots);
            let planned = plan::roots(&candidates, files, documents, &mut known).into_iter().map(|candidate| {
                let position = known.iter().position(|root| root.candidate.is_same_root(candidate));
                (candidate, position.map(|position| known.swap_remove(position)))
            });
            let load = |(candidate, known): (&Candidate, Option<Root>)| match known {
                Some(known) => Root { candidate: candidate.clone(), ..known },
                None => Root::load(candidate.clone(), files, documents),
            };
            self.roots = planned.collect::<Vec<_>>().into_par_iter().map(load).collect();
            self.candidates = Some(candidates);
        }
        Snapshot { roots: self.roots.iter().map(|root| LoadedRoot::of(root, &self.documents)).collect() }
    }

    /// The findings of what was loaded last. A cancelled check gives `None`, and loses no earlier work.
    pub fn check(&mut self, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Report> {
        lending::check(&mut self.roots, is_cancelled)?;
        let mut sources: FxHashMap<_, _> =
            self.inputs().filter_map(|(file, source)| Some((file, source?.clone()))).collect();
        self.update_suppressions(&sources);

        let mut findings = self.shown_findings();
        for finding in self.survey.projects().flat_map(|project| project.findings(&self.files)) {
            sources.extend(self.files.read(finding.span.file).map(|source| (finding.span.file, source)));
            findings.push(finding);
        }
        Some(Report { findings: merge(findings), sources, roots: self.roots.len() })
    }

    fn update_suppressions(&mut self, sources: &FxHashMap<FileId, Arc<Source>>) {
        self.suppressions
            .retain(|file, (scanned, _)| sources.get(file).is_some_and(|source| Arc::ptr_eq(source, scanned)));
        for (&file, source) in sources {
            self.suppressions.entry(file).or_insert_with(|| (source.clone(), Suppressions::of(file, source)));
        }
    }
}
