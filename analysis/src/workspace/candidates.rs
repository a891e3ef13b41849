//! Lists the files that may be roots: those that are named, found in a folder, or open.

mod listing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hedgerow_schema::files::{FileId, Files, Found, Language, Unreadable};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Scope;
use crate::settings::{Project, Settings};

/// For a file outside every folder, its roots are looked for beside it and this many folders up.
const FOLDERS_UP: usize = 2;

#[derive(Clone)]
pub(super) struct Candidate {
    /// More than one only for XSD files that are combined.
    pub(super) entries: Vec<Found>,
    /// `None` if it is no schema that we know.
    pub(super) language: Option<Language>,
    pub(super) project: Arc<Project>,
    /// It is a root even if another file uses it.
    pub(super) is_named: bool,
    /// The user asked for its findings. Otherwise it matters only as a root of a file that is wanted.
    pub(super) is_wanted: bool,
}

impl Candidate {
    pub(super) fn file(&self) -> FileId {
        self.entries[0].file
    }

    pub(super) fn is_same_root(&self, other: &Self) -> bool {
        (&self.entries, self.language, self.is_named) == (&other.entries, other.language, other.is_named)
            && Arc::ptr_eq(&self.project, &other.project)
    }
}

/// What is known of the folders on disk.
#[derive(Default)]
pub(super) struct Survey {
    /// The schema files in a folder, with or without those in its subfolders.
    listings: FxHashMap<(PathBuf, bool), Arc<[PathBuf]>>,
    /// For a folder, the nearest one with a settings file.
    configured: FxHashMap<PathBuf, Option<PathBuf>>,
    /// By the folder of the settings file, and the folder that the overrides start from.
    projects: IndexMap<(Option<PathBuf>, PathBuf), Arc<Project>, FxBuildHasher>,
}

impl Survey {
    pub(super) fn projects(&self) -> impl Iterator<Item = &Arc<Project>> {
        self.projects.values()
    }

    pub(super) fn candidates(
        &mut self,
        files: &Files,
        scopes: &[Scope],
        overrides: &Settings,
        buffers: &FxHashMap<FileId, (PathBuf, Option<Language>)>,
    ) -> Vec<Candidate> {
        let mut list = List { survey: self, files, overrides, found: IndexMap::default(), named: Vec::new() };
        let folders: Vec<&Path> = scopes
            .iter()
            .filter_map(|scope| if let Scope::Folder(folder) = scope { Some(&**folder) } else { None })
            .collect();
        for scope in scopes {
            match scope {
                Scope::Folder(folder) => list.add_folder(folder),
                Scope::Root(paths) => list.add_root(paths),
            }
        }
        let mut open: Vec<_> = buffers
            .iter()
            .filter(|(_, (_, language))| language.is_some())
            .map(|(&file, (path, _))| (path, file))
            .collect();
        open.sort();
        for (path, file) in open {
            list.add_buffer(file, path, folders.iter().copied().find(|folder| path.starts_with(folder)));
        }
        let mut candidates: Vec<_> = list.named.into_iter().chain(list.found.into_values()).collect();
        candidates.par_iter_mut().for_each(|candidate| candidate.language = language(files, candidate));
        candidates.retain(|candidate| candidate.is_named || candidate.language.is_some());
        candidates
    }

    /// The project of a folder. Relative paths in `overrides` start from `base`.
    pub(super) fn project(&mut self, files: &Files, folder: &Path, overrides: &Settings, base: &Path) -> Arc<Project> {
        let key = (self.configured(files, folder), base.to_owned());
        if let Some(known) = self.projects.get(&key) {
            return known.clone();
        }
        let project = Arc::new(Project::load(files, key.0.as_deref(), overrides, base));
        self.projects.insert(key, project.clone());
        files.set_limits(Project::shared_limits(self.projects()));
        project
    }

    fn configured(&mut self, files: &Files, folder: &Path) -> Option<PathBuf> {
        if let Some(known) = self.configured.get(folder) {
            return known.clone();
        }
        let found = match files.settings_in(folder) {
            Some(_) => Some(folder.to_owned()),
            None => folder.parent().and_then(|parent| self.configured(files, parent)),
        };
        self.configured.entry(folder.to_owned()).or_insert(found).clone()
    }

    fn listing(&mut self, folder: &Path, is_deep: bool) -> Arc<[PathBuf]> {
        let walk = || listing::schema_files(folder, is_deep).into();
        self.listings.entry((folder.to_owned(), is_deep)).or_insert_with(walk).clone()
    }
}

fn language(files: &Files, candidate: &Candidate) -> Option<Language> {
    let Found { file, path } = &candidate.entries[0];
    match Language::by_name(path) {
        Some(Language::DtdModule) if candidate.is_named => Some(Language::Dtd),
        by_name @ (Some(Language::DtdModule) | None) => match files.read(*file) {
            Ok(source) => Language::of(path, &source),
            // The `.mod` files of Fortran are compressed.
            Err(Unreadable::Foreign(_)) => None,
            Err(_) => by_name,
        },
        by_name => by_name,
    }
}

struct List<'l> {
    survey: &'l mut Survey,
    files: &'l Files,
    overrides: &'l Settings,
    found: IndexMap<FileId, Candidate, FxBuildHasher>,
    /// The roots of [`Scope::Root`].
    named: Vec<Candidate>,
}

impl List<'_> {
    fn project(&mut self, folder: &Path, base: &Path) -> Arc<Project> {
        self.survey.project(self.files, folder, self.overrides, base)
    }

    fn add(&mut self, path: &Path, project: &Arc<Project>, is_named: bool, is_wanted: bool) {
        let found = Found::new(self.files, path);
        if is_named || !project.excludes(found.file.path()) {
            let fresh = |found| Candidate {
                entries: vec![found],
                language: None,
                project: project.clone(),
                is_named,
                is_wanted,
            };
            let candidate = self.found.entry(found.file).or_insert_with(|| fresh(found));
            candidate.is_named |= is_named;
            candidate.is_wanted |= is_wanted;
        }
    }

    fn add_root(&mut self, paths: &[PathBuf]) {
        let Some(folder) = paths.first().map(|first| first.parent().unwrap_or(first)) else { return };
        let entries = paths.iter().map(|path| Found::new(self.files, path)).collect();
        let project = self.project(folder, folder);
        self.named.push(Candidate { entries, language: None, project, is_named: true, is_wanted: true });
    }

    fn add_folder(&mut self, folder: &Path) {
        let project = self.project(folder, folder);
        self.add_listing(folder, true, folder, Some(folder));
        // The roots of a module may be anywhere in its project.
        if let Some(above) = project.folder.as_deref().filter(|above| *above != folder) {
            self.add_listing(above, true, folder, Some(folder));
        }
        // A root that the editor names belongs to whichever of its folders has it.
        for root in &self.overrides.clone().anchored(folder).roots {
            if self.files.exists(self.files.id(root)) || self.overrides.roots.contains(root) {
                self.add(root, &project, true, true);
            }
        }
    }

    /// Adds the files of a folder and the roots that their projects name. Those under `wanted` are wanted.
    fn add_listing(&mut self, folder: &Path, is_deep: bool, base: &Path, wanted: Option<&Path>) {
        let is_wanted = |path: &Path| wanted.is_some_and(|wanted| path.starts_with(wanted));
        let outer = self.project(folder, base);
        let mut projects = vec![outer.clone()];
        for path in self.survey.listing(folder, is_deep).iter() {
            if outer.excludes(self.files.id(path).path()) {
                continue;
            }
            let project = self.project(path.parent().unwrap_or(folder), base);
            self.add(path, &project, false, is_wanted(path));
            if !projects.iter().any(|known| Arc::ptr_eq(known, &project)) {
                projects.push(project);
            }
        }
        for project in projects {
            let own_roots = &project.settings.roots[self.overrides.roots.len()..];
            own_roots.iter().for_each(|root| {
                self.add(root, &project, true, is_wanted(root) || project.folder.as_deref().is_some_and(is_wanted))
            });
        }
    }

    fn add_buffer(&mut self, file: FileId, path: &Path, folder: Option<&Path>) {
        if let Some(known) = self.found.get_mut(&file) {
            known.is_wanted = true;
            return;
        }
        let parent = path.parent().unwrap_or(path);
        let base = folder.unwrap_or(parent);
        let project = self.project(parent, base);
        self.add(path, &project, false, true);
        match project.folder.as_deref() {
            _ if Language::by_name(path).is_none() => {}
            Some(configured) => self.add_listing(configured, true, base, None),
            None => parent.ancestors().take(1 + FOLDERS_UP).for_each(|near| self.add_listing(near, false, base, None)),
        }
        let existing = project.settings.roots.iter().filter(|root| self.files.exists(self.files.id(root)));
        existing.for_each(|root| self.add(root, &project, true, false));
    }
}
